import type { LaidColumn } from "../app/cql/layout";
import type { PreviewRow } from "../app/engine-contract";
import type { Run } from "./run";
import { type Shaped, cellName, cellNames } from "./shape/shaped";
import { showCell } from "./values/codecs";

const ROWS_A_MESSAGE = 200;

/** Sends the host the first rows of a staged table, in key order. */
export async function preview({ table, staged }: Shaped, run: Run): Promise<void> {
  const limit = run.job.previewRows;
  if (limit === 0) return;
  const { columns, key } = table.layout;
  const order = key.map((column) => `${keyOrder(column)} ${column.descending ? "DESC" : "ASC"}`);
  const sql = `SELECT ${cellNames(columns)} FROM ${staged} ORDER BY ${order.join(", ")} LIMIT ${limit}`;

  let rows: PreviewRow[] = [];
  const send = async () => {
    await run.ask({ kind: "rows", table: table.name, rows });
    rows = [];
  };
  for await (const chunk of run.workspace.stream(sql)) {
    for (const row of chunk) {
      rows.push(
        columns.map(({ type, index }) => {
          const cell = row[index] ?? null;
          return typeof cell === "boolean" ? cell : showCell(type, cell);
        }),
      );
      if (rows.length === ROWS_A_MESSAGE) await send();
    }
  }
  if (rows.length > 0) await send();
}

/** SQL that sorts a staged column as Cassandra does. */
function keyOrder(column: LaidColumn): string {
  const cell = cellName(column);
  switch (column.type) {
    case "decimal":
    case "varint":
      return `wr_order(${cell})`;
    case "uuid":
    case "timeuuid": {
      const byTime = `${cell}[15:18] || ${cell}[10:13] || ${cell}`;
      return `CASE WHEN ${cell}[15] = '1' THEN ${byTime} ELSE ${cell}[15] || ${cell} END`;
    }
    default:
      return cell;
  }
}
