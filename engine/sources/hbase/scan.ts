import { Failure } from "../../../app/failure";
import { byteSize } from "../../../app/words";
import { Patience, isOutage } from "../../network";
import type { Gateway, GatewayRow } from "./gateway";

/** A batch is asked for in cells, so its size follows that of the cells before. */
const BATCH = { firstCells: 20, mostCells: 10_000, size: 8_000_000 };
const LARGEST_ROW = 256_000_000;

export const sizeOf = ({ Cell }: GatewayRow) =>
  Cell.reduce((sum, cell) => sum + cell.column.length + cell.$.length, 0);

function cellsAfter(cells: number, batch: readonly GatewayRow[]): number {
  const size = batch.reduce((sum, row) => sum + sizeOf(row), 1);
  return Math.min(BATCH.mostCells, cells * 10, Math.ceil((cells * BATCH.size) / size));
}

/**
 * Every row of a table, whole and once. The last row of a batch is held back, since it may go on in
 * the next. After a fault, a new scanner starts at that row.
 *
 * The gateway reports a region server's failure as the end of the table. So the end counts only
 * when a new scanner finds nothing after the last row.
 */
export async function* scan(
  gateway: Gateway,
  table: string,
  signal: AbortSignal,
): AsyncGenerator<GatewayRow[]> {
  const patience = new Patience(signal);
  let startRow: string | undefined;
  let foundNothing = false;
  for (;;) {
    const from = startRow;
    let scanner: string | undefined;
    let held: GatewayRow | undefined;
    let heldSize = 0;
    let cells = BATCH.firstCells;
    try {
      scanner = await gateway.openScanner(table, from);
      for (let rows; (rows = await gateway.nextBatch(table, scanner, cells));) {
        cells = cellsAfter(cells, rows);
        const whole: GatewayRow[] = [];
        for (const row of rows) {
          if (held?.key === row.key) {
            for (const cell of row.Cell) held.Cell.push(cell);
          } else {
            if (held) whole.push(inOrder(held, row, table));
            [held, heldSize] = [row, 0];
          }
          if ((heldSize += sizeOf(row)) > LARGEST_ROW) {
            throw new Failure("source", `${table} has a row of over ${byteSize(LARGEST_ROW)}.`);
          }
        }
        if (whole.length === 0) continue;
        startRow = held?.key;
        patience.renew();
        yield whole;
      }
      if (startRow !== from) continue;
      if (held) return yield [held];
      if (from !== undefined) {
        throw new Failure(
          "unreachable",
          `The gateway ended ${table} before a row that it had sent.`,
          {
            hint: "A region server may be down. The gateway's log tells.",
          },
        );
      }
      if (foundNothing) return;
      foundNothing = true;
    } catch (error) {
      if (!isOutage(error) || !(await patience.allowsRetry())) throw error;
    } finally {
      if (scanner) await gateway.deleteScanner(table, scanner);
    }
  }
}

/** Starting again at a key loses and repeats nothing only if keys ascend. */
function inOrder(row: GatewayRow, next: GatewayRow, table: string): GatewayRow {
  if (Buffer.from(row.key, "base64").compare(Buffer.from(next.key, "base64")) < 0) return row;
  throw new Failure("source", `The gateway sent the rows of ${table} out of order.`);
}
