import { isUtf8 } from "node:buffer";
import type { CqlType } from "../../../app/cql/types";
import type { CellEncoding } from "../../../app/project/source-schema";
import { plural } from "../../../app/words";
import { CODECS } from "../../values/codecs";

/** HBase keeps only bytes. These are the ways in which programs put values into them. */
export interface Encoding {
  readonly cqlType: CqlType;
  /** The exact text of a value, or why the bytes are no such value. */
  read(bytes: Buffer): string | { readonly fault: string };
}

/** A small long is valid UTF-8 too, so only its control characters tell it from text. */
export function looksLikeText(bytes: Buffer): boolean {
  return isUtf8(bytes) && !bytes.some((byte) => byte < 9 || (byte > 13 && byte < 32));
}

/** Java writes these types as Cassandra does. */
const shown = (type: CqlType) => (bytes: Buffer) => CODECS[type].show(CODECS[type].decode(bytes));

function fixed(cqlType: CqlType, read: Encoding["read"] = shown(cqlType)): Encoding {
  const { width } = CODECS[cqlType];
  return {
    cqlType,
    read: (bytes) =>
      bytes.length === width
        ? read(bytes)
        : { fault: `it has ${plural(bytes.length, "byte")}, not ${width}` },
  };
}

export const ENCODINGS: Readonly<Record<CellEncoding, Encoding>> = {
  detect: {
    cqlType: "text",
    read: (bytes) =>
      looksLikeText(bytes)
        ? bytes.toString()
        : { fault: 'it is binary, so "cells" must give its encoding' },
  },
  text: {
    cqlType: "text",
    read: (bytes) => (isUtf8(bytes) ? bytes.toString() : { fault: "it is not UTF-8" }),
  },
  bytes: { cqlType: "blob", read: shown("blob") },
  short: fixed("smallint"),
  int: fixed("int"),
  long: fixed("bigint"),
  float: fixed("float"),
  double: fixed("double"),
  decimal: {
    cqlType: "decimal",
    read: (bytes) =>
      bytes.length > 4 && bytes.length < 1000 && Math.abs(bytes.readInt32BE()) < 1000
        ? shown("decimal")(bytes)
        : { fault: "it is no BigDecimal" },
  },
  boolean: fixed("boolean", ([byte]) =>
    // Java writes true as 0xFF. Any other byte is more likely text, such as "0" or "N".
    byte === 0
      ? "false"
      : byte === 0xff || byte === 1
        ? "true"
        : { fault: "it is neither true nor false" },
  ),
  millis: fixed("timestamp"),
};
