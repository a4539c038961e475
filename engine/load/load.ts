import { types } from "cassandra-driver";
import { insertRow } from "../../app/cql/text";
import { doing } from "../cassandra/cluster";
import { InFlight } from "../cassandra/in-flight";
import { retried } from "../cassandra/retry";
import type { Target } from "../cassandra/target";
import type { Checked } from "../check/check";
import type { Run } from "../run";
import { cellNames } from "../shape/shaped";
import { type Batch, Batcher } from "./batches";

const IN_FLIGHT = { requests: 64, bytes: 32 * 2 ** 20 };

function wasEmpty({ report }: Checked): boolean {
  return !report.findings.some(({ code }) => code === "target-not-empty");
}

/** Creates what is missing and writes every staged row, all at the run's one timestamp. */
export async function load(tables: readonly Checked[], target: Target, run: Run): Promise<void> {
  const empty = tables.map((table) => [table.shaped.table.name, wasEmpty(table)] as const);
  await run.ask({ kind: "writing", empty: Object.fromEntries(empty) });
  for (const { report } of tables) report.written = 0;
  await target.createMissing();
  for (const table of tables) {
    const name = `${target.keyspace}.${table.shaped.table.name}`;
    await doing("target", `Writing to ${name}`, () => loadTable(table, target, run));
  }
}

async function loadTable(checked: Checked, { cluster, keyspace }: Target, run: Run): Promise<void> {
  const { shaped, report } = checked;
  const { name, layout } = shaped.table;
  const query = insertRow(keyspace, name, layout);
  const options = { timestamp: types.Long.fromString(run.job.writeTime), logged: false };
  let written = 0;
  const progress = (finished: boolean) => {
    const fraction = report.ledger.stored > 0 ? written / report.ledger.stored : 1;
    run.progress({ stage: "load", subject: name, rows: written, fraction, finished });
  };

  const writes = new InFlight(IN_FLIGHT);
  const send = ({ rows, bytes }: Batch) => {
    const request = () =>
      rows.length === 1
        ? cluster.client.execute(query, rows[0], options)
        : cluster.client.batch(
            rows.map((params) => ({ query, params })),
            options,
          );
    run.signal.throwIfAborted();
    return writes.add(async () => {
      await retried(request, run.signal);
      report.written = written += rows.length;
    }, bytes);
  };

  // Into a table that holds rows a null must be written, or an old value would stay.
  const batcher = new Batcher(layout, wasEmpty(checked) ? undefined : null);
  const rows = run.workspace.stream(`SELECT ${cellNames(layout.columns)} FROM ${shaped.staged}`);
  await writes.drive(async () => {
    for await (const chunk of rows) {
      progress(false);
      for (const row of chunk) {
        const batch = batcher.add(row);
        if (batch) await send(batch);
      }
    }
    const last = batcher.finish();
    if (last) await send(last);
  });
  progress(true);
}
