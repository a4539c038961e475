import { isUtf8 } from "node:buffer";
import { DuckDBBlobValue, type DuckDBValue } from "@duckdb/node-api";
import { formatDate } from "../../values/calendar";
import { formatDecimal } from "../../values/decimal";
import { bufferOf } from "../bytes";
import { Digits, type Value } from "../json/value";
import {
  type Form,
  NANOS_IN,
  NANOS_IN_DAY,
  clockText,
  decimalDigits,
  durationText,
  leaf,
  momentText,
} from "../leaves";
import { damagedParquet } from "./footer";
import { type Struct, TYPE, changed, numberAt, structAt, whole } from "./thrift";

/**
 * DuckDB cuts INT96 and instants to microseconds, makes a wide decimal a double, and drops U+FEFF
 * from the start of a string. So it is given a schema in which such columns are plain numbers and
 * bytes, and they are written out here.
 */

/** The numbers of fields and choices in parquet.thrift. */
export const ELEMENT = {
  type: 1,
  length: 2,
  name: 4,
  children: 5,
  converted: 6,
  scale: 7,
  precision: 8,
  logical: 10,
};
const PHYSICAL = { int96: 3, fixed: 7 };
const CONVERTED = {
  string: 0,
  enum: 4,
  json: 19,
  decimal: 5,
  date: 6,
  timeMillis: 7,
  timeMicros: 8,
  millis: 9,
  micros: 10,
  interval: 21,
};
export const LOGICAL = {
  string: 1,
  enum: 4,
  json: 12,
  decimal: 5,
  date: 6,
  time: 7,
  timestamp: 8,
  variant: 16,
};
const TEXTS = ["string", "enum", "json"] as const;
const UNITS = ["millis", "micros", "nanos"] as const;
const JULIAN_EPOCH = 2_440_588n;

export interface ParquetType extends Form {
  value(cell: NonNullable<DuckDBValue>): Value;
}

/** A value that cannot be trusted. It rejects its row, and spoils no other. */
export class Flaw extends Error {}

export function bytesOf(cell: DuckDBValue): Buffer {
  if (cell instanceof DuckDBBlobValue) return bufferOf(cell.bytes);
  throw damagedParquet("a value is not of its column's type");
}

function wholeOf(cell: DuckDBValue): bigint {
  if (typeof cell === "bigint" || Number.isInteger(cell)) return BigInt(cell as bigint | number);
  throw damagedParquet("a value is not of its column's type");
}

function stringOf(cell: DuckDBValue): string {
  const bytes = bytesOf(cell);
  const text = bytes.toString();
  if (text.includes("\ufffd") && !isUtf8(bytes)) throw new Flaw("a string in it is not UTF-8");
  return text;
}

function int96(cell: DuckDBValue): string {
  const bytes = bytesOf(cell);
  const day = BigInt(bytes.readInt32LE(8));
  // Past the year 287,000, Spark's count of microseconds overflows into a negative day.
  const overflow = day < 0n ? 2n ** 64n * NANOS_IN.micros : 0n;
  return momentText((day - JULIAN_EPOCH) * NANOS_IN_DAY + bytes.readBigInt64LE() + overflow, false);
}

export function ownType(element: Struct): ParquetType | undefined {
  if (numberAt(element, ELEMENT.type) === PHYSICAL.int96) {
    return { ...leaf("int96", "timestamp", "local"), value: int96 };
  }
  const converted = numberAt(element, ELEMENT.converted);
  const logical = (id: number) => structAt(structAt(element, ELEMENT.logical), id);
  if (TEXTS.some((name) => logical(LOGICAL[name]) || converted === CONVERTED[name])) {
    return { ...leaf("string", "text"), value: stringOf };
  }
  if (logical(LOGICAL.decimal) || converted === CONVERTED.decimal) {
    const scale = numberAt(logical(LOGICAL.decimal), 1) ?? numberAt(element, ELEMENT.scale) ?? 0;
    const precision = numberAt(logical(LOGICAL.decimal), 2) ?? numberAt(element, ELEMENT.precision);
    const value = (cell: DuckDBValue) =>
      typeof cell === "object"
        ? decimalDigits(bytesOf(cell), scale)
        : new Digits(formatDecimal({ unscaled: wholeOf(cell), scale }));
    return { ...leaf(`decimal(${precision},${scale})`, "decimal"), value };
  }
  if (logical(LOGICAL.date) || converted === CONVERTED.date) {
    return { ...leaf("date", "date"), value: (cell) => formatDate(Number(wholeOf(cell))) };
  }
  if (converted === CONVERTED.interval) {
    return { ...leaf("interval", "duration"), value: (cell) => durationText(bytesOf(cell)) };
  }

  const timed = logical(LOGICAL.time) ?? logical(LOGICAL.timestamp);
  const [choice = 0] = structAt(timed, 2)?.keys() ?? [];
  const old =
    converted !== undefined && converted >= CONVERTED.timeMillis && converted <= CONVERTED.micros;
  const unit =
    UNITS[choice - 1] ?? (old ? UNITS[(converted - CONVERTED.timeMillis) % 2] : undefined);
  if (!unit) return undefined;
  const nanos = (cell: DuckDBValue) => wholeOf(cell) * NANOS_IN[unit];
  if (timed ? logical(LOGICAL.time) : old && converted < CONVERTED.millis) {
    return { ...leaf(`time(${unit})`, "time"), value: (cell) => clockText(nanos(cell)) };
  }
  const instant = timed?.get(1)?.type !== TYPE.false;
  return {
    ...leaf(
      `timestamp(${unit}${instant ? ", UTC" : ""})`,
      "timestamp",
      instant ? "instant" : "local",
    ),
    value: (cell) => momentText(nanos(cell), instant),
  };
}

/** The element without what tells DuckDB its meaning. */
export function plain(element: Struct): Struct {
  const bare = changed(element, { [ELEMENT.converted]: undefined, [ELEMENT.logical]: undefined });
  if (numberAt(element, ELEMENT.type) !== PHYSICAL.int96) return bare;
  return changed(bare, {
    [ELEMENT.type]: whole(TYPE.i32, PHYSICAL.fixed),
    [ELEMENT.length]: whole(TYPE.i32, 12),
  });
}
