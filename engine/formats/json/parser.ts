import { clipped } from "../../../app/words";
import { DEEPEST_NESTING, TOO_DEEP } from "../limits";
import { Digits, type Value } from "./value";

/** Python writes `NaN` and `Infinity`, which JSON lacks. */
const NUMBER = /-?(?:(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|Infinity)|NaN/y;
// eslint-disable-next-line no-control-regex -- JSON forbids these in a string.
const PLAIN_TEXT = /[^"\\\0-\x1f]*/y;
const HALF_CHARACTER = /\p{Surrogate}/u;
const WORDS = [
  ["true", true],
  ["false", false],
  ["null", null],
] as const;
/** A word or number that is cut off lies within this many characters of the end. */
const LONGEST_WORD = "-Infinity".length;

/** Not an `Error`, whose stack would be most of the cost of a file of bad lines. */
export class JsonFault {
  constructor(
    readonly reason: string,
    readonly at: number,
    /** More text may mend it. */
    readonly unfinished = false,
  ) {}
}

/**
 * Reads JSON with every digit. It is our own because it must also say where a value ends, and
 * tell one that is cut off from one that is wrong.
 */
export class JsonParser {
  /** Why the last value, though it could be read to its end, is not to be trusted. */
  flaw: string | undefined;

  constructor(
    private readonly text: string,
    public at = 0,
  ) {}

  /** Moves past white space, and gives the character there, or "" at the end. */
  next(): string {
    let code = this.text.charCodeAt(this.at);
    while (code === 0x20 || code === 0x0a || code === 0x0d || code === 0x09) {
      code = this.text.charCodeAt(++this.at);
    }
    return this.text.charAt(this.at);
  }

  parse(): Value | JsonFault {
    this.flaw = undefined;
    try {
      return this.value(0);
    } catch (fault) {
      if (fault instanceof JsonFault) return fault;
      throw fault;
    }
  }

  unexpected(): JsonFault {
    const { text, at } = this;
    const found = clipped(text.slice(at, at + 21), 20).split(/[\r\n]/)[0];
    const reason =
      at < text.length ? `its JSON is broken at ${JSON.stringify(found)}` : "its JSON is cut short";
    return new JsonFault(reason, at, text.length - at < LONGEST_WORD);
  }

  private value(depth: number): Value {
    const first = this.next();
    if (first === '"') return this.string();
    if (first === "{" || first === "[") {
      if (depth > DEEPEST_NESTING) throw new JsonFault(TOO_DEEP, this.at);
      this.at++;
      return first === "{" ? this.object(depth + 1) : this.array(depth + 1);
    }
    NUMBER.lastIndex = this.at;
    if (NUMBER.test(this.text))
      return new Digits(this.text.slice(this.at, (this.at = NUMBER.lastIndex)));
    const word = WORDS.find(([text]) => this.text.startsWith(text, this.at));
    if (!word) throw this.unexpected();
    this.at += word[0].length;
    return word[1];
  }

  private object(depth: number): Value {
    const fields = new Map<string, Value>();
    while (this.next() !== "}") {
      if (this.next() !== '"') throw this.unexpected();
      const key = this.string();
      if (this.next() !== ":") throw this.unexpected();
      this.at++;
      if (fields.has(key)) this.flaw ??= `it has the field "${clipped(key, 100)}" twice`;
      fields.set(key, this.value(depth));
      this.pastComma("}");
    }
    this.at++;
    return fields;
  }

  private array(depth: number): Value {
    const items: Value[] = [];
    while (this.next() !== "]") {
      items.push(this.value(depth));
      this.pastComma("]");
    }
    this.at++;
    return items;
  }

  /** A comma after the last member can mean only one thing, and is let pass. */
  private pastComma(closer: string): void {
    const next = this.next();
    if (next === ",") this.at++;
    else if (next !== closer) throw this.unexpected();
  }

  private string(): string {
    const { text } = this;
    const start = this.at++;
    for (let escaped = false; ; escaped = true) {
      PLAIN_TEXT.lastIndex = this.at;
      PLAIN_TEXT.test(text);
      this.at = PLAIN_TEXT.lastIndex;
      if (text[this.at] === '"') {
        this.at++;
        return escaped ? this.unescaped(start) : text.slice(start + 1, this.at - 1);
      }
      if (text[this.at] !== "\\") throw this.unexpected();
      this.at = Math.min(this.at + 2, text.length);
    }
  }

  private unescaped(start: number): string {
    try {
      const value = JSON.parse(this.text.slice(start, this.at)) as string;
      if (HALF_CHARACTER.test(value)) this.flaw ??= "its text has half of a surrogate pair";
      return value;
    } catch {
      this.flaw ??= "its text has a backslash that escapes nothing";
      return "";
    }
  }
}

/** The value that is all of a text, if it is sound JSON. */
export function parseJson(text: string): Value | undefined {
  const parser = new JsonParser(text);
  const value = parser.parse();
  return value instanceof JsonFault || parser.flaw || parser.next() ? undefined : value;
}
