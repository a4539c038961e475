import { type CsvRecord, Tokenizer } from "./tokenizer";

const DELIMITERS = [",", ";", "\t", "|", "\x01"];
const SAMPLED_RECORDS = 200;

export interface Dialect {
  readonly delimiter: string;
  /** Whether a space follows every delimiter, as in `a, b`. It is then no part of the next value. */
  readonly spaced: boolean;
  /** The sampled records from the first line of the table on. */
  readonly records: readonly CsvRecord[];
  /** Lines of text above the table. */
  readonly titles: readonly CsvRecord[];
}

/** DOS ended its files with this. */
const END_MARK = "\x1a";

export function isBlank({ text }: CsvRecord): boolean {
  return text === END_MARK || /^ *$/.test(text);
}

function isSpaced({ text }: CsvRecord, delimiter: string): boolean {
  const [, ...rest] = text.replace(/"[^"]*"/g, "").split(delimiter);
  return rest.every((field) => field.startsWith(" "));
}

function sample(head: string, whole: boolean, delimiter: string): CsvRecord[] {
  const records: CsvRecord[] = [];
  const tokenizer = new Tokenizer(delimiter, (record) => {
    if (records.length < SAMPLED_RECORDS && !isBlank(record)) records.push(record);
  });
  tokenizer.write(head);
  if (whole) tokenizer.end();
  return records;
}

/** The commonest number of fields, and the share of records that have it. */
function usualWidth(records: readonly CsvRecord[]): { width: number; share: number } {
  const counts = new Map<number, number>();
  for (const { fields } of records) counts.set(fields.length, (counts.get(fields.length) ?? 0) + 1);
  const [width = 0, count = 0] = [...counts].sort((a, b) => b[1] - a[1])[0] ?? [];
  return { width, share: count / Math.max(records.length, 1) };
}

/** Finds the delimiter, and where the table starts, from the first part of a file. */
export function detectDialect(head: string, whole: boolean, stated: string | undefined): Dialect {
  // Excel names its delimiter on a line of its own.
  const announced = /^"?sep=(.)"?\r?[\r\n]/i.exec(head)?.[1];
  const given = stated ?? announced;
  const candidates = (given ? [given] : DELIMITERS).map((delimiter) => {
    const all = sample(head, whole, delimiter).slice(announced ? 1 : 0);
    const { width, share } = usualWidth(all);
    const first = all[0]?.fields.length ?? 0;
    const fit = (width > 1 ? share : 0) + (first > 1 ? 0.25 : 0) + Math.min(width, 99) / 1000;
    return { delimiter, all, width, fit: width > 1 || first > 1 ? fit : 0 };
  });
  const { delimiter, all, width } = candidates.reduce((a, b) => (b.fit > a.fit ? b : a));

  const isTitle = ({ fields, fault }: CsvRecord) =>
    !fault && width > 1 && fields.slice(1).every((field) => !field);
  const start = Math.max(
    0,
    all.findIndex((record) => !isTitle(record)),
  );
  const records = all.slice(start);
  const spaced = width > 1 && records.every((record) => isSpaced(record, delimiter));
  return { delimiter, spaced, records, titles: all.slice(0, start) };
}
