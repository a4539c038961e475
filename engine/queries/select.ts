import { Failure } from "../../app/failure";
import { inDuckDb } from "../../app/queries/oracle";
import { unservable } from "../../app/queries/question";
import type { DuckNode, DuckSelect } from "../expressions/duckdb-tree";
import { lowered, parseStatements } from "../expressions/parse";
import type { Workspace } from "../workspace/workspace";

/** The first step of the path of a column that stands for a parameter. No source has this name. */
export const PARAMETER = "";

export const unsupported = (what: string, ...waysOut: readonly string[]) =>
  unservable(`Widerow cannot design a table for a query with ${what}.`, ...waysOut);

/** Parses a query to one plain SELECT. DuckDB never runs the text. */
export async function parseSelect(
  text: string,
  workspace: Workspace,
): Promise<{ select: DuckSelect; binds: readonly string[] }> {
  const { sql, binds } = inDuckDb(text);
  const tree = await parseStatements(sql, workspace);
  if (tree.error) {
    const message = tree.error_message.replace(
      /\$(\d+)/,
      (_, n: string) => binds[Number(n) - 1] ?? n,
    );
    if (/Only SELECT/i.test(message)) throw unservable("Only a SELECT asks a question.");
    if (/locking/.test(message))
      throw unsupported("FOR UPDATE", "Leave it out: Cassandra locks no rows.");
    throw new Failure("expression", `The query has a ${lowered(message).replace(/[.!]$/, "")}.`);
  }
  const [statement, ...more] = tree.statements;
  if (!statement) throw unservable("The query is empty.");
  if (more.length > 0) throw unservable("The text holds several statements, and a query is one.");
  return { select: vetted(unwrapped(withParameters(statement.node))), binds };
}

function withParameters(select: DuckSelect): DuckSelect {
  const json = JSON.stringify(select, (_, node: { class?: string; identifier?: string } | null) =>
    node?.class === "PARAMETER"
      ? { ...node, class: "COLUMN_REF", column_names: [PARAMETER, node.identifier] }
      : node,
  );
  return JSON.parse(json) as DuckSelect;
}

const isLimit = ({ type }: { type: string }) => type.startsWith("LIMIT");

/** Oracle's first rows are written `SELECT * FROM (...) WHERE ROWNUM <= n`. */
function unwrapped(select: DuckSelect): DuckSelect {
  if (select.type !== "SELECT_NODE" || select.from_table.type !== "SUBQUERY") return select;
  const inner = select.from_table.subquery.node;
  const [first, second] = vetted(select).select_list;
  const bare =
    first &&
    isPlainStar(first) &&
    !second &&
    select.group_sets.length === 0 &&
    !(select.where_clause ?? select.having) &&
    select.modifiers.every(isLimit) &&
    !inner.modifiers.some(isLimit);
  return bare ? { ...inner, modifiers: [...inner.modifiers, ...select.modifiers] } : select;
}

export function isPlainStar(node: DuckNode): boolean {
  if (node.class !== "STAR" || node.columns) return false;
  const { exclude_list, qualified_exclude_list, replace_list, rename_list } = node;
  return [exclude_list, qualified_exclude_list, replace_list, rename_list].flat().length === 0;
}

function vetted(select: DuckSelect): DuckSelect {
  if (select.type !== "SELECT_NODE") {
    throw unsupported(
      "UNION, INTERSECT, MINUS or a recursive WITH",
      "Save each SELECT as a query of its own.",
    );
  }
  const { cte_map, group_sets, group_expressions, aggregate_handling, modifiers } = select;
  const [set = [], ...sets] = group_sets;
  if (cte_map.map.length > 0)
    throw unsupported("WITH", "Write its joins and conditions in the query itself.");
  if (select.qualify ?? select.sample) throw unsupported("QUALIFY or a sample");
  if (sets.length > 0 || (set.length === 0 && group_expressions.length > 0)) {
    throw unsupported("ROLLUP, CUBE or GROUPING SETS", "Save a query for each level of totals.");
  }
  if (aggregate_handling !== "STANDARD_HANDLING")
    throw unsupported("GROUP BY ALL", "Name the columns.");
  for (const modifier of modifiers) {
    if (modifier.type === "DISTINCT_MODIFIER" && modifier.distinct_on_targets.length > 0) {
      throw unsupported("DISTINCT ON");
    }
    if (modifier.type === "LIMIT_PERCENT_MODIFIER") throw unsupported("a limit in percent");
    if (modifier.type === "LIMIT_MODIFIER" && modifier.offset) {
      throw unsupported(
        "OFFSET, since Cassandra cannot skip rows",
        "Leave it out, and go on from the driver's paging state.",
        "Ask for the rows after the last one seen, with a range on the column that orders them.",
      );
    }
  }
  return select;
}
