import { Failure } from "../../../app/failure";
import { lineFeedsIn } from "../encoding";
import { LONGEST_RECORD, recordTooLong } from "../limits";
import { Lines, type Splitter } from "../lines";
import { JsonFault, JsonParser } from "./parser";
import type { Value } from "./value";

export interface JsonSink {
  record(fields: ReadonlyMap<string, Value>, line: number): void;
  malformed(reason: string, text: string, line: number): void;
}

/** A comment or a fence of Markdown, on a line of its own. */
export const ASIDE = /(?:\/\/|```)[^\r\n]*/y;

const NO_OBJECT = "it is not a JSON object";

function pastAside(text: string, at: number): number {
  ASIDE.lastIndex = at;
  return ASIDE.test(text) ? ASIDE.lastIndex : at;
}

/** An object on each line. A bad line spoils no other. */
export function jsonLines(sink: JsonSink): Splitter {
  return new Lines((text, line) => {
    const parser = new JsonParser(text, pastAside(text, 0));
    const records: Map<string, Value>[] = [];
    // Firehose joins records with nothing between them.
    while (parser.next()) {
      const value = parser.parse();
      if (value instanceof JsonFault) return sink.malformed(value.reason, text, line);
      if (!(value instanceof Map)) return sink.malformed(NO_OBJECT, text, line);
      if (parser.flaw) return sink.malformed(parser.flaw, text, line);
      if (parser.next() === ",") parser.at++;
      records.push(value);
    }
    for (const record of records) sink.record(record, line);
  });
}

/** Objects over any lines, in arrays or one after another. Broken JSON hides where the next starts. */
export class JsonStream implements Splitter {
  private pending = "";
  /** An unfinished record is tried again only once it has doubled, which keeps long ones linear. */
  private retryAt = 0;
  private line = 1;
  private inArray = false;

  constructor(private readonly sink: JsonSink) {}

  write(text: string): void {
    this.pending += text;
    if (this.pending.length >= Math.min(this.retryAt, LONGEST_RECORD)) this.drain(false);
    if (this.pending.length > LONGEST_RECORD) throw recordTooLong(this.line);
  }

  end(): void {
    this.drain(true);
    if (this.inArray) {
      throw new Failure(
        "input",
        `The array is not closed when the file ends, on line ${this.line}.`,
        {
          hint: "The file may be cut short, or still be being written.",
        },
      );
    }
  }

  private drain(final: boolean): void {
    const text = this.pending;
    const parser = new JsonParser(text);
    let done = 0;
    const moveTo = (at: number) => {
      this.line += lineFeedsIn(text.slice(done, at));
      done = at;
    };
    for (let next = parser.next(); ; next = parser.next()) {
      moveTo(parser.at);
      if (!next) break;
      if (next === "," || next === (this.inArray ? "]" : "[")) {
        if (next !== ",") this.inArray = !this.inArray;
        parser.at++;
        continue;
      }
      const aside = pastAside(text, done);
      const value = aside > done ? undefined : parser.parse();
      if (value instanceof JsonFault) {
        if (value.unfinished && !final) break;
        moveTo(value.at);
        throw new Failure(
          "input",
          `The file cannot be read past line ${this.line}: ${value.reason}.`,
        );
      }
      if (value === undefined) parser.at = aside;
      // A number or a comment may go on in the next piece.
      if (!final && !(value instanceof Map) && text.length - parser.at < 3) break;
      if (value instanceof Map && !parser.flaw) this.sink.record(value, this.line);
      else if (value !== undefined) {
        this.sink.malformed(parser.flaw ?? NO_OBJECT, text.slice(done, parser.at), this.line);
      }
    }
    this.pending = text.slice(done);
    this.retryAt = this.pending.length * 2;
  }
}
