import { layoutOf } from "../../app/cql/layout";
import { Failure, at, certain } from "../../app/failure";
import type { Table } from "../../app/project/schema";
import type { Parser } from "../expressions/parse";
import { type NamedInput, resolve } from "../expressions/resolve";
import { type Expression, aggregatesIn, identityOf, inputsIn } from "../expressions/syntax";
import type { OpenSource } from "../sources/source";
import type { Formula, PlannedJoin, PlannedTable } from "./plan";

interface Written {
  readonly text: string;
  readonly place: string;
}

function writtenIn(name: string, table: Table) {
  const here = (text: string, place: string): Written => ({
    text,
    place: `tables.${name}.${place}`,
  });
  return {
    joins: table.joins.map(({ on }, j) =>
      on.map((pair, p) => pair.map((side, s) => here(side, `joins[${j}].on[${p}][${s}]`))),
    ),
    where: table.where ? here(table.where, "where") : undefined,
    values: table.columns.map(({ value }, index) => here(value, `columns[${index}].value`)),
    by: table.duplicates?.by ? here(table.duplicates.by, "duplicates.by") : undefined,
  };
}

export function writtenExpressions(name: string, table: Table): Written[] {
  const { joins, where, values, by } = writtenIn(name, table);
  return [...joins.flat(2), where, ...values, by].filter((written) => written !== undefined);
}

/** Resolves a table's expressions against its sources, and checks that each can stand where it does. */
export async function planTable(
  name: string,
  id: string,
  table: Table,
  sources: ReadonlyMap<string, OpenSource>,
  parse: Parser,
): Promise<PlannedTable> {
  const inputs = [{ source: table.from, as: undefined }, ...table.joins].map(({ source, as }) => ({
    alias: as ?? source,
    source,
    columns: certain(sources.get(source), source).columns,
  }));
  const formulas = async (
    all: readonly (Written | undefined)[],
    visible: readonly NamedInput[],
  ) => {
    const resolved: Formula[] = [];
    for (const written of all.filter((one) => one !== undefined)) {
      const tree = await at(written.place, async () => resolve(await parse(written.text), visible));
      resolved.push({ ...written, tree });
    }
    return resolved;
  };

  const written = writtenIn(name, table);
  const joins: PlannedJoin[] = [];
  for (const [index, { kind }] of table.joins.entries()) {
    const pairs = [];
    for (const pair of written.joins[index] ?? []) {
      const sides = await formulas(pair, inputs.slice(0, index + 2));
      pairs.push(oriented(sides, index + 1, inputs[index + 1]?.alias));
    }
    joins.push({ kind, pairs });
  }
  const [where] = await formulas([written.where], inputs);
  const values = await formulas(written.values, inputs);
  const [by] = await formulas([written.by], inputs);

  const grouped = values.some(aggregates);
  const rowWise = [where, grouped ? undefined : by];
  for (const formula of rowWise) if (formula) refuseAggregates(formula);
  if (grouped)
    checkGrouping(
      by ? [...values, by] : values,
      values.filter((v) => !aggregates(v)),
    );

  return {
    name,
    id,
    layout: layoutOf(table),
    accept: table.accept,
    inputs: inputs.map(({ alias, source }) => ({ alias, source })),
    joins,
    where,
    values,
    grouped,
    duplicates: table.duplicates && { keep: table.duplicates.keep, by },
  };
}

export function aggregates(formula: Formula): boolean {
  return aggregatesIn(formula.tree).length > 0;
}

function misplaced({ text, place }: Formula, problem: string, hint?: string): Failure {
  return new Failure("expression", `${text} ${problem}.`, { place, hint });
}

function refuseAggregates(formula: Formula): void {
  if (aggregates(formula)) throw misplaced(formula, "aggregates, where one row is all there is");
}

function oriented(
  sides: readonly Formula[],
  joined: number,
  alias = "",
): PlannedJoin["pairs"][number] {
  sides.forEach(refuseAggregates);
  const far = sides.find((side) => inputsIn(side.tree).join() === String(joined));
  const near = sides.find((side) => !inputsIn(side.tree).includes(joined));
  if (near && far) return { near, far };
  const hint = `One side of a pair uses only ${alias}, and the other only the sources before it.`;
  throw misplaced(certain(sides[0], "a side"), `cannot be paired with ${sides[1]?.text}`, hint);
}

function checkGrouping(formulas: readonly Formula[], groups: readonly Formula[]): void {
  const grouping = new Set(groups.map((group) => identityOf(group.tree)));
  const loose = (node: Expression): boolean => {
    if (node.kind === "aggregate" || grouping.has(identityOf(node))) return false;
    return node.kind === "column" || ("args" in node && node.args.some(loose));
  };
  for (const formula of formulas) {
    if (aggregatesIn(formula.tree).some(({ args }) => args.flatMap(aggregatesIn).length > 0)) {
      throw misplaced(formula, "has an aggregate inside an aggregate");
    }
    if (loose(formula.tree)) {
      const hint = "Put it inside an aggregate such as max(...), or make it a column of the table.";
      throw misplaced(formula, "uses a column that the rows are not grouped by", hint);
    }
  }
}
