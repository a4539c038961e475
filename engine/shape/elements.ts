import type { LaidColumn } from "../../app/cql/layout";
import { isMultiCell } from "../../app/cql/structure";
import type { CqlType } from "../../app/cql/types";
import type { PlannedNest } from "../plan/plan";
import { CODECS } from "../values/codecs";
import { firstOf } from "../workspace/sql";
import { cellSize, total } from "./shaped";

/** Builds a collection's elements in hex, as the native protocol lays them out. */

const LENGTH_BYTES = 4;
/** In a collection that is not frozen each element is a cell, with a path and a timestamp. */
const CELL_OVERHEAD = 32;

const BIT_TYPES: Partial<Record<CqlType, string>> = { tinyint: "TINYINT", smallint: "SMALLINT" };
const NAN = { float: "7fc00000", double: "7ff8000000000000" } as const;

export function countHex(count: string): string {
  return `printf('%08x', ${count})`;
}

/** SQL for the bytes that Cassandra takes for a staged cell. */
export function hexOf(type: CqlType, cell: string): string {
  const { storage } = CODECS[type];
  const bits = `hex(CAST(CAST(CAST(${cell} AS ${BIT_TYPES[type] ?? storage}) AS BIT) AS BLOB))`;
  switch (type) {
    case "uuid":
    case "timeuuid":
      return `replace(${cell}, '-', '')`;
    case "date":
      return countHex(`CAST(${cell} AS BIGINT) + ${2 ** 31}`);
    case "boolean":
      return `'0' || CAST(${cell} AS INTEGER)`;
    case "float":
    case "double":
      return firstOf([{ when: `isnan(${cell})`, then: `'${NAN[type]}'` }], bits);
    default:
      if (storage === "VARCHAR") return `wr_hex('${type}', ${cell})`;
      return storage === "BLOB" ? `hex(${cell})` : bits;
  }
}

/** Gives SQL for one element: a map's key and then the value, each after its length. */
export function elementHex(
  { collection, elements: { layout } }: PlannedNest,
  cellOf: (column: LaidColumn) => string,
  define: (sql: string) => string,
): string {
  const framed = (sql: string) => {
    const hex = define(sql);
    return `coalesce(${countHex(`strlen(${hex}) // 2`)} || ${hex}, 'ffffffff')`;
  };
  const field = (column: LaidColumn) => {
    const hex = hexOf(column.type, cellOf(column));
    // An element cannot be null, so a nest inside another is written even when it is empty.
    return framed(column.collection ? `coalesce(${hex}, ${countHex("0")})` : hex);
  };
  const fields = layout.cells.map(field).join(" || ");
  return [...layout.key.map(field), collection.typeName ? framed(fields) : fields].join(" || ");
}

/** Gives SQL for an upper bound of the bytes that one element adds to a write. */
export function elementSize(
  { collection, elements: { layout } }: PlannedNest,
  sizeOf: (column: LaidColumn) => string,
): string {
  const lengths = LENGTH_BYTES * (layout.columns.length + (collection.typeName ? 1 : 0));
  const overhead = lengths + (collection.frozen ? 0 : CELL_OVERHEAD);
  return total([`${overhead}`, ...layout.columns.map(sizeOf)]);
}

/** Gives SQL for an upper bound of the bytes that a converted cell adds to a write. */
export function writtenSize(column: LaidColumn, cell: string): string {
  const size = cellSize(column, cell);
  if (!isMultiCell(column.structure) || column.structure.kind === "record") return size;
  const count = `CAST('0x' || hex(${cell}[1:${LENGTH_BYTES}]) AS BIGINT)`;
  return `(${size} + coalesce(${count} * ${CELL_OVERHEAD}, 0))`;
}
