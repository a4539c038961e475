import { isUtf8 } from "node:buffer";
import { scalar } from "../../../app/cql/structure";
import { Failure } from "../../../app/failure";
import { type CellEncoding, ROW_KEY } from "../../../app/project/source-schema";
import { figure, listed } from "../../../app/words";
import { KIND_OF_CQL, type SourceColumn } from "../source";
import { ENCODINGS, looksLikeText } from "./encodings";
import type { GatewayRow } from "./gateway";

/** Past this, a family's qualifiers are data and not a schema, as in a time series. */
const MOST_QUALIFIERS = 200;

/** What the usual widths of binary values most likely are. */
const GUESSES: Readonly<Record<number, string>> = {
  2: "a short",
  4: "an int or a float",
  8: "a long or a double",
};

export interface CellName {
  readonly family: string;
  readonly qualifier: string;
  /** The column that holds this cell alone. */
  readonly name: string;
}

/** Bytes that are not text are written `\x00`, as in HBase's shell. */
export function printable(bytes: Buffer): string {
  const [text, unfit] = isUtf8(bytes)
    ? [bytes.toString(), /[^ -[\]-~\x80-\u{10ffff}]/gu]
    : [bytes.toString("latin1"), /[^ -[\]-~]/g];
  return text.replace(
    unfit,
    (byte) => `\\x${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`,
  );
}

export const wholeFamily = (family: string) => `${family}:*`;

/** Where a family holds one attribute, its qualifier is empty, and the column has its name. */
function nameOf(family: string, qualifier: string): string {
  if (qualifier === "*") return `${family}:\\x2A`;
  return qualifier === "" && family !== ROW_KEY ? family : `${family}:${qualifier}`;
}

function split(column: string) {
  const [family = "", ...rest] = column.split(":");
  return { family, qualifier: rest.join(":") };
}

export function cellName(encoded: string): CellName {
  const { family, qualifier } = split(printable(Buffer.from(encoded, "base64")));
  return { family, qualifier, name: nameOf(family, qualifier) };
}

/** The columns that `cells` lists and those of the first rows, each with its encoding. */
export function columnsOf(
  families: readonly string[],
  sample: readonly GatewayRow[],
  cells: Readonly<Record<string, CellEncoding>>,
  notice: (text: string) => void,
): Map<string, CellEncoding> {
  const stated = new Map(
    Object.entries(cells).map(([name, encoding]) => [statedName(name, families), encoding]),
  );
  const seen = new Map(families.map((family) => [family, new Map<string, string[]>()]));
  for (const { column, $ } of sample.flatMap((row) => row.Cell)) {
    const { family, name } = cellName(column);
    const values = seen.get(family)?.get(name) ?? [];
    seen.get(family)?.set(name, values);
    values.push($);
  }

  const columns = new Map<string, CellEncoding>();
  function add(name: string, values: readonly string[]) {
    const own = stated.get(name) ?? "detect";
    columns.set(name, own === "detect" ? detected(name, values, notice) : own);
  }
  add(
    ROW_KEY,
    sample.map((row) => row.key),
  );
  for (const [family, found] of seen) {
    const whole = wholeFamily(family);
    if (found.size > MOST_QUALIFIERS && !stated.has(whole)) {
      notice(
        `"${family}" has over ${figure(MOST_QUALIFIERS)} qualifiers, so it is read as one map, "${whole}".`,
      );
    }
    const isMap = stated.has(whole) || found.size > MOST_QUALIFIERS;
    if (isMap) add(whole, [...found.values()].flat());
    const own = [...stated.keys()].filter(
      (name) => name !== ROW_KEY && name !== whole && split(name).family === family,
    );
    for (const name of new Set([...(isMap ? [] : found.keys()), ...own].sort()))
      add(name, found.get(name) ?? []);
  }
  return columns;
}

function statedName(written: string, families: readonly string[]): string {
  if (written === ROW_KEY) return written;
  const { family, qualifier } = split(written);
  if (families.includes(family)) return qualifier === "*" ? written : nameOf(family, qualifier);
  throw new Failure(
    "project",
    `"cells" lists "${written}", but the table has no family "${family}".`,
    {
      hint: `Its families are: ${listed(families)}. The key is "${ROW_KEY}".`,
    },
  );
}

function detected(
  name: string,
  encoded: readonly string[],
  notice: (text: string) => void,
): CellEncoding {
  const values = encoded.map((value) => Buffer.from(value, "base64"));
  if (values.every(looksLikeText)) return "detect";
  const [width = 0, other] = new Set(values.map((value) => value.length));
  const guess = other === undefined && GUESSES[width];
  notice(
    `"${name}" is not text, so it is read as bytes.` +
      (guess ? ` If it is ${guess}, give it that encoding.` : ""),
  );
  return "bytes";
}

export function sourceColumn(name: string, encoding: CellEncoding): SourceColumn {
  const { cqlType } = ENCODINGS[encoding];
  if (split(name).qualifier === "*") {
    const structure = { kind: "map", key: scalar("text"), value: scalar(cqlType) } as const;
    return {
      name,
      type: `map of ${encoding === "detect" ? "text" : encoding}`,
      kind: "json",
      structure,
    };
  }
  if (encoding === "detect") return { name, type: "text", kind: "detect" };
  return { name, type: encoding, kind: KIND_OF_CQL[cqlType], cqlType, binary: true };
}
