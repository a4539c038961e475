import { isUtf8 } from "node:buffer";
import { type CqlType, isTextType } from "../../../app/cql/types";
import { Failure } from "../../../app/failure";
import { named } from "../../../app/names";
import type { Source } from "../../../app/project/schema";
import { type FileColumn, untyped } from "../../formats/format";
import { mergedStructure } from "../../formats/json/survey";
import { KIND_OF_CQL } from "../source";

type Listed = NonNullable<Source["columns"]>[number];

const INTEGERS: readonly (CqlType | undefined)[] = [
  "tinyint",
  "smallint",
  "int",
  "bigint",
  "varint",
];

/** One column for the values of two files. `place` is the second. */
export function merged(known: FileColumn, other: FileColumn, place: string): FileColumn {
  const { name, kind, habits } = known;
  const both = [known, other];
  if (kind === other.kind) {
    if (kind === "detect") {
      const quoted = habits?.quoted || other.habits?.quoted;
      const amongCommas = habits?.amongCommas || other.habits?.amongCommas;
      return { ...known, habits: { ...habits, quoted, amongCommas } };
    }
    if (kind === "json") {
      const structure =
        known.structure && other.structure && mergedStructure(known.structure, other.structure);
      return { ...known, structure: structure?.kind === "scalar" ? undefined : structure };
    }
    return INTEGERS.indexOf(other.cqlType) > INTEGERS.indexOf(known.cqlType) ? other : known;
  }
  const nested = both.find((one) => one.kind === "json" || one.kind === "unsupported");
  if (nested) return nested;
  if (both.some((one) => one.kind === "blob")) {
    throw new Failure(
      "input",
      `"${name}" is ${other.type} here, and ${known.type} in another file.`,
      {
        place,
        hint: 'Give it the type text in the source\'s "columns", or read the files as two sources.',
      },
    );
  }
  return both.some((one) => one.kind === "text")
    ? { name, type: "text", kind: "text", cqlType: "text" }
    : untyped(name);
}

/** What the project says of a column. Its name matches in any case, as in expressions. */
export function listedAs(
  name: string,
  names: readonly string[],
  source: Source,
): Listed | undefined {
  return source.columns?.find((listed) => {
    const [match, other] = named(names, listed.name, String);
    return match === name && other === undefined;
  });
}

/** A column as the project says that it is. */
export function asListed(
  column: FileColumn,
  listed: Listed | undefined,
  source: Source,
): FileColumn {
  const { type, pattern, decimal = column.habits && source.decimal } = listed ?? {};
  if (column.kind === "unsupported" || (!type && !pattern && !decimal)) return column;
  const habits = { ...column.habits, ...(pattern && { pattern }), decimal };
  if (!type) return untyped(column.name, habits);
  const kind = type === "timestamp" ? "moment" : KIND_OF_CQL[type];
  return { name: column.name, type, cqlType: type, kind, habits };
}

/** Whether a file's bytes are to be read as text, as Impala and Hive write their strings. */
export function isTextInBytes(own: FileColumn | undefined, { cqlType }: FileColumn): boolean {
  return own?.kind === "blob" && cqlType !== undefined && isTextType(cqlType);
}

export function textInBytes(hex: string): string | undefined {
  const bytes = Buffer.from(hex.slice(2), "hex");
  return isUtf8(bytes) ? bytes.toString() : undefined;
}
