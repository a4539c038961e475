import { quotedName } from "../../app/queries/table-names";
import type { Extracted } from "../extract/extract";
import { tried } from "../workspace/sql";
import type { Workspace } from "../workspace/workspace";

/** A query for a source's readable rows, with each column under the name that the source gives it. */
async function namedRows({ view, columns }: Extracted, workspace: Workspace): Promise<string> {
  const selected: string[] = [];
  for (const column of columns.values()) {
    const { sql, type } = column.operand("");
    // DuckDB would take bytes for one JSON string, in which every field is null.
    const other = `${view} WHERE ${sql} IS NOT NULL AND json_valid(${tried(`decode(${sql})`)}) IS NOT TRUE`;
    const isJson = type === "BLOB" && (await workspace.count(`(FROM ${other} LIMIT 1)`)) === 0;
    selected.push(`${isJson ? `decode(${sql})` : sql} AS ${quotedName(column.name)}`);
  }
  return `SELECT ${selected.join(", ")} FROM ${view} WHERE fault IS NULL`;
}

/** Makes the views, and lets TRUNC take a time as Oracle's does. All go into the workspace's schema. */
export async function createViews(
  sources: ReadonlyMap<string, Extracted>,
  workspace: Workspace,
): Promise<void> {
  const views: string[] = [];
  for (const [name, source] of sources) {
    views.push(`CREATE VIEW ${quotedName(name)} AS ${await namedRows(source, workspace)}`);
  }
  const times = ["DATE", "TIMESTAMP", "TIMESTAMPTZ"].map(
    (type) => `(x ${type}) AS date_trunc('day', x)`,
  );
  const numbers = ["(x) AS system.main.trunc(x)", "(x, places) AS system.main.trunc(x, places)"];
  const macros = [
    `CREATE MACRO trunc${[...times, ...numbers].join(", ")}`,
    // A query need not know whether bytes were found to be JSON, and so are text already.
    "CREATE MACRO decode(x VARCHAR) AS x, (x BLOB) AS system.main.decode(x)",
  ];
  await workspace.run([...views, ...macros].join(";\n"));
}
