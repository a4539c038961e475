import { type LaidColumn, laidField } from "../../app/cql/layout";
import { certain } from "../../app/failure";
import type { Access } from "../../app/queries/access";
import { type Term, termsOf } from "../../app/queries/question";
import { type Operand, sortable } from "../expressions/operand";
import type { PlannedTable } from "../plan/plan";
import { convertAll } from "../shape/cells";
import { cassandraOrder, sortKey } from "../shape/ordering";
import { Steps, namer } from "../shape/steps";
import { tried } from "../workspace/sql";
import { type Query, type Value, rowsOf } from "./query";

export const ANSWERS = "proof_answers";

/** The table `ANSWERS`: every row that a query's SQL can return, from the extracted sources alone. */
export interface Answers {
  /** The column in which SQL compares and sorts a term. */
  native(term: Term): string;
  /** The column that has a value in the form in which a column of the table would hold it. */
  cell(value: string, column: LaidColumn): string;
}

export async function answersOf(
  query: Query,
  access: Access,
  table: PlannedTable,
): Promise<Answers> {
  const { question, outputs, bound, buckets } = access;
  const compared = termsOf([...bound, ...question.order]);
  const held = [
    ...[...outputs, ...bound].map(({ term, column }) => ({ value: term.value, column })),
    ...buckets.map(({ aid, column }) => ({ value: aid.value, column })),
  ];
  const values: Value[] = [
    ...held.map(({ value, column }) => ({ value, type: column.type })),
    ...compared,
  ];
  const { from, operands } = await rowsOf({ ...query, question }, values);

  const steps = new Steps(`(SELECT *, NULL AS fate, NULL AS reason FROM ${from})`, namer());
  const columns = held.map(({ column }, index) => ({ ...column, index }));
  const formulas = held.map(({ value }) => ({
    tree: query.terms.tree({ value }),
    text: value,
    place: value,
  }));
  const cells = await convertAll(
    { ...table, layout: { ...table.layout, columns }, values: formulas },
    formulas.map((formula, index) => ({ formula, type: columns[index]?.type })),
    operands,
    steps,
  );
  const selected = [
    ...columns.map((column) => `${cells.cellOf(column)} AS c${column.index}`),
    ...compared.map(
      (term, index) =>
        `${tried(ordered(term, certain(operands[held.length + index], term.value)))} AS n${index}`,
    ),
  ];
  await query.terms.relation.workspace.run(
    `CREATE OR REPLACE TABLE ${ANSWERS} AS ${steps.select(selected)}`,
  );
  return {
    native: ({ value }) => `n${compared.findIndex((term) => term.value === value)}`,
    cell: (value, column) =>
      `c${held.findIndex((one) => one.value === value && one.column === column)}`,
  };
}

/** SQL has no order of UUIDs that its databases agree on, so Cassandra's is taken. */
function ordered({ name, type, value }: Term, operand: Operand): string {
  if (type !== "uuid" && type !== "timeuuid") return sortable(operand);
  const key = sortKey(
    cassandraOrder(laidField({ name, type, value }), `CAST(${operand.sql} AS VARCHAR)`),
  );
  return `CASE WHEN ${operand.sql} IS NOT NULL THEN ${key} END`;
}
