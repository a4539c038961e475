import oracledb from "oracledb";
import type { CqlType } from "../../../app/cql/types";
import { CODECS } from "../../values/codecs";
import type { ValueKind } from "../source";
import type { DictionaryColumn } from "./dictionary";

/** How a column of one Oracle type is asked for, and how the answer becomes exact text. */
export interface OracleType {
  readonly kind: ValueKind;
  readonly large?: boolean;
  /** The text of an empty LOB, which the driver gives as null. */
  readonly empty?: string;
  select?(column: string): string;
  text(value: unknown): string;
}

// The driver's own dates go through the machine's time zone, and turn year 1 into 1901.
const SECONDS = `SYYYY-MM-DD"T"HH24:MI:SS`;

/** Oracle has no year 0, so its year -1 is ISO 8601's year 0. */
function momentText(value: unknown): string {
  return String(value)
    .trim()
    .replace(/^-(\d{4})/, (_, year: string) =>
      year === "0001" ? "0000" : `-${String(Number(year) - 1).padStart(4, "0")}`,
    )
    .replace("T", " ")
    .replace(/\.0+$|(\.\d*[1-9])0*$/, "$1");
}

/** The parts of an Oracle interval share one sign. */
function durationText(parts: Readonly<Record<string, number>>): string {
  const counts = Object.entries(parts).map(([unit, count]) => `${Math.abs(count)}${unit}`);
  return (Object.values(parts).some((count) => count < 0) ? "-" : "") + counts.join("");
}

/** A NUMBER's two infinities, as Thin and Thick mode write them. */
const INFINITIES = new Map([
  [`1${"0".repeat(126)}`, "Infinity"],
  ["-1e126", "-Infinity"],
  ["~", "Infinity"],
  ["-~", "-Infinity"],
]);

function numberText(value: unknown): string {
  const text = String(value);
  return INFINITIES.get(text) ?? text.replace(/^(-?)\./, "$10.");
}

function vectorText(value: unknown): string {
  const dense = (
    value instanceof oracledb.SparseVector ? value.dense() : value
  ) as ArrayLike<number> | null;
  const codec = dense instanceof Float32Array ? CODECS.float : CODECS.double;
  const leaves = Array.from(dense ?? [], (n) => (Number.isFinite(n) ? codec.show(n) : `"${n}"`));
  return `[${leaves.join(",")}]`;
}

const hex = (value: unknown) => CODECS.blob.show(value as Buffer);

const TYPES: readonly (readonly [RegExp, OracleType])[] = [
  [/^(N?VARCHAR2?|U?ROWID)$/, { kind: "text", text: String }],
  [/^N?CHAR$/, { kind: "padded", text: String }],
  [/^N?CLOB$/, { kind: "text", large: true, empty: "", text: String }],
  [/^LONG$/, { kind: "text", large: true, text: String }],
  // The driver's own reading of JSON takes its numbers through `parseFloat`.
  [
    /^JSON$/,
    {
      kind: "text",
      large: true,
      select: (c) => `JSON_SERIALIZE(${c} RETURNING CLOB)`,
      text: String,
    },
  ],
  [
    /^XMLTYPE$/,
    {
      kind: "text",
      large: true,
      select: (c) => `XMLSERIALIZE(CONTENT ${c} AS CLOB)`,
      text: String,
    },
  ],
  [/^VECTOR\b/, { kind: "json", large: true, text: vectorText }],
  [/^(NUMBER|FLOAT)$/, { kind: "number", text: numberText }],
  [/^BINARY_FLOAT$/, { kind: "float", text: (n) => CODECS.float.show(n as number) }],
  [/^BINARY_DOUBLE$/, { kind: "double", text: (n) => CODECS.double.show(n as number) }],
  [/^BOOLEAN$/, { kind: "boolean", text: String }],
  [/^RAW$/, { kind: "blob", text: hex }],
  [/^BLOB$/, { kind: "blob", large: true, empty: "0x", text: hex }],
  [/^LONG RAW$/, { kind: "blob", large: true, text: hex }],
  [/^DATE$/, { kind: "local", select: (c) => `TO_CHAR(${c}, '${SECONDS}')`, text: momentText }],
  [
    /^TIMESTAMP\(\d\)$/,
    { kind: "local", select: (c) => `TO_CHAR(${c}, '${SECONDS}.FF9')`, text: momentText },
  ],
  [
    /^TIMESTAMP\(\d\) WITH (LOCAL )?TIME ZONE$/,
    {
      kind: "instant",
      select: (c) => `TO_CHAR(SYS_EXTRACT_UTC(${c}), '${SECONDS}.FF9')`,
      text: (value) => `${momentText(value)}Z`,
    },
  ],
  [
    /^INTERVAL YEAR/,
    {
      kind: "text",
      text(value) {
        const { years, months } = value as Required<oracledb.IntervalYM>;
        return durationText({ y: years, mo: months });
      },
    },
  ],
  [
    /^INTERVAL DAY/,
    {
      kind: "text",
      text(value) {
        const { days, hours, minutes, seconds, fseconds } = value as Required<oracledb.IntervalDS>;
        return durationText({ d: days, h: hours, m: minutes, s: seconds, ns: fseconds });
      },
    },
  ],
];

export function oracleType(name: string): OracleType {
  return (
    TYPES.find(([pattern]) => pattern.test(name))?.[1] ?? { kind: "unsupported", text: String }
  );
}

/** The type as CREATE TABLE would write it. */
export function declaredType({ type, precision, scale, length }: DictionaryColumn): string {
  if (type === "NUMBER" && precision) return `NUMBER(${precision}${scale ? `,${scale}` : ""})`;
  return type.includes("CHAR") && length ? `${type}(${length})` : type;
}

const CQL_OF_KIND: Partial<Record<ValueKind, CqlType>> = {
  text: "text",
  padded: "text",
  json: "text",
  number: "decimal",
  float: "float",
  double: "double",
  boolean: "boolean",
  blob: "blob",
  local: "timestamp",
  instant: "timestamp",
};

/** A type that holds every value which the column's declaration allows. */
export function cqlTypeOf({ type, precision, scale = 0 }: DictionaryColumn): CqlType | undefined {
  if (type.startsWith("INTERVAL")) return "duration";
  if (type === "NUMBER" && precision && scale <= 0) {
    // A negative scale adds zeros to the digits of the precision.
    const digits = precision - scale;
    if (digits <= 18) return digits <= 9 ? "int" : "bigint";
  }
  return CQL_OF_KIND[oracleType(type).kind];
}
