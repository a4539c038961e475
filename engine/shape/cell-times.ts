import type { LaidColumn } from "../../app/cql/layout";
import { certain } from "../../app/failure";
import { plural } from "../../app/words";
import { firstLoss } from "../expressions/operand";
import { lossIf } from "../expressions/readings";
import type { PlannedTable } from "../plan/plan";
import { type Preserved, type TimedColumn, doublesWhenResent } from "../plan/preserved";
import type { Run } from "../run";
import { anyOf, firstOf, onlyIf } from "../workspace/sql";
import { KEPT, type Shaped, cellName, cellNames, prefixOf } from "./shaped";
import type { Shaping } from "./shaping";
import type { Steps } from "./steps";

/** A cell's write time in microseconds. Null stands for the run's. */
export const writtenName = (column: LaidColumn) => `${cellName(column)}_written`;
/** When a cell expires, in milliseconds. Null stands for never. */
export const expiresName = (column: LaidColumn) => `${cellName(column)}_expires`;

export function hasExpiries({ ttl, preserved }: PlannedTable): boolean {
  return Boolean(ttl ?? preserved?.ttl);
}

const NO_TIME = "CAST(NULL AS BIGINT)";

/**
 * What to select for the times of a row and of each of its cells, and SQL for the reason why some
 * cannot be kept. `expires` is the row's expiry under a TTL of the table's own.
 */
export function keptTimes(
  preserved: Preserved,
  { table, inputs }: Shaping,
  expires: string | undefined,
  steps: Steps,
): { selected: string[]; loss?: string } {
  const told = ({ positions }: TimedColumn, what: keyof TimedColumn["positions"]) =>
    inputs[0]?.columns.get(positions[what] ?? -1)?.operand(prefixOf(0)).sql;
  const time = (column: TimedColumn, what: "writeTime" | "expiry") =>
    `CAST(${certain(told(column, what), column.name)} AS BIGINT)`;
  const latestOf = (columns: readonly TimedColumn[]) => {
    const latest = (what: "writeTime" | "expiry") =>
      `greatest(${[NO_TIME, ...columns.map((column) => time(column, what))].join(", ")})`;
    const lasting = columns.map(
      (column) =>
        `(${time(column, "writeTime")} IS NOT NULL AND ${time(column, "expiry")} IS NULL)`,
    );
    return {
      written: steps.define(latest("writeTime")),
      expires: steps.define(onlyIf(`NOT ${anyOf(lasting)}`, latest("expiry"))),
    };
  };
  const written = (sql: string) => (preserved.writeTime ? sql : NO_TIME);
  const expiry = (sql: string) => expires ?? (preserved.ttl ? sql : NO_TIME);

  const row = latestOf(preserved.row);
  const cells = table.layout.cells.map((column) => ({
    column,
    sources: preserved.cells[column.index] ?? [],
  }));
  const ofCells = cells.flatMap(({ column, sources }) => {
    const own = latestOf(sources);
    const ownOrRows = (what: keyof typeof row) =>
      firstOf([{ when: `${own.written} IS NULL`, then: row[what] }], own[what]);
    return [
      `${doublesWhenResent(column) ? NO_TIME : written(ownOrRows("written"))} AS ${writtenName(column)}`,
      `${expiry(ownOrRows("expires"))} AS ${expiresName(column)}`,
    ];
  });
  const losses = cells.flatMap(({ column, sources }) =>
    sources.flatMap((source) => {
      const lost = (kept: boolean, uneven: string | undefined, what: string) =>
        kept && uneven
          ? lossIf(uneven, `${column.name}: the members of ${source.name} differ in ${what}`)
          : undefined;
      const keepsWriteTime = preserved.writeTime && !doublesWhenResent(column);
      return [
        lost(keepsWriteTime, told(source, "unevenWriteTime"), "write time, and all get the latest"),
        lost(preserved.ttl, told(source, "unevenExpiry"), "TTL, and all get the longest"),
      ];
    }),
  );
  return {
    selected: [
      `${expiry(row.expires)} AS expires`,
      `${written(row.written)} AS written`,
      `${row.written} IS NULL AS timeless`,
      ...ofCells,
    ],
    loss: firstLoss(...losses),
  };
}

/** Of some rows' expiries, the one that a static cell gets: it must last as long as any of them. */
export function lastOfPartition({ layout }: PlannedTable, expires: string): string {
  const over = `OVER (PARTITION BY ${cellNames(layout.partition)})`;
  return onlyIf(`NOT bool_or(${expires} IS NULL) ${over}`, `max(${expires}) ${over}`);
}

/** The staged table's columns after the cells. `load/statements.ts` reads them by position. */
export function stagedTimes(table: PlannedTable): string[] {
  const { layout, ttl, preserved } = table;
  if (!preserved) return ttl ? ["expires"] : [];
  const ofCells = layout.cells.flatMap((column) => {
    const [written, expires] = [writtenName(column), expiresName(column)];
    if (column.role !== "static") return [written, expires];
    return [
      `max(${written}) OVER (PARTITION BY ${cellNames(layout.partition)}) AS ${written}`,
      `${lastOfPartition(table, expires)} AS ${expires}`,
    ];
  });
  return ["expires", "written", ...ofCells];
}

/** Says what of a table's times cannot be kept. */
export async function noticeLostTimes({ table, results }: Shaped, run: Run): Promise<void> {
  const { name, preserved } = table;
  if (!preserved) return;
  for (const notice of preserved.notices) run.notice(notice);
  const timeless = await run.workspace.count(`${results} WHERE ${KEPT} AND timeless`);
  if (timeless === 0) return;
  const gets = [preserved.writeTime && "the run's write time", preserved.ttl && "no TTL"];
  run.notice(
    `In ${name}, ${plural(timeless, "row gets", "rows get")} ${gets.filter(Boolean).join(" and ")}: Cassandra tells no times of a row that holds nothing but its key.`,
  );
}
