import type { LaidColumn } from "../../app/cql/layout";
import { tellsTimes } from "../cassandra/cell-times";
import type { Cluster } from "../cassandra/cluster";
import type { PlannedTable } from "../plan/plan";
import type { Run } from "../run";
import { expiresName, hasExpiries, lastOfPartition, writtenName } from "../shape/cell-times";
import { cellName } from "../shape/shaped";
import { formatTimestamp } from "../values/calendar";
import type { Cell } from "../values/codecs";

/** One thing in which a row that was `found` can differ from the one that is `wanted`. */
export interface Comparison {
  readonly name: string;
  /** The column that holds it on both sides. */
  readonly column: string;
  readonly differs: string;
  readonly show: (cell: Cell | null) => string | null;
}

/** CQL tells only the seconds that are left, so an expiry is known no better than a request is long. */
export const EXPIRY_SLACK_MS = 30_000;

/** The columns whose times are read back: none, unless the table gives its cells any. */
export function timedColumns(table: PlannedTable, cluster: Cluster): LaidColumn[] {
  if (!table.ttl && !table.preserved) return [];
  return table.layout.cells.filter(({ structure }) => tellsTimes(cluster, structure));
}

/** What to select beside a staged row for the expiry of each cell, where only the row has one. */
export function wantedExpiries(table: PlannedTable, timed: readonly LaidColumn[]): string[] {
  if (table.preserved) return [];
  return timed.map((column) => {
    const expires = column.role === "static" ? lastOfPartition(table, "expires") : "expires";
    return `${expires} AS ${expiresName(column)}`;
  });
}

/** SQL that is true where a cell is gone on one side, and is due on the other. */
export function justExpired(column: LaidColumn, readAt: number): string {
  const [cell, expires] = [cellName(column), expiresName(column)];
  const due = (side: string, other: string) =>
    `${other}.${cell} IS NULL AND ${side}.${expires} <= ${readAt + EXPIRY_SLACK_MS}`;
  return `(${due("wanted", "found")} OR ${due("found", "wanted")}) IS TRUE`;
}

export function timeComparisons(
  table: PlannedTable,
  column: LaidColumn,
  readAt: number,
  { job }: Run,
): Comparison[] {
  const { ttl, preserved } = table;
  const [cell, written, expires] = [cellName(column), writtenName(column), expiresName(column)];
  const ofBoth = (differs: string) =>
    `(wanted.${cell} IS NOT NULL AND found.${cell} IS NOT NULL AND (${differs})) IS TRUE`;

  // A row that was due when it was sent got one more second.
  const left = (side: string) => `greatest(${side}.${expires}, ${readAt})`;
  // Counted from the start of a run that may not be known, a TTL is only known to have a limit.
  const apart =
    ttl && !ttl.from && job.command === "verify"
      ? `found.${expires} - ${readAt + ttl.seconds * 1000}`
      : `abs(${left("wanted")} - ${left("found")})`;
  const byExpiry: Comparison = {
    name: `ttl(${column.name})`,
    column: expires,
    differs: ofBoth(
      `(wanted.${expires} IS NULL) <> (found.${expires} IS NULL) OR ${apart} > ${EXPIRY_SLACK_MS}`,
    ),
    show: (time) => (typeof time === "bigint" ? `until ${formatTimestamp(time)}` : "for ever"),
  };
  const byWriteTime: Comparison = {
    name: `writetime(${column.name})`,
    column: written,
    differs: ofBoth(`wanted.${written} <> found.${written}`),
    show: String,
  };
  return [
    ...(preserved?.writeTime ? [byWriteTime] : []),
    ...(hasExpiries(table) ? [byExpiry] : []),
  ];
}
