import type { PreviewRow } from "../app/engine-contract";
import type { Run } from "./run";
import { cassandraOrder } from "./shape/ordering";
import { type Shaped, cellName, cellNames } from "./shape/shaped";
import { showField } from "./values/collections";

const ROWS_A_MESSAGE = 200;

/** Sends the host the first rows of a staged table, in key order. */
export async function preview({ table, staged }: Shaped, run: Run): Promise<void> {
  const limit = run.job.previewRows;
  if (limit === 0) return;
  const { columns, key } = table.layout;
  const order = key.flatMap((column) =>
    cassandraOrder(column, cellName(column)).map(
      (term) => `${term} ${column.descending ? "DESC" : "ASC"}`,
    ),
  );
  const sql = `SELECT ${cellNames(columns)} FROM ${staged} ORDER BY ${order.join(", ")} LIMIT ${limit}`;

  let rows: PreviewRow[] = [];
  const send = async () => {
    await run.ask({ kind: "rows", table: table.name, rows });
    rows = [];
  };
  for await (const chunk of run.workspace.stream(sql)) {
    for (const row of chunk) {
      rows.push(
        columns.map((column) => {
          const cell = row[column.index] ?? null;
          return typeof cell === "boolean" ? cell : showField(column, cell);
        }),
      );
      if (rows.length === ROWS_A_MESSAGE) await send();
    }
  }
  if (rows.length > 0) await send();
}
