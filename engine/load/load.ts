import { certain } from "../../app/failure";
import { clearingOf } from "../cassandra/clearing";
import type { Target } from "../cassandra/target";
import type { Checked } from "../check/check";
import type { Journal } from "../resume/journal";
import { Soon } from "../resume/soon";
import type { Run } from "../run";
import { writeRows } from "./write-rows";

function startsEmpty({ shaped, report }: Checked, run: Run): boolean {
  if (clearingOf(shaped.table.name, run)) return true;
  return !report.findings.some(({ code }) => code === "target-not-empty");
}

/** Prepares the target and writes every staged row that it lacks, all at the run's one timestamp. */
export async function load(
  tables: readonly Checked[],
  target: Target,
  run: Run,
  journal: Journal,
): Promise<void> {
  const { state } = journal;
  const empty = tables.map((table) => [table.shaped.table.name, startsEmpty(table, run)] as const);
  state.empty ??= Object.fromEntries(empty);
  for (const { report, loaded } of state.tables) report.written = loaded;
  await journal.save();
  await run.ask({ kind: "writing", empty: state.empty });

  await target.prepare(async (table, clear) => {
    state.clearing = table;
    await journal.save();
    await clear();
    state.clearing = undefined;
    state.cleared.push(table);
    await journal.save();
  });
  for (const table of tables) await loadTable(table, target, run, journal);
}

async function loadTable({ shaped, report }: Checked, target: Target, run: Run, journal: Journal) {
  const { table, staged } = shaped;
  const { empty, round, tables } = journal.state;
  const { stored } = report.ledger;
  const mark = certain(
    tables.find(({ name }) => name === table.name),
    "the table's checkpoint",
  );
  const progress = (finished: boolean) => {
    const rows = report.written ?? 0;
    const fraction = stored > 0 ? rows / stored : 1;
    run.progress({ stage: "load", subject: table.name, rows, fraction, finished });
  };
  const saving = new Soon(() => journal.save());
  const onAcknowledged = (unbroken: number, all: number) => {
    [mark.loaded, report.written] = [unbroken, all];
    saving.ask();
    progress(false);
  };
  // Into a table that holds rows a null must be written, or an old value would stay.
  const absent = empty?.[table.name] ? "unset" : "null";
  const { writeTime } = run.job;

  progress(false);
  if (mark.loaded < stored) {
    const writing = { table, relation: staged, writeTime, absent, round, onAcknowledged } as const;
    await saving.around(() => writeRows({ ...writing, skip: mark.loaded }, target, run));
  }
  progress(true);
}
