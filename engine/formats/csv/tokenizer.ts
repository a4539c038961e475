import { Failure } from "../../../app/failure";

export interface CsvRecord {
  /** An empty field is null; `""` is empty text. */
  readonly fields: (string | null)[];
  /** The line on which the record starts. */
  readonly line: number;
  /** The record as it stands in the file. */
  readonly text: string;
  readonly fault?: string;
}

/** Past this, a quote that was never closed is a likelier cause than a record that long. */
const LONGEST_RECORD = 128 * 2 ** 20;

const QUOTE = 0x22;
const SPACE = 0x20;
const CR = 0x0d;
const LF = 0x0a;

/**
 * Splits text into records as it arrives. It is our own because a ledger needs three things at
 * once that the libraries do not offer at speed: null told from empty text, the line of every
 * record, and a bad record that is handed over whole without taking its neighbours along.
 */
export class Tokenizer {
  private pending = "";
  /** An unfinished record is tried again only once it has doubled, which keeps long ones linear. */
  private retryAt = 0;
  private readonly delimiter: number;
  line = 1;

  constructor(
    delimiter: string,
    private readonly emit: (record: CsvRecord) => void,
    /** Whether one space after a delimiter belongs to it. */
    private readonly spaced = false,
  ) {
    this.delimiter = delimiter.charCodeAt(0);
  }

  write(text: string): void {
    this.pending += text;
    if (this.pending.length >= this.retryAt) this.drain(false);
    if (this.retryAt > 2 * LONGEST_RECORD) {
      const message = `The record on line ${this.line} is longer than 128 MiB.`;
      throw new Failure("input", message, { hint: "Look there for a quote that is never closed." });
    }
  }

  end(): void {
    this.drain(true);
  }

  private drain(final: boolean): void {
    const text = this.pending;
    let start = 0;
    while (start < text.length) {
      const next = this.record(text, start, final);
      if (next < 0) break;
      start = next;
    }
    this.pending = text.slice(start);
    this.retryAt = this.pending.length * 2;
  }

  /** Emits the record at `start` and returns where the next begins, or -1 if it needs more text. */
  private record(text: string, start: number, final: boolean): number {
    const fields: (string | null)[] = [];
    let quoted = false;
    let at = start;
    for (;;) {
      const open = this.pastSpaces(text, at);
      if (text.charCodeAt(open) === QUOTE) {
        const close = closingQuote(text, open);
        if (close < 0) {
          return final ? this.malformed(text, start, open, final, "a quote is never closed") : -1;
        }
        at = this.pastSpaces(text, close + 1);
        if (at < text.length && !this.endsField(text.charCodeAt(at))) {
          const sameLine = lineEnd(text, open) > close;
          const fault = sameLine ? "text follows a closing quote" : "a quote is not closed";
          return this.malformed(text, start, open, final, fault);
        }
        fields.push(text.slice(open + 1, close).replaceAll('""', '"'));
        quoted = true;
      } else {
        const from = at;
        while (at < text.length && !this.endsField(text.charCodeAt(at))) at++;
        fields.push(at > from ? text.slice(from, at) : null);
      }
      if (text.charCodeAt(at) !== this.delimiter) break;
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

  private endsField(code: number): boolean {
    return code === this.delimiter || code === LF || code === CR;
  }

  private pastSpaces(text: string, from: number): number {
    let at = from;
    while (text.charCodeAt(at) === SPACE && this.delimiter !== SPACE) at++;
    return at;
  }
}

function closingQuote(text: string, open: number): number {
  let at = text.indexOf('"', open + 1);
  while (at >= 0 && text.charCodeAt(at + 1) === QUOTE) at = text.indexOf('"', at + 2);
  return at;
}

function lineEnd(text: string, from: number): number {
  let at = from;
  while (at < text.length && text.charCodeAt(at) !== LF && text.charCodeAt(at) !== CR) at++;
  return at;
}
