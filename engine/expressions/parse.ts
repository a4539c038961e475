import { Failure } from "../../app/failure";
import { literal } from "../workspace/sql";
import type { Workspace } from "../workspace/workspace";
import { type Catalog, readCatalog } from "./catalog";
import { type DuckNode, type DuckParse, type DuckSelect, readTree } from "./duckdb-tree";
import { convert, refusal } from "./from-tree";
import type { Syntax } from "./syntax";

/** The same for every workspace, and slow to list. */
let knownCatalog: Catalog | undefined;

/** Each preview meets the expressions of the one before it again. */
const parsed = new Map<string, Syntax>();

export type Parser = (text: string) => Promise<Syntax>;

/**
 * DuckDB parses the user's text but never runs it. What runs is written anew from the tree, which
 * can hold only what `convert` lets through.
 */
export async function makeParser(workspace: Workspace): Promise<Parser> {
  const syntaxOf = await makeTreeReader(workspace);
  return async (text) => {
    const known = parsed.get(text);
    if (known) return known;
    const tree = await parseStatements(`SELECT ${text}`, workspace);
    if (tree.error) {
      throw new Failure(
        "expression",
        `The expression ${text} has a ${lowered(tree.error_message)}.`,
        {
          hint: 'Text goes in single quotes. A name with spaces, or one such as "order", goes in double quotes.',
        },
      );
    }
    const [statement, ...more] = tree.statements;
    const node = statement && more.length === 0 ? loneExpression(statement.node) : undefined;
    if (!node) throw new Failure("expression", `${text} is not one expression.`);
    const syntax = syntaxOf(node);
    parsed.set(text, syntax);
    return syntax;
  };
}

export async function parseStatements(sql: string, workspace: Workspace): Promise<DuckParse> {
  if (sql.includes("\0")) throw refusal("a NUL character; write chr(0)");
  const [row] = await workspace.rows(`SELECT json_serialize_sql(${literal(sql)})`);
  return readTree(String(row?.[0]));
}

/** For the expressions of a statement that has been parsed whole. */
export async function makeTreeReader(workspace: Workspace): Promise<(node: DuckNode) => Syntax> {
  const catalog = (knownCatalog ??= await readCatalog(workspace));
  return (node) => convert(node, catalog);
}

export function lowered(message: string): string {
  return message.startsWith("syntax error") ? message : `fault: ${message}`;
}

function loneExpression(select: DuckSelect): DuckNode | undefined {
  const bare =
    select.type === "SELECT_NODE" &&
    select.from_table.type === "EMPTY" &&
    select.select_list.length === 1 &&
    select.aggregate_handling === "STANDARD_HANDLING" &&
    select.modifiers.length + select.group_sets.length === 0 &&
    !(select.where_clause ?? select.having ?? select.qualify ?? select.sample);
  return bare ? select.select_list[0] : undefined;
}
