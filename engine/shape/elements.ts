import type { LaidColumn } from "../../app/cql/layout";
import type { CqlType } from "../../app/cql/types";
import type { PlannedNest } from "../plan/plan";
import { CODECS } from "../values/codecs";
import { firstOf } from "../workspace/sql";
import { total } from "./shaped";

/** Builds the staged form of a collection's elements, in hex. `values/collections.ts` reads it. */

const LENGTH_BYTES = 4;
/** In a collection that is not frozen each element is a cell, with a path and a timestamp. */
const CELL_OVERHEAD = 32;

const BIT_TYPES: Partial<Record<CqlType, string>> = { tinyint: "TINYINT", smallint: "SMALLINT" };
const NAN = { float: "7fc00000", double: "7ff8000000000000" } as const;

export function countHex(count: string): string {
  return `printf('%08x', ${count})`;
}

function hexOf({ type, collection }: LaidColumn, cell: string): string {
  // An element cannot be null, so a collection inside another is written even when it is empty.
  if (collection) return `coalesce(hex(${cell}), ${countHex("0")})`;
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
      return storage === "BLOB" || storage === "VARCHAR" ? `hex(${cell})` : bits;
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
  const field = (column: LaidColumn) => framed(hexOf(column, cellOf(column)));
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
