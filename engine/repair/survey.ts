import type { LaidColumn } from "../../app/cql/layout";
import type { RepairPlan } from "../../app/repair";
import { tellsTimes } from "../cassandra/cell-times";
import type { Target } from "../cassandra/target";
import type { Checked } from "../check/check";
import { MICROSECONDS_A_ROUND } from "../load/write-rows";
import type { PlannedTable } from "../plan/plan";
import { doublesWhenResent } from "../plan/preserved";
import type { Run } from "../run";
import { expiresName, writtenName } from "../shape/cell-times";
import { cellName, cellNames, isChildless } from "../shape/shaped";
import { type Compared, compare, sameKey } from "../verify/compare";
import { anyOf } from "../workspace/sql";

/** The tables of the workspace that say what is wrong in one table of the target. */
export interface Survey {
  readonly checked: Checked;
  readonly plan: RepairPlan;
  /** Each missing or different row: its `position` when staged, `missing`, and its cells' flags. */
  readonly flaws: string;
  /** The key of each extra row, whether it is `ours`, and whether its partition is `abandoned`. */
  readonly extras: string;
}

/** A flag of `flaws`: the cell is not as it should be. */
export const wrongName = (column: LaidColumn) => `${cellName(column)}_wrong`;
/** A flag of `flaws`: the target has the cell, and Widerow is not known to have written it. */
export const theirsName = (column: LaidColumn) => `${cellName(column)}_theirs`;

const isStatic = ({ role }: LaidColumn) => role === "static";

/** Compares a table, and tells by each cell's write time who wrote it. */
export async function survey(checked: Checked, target: Target, run: Run): Promise<Survey> {
  const { table } = checked.shaped;
  const { cells } = table.layout;
  const dated = cells.filter(({ structure }) => tellsTimes(target.cluster, structure));
  const compared = await compare(checked, target, run, dated);
  const authors = authorsOf(table, dated, run);

  const [flaws, extras] = [`${table.id}_flaws`, `${table.id}_extras`];
  const { workspace } = run;
  await workspace.run(`CREATE TABLE ${flaws} AS ${flawsOf(table, compared, dated, authors)}`);
  await workspace.run(`CREATE TABLE ${extras} AS ${extrasOf(table, compared, authors)}`);
  await workspace.run(`DROP TABLE ${compared.copy}`);

  const anyWrong = (theirs: "" | "NOT") =>
    anyOf(cells.map((column) => `${wrongName(column)} AND ${theirs} ${theirsName(column)}`));
  const plan = {
    ...(await workspace.counts(flaws, {
      missing: "count_if(missing)",
      stale: `count_if(NOT missing AND ${anyWrong("NOT")})`,
      contested: `count_if(${anyWrong("")})`,
    })),
    ...(await workspace.counts(extras, { extra: "count_if(ours)", foreign: "count_if(NOT ours)" })),
  };
  return { checked, plan, flaws, extras };
}

/** SQL about a cell of `found`. */
interface Authors {
  exists(column: LaidColumn): string;
  /** True only where its write time is that of one of the project's runs. */
  ours(column: LaidColumn): string;
}

function authorsOf(table: PlannedTable, dated: readonly LaidColumn[], { job }: Run): Authors {
  const drifts = table.layout.columns.some(doublesWhenResent);
  const spans = (job.repair?.ownWrites ?? []).map(({ writeTime, rounds }) => {
    const first = BigInt(writeTime);
    return `${first} AND ${drifts ? first + BigInt(rounds) * MICROSECONDS_A_ROUND - 1n : first}`;
  });
  const written = (column: LaidColumn) => `found.${writtenName(column)}`;
  return {
    // A garbled cell has a time and no value.
    exists: (column) =>
      anyOf([
        `found.${cellName(column)} IS NOT NULL`,
        ...(dated.includes(column) ? [`${written(column)} IS NOT NULL`] : []),
      ]),
    ours: (column) =>
      dated.includes(column)
        ? `(${anyOf(spans.map((span) => `${written(column)} BETWEEN ${span}`))} IS TRUE)`
        : "false",
  };
}

/** A missing row has static cells all the same, if its partition is there. */
function flawsOf(
  table: PlannedTable,
  { copy, wanted, pairs, comparisonsOf }: Compared,
  dated: readonly LaidColumn[],
  { exists, ours }: Authors,
): string {
  const { cells, partition } = table.layout;
  const namesOf = (column: LaidColumn) => [
    cellName(column),
    ...(dated.includes(column) ? [writtenName(column), expiresName(column)] : []),
  ];
  const statics = cells.filter(isStatic).flatMap(namesOf);
  const regular = cells.filter((column) => !isStatic(column)).flatMap(namesOf);
  const shared = [cellNames(partition), ...statics.map((name) => `any_value(${name}) AS ${name}`)];
  const partitions = `LEFT JOIN (SELECT ${shared.join(", ")} FROM ${copy} GROUP BY ALL) shared
    ON ${partition.map((key) => `shared.${cellName(key)} = pair.${cellName(key)}`).join(" AND ")}`;
  const selected = [
    "pair.position, pair.kind = 'missing' AS missing",
    ...regular.map((name) => `own.${name}`),
    ...statics.map((name) => `shared.${name}`),
  ];
  const found = `(SELECT ${selected.join(", ")} FROM ${pairs} pair
    LEFT JOIN ${copy} own ON own.rowid = pair.place ${statics.length > 0 ? partitions : ""}
    WHERE pair.kind IN ('missing', 'different'))`;

  const flags = cells.flatMap((column) => {
    const garbled = `found.${cellName(column)} IS NULL AND ${exists(column)}`;
    const wrong = anyOf([garbled, ...comparisonsOf(column).map(({ differs }) => differs)]);
    // Where the source's write times are kept, the later cell is the right one, whoever wrote it.
    const older =
      table.preserved?.writeTime && dated.includes(column)
        ? [`(found.${writtenName(column)} <= wanted.${writtenName(column)}) IS TRUE`]
        : [];
    return [
      `${wrong} AS ${wrongName(column)}`,
      `${exists(column)} AND NOT ${anyOf([ours(column), ...older])} AS ${theirsName(column)}`,
    ];
  });
  return `SELECT ${["position", "missing", ...flags].join(", ")}
    FROM ${wanted} wanted JOIN ${found} found USING (position)`;
}

/** A row is Widerow's if a cell of its own says so, and no cell says otherwise. */
function extrasOf(
  table: PlannedTable,
  { copy, wanted, pairs }: Compared,
  { exists, ours }: Authors,
): string {
  const { cells, key, partition, clustering } = table.layout;
  const bare = clustering.length > 0 ? isChildless(table.layout) : "false";
  const told = anyOf(cells.map((one) => (isStatic(one) ? `${bare} AND ${ours(one)}` : ours(one))));
  const denied = anyOf(cells.map((column) => `${exists(column)} AND NOT ${ours(column)}`));
  const abandoned = `NOT EXISTS (FROM ${wanted} wanted WHERE ${sameKey(table, partition)})`;
  // Static cells show as a row while their partition has no other, which writing its rows will end.
  return `SELECT * FROM (
      SELECT ${cellNames(key)}, ${told} AND NOT ${denied} AS ours, ${abandoned} AS abandoned
      FROM ${copy} found WHERE rowid IN (SELECT place FROM ${pairs} WHERE kind = 'extra'))
    WHERE abandoned OR NOT ${bare}`;
}
