import type { LaidColumn } from "../../app/cql/layout";
import { cellTimesOf, timeColumns } from "../cassandra/cell-times";
import { doing } from "../cassandra/cluster";
import { scan } from "../cassandra/scan";
import type { Target } from "../cassandra/target";
import type { Checked } from "../check/check";
import { copiedInto } from "../plan/copied";
import type { Run } from "../run";
import { expiresName, writtenName } from "../shape/cell-times";
import { cellName } from "../shape/shaped";
import { CODECS, type Cell, type Codec } from "../values/codecs";
import { codecOf } from "../values/collections";
import { appendCell } from "../workspace/cells";
import { onDisk } from "../workspace/workspace";

/**
 * Copies the target table into the workspace, with cells like the staged table's, and returns the
 * copy's name. Its `garbled` column is true for a row with bytes that are no value of their type.
 * The `timed` columns come with their write times and expiries.
 */
export async function readBack(
  { shaped, report }: Checked,
  timed: readonly LaidColumn[],
  target: Target,
  run: Run,
): Promise<string> {
  const { table } = shaped;
  const { columns } = table.layout;
  const found = `${table.id}_found`;
  const cells = columns.map((column) => `${cellName(column)} ${CODECS[column.type].storage}`);
  const times = timed.flatMap((one) => [
    `${writtenName(one)} BIGINT`,
    `${expiresName(one)} BIGINT`,
  ]);
  const all = [...cells, ...times, "garbled BOOLEAN"];
  await run.workspace.run(`CREATE OR REPLACE TABLE ${found} (${all.join(", ")})`);
  const name = `${target.keyspace}.${table.name}`;
  if (!target.has(table)) {
    run.notice(`${name} does not exist, so all its rows are missing.`);
    return found;
  }

  const codecs = columns.map(codecOf);
  // Where the staged table has tickets for large values, the copy needs the same.
  const ticketed = columns.map((column) => {
    const origin = copiedInto(table, column);
    return origin && shaped.inputs[origin.input]?.plan.copied?.includes(origin.index);
  });
  const request = target.scanOf(table, [...columns, ...timed.flatMap(timeColumns)]);
  let rows = 0;
  await run.workspace.append(found, (appender) =>
    doing("target", `Reading ${name} back`, () =>
      scan(target.cluster, request, (page, ranges) => {
        const now = Date.now();
        for (const row of page) {
          let garbled = false;
          for (const [index, codec] of codecs.entries()) {
            const bytes = row[index] ?? null;
            const cell = decoded(
              codec,
              bytes && ticketed[index] ? onDisk(() => run.workspace.large.deposit(bytes)) : bytes,
            );
            garbled ||= cell === undefined;
            appendCell(appender, codec.storage, cell ?? null);
          }
          for (const [index, { structure }] of timed.entries()) {
            const at = columns.length + 2 * index;
            const { writeTime, expiry } = cellTimesOf(structure, row.slice(at, at + 2), now);
            appendCell(appender, "BIGINT", writeTime);
            appendCell(appender, "BIGINT", expiry);
          }
          appender.appendBoolean(garbled);
          appender.endRow();
        }
        rows += page.length;
        const { stored } = report.ledger;
        const fraction = rows < stored ? rows / stored : ranges;
        run.progress({ stage: "verify", subject: table.name, rows, fraction, finished: false });
      }),
    ),
  );
  return found;
}

export function decoded(codec: Codec, bytes: Buffer | null): Cell | null | undefined {
  try {
    return bytes && codec.decode(bytes);
  } catch {
    return undefined;
  }
}
