import { looksLikeValue, standsOverNumbers } from "./header";
import type { CsvRecord } from "./tokenizer";

/** The commonest number of fields, and the share of records that have it. */
export function usualWidth(records: readonly CsvRecord[]): { width: number; share: number } {
  const counts = new Map<number, number>();
  for (const { fields } of records) counts.set(fields.length, (counts.get(fields.length) ?? 0) + 1);
  const [width = 0, count = 0] = [...counts].sort((a, b) => b[1] - a[1])[0] ?? [];
  return { width, share: count / Math.max(records.length, 1) };
}

/** How many records stand above the table: titles, details of the export, names of groups. */
export function tableStart(all: readonly CsvRecord[], width: number): number {
  const filled = ({ fields }: CsvRecord) => fields.filter((field) => field?.trim()).length;
  const isTitle = ({ fields, fault, text }: CsvRecord) =>
    !fault &&
    width > 1 &&
    (fields.slice(1).every((field) => !field) || (text.startsWith("#") && fields.length !== width));
  const plain = Math.max(
    0,
    all.findIndex((record) => !isTitle(record)),
  );

  const full = all.findIndex(
    (record) => record.fields.length === width && filled(record) === width,
  );
  const [above, header] = [all[full - 1], all[full]];
  if (full <= plain || !above || !header || header.fields.some(looksLikeValue)) return plain;
  const sparse = all.slice(plain, full).every((record) => filled(record) <= Math.max(2, width / 2));
  const apart =
    header.line > above.line + 1 && all.slice(plain, full).every((record) => filled(record) <= 2);
  // Under a true header with a gap in it, a first row of words does not stand over numbers.
  const named = standsOverNumbers(header, all.slice(full + 1));
  return (sparse && named) || (apart && width > 3) ? full : plain;
}
