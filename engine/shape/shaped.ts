import type { LaidColumn } from "../../app/cql/layout";
import type { Extracted } from "../extract/extract";
import type { PlannedTable } from "../plan/plan";
import { CODECS } from "../values/codecs";

/** Why a row is not stored. A row that is has no fate. */
export type Fate =
  "filtered" | "unmatched" | "bad-value" | "null-key" | "too-large" | "overwritten";

export const REJECTED = "fate IN ('bad-value', 'null-key', 'too-large')";
export const KEPT = "fate IS NULL";

export interface ShapedJoin {
  /** A view of the joined source: its id, and the `fate` and `reason` of a row that cannot join. */
  readonly view: string;
  readonly rules: readonly string[];
  /** The reason of the rows that it drops, if it is an inner join. */
  readonly unmatched: string;
}

/** A table in the workspace. No row is ever deleted from it: each is given its fate. */
export interface Shaped {
  readonly table: PlannedTable;
  readonly inputs: readonly Extracted[];
  readonly joins: readonly ShapedJoin[];
  /** The joined rows: the id of each input's row, how many joins it `reached`, `fate` and `reason`. */
  readonly rows: string;
  /**
   * The candidates for Cassandra: their cells, `loss`, `fate` and `reason`. This is `rows` itself,
   * unless those were grouped; then each has the number of its `members`.
   */
  readonly results: string;
  /** The columns, in both `rows` and `results`, that rows were grouped by. */
  readonly groups: readonly string[];
  /** The cells of the rows to store, in partition order. */
  readonly staged: string;
}

export function prefixOf(input: number): string {
  return `i${input}_`;
}

export function idName(input: number): string {
  return `${prefixOf(input)}id`;
}

/** The ids of the first `count` inputs, which together identify a joined row. */
export function idNames(count: number): string[] {
  return Array.from({ length: count }, (_, input) => idName(input));
}

export function cellName(column: LaidColumn): string {
  return `k${column.index}`;
}

export function cellNames(columns: readonly LaidColumn[]): string {
  return columns.map(cellName).join(", ");
}

/** SQL under which two cells are equal when Cassandra's users would call them so: 1.0 is 1.00. */
export function cellValue(column: LaidColumn, cell = cellName(column)): string {
  return column.type === "decimal" ? `wr_strip(${cell})` : cell;
}

/** SQL for the encoded size of a cell. For a number in digits it is an upper bound. */
export function cellSize(column: LaidColumn, cell = cellName(column)): string {
  const { width, storage } = CODECS[column.type];
  if (width) return `CASE WHEN ${cell} IS NULL THEN 0 ELSE ${width} END`;
  if (storage === "BLOB") return `coalesce(octet_length(${cell}), 0)`;
  return `coalesce(strlen(${cell}) // 2 + ${column.type === "decimal" ? 5 : 3}, 0)`;
}

export function total(terms: readonly string[]): string {
  return `list_sum([0${terms.map((term) => `, ${term}`).join("")}])`;
}
