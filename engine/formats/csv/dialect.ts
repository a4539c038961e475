import { Failure } from "../../../app/failure";
import type { Source } from "../../../app/project/schema";
import { AlignedSplitter, findRuledHeader } from "./aligned";
import { isBlank, isChatter, isEmptyRow } from "./remarks";
import { tableStart, usualWidth } from "./table-start";
import { type CsvRecord, type Shortcut, type Syntax, Tokenizer } from "./tokenizer";

export const HIVE = "\x01";
const DELIMITERS = [",", ";", "\t", "|", HIVE];
const SAMPLED_RECORDS = 200;
const SAMPLED_AT_ONCE = 16 * 1024;

/** How text is split into records. */
export interface Layout {
  readonly delimiter: string;
  readonly syntax: Syntax;
  /** For aligned text alone. */
  readonly headerLine?: number;
}

export interface Dialect extends Layout {
  /** The sampled records from the first line of the table on. */
  readonly records: readonly CsvRecord[];
  /** Lines of text above the table. */
  readonly titles: readonly CsvRecord[];
}

/** The start of a file's text. */
export interface Head {
  readonly text: string;
  readonly whole: boolean;
}

export function splitterOf(
  { delimiter, syntax, headerLine }: Layout,
  emit: (record: CsvRecord) => void,
  shortcut?: Shortcut,
) {
  return headerLine
    ? new AlignedSplitter(headerLine, emit, syntax.nullText)
    : new Tokenizer(delimiter, emit, syntax, shortcut);
}

/** Finds how fields are written, and where the table starts, from the first part of a file. */
export function detectDialect(head: Head, source: Source): Dialect {
  const stated = source.format === "aligned";
  const headerLine = stated || !source.delimiter ? findRuledHeader(head.text, stated) : undefined;
  if (headerLine) {
    const layout = { delimiter: " ", syntax: { nullText: source.nullText }, headerLine };
    return { ...layout, records: sample(head, layout, source), titles: [] };
  }
  if (stated && head.text.trim()) {
    throw new Failure("input", "The file has no header with a line of dashes under it.", {
      hint: 'The "format" aligned is for what SQL*Plus and cqlsh print. Leave it out to detect another.',
    });
  }

  // Excel names its delimiter on a line of its own.
  const announced = /^"?sep=(.)"?\r?[\r\n]/i.exec(head.text)?.[1];
  const settings = { ...source, skipLines: source.skipLines ?? (announced ? 1 : 0) };
  const read = (delimiter: string, syntax: Syntax) => sample(head, { delimiter, syntax }, settings);
  const given = source.delimiter ?? announced;
  const present = DELIMITERS.filter((one) => one === "," || head.text.includes(one));
  const {
    delimiter,
    syntax: chosen,
    all,
  } = likeliest(
    (given ? [given] : present).map((delimiter) => ({
      delimiter,
      ...withSyntax(head, delimiter, source, (syntax) => read(delimiter, syntax)),
    })),
    source,
  );

  const { width } = usualWidth(all);
  const start = source.skipLines === undefined ? tableStart(all, width) : 0;
  const records = all.slice(start);
  const spaced = width > 1 && records.every((record, at) => isSpaced(record, delimiter, at > 0));
  return { delimiter, syntax: { ...chosen, spaced }, records, titles: all.slice(0, start) };
}

function sample(head: Head, layout: Layout, source: Source) {
  const { skipLines = 0, footerLines = 0 } = source;
  const records: CsvRecord[] = [];
  const splitter = splitterOf(layout, (record) => {
    const idle = isBlank(record) || isChatter(record) || isEmptyRow(record, layout.delimiter);
    if (record.line > skipLines && !idle) records.push(record);
  });
  for (let at = 0; at < head.text.length; at += SAMPLED_AT_ONCE) {
    splitter.write(head.text.slice(at, at + SAMPLED_AT_ONCE));
    if (records.length > SAMPLED_RECORDS + footerLines) return records.slice(0, SAMPLED_RECORDS);
  }
  if (head.whole) splitter.end();
  return records.slice(0, Math.max(1, records.length - footerLines));
}

/** Tells the quoting of RFC 4180 from Hive's, which has none, and from cqlsh's and Spark's. */
function withSyntax(
  { text }: Head,
  delimiter: string,
  { quote, escape, nullText = "\\N" }: Source,
  read: (syntax: Syntax) => CsvRecord[],
): { syntax: Syntax; all: CsvRecord[] } {
  const under = (syntax: Syntax) => ({ syntax, all: read(syntax) });
  const faults = ({ all }: { all: CsvRecord[] }) => all.filter(({ fault }) => fault).length;
  const usual = under({ quote: quote ?? '"', escape: escape ?? "double", nullText });

  if (delimiter === HIVE && !quote) {
    // eslint-disable-next-line no-control-regex -- It is the delimiter of Hive.
    const quoting = /(?:^|\x01)"/m.test(text) && faults(usual) === 0 && !text.includes("\\N");
    if (quote === "" || !quoting)
      return under({ ...usual.syntax, quote: "", emptyText: nullText !== "" });
  }
  if (escape || !text.includes('\\"')) return usual;
  const escaped = under({ ...usual.syntax, escape: "backslash" });
  // cqlsh escapes the quotes in a field that it does not quote.
  const unquoted = usual.all.some(
    ({ text: line }) => line.includes('\\"') && !/(?<!\\)"/.test(line),
  );
  return faults(escaped) < faults(usual) || (unquoted && faults(escaped) === 0) ? escaped : usual;
}

function likeliest<Candidate extends { delimiter: string; all: CsvRecord[] }>(
  candidates: readonly Candidate[],
  source: Source,
): Candidate {
  const fitOf = ({ delimiter, all }: Candidate) => {
    const { width, share } = usualWidth(all);
    const first = all[0]?.fields.length ?? 0;
    const fit = (width > 1 ? share : 0) + (first > 1 ? 0.25 : 0) + Math.min(width, 99) / 1000;
    // Commas that stand only between digits may be decimal ones, so a rival that fits as well wins.
    const decimal = delimiter === "," && !all.some(({ text }) => /(?<!\d),|,(?!\d)/.test(text));
    return width > 1 || first > 1 ? fit - (decimal ? 0.1 : 0) : 0;
  };
  const best = candidates.reduce((a, b) => (fitOf(b) > fitOf(a) ? b : a));

  const [first, ...rest] = best.all;
  const oneColumn =
    best.delimiter === "," &&
    !source.delimiter &&
    (source.columns?.length ?? 1) === 1 &&
    first?.fields.length === 1 &&
    rest.some(({ fields }) => fields.length === 2) &&
    rest.every(({ text }) => /^-?[\d.]+(?:,\d+)?$/.test(text));
  if (!oneColumn) return best;
  const all = best.all.map((record) => ({
    ...record,
    fields: [record === first ? (first.fields[0] ?? null) : record.text],
  }));
  return { ...best, delimiter: ";", all };
}

/** Where the first line has the spaces, a later quoted field may lack its own. */
function isSpaced({ text }: CsvRecord, delimiter: string, later: boolean): boolean {
  const [, ...rest] = text.replace(/"[^"]*"/g, later ? " " : "").split(delimiter);
  return rest.every((field) => field.startsWith(" "));
}
