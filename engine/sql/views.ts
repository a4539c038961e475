import { quotedName } from "../../app/queries/table-names";
import type { Extracted } from "../extract/extract";
import type { Workspace } from "../workspace/workspace";

/** A query for a source's readable rows, with each column under the name that the source gives it. */
function namedRows({ view, columns }: Extracted): string {
  const selected = [...columns.values()].map(
    (c) => `${c.operand("").sql} AS ${quotedName(c.name)}`,
  );
  return `SELECT ${selected.join(", ")} FROM ${view} WHERE fault IS NULL`;
}

/** Makes the views, and lets TRUNC take a time as Oracle's does. Both go into the workspace's schema. */
export async function createViews(
  sources: ReadonlyMap<string, Extracted>,
  workspace: Workspace,
): Promise<void> {
  const views = [...sources].map(
    ([name, source]) => `CREATE VIEW ${quotedName(name)} AS ${namedRows(source)}`,
  );
  const times = ["DATE", "TIMESTAMP", "TIMESTAMPTZ"].map(
    (type) => `(x ${type}) AS date_trunc('day', x)`,
  );
  const numbers = ["(x) AS system.main.trunc(x)", "(x, places) AS system.main.trunc(x, places)"];
  await workspace.run(
    [...views, `CREATE MACRO trunc${[...times, ...numbers].join(", ")}`].join(";\n"),
  );
}
