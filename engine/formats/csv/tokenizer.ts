import type { Escape } from "../../../app/project/file-settings";
import { figure } from "../../../app/words";
import { LONGEST_RECORD, MOST_COLUMNS, recordTooLong } from "../limits";
import type { Splitter } from "../lines";

export interface CsvRecord {
  /** An empty field is null; `""` is empty text. */
  readonly fields: (string | null)[];
  /** The line on which the record starts. */
  readonly line: number;
  /** The record as it stands in the file. */
  readonly text: string;
  readonly fault?: string;
}

/** How fields are written, apart from what stands between them. */
export interface Syntax {
  /** Whether one space after a delimiter belongs to it. */
  readonly spaced?: boolean;
  /** Empty where no field is quoted. */
  readonly quote?: string;
  readonly escape?: Escape;
  /** What stands for null where it is not quoted. */
  readonly nullText?: string;
  /** Whether an empty field is empty text, as it is in Hive. */
  readonly emptyText?: boolean;
}

/** May take whole lines from a place on. It gives where they end, and how many they are. */
export type Shortcut = (
  text: string,
  start: number,
  line: number,
) => { end: number; lines: number } | undefined;

const BACKSLASH = 0x5c;
const SPACE = 0x20;
const CR = 0x0d;
const LF = 0x0a;

/**
 * Splits text into records as it arrives. It is our own because a ledger needs three things at
 * once that the libraries do not offer at speed: null told from empty text, the line of every
 * record, and a bad record that is handed over whole without taking its neighbours along.
 */
export class Tokenizer implements Splitter {
  private pending = "";
  /** An unfinished record is tried again only once it has doubled, which keeps long ones linear. */
  private retryAt = 0;
  private readonly delimiter: number;
  private readonly quote: string;
  private readonly quoteCode: number;
  private readonly spaced: boolean;
  private readonly backslash: boolean;
  private readonly nullText: string;
  private readonly empty: "" | null;
  private line = 1;
  /** Whether a field was the text that stands for null. */
  metNull = false;

  constructor(
    delimiter: string,
    private readonly emit: (record: CsvRecord) => void,
    { spaced = false, quote = '"', escape, nullText = "", emptyText }: Syntax = {},
    private readonly shortcut?: Shortcut,
  ) {
    this.delimiter = delimiter.charCodeAt(0);
    this.quote = quote;
    this.quoteCode = quote ? quote.charCodeAt(0) : -1;
    this.spaced = spaced;
    this.backslash = escape === "backslash";
    this.nullText = nullText;
    this.empty = emptyText ? "" : null;
  }

  write(text: string): void {
    this.pending += text;
    if (this.pending.length >= Math.min(this.retryAt, LONGEST_RECORD)) this.drain(false);
    if (this.pending.length > LONGEST_RECORD) {
      throw recordTooLong(this.line, "Look there for a quote that is never closed.");
    }
  }

  end(): void {
    this.drain(true);
  }

  private drain(final: boolean): void {
    const text = this.pending;
    let start = 0;
    while (start < text.length) {
      const taken = this.shortcut?.(text, start, this.line);
      this.line += taken?.lines ?? 0;
      const next = taken?.end ?? this.record(text, start, final);
      if (next < 0) break;
      start = next;
    }
    this.pending = text.slice(start);
    this.retryAt = this.pending.length * 2;
  }

  /** Emits the record at `start` and returns where the next begins, or -1 if it needs more text. */
  private record(text: string, start: number, final: boolean): number {
    const fields: (string | null)[] = [];
    let quoted = this.backslash;
    let at = start;
    for (;;) {
      const open = this.pastSpaces(text, at);
      if (text.charCodeAt(open) === this.quoteCode) {
        const close = this.closingQuote(text, open);
        if (close < 0) {
          return final ? this.malformed(text, start, open, final, "a quote is never closed") : -1;
        }
        at = this.pastSpaces(text, close + 1);
        if (at < text.length && !this.endsField(text.charCodeAt(at))) {
          const sameLine = lineEnd(text, open) > close;
          const fault = sameLine ? "text follows a closing quote" : "a quote is not closed";
          return this.malformed(text, start, open, final, fault);
        }
        fields.push(this.unquoted(text.slice(open + 1, close)));
        quoted = true;
      } else {
        const from = at;
        if (this.backslash) at = this.pastEscapes(text, at);
        while (at < text.length && !this.endsField(text.charCodeAt(at))) at++;
        fields.push(at > from ? this.bare(text.slice(from, at)) : this.empty);
      }
      if (text.charCodeAt(at) !== this.delimiter) break;
      if (fields.length === MOST_COLUMNS) {
        return this.malformed(text, start, at, final, `it has over ${figure(MOST_COLUMNS)} fields`);
      }
      at += this.spaced && text.charCodeAt(at + 1) === SPACE ? 2 : 1;
    }
    return this.finish(
      text,
      { fields, line: this.line, text: text.slice(start, at) },
      at,
      final,
      quoted,
    );
  }

  /** A bad record ends with the line on which its bad field opens, so the lines after it are read. */
  private malformed(text: string, start: number, open: number, final: boolean, fault: string) {
    const end = lineEnd(text, open);
    const record = { fields: [], line: this.line, text: text.slice(start, end), fault };
    return this.finish(text, record, end, final, true);
  }

  private finish(text: string, record: CsvRecord, end: number, final: boolean, quoted: boolean) {
    const cr = text.charCodeAt(end) === CR;
    if (!final && end + Number(cr) >= text.length) return -1;
    this.line += 1 + (quoted ? (record.text.match(/\r\n?|\n/g)?.length ?? 0) : 0);
    this.emit(record);
    return end + (cr && text.charCodeAt(end + 1) === LF ? 2 : 1);
  }

  private bare(field: string): string | null {
    if (field !== this.nullText) return this.backslash ? this.unescaped(field) : field;
    this.metNull = true;
    return null;
  }

  private unquoted(field: string): string {
    return this.backslash
      ? this.unescaped(field)
      : field.replaceAll(this.quote.repeat(2), this.quote);
  }

  /** A backslash before any other character stays, as in `C:\temp`. */
  private unescaped(field: string): string {
    return field.replace(/\\(.)/gs, (pair, next: string) => {
      const code = next.charCodeAt(0);
      return code === BACKSLASH || code === this.quoteCode || this.endsField(code) ? next : pair;
    });
  }

  private pastEscapes(text: string, from: number): number {
    let at = from;
    while (at < text.length && !this.endsField(text.charCodeAt(at))) {
      at += text.charCodeAt(at) === BACKSLASH ? 2 : 1;
    }
    return Math.min(at, text.length);
  }

  private closingQuote(text: string, open: number): number {
    if (this.backslash) {
      for (let at = open + 1; at < text.length; at++) {
        if (text.charCodeAt(at) === this.quoteCode) return at;
        if (text.charCodeAt(at) === BACKSLASH) at++;
      }
      return -1;
    }
    let at = text.indexOf(this.quote, open + 1);
    while (at >= 0 && text.charCodeAt(at + 1) === this.quoteCode) {
      at = text.indexOf(this.quote, at + 2);
    }
    return at;
  }

  private endsField(code: number): boolean {
    return code === this.delimiter || code === LF || code === CR;
  }

  private pastSpaces(text: string, from: number): number {
    let at = from;
    while (text.charCodeAt(at) === SPACE && this.delimiter !== SPACE) at++;
    return at;
  }
}

function lineEnd(text: string, from: number): number {
  let at = from;
  while (at < text.length && text.charCodeAt(at) !== LF && text.charCodeAt(at) !== CR) at++;
  return at;
}
