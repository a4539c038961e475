import { certain } from "../../app/failure";
import type { FilterFate } from "../../app/sql/explanation";
import { type InputColumn, conjunctsOf, inputsIn } from "../expressions/syntax";
import { expressionText } from "../expressions/text";
import type { Filter } from "../sources/filter";
import type { OpenSource, SourceColumn } from "../sources/source";
import { filterOf } from "./filters";
import type { PlannedTable } from "./plan";

/** What a source is asked to leave out. The workspace applies every condition again. */
export interface Pushdown {
  readonly filters: readonly Filter[];
  /** Each condition that uses the source, and what became of it. */
  readonly fates: readonly FilterFate[];
}

/** One place in which a table reads a source. */
interface Use {
  readonly table: string;
  /** Why this place needs every row, whatever its conditions. */
  readonly needsAll?: string;
  readonly conditions: readonly { readonly text: string; readonly filter?: Filter }[];
}

export interface PushdownRequest {
  readonly name: string;
  readonly columns: readonly SourceColumn[];
  readonly tables: readonly PlannedTable[];
  readonly sources: ReadonlyMap<string, OpenSource>;
  /** Saved queries are proved on the source, so they need its rows too. */
  readonly queried: boolean;
}

/** Pushes the conditions that every user of a source shares, and that the source will take. */
export function planPushdown(request: PushdownRequest): Pushdown {
  const { name, columns, tables, sources, queried } = request;
  const open = certain(sources.get(name), name);
  const uses = tables.flatMap((table) => usesOf(name, table, table.name, sources));

  const objection = (filter: Filter): string | undefined => {
    const greedy = uses.find((use) => use.needsAll);
    if (greedy) return `${greedy.table} ${greedy.needsAll}`;
    const other = uses.find((use) => !use.conditions.some((one) => same(one.filter, filter)));
    if (other) return `${other.table} reads the source without this condition`;
    if (queried) return "a saved query is proved on all rows of the source";
    return open.request ? undefined : "this kind of source takes no condition";
  };
  const offered = (uses[0]?.conditions ?? [])
    .flatMap(({ filter }) => (filter && !objection(filter) ? [filter] : []))
    .filter((filter, index, all) => all.findIndex((one) => same(one, filter)) === index);
  const refusals = open.request?.(columns, offered).refusals;
  const refusalOf = (filter: Filter) => {
    const twin = offered.find((one) => same(one, filter));
    return twin ? refusals?.get(twin) : objection(filter);
  };

  const fates = uses.flatMap(({ table, conditions }) =>
    conditions.map(({ text, filter }): FilterFate => {
      const reason = filter ? refusalOf(filter) : "it does not compare one column with constants";
      return { table, text, pushed: reason === undefined, reason };
    }),
  );
  return { filters: offered.filter((filter) => !refusals?.has(filter)), fates };
}

function same(a: Filter | undefined, b: Filter): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

function usesOf(
  name: string,
  table: PlannedTable,
  root: string,
  sources: PushdownRequest["sources"],
  nested = false,
): Use[] {
  const inputOf = ({ input }: InputColumn) => certain(table.inputs[input], "an input");
  const nameOf = (node: InputColumn) =>
    certain(sources.get(inputOf(node).source)?.columns[node.column], "a column").name;
  const fullName = (node: InputColumn) => `${inputOf(node).alias}.${nameOf(node)}`;
  const conjuncts = table.where ? conjunctsOf(table.where.tree) : [];

  const own = table.inputs.flatMap(({ source }, input): Use[] => {
    if (source !== name) return [];
    const conditions = conjuncts
      .filter((node) => inputsIn(node).includes(input))
      .map((node) => ({ text: expressionText(node, fullName), filter: filterOf(node, nameOf) }));
    return [{ table: root, needsAll: whyAllRows(table, input, nested), conditions }];
  });
  const inner = table.nests.flatMap(({ elements }) => usesOf(name, elements, root, sources, true));
  return [...own, ...inner];
}

function whyAllRows(table: PlannedTable, input: number, nested: boolean): string | undefined {
  if (nested) return "nests the source, and accounts for each of its rows";
  if (input > 0) return "joins the source, where a row left out would look like a missing match";
  return table.parents && "keeps parents, which depends on all their children";
}
