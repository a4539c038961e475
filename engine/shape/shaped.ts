import type { LaidColumn, Layout } from "../../app/cql/layout";
import type { CqlType } from "../../app/cql/types";
import { certain } from "../../app/failure";
import type { Extracted } from "../extract/extract";
import type { PlannedNest, PlannedTable } from "../plan/plan";
import { CODECS } from "../values/codecs";

/** Why a row is not stored. A row that is has no fate. */
export type Fate =
  "filtered" | "unmatched" | "bad-value" | "null-key" | "too-large" | "overwritten" | "expired";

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
  /** The cells of the rows to store, in partition order, and then the times of `stagedTimes`. */
  readonly staged: string;
  readonly nests: readonly ShapedNest[];
  /** The rows of a joined source as partitions of their own. Those without a fate are staged too. */
  readonly parents?: Shaped;
  /** The type that would suit each column's value. A resumed run does not know them. */
  readonly suitedTypes?: readonly CqlType[];
}

/** The rows behind a nested column. Those without a fate are its elements. */
export interface ShapedNest extends Shaped {
  readonly plan: PlannedNest;
  /** How each pair that ties a child to its parent was compared. */
  readonly rules: readonly string[];
}

/** A table and every part of it that has rows with fates of their own. */
export function partsOf(shaped: Shaped | ShapedNest): (Shaped | ShapedNest)[] {
  return [shaped, ...(shaped.parents ? [shaped.parents] : []), ...shaped.nests.flatMap(partsOf)];
}

/** For each pair of a nest, the columns of `results` that are equal in a parent and its children. */
export function linkNames({ column, links }: PlannedNest): { parent: string; child: string }[] {
  return links.map((_, pair) => ({
    parent: `n${column.index}_parent${pair}`,
    child: `link${pair}`,
  }));
}

/** SQL that tells a stored parent without a child from a row, whose clustering key is never null. */
export function isChildless({ clustering }: Layout): string {
  return `${cellName(certain(clustering[0], "a clustering column"))} IS NULL`;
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
  if (storage === "BLOB") return `coalesce(wr_size(${cell}), 0)`;
  return `coalesce(strlen(${cell}) // 2 + ${column.type === "decimal" ? 5 : 3}, 0)`;
}

/** Sums by halves, since a chain of a thousand terms would be too deep for DuckDB's parser. */
export function total(terms: readonly string[]): string {
  if (terms.length < 2) return `(${terms[0] ?? 0})`;
  const half = terms.length >> 1;
  return `(${total(terms.slice(0, half))} + ${total(terms.slice(half))})`;
}
