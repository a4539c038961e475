import { clearingOf } from "../cassandra/clearing";
import type { Target } from "../cassandra/target";
import type { Checked } from "../check/check";
import type { Run } from "../run";
import { writeRows } from "./write-rows";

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
  for (const table of tables) await loadTable(table, target, run);
}

async function loadTable(checked: Checked, target: Target, run: Run): Promise<void> {
  const { shaped, report } = checked;
  const { table, staged } = shaped;
  const progress = (finished: boolean) => {
    const rows = report.written ?? 0;
    const fraction = report.ledger.stored > 0 ? rows / report.ledger.stored : 1;
    run.progress({ stage: "load", subject: table.name, rows, fraction, finished });
  };
  const onAcknowledged = (_: number, rows: number) => {
    report.written = rows;
    progress(false);
  };
  // Into a table that holds rows a null must be written, or an old value would stay.
  const absent = startsEmpty(checked, run) ? "unset" : "null";
  const { writeTime } = run.job;
  progress(false);
  await writeRows(
    { table, relation: staged, writeTime, absent, skip: 0, round: 0, onAcknowledged },
    target,
    run,
  );
  progress(true);
}
