import { clipped } from "../words";
import type { Span } from "./editing";
import { RESERVED } from "./keywords";
import { type Token, spells } from "./tokens";

/** What a name stands for. With `new` it is being made, so there is nothing to look up or offer. */
export type Naming = "keyspace" | "table" | "column" | "type" | "function" | "new";

export interface Name extends Span {
  readonly name: string;
}

export interface TableName extends Name {
  readonly keyspace?: Name;
}

/** A keyword or symbol, a kind of name, or a value. */
export type Wanted =
  | { readonly text: string }
  | { readonly naming: Naming; readonly keyspace?: string }
  | { readonly value: true };

/** Thrown where no rule of the grammar goes on. The reader knows the place and what was wanted. */
export const STUCK = Symbol("stuck");
/** Thrown at brackets nested so deep that reading them could exhaust the stack. */
export const TOO_DEEP = Symbol("too deep");
const DEEPEST = 200;

/** Walks a statement's tokens, and notes all that could have stood at the furthest place tried. */
export class Reader {
  position = 0;
  furthest = 0;
  wanted: Wanted[] = [];
  private depth = 0;

  constructor(readonly tokens: readonly Token[]) {}

  peek(ahead = 0): Token | undefined {
    return this.tokens[this.position + ahead];
  }

  /** The span from a position to the last token taken. */
  since(position: number): Span {
    const start = this.tokens[position]?.start ?? 0;
    return { start, end: this.tokens[this.position - 1]?.end ?? start };
  }

  want(what: Wanted): void {
    if (this.position > this.furthest) [this.furthest, this.wanted] = [this.position, []];
    if (this.position === this.furthest) this.wanted.push(what);
  }

  stuck(): never {
    if (this.position > this.furthest) [this.furthest, this.wanted] = [this.position, []];
    throw STUCK;
  }

  /** Takes a keyword or symbol without offering it: one that is rare, or is of another server. */
  skips(text: string): boolean {
    return spells(this.peek(), text) && ++this.position > 0;
  }

  /** Takes a phrase if its first word is next. The rest must then follow. */
  takes(phrase: string): boolean {
    const [first = "", ...rest] = phrase.split(" ");
    this.want({ text: phrase });
    if (!this.skips(first)) return false;
    if (rest.length > 0) this.expect(rest.join(" "));
    return true;
  }

  /** Gives the phrase that it took. */
  expect(...phrases: readonly string[]): string {
    return phrases.find((phrase) => this.takes(phrase)) ?? this.stuck();
  }

  isName(ahead = 0): boolean {
    const token = this.peek(ahead);
    return token?.kind === "word" ? !RESERVED.has(token.value) : token?.kind === "quoted";
  }

  name(naming: Naming, keyspace?: string): Name {
    this.want({ naming, keyspace });
    const token = this.peek();
    if (!token || !this.isName()) return this.stuck();
    this.position++;
    return { name: token.value, start: token.start, end: token.end };
  }

  /** A name that may come after its keyspace's. */
  qualified(naming: Naming): TableName {
    if (naming === "new") this.want({ naming: "keyspace" });
    const first = this.name(naming);
    return this.skips(".") ? { ...this.name(naming, first.name), keyspace: first } : first;
  }

  list<T>(item: () => T, separator = ","): T[] {
    const items = [item()];
    while (this.takes(separator)) items.push(item());
    return items;
  }

  /** Items up to a closing bracket, which may come at once. */
  until<T>(close: string, item: () => T): T[] {
    if (this.skips(close)) return [];
    const items = this.list(item);
    this.expect(close);
    return items;
  }

  /** Goes back if `rule` gets stuck or gives false. */
  attempt(rule: () => boolean): boolean {
    const { position } = this;
    try {
      if (rule()) return true;
    } catch (error) {
      if (error !== STUCK) throw error;
    }
    this.position = position;
    return false;
  }

  nested<T>(rule: () => T): T {
    try {
      if (++this.depth > DEEPEST) throw TOO_DEEP;
      return rule();
    } finally {
      this.depth--;
    }
  }

  /** Takes the rest unread, for a statement whose forms differ from server to server. */
  rest(): void {
    this.position = this.tokens.length;
  }
}

function wordsFor(wanted: Wanted): string {
  if ("value" in wanted) return "a value";
  if ("naming" in wanted) return wanted.naming === "new" ? "a name" : `a ${wanted.naming}`;
  return /^\w/.test(wanted.text) ? wanted.text.toUpperCase() : `"${wanted.text}"`;
}

/** Says what should stand where the reader got stuck. */
export function complaintOf({ tokens, furthest, wanted }: Reader): string {
  const all = [...new Set(wanted.map(wordsFor))];
  const choices = all.length > 8 ? [...all.slice(0, 7), "the like"] : all;
  const either = [choices.slice(0, -1).join(", "), choices.at(-1)].filter(Boolean).join(" or ");
  const token = tokens[furthest];
  if (!token) return `The statement is not complete: ${either} must follow.`;
  const found = token.kind === "string" ? "this text" : `"${clipped(token.value, 40)}"`;
  const opening = either
    ? `Expected ${either}, not ${found}.`
    : `Nothing may follow, but ${found} does.`;
  const isReserved = token.kind === "word" && RESERVED.has(token.value);
  if (isReserved && wanted.some((one) => "naming" in one)) {
    return `${opening} That word is reserved: as a name it needs double quotes.`;
  }
  const isBare = !isReserved && (token.kind === "word" || token.kind === "quoted");
  return isBare && all.includes("a value") ? `${opening} Text goes in single quotes.` : opening;
}
