import { layoutOf } from "../../app/cql/layout";
import type { UserTypes } from "../../app/cql/parse-type";
import { certain } from "../../app/failure";
import type { Table } from "../../app/project/schema";
import type { Parser } from "../expressions/parse";
import { type Expression, aggregatesIn, identityOf } from "../expressions/syntax";
import type { OpenSource } from "../sources/source";
import { nearSides, planColumns } from "./columns";
import { Formulas, aggregates, misplaced, refuseAggregates } from "./formulas";
import { planParents } from "./parents";
import type { Formula, PlannedTable } from "./plan";
import { planPreserved } from "./preserved";

export { aggregates } from "./formulas";

/** Resolves a table's expressions against its sources, and checks that each can stand where it does. */
export async function planTable(
  name: string,
  id: string,
  table: Table,
  sources: ReadonlyMap<string, OpenSource>,
  parse: Parser,
  types: UserTypes,
): Promise<PlannedTable> {
  const own = { source: table.from, joins: table.joins };
  const formulas = new Formulas(own, `tables.${name}`, sources, parse);
  const joins = await formulas.joins();
  const where = await formulas.optional(table.where, "where");
  const by = await formulas.optional(table.duplicates?.by, "duplicates.by");
  const from = await formulas.optional(table.ttl?.from, "ttl.from");
  const duplicates = table.duplicates && { keep: table.duplicates.keep, by };
  const shared = { name, id, layout: layoutOf(table, types), accept: table.accept, duplicates };
  const { values, nests } = await planColumns(table.columns, "columns", {
    ...shared,
    formulas,
    types,
  });

  const grouped = values.some(aggregates);
  const besides = [by, from, ...nearSides(nests)].filter((formula) => formula !== undefined);
  [where, ...(grouped ? [] : besides)].forEach(refuseAggregates);
  const groups = values.filter((value) => !aggregates(value));
  if (grouped) checkGrouping([...values, ...besides], groups);

  const planned: PlannedTable = {
    ...shared,
    inputs: formulas.inputs,
    joins,
    where,
    values,
    nests,
    grouped,
    ttl: table.ttl && { seconds: table.ttl.seconds, from },
    compaction: table.compaction,
  };
  if (table.keepParents) return { ...planned, parents: planParents(planned) };
  const source = certain(sources.get(table.from), table.from);
  return { ...planned, preserved: planPreserved(table, planned, source) };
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
