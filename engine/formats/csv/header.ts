import { Failure } from "../../../app/failure";
import { named } from "../../../app/names";
import { listed, plural } from "../../../app/words";
import type { Examination } from "../format";
import type { Dialect } from "./dialect";
import type { CsvRecord } from "./tokenizer";

export interface Header {
  readonly present: boolean;
  readonly names: readonly string[];
  /** The last line that holds no data. */
  readonly endsAt: number;
  readonly notices: readonly string[];
}

export const looksLikeValue = (field: string | null | undefined) =>
  /^\s*[+-]?\.?\d/.test(field ?? "");

/** Names are words. A first row with numbers in it is data, unless a word stands over numbers. */
function looksLikeHeader(first: CsvRecord, rest: readonly CsvRecord[]): boolean {
  if (first.text.includes("\\N") && first.fields.includes(null)) return false;
  return !first.fields.some(looksLikeValue) || standsOverNumbers(first, rest);
}

export function standsOverNumbers(first: CsvRecord, rest: readonly CsvRecord[]): boolean {
  return first.fields.some(
    (field, index) =>
      field &&
      !looksLikeValue(field) &&
      rest.length > 0 &&
      rest.every((record) => looksLikeValue(record.fields[index])),
  );
}

/** Decides whether a file has a header, and names its columns. */
export function readHeader(
  { records, titles, headerLine }: Dialect,
  { source, amongOthers }: Examination,
): Header {
  const declared = source.columns?.map((column) => column.name) ?? [];
  const [first, ...rest] = records;
  if (!first) return { present: false, names: [], endsAt: Infinity, notices: [] };

  const written = first.fields.map((field, index) => field?.trim() || `column${index + 1}`);
  const positions = declared.map((name) => {
    const [match, other] = named([...written.entries()], name, ([, text]) => text);
    return other ? -1 : (match?.[0] ?? -1);
  });
  // The listed columns may all be in other files, and a full list would be as long as a row.
  const elsewhere =
    amongOthers && declared.length !== written.length && looksLikeHeader(first, rest);
  const present =
    headerLine !== undefined ||
    (source.header ??
      (declared.length > 0
        ? elsewhere || positions.some((at) => at >= 0)
        : looksLikeHeader(first, rest)));

  if (!present) {
    // With no header to mark the start of the table, a short first line is a row like any other.
    const endsAt = (titles[0] ?? first).line - 1;
    const names = namesWithoutHeader(records, declared);
    const unsure = source.header === undefined && declared.length > 0 && rest.length > 0;
    const notices =
      unsure && !first.fields.some(looksLikeValue)
        ? [`line ${first.line} is read as a row, not as a header. Set "header" to say which it is.`]
        : [];
    return { present, names, endsAt, notices };
  }
  if (first.fault)
    throw new Failure("input", `In the header, on line ${first.line}, ${first.fault}.`);
  const names = distinct(namesWithHeader(written, declared, positions, amongOthers));
  const notices = titles.map(({ line }) => `line ${line} stands above the header and is not read.`);
  return { present, names, endsAt: first.line, notices };
}

function namesWithoutHeader(records: readonly CsvRecord[], declared: readonly string[]): string[] {
  const widths = records.filter((record) => !record.fault).map((record) => record.fields.length);
  const [width = 0] = widths;
  if (declared.length === 0) return Array.from({ length: width }, (_, i) => `column${i + 1}`);
  if (widths.length === 0 || widths.includes(declared.length)) return [...declared];
  const message = `The source lists ${plural(declared.length, "column")}, and the file has ${width}.`;
  throw new Failure("input", message, {
    hint: 'List every column of a file without a header, or check its "delimiter".',
  });
}

/** Listed columns are found by name. A full list of other names renames them by position. */
function namesWithHeader(
  written: readonly string[],
  declared: readonly string[],
  positions: readonly number[],
  amongOthers: boolean,
): readonly string[] {
  const found = written.map((name, i) => declared[positions.indexOf(i)] ?? name);
  if (!positions.includes(-1)) return found;
  const inPlace = positions.every((at, index) => at < 0 || at === index);
  if (inPlace && declared.length === written.length) return declared;
  if (amongOthers) return found;
  const absent = declared.filter((_, index) => positions[index] === -1);
  throw new Failure("input", `The header does not name ${listed(absent)}.`, {
    hint: `It names: ${listed(written)}.`,
  });
}

function distinct(names: readonly string[]): readonly string[] {
  const seen = new Set<string>();
  const repeated = names.find((name) => seen.size === seen.add(name).size);
  if (repeated === undefined) return names;
  throw new Failure("input", `The header names "${repeated}" twice.`, {
    hint: 'Give every column a name of its own in the source\'s "columns", with "header": true.',
  });
}
