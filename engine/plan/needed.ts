import { columnsIn } from "../expressions/syntax";
import type { OpenSource } from "../sources/source";
import { nearSides } from "./columns";
import { timePositions } from "./preserved";
import type { Formula, PlannedTable } from "./plan";

/** The positions of a source's columns that a table or its nests use. `more` sees its inputs too. */
export function columnsUsed(
  source: string,
  table: PlannedTable,
  more: readonly Formula[] = [],
): number[] {
  const pairs = table.joins.flatMap((join) => join.pairs.flatMap(({ near, far }) => [near, far]));
  const { where, values, duplicates, ttl, nests } = table;
  const own = [...pairs, where, ...values, duplicates?.by, ttl?.from, ...nearSides(nests), ...more]
    .flatMap((formula) => (formula ? columnsIn(formula.tree) : []))
    .filter(({ input }) => table.inputs[input]?.source === source)
    .map(({ column }) => column);
  const nested = nests.flatMap(({ elements, links, order }) =>
    columnsUsed(source, elements, [...links.map(({ far }) => far), ...order.map((o) => o.formula)]),
  );
  const { preserved, inputs } = table;
  const times = preserved && inputs[0]?.source === source ? timePositions(preserved) : [];
  return [...own, ...nested, ...times];
}

/** Those in use, those that are `further` asked for, and the key that identifies a row. */
export function neededColumns(
  name: string,
  open: OpenSource,
  tables: readonly PlannedTable[],
  further: readonly number[],
): number[] {
  const used = [...further, ...tables.flatMap((table) => columnsUsed(name, table))];
  const key = open.keys.primaryKey?.columns ?? [];
  return open.columns.flatMap((column, index) =>
    used.includes(index) || (key.includes(column.name) && column.kind !== "unsupported")
      ? [index]
      : [],
  );
}
