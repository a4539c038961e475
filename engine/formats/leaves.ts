import { type Structure, scalar } from "../../app/cql/structure";
import type { CqlType } from "../../app/cql/types";
import { KIND_OF_CQL, type ValueKind } from "../sources/source";
import { formatDate, formatTime } from "../values/calendar";
import { CODECS } from "../values/codecs";
import { formatDecimal } from "../values/decimal";
import type { FileColumn } from "./format";
import { Digits } from "./json/value";

/** The plain values of the binary formats, as exact text. */

export const NANOS_IN = { millis: 1_000_000n, micros: 1000n, nanos: 1n } as const;
export const NANOS_IN_DAY = 86_400_000_000_000n;

/** A type of a binary format. */
export interface Form {
  /** As the format calls it. */
  readonly type: string;
  readonly kind: ValueKind;
  readonly structure: Structure;
}

export function leaf(type: string, cqlType: CqlType, kind = KIND_OF_CQL[cqlType]): Form {
  return { type, kind, structure: scalar(cqlType) };
}

export function columnOfForm(name: string, { type, kind, structure }: Form): FileColumn {
  if (structure.kind !== "scalar") return { name, type, kind, structure };
  return {
    name,
    type,
    kind,
    cqlType: structure.type,
    binary: kind === "float" || kind === "double",
  };
}

export function hexText(bytes: Buffer): string {
  return `0x${bytes.toString("hex")}`;
}

export function floatDigits(value: number, type: "float" | "double"): Digits {
  return new Digits(CODECS[type].show(value));
}

/** From the bytes of its unscaled value: two's complement, with the highest first. */
export function decimalDigits(bytes: Buffer, scale: number): Digits {
  const unscaled = BigInt.asIntN(bytes.length * 8, BigInt(`0x0${bytes.toString("hex")}`));
  return new Digits(formatDecimal({ unscaled, scale }));
}

/** Past a day it is left as a number, which no type takes for a time. */
export function clockText(nanos: bigint): string {
  if (nanos < 0n || nanos >= NANOS_IN_DAY) return String(nanos);
  return formatTime(nanos).replace(/\.?(?:000)+$/, "");
}

export function momentText(nanosSinceEpoch: bigint, instant: boolean): string {
  const inDay = ((nanosSinceEpoch % NANOS_IN_DAY) + NANOS_IN_DAY) % NANOS_IN_DAY;
  const day = formatDate(Number((nanosSinceEpoch - inDay) / NANOS_IN_DAY));
  return `${day}T${clockText(inDay)}${instant ? "Z" : ""}`;
}

/** Three unsigned counts: months, days and milliseconds. */
export function durationText(bytes: Buffer): string {
  return `${bytes.readUInt32LE(0)}mo${bytes.readUInt32LE(4)}d${bytes.readUInt32LE(8)}ms`;
}
