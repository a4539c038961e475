import type { LaidColumn } from "../../app/cql/layout";
import { type RepairChoice, changesAnything, repairSteps } from "../../app/repair";
import type { Target } from "../cassandra/target";
import type { Checked } from "../check/check";
import { writeRows } from "../load/write-rows";
import type { Run } from "../run";
import { writtenName } from "../shape/cell-times";
import { cellName, cellNames, isChildless } from "../shape/shaped";
import { verify, verifying } from "../verify/verify";
import { anyOf, onlyIf } from "../workspace/sql";
import { deleteAll } from "./deletions";
import { type Survey, survey, theirsName, wrongName } from "./survey";

const EVERYTHING: RepairChoice = { overwrite: true, deleteExtra: true };

/** Verifies, shows what differs, changes those cells alone, and verifies what it has changed. */
export async function repair(tables: readonly Checked[], target: Target, run: Run): Promise<void> {
  const surveys: Survey[] = [];
  for (const checked of tables) {
    const found = await verifying(checked, run, () => survey(checked, target, run));
    if (repairSteps(found.plan, EVERYTHING).length === 0) continue;
    checked.report.repair = { ...found.plan, finished: false };
    surveys.push(found);
  }
  if (surveys.length === 0) return;

  const chosen = await run.consent?.(
    surveys.map(({ checked: { shaped, report }, plan }) => ({
      table: shaped.table.name,
      plan,
      report,
    })),
  );
  if (!chosen) return;
  if (surveys.some(({ plan }) => changesAnything(plan, chosen))) {
    const empty = tables.map(({ shaped }) => [shaped.table.name, false] as const);
    await run.ask({ kind: "writing", empty: Object.fromEntries(empty) });
    await target.prepare();
  }
  for (const found of surveys) {
    const { checked, plan } = found;
    const changes = changesAnything(plan, chosen);
    checked.report.repair = { ...plan, chosen, finished: !changes };
    if (!changes) continue;
    await mend(found, chosen, target, run);
    if (chosen.deleteExtra) await deleteExtras(found, chosen, target, run);
    checked.report.repair.finished = true;
    await verify(checked, target, run);
  }
}

/** A cell that is right is left unset, so it keeps its author and makes no tombstone. */
async function mend(
  { checked, flaws }: Survey,
  { overwrite }: RepairChoice,
  target: Target,
  run: Run,
) {
  const { table, staged } = checked.shaped;
  const { cells, key, partition } = table.layout;
  const changes = (column: LaidColumn) =>
    overwrite ? wrongName(column) : `(${wrongName(column)} AND NOT ${theirsName(column)})`;
  const flawed = `${staged} staged JOIN ${flaws} ON staged.rowid = position`;
  const replaced = cells.flatMap((column) => {
    const [cell, written] = [cellName(column), writtenName(column)];
    // The source's write time would lose against the later one that is there.
    const time = `${onlyIf(`NOT ${theirsName(column)}`, written)} AS ${written}`;
    return [`${onlyIf(changes(column), cell)} AS ${cell}`, ...(table.preserved ? [time] : [])];
  });
  const filled = cells.map((column) => `${changes(column)} AND ${cellName(column)} IS NOT NULL`);
  const relation = `${table.id}_mended`;
  await run.workspace.run(`
    CREATE TABLE ${relation} AS
    SELECT staged.* ${replaced.length > 0 ? `REPLACE (${replaced.join(", ")})` : ""}
    FROM ${flawed} WHERE ${anyOf(["missing", ...filled])} ORDER BY position`);

  const all = await run.workspace.count(relation);
  const progress = (rows: number, finished = false) =>
    run.progress({
      stage: "load",
      subject: table.name,
      rows,
      fraction: all ? rows / all : 1,
      finished,
    });
  const onAcknowledged = (_: number, rows: number) => progress(rows);
  const { writeTime } = run.job;
  const writing = { table, relation, writeTime, skip: 0, round: 0, onAcknowledged };
  progress(0);
  if (all > 0) await writeRows({ ...writing, absent: "unset" }, target, run);
  for (const column of cells) {
    const from = `${flawed} WHERE ${changes(column)} AND ${cellName(column)} IS NULL`;
    const deletion = { cells: [column], key: column.role === "static" ? partition : key, from };
    await deleteAll(deletion, table, target, run);
  }
  progress(all, true);
}

async function deleteExtras(
  { checked, extras }: Survey,
  { overwrite }: RepairChoice,
  target: Target,
  run: Run,
) {
  const { table } = checked.shaped;
  const { cells, key, partition } = table.layout;
  const goes = overwrite ? "true" : "ours";
  const statics = cells.filter(({ role }) => role === "static");
  const isRow = statics.length > 0 ? `NOT ${isChildless(table.layout)}` : "true";
  await deleteAll(
    { cells: [], key, from: `${extras} WHERE ${goes} AND ${isRow}` },
    table,
    target,
    run,
  );
  if (statics.length === 0) return;
  // Static cells would outlast the last row of their partition.
  const names = cellNames(partition);
  const from = `(SELECT ${names} FROM ${extras} WHERE abandoned GROUP BY ${names} HAVING bool_and(${goes}))`;
  await deleteAll({ cells: statics, key: partition, from }, table, target, run);
}
