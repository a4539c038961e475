import type { PlannedTable } from "../plan/plan";
import { literal } from "../workspace/sql";
import type { Workspace } from "../workspace/workspace";
import { KEPT, cellName, cellNames } from "./shaped";

/**
 * Keeps one whole row of each key and marks the others as overwritten. Left to Cassandra, rows
 * with one key and one timestamp would merge cell by cell into a row that never existed.
 */
export async function settleDuplicates(
  { layout, duplicates }: PlannedTable,
  results: string,
  workspace: Workspace,
): Promise<void> {
  // Ties break on the remaining cells, so that the same sources always keep the same row.
  const direction = duplicates?.keep === "last" ? "DESC" : "ASC";
  const order = ["rank", ...layout.cells.map(cellName)].map(
    (by) => `${by} ${direction} NULLS LAST`,
  );
  const reason = duplicates
    ? `another row has this key, and the ${duplicates.keep} by ${duplicates.by?.text ?? "file order"} is kept`
    : "another row has this key";
  await keepOneOfEach({ results, key: cellNames(layout.key), order, reason }, workspace);
}

interface Contest {
  readonly results: string;
  readonly key: string;
  /** Of the rows that share a key, the first in this order is kept. */
  readonly order: readonly string[];
  readonly reason: string;
}

export async function keepOneOfEach(
  { results, key, order, reason }: Contest,
  workspace: Workspace,
): Promise<void> {
  const shared = `(SELECT 1 FROM ${results} WHERE ${KEPT} GROUP BY ${key} HAVING count(*) > 1)`;
  if ((await workspace.count(shared)) === 0) return;
  await workspace.run(`
    CREATE OR REPLACE TABLE ${results} AS
    SELECT * EXCLUDE (loses) REPLACE (
      CASE WHEN loses THEN 'overwritten' ELSE fate END AS fate,
      CASE WHEN loses THEN ${literal(reason)} ELSE reason END AS reason)
    FROM (
      SELECT *, ${KEPT} AND
        row_number() OVER (PARTITION BY ${KEPT}, ${key} ORDER BY ${order.join(", ")}) > 1 AS loses
      FROM ${results})`);
}
