import { clearingOf } from "../cassandra/clearing";
import { doing } from "../cassandra/cluster";
import { InFlight } from "../cassandra/in-flight";
import { retried } from "../cassandra/retry";
import type { Target } from "../cassandra/target";
import type { Checked } from "../check/check";
import type { Run } from "../run";
import { type Batch, Batcher } from "./batches";
import { statementsOf } from "./statements";

const IN_FLIGHT = { requests: 64, bytes: 32 * 2 ** 20 };

function startsEmpty({ shaped, report }: Checked, run: Run): boolean {
  if (clearingOf(shaped.table.name, run)) return true;
  return !report.findings.some(({ code }) => code === "target-not-empty");
}

/** Prepares the target and writes every staged row, all at the run's one timestamp. */
export async function load(tables: readonly Checked[], target: Target, run: Run): Promise<void> {
  const empty = tables.map((table) => [table.shaped.table.name, startsEmpty(table, run)] as const);
  await run.ask({ kind: "writing", empty: Object.fromEntries(empty) });
  for (const { report } of tables) report.written = 0;
  await target.prepare();
  for (const table of tables) {
    const name = `${target.keyspace}.${table.shaped.table.name}`;
    await doing("target", `Writing to ${name}`, () => loadTable(table, target, run));
  }
}

async function loadTable(checked: Checked, { cluster, keyspace }: Target, run: Run): Promise<void> {
  const { shaped, report } = checked;
  const { name, layout } = shaped.table;
  const statements = statementsOf(keyspace, shaped.table, run.job.writeTime);
  let written = 0;
  const progress = (finished: boolean) => {
    const fraction = report.ledger.stored > 0 ? written / report.ledger.stored : 1;
    run.progress({ stage: "load", subject: name, rows: written, fraction, finished });
  };

  const writes = new InFlight(IN_FLIGHT);
  const send = (batch: Batch) => {
    let attempts = 0;
    const request = () => {
      const { queries, options } = statements(batch, attempts++);
      const [only] = queries;
      return only && queries.length === 1
        ? cluster.client.execute(only.query, only.params, options)
        : cluster.client.batch(queries, options);
    };
    run.signal.throwIfAborted();
    return writes.add(async () => {
      await retried(request, run.signal);
      report.written = written += batch.rows.length;
    }, batch.bytes);
  };

  // Into a table that holds rows a null must be written, or an old value would stay.
  const batcher = new Batcher(layout, startsEmpty(checked, run) ? undefined : null);
  const rows = run.workspace.stream(`SELECT * FROM ${shaped.staged}`);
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
