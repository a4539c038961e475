import type { CsvRecord } from "./tokenizer";

/** The lines of an export that hold no data. */

// eslint-disable-next-line no-control-regex -- DOS ended its files with 0x1A.
const BLANK = /^(?: *|\x1a)$/;
const ROW_COUNT =
  /^(?:([\d,]+|no) rows? (?:selected\.?|in set.*)|\((\d+) rows?(?: affected)?\))\s*$/;
/** What SQL*Plus, cqlsh and their like print around a result, and the fence of Markdown. */
const CHATTER = /^(?:SQL>|cqlsh(?::\w+)?>|Elapsed: \d\d:|---MORE---$|```\w*$)/;
const TOTALS = /^[\s,;|"]*(?:(?:grand|sub)[ -]?)?totals?:?"?\s*[,;|\t]/i;

export function isBlank({ text }: Pick<CsvRecord, "text">): boolean {
  return BLANK.test(text);
}

export function isChatter({ text }: Pick<CsvRecord, "text">): boolean {
  return CHATTER.test(text) || ROW_COUNT.test(text);
}

/** The number in a line such as `107 rows selected.` */
export function statedRows({ text }: CsvRecord): number | undefined {
  const [, selected, bracketed] = ROW_COUNT.exec(text) ?? [];
  const count = selected ?? bracketed;
  return count === undefined ? undefined : Number(count.replace(/\D/g, ""));
}

/** Delimiters alone, as a spreadsheet writes for a row whose cells were cleared. */
export function isEmptyRow({ fields, text }: CsvRecord, delimiter: string): boolean {
  return !fields[0]?.trim() && text.replaceAll(delimiter, "").trim() === "";
}

/** The word "Total", and otherwise only numbers and gaps. */
export function looksLikeTotals({ text, fields }: CsvRecord): boolean {
  return TOTALS.test(text) && fields.filter((field) => /\p{L}/u.test(field ?? "")).length === 1;
}
