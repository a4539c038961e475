import type { Span } from "./editing";
import type { Name, Reader } from "./reader";
import { spells } from "./tokens";

/**
 * The grammar of types, values and conditions. Here and in the statements it takes more than any one
 * server does, so that it never calls valid CQL wrong.
 */

export function type(reader: Reader): Span {
  const from = reader.position;
  reader.nested(() => {
    // A string names a Java class.
    if (reader.peek()?.kind === "string") return void reader.position++;
    if (!reader.skips("set")) reader.qualified("type");
    if (!reader.skips("<")) return;
    reader.list(() => (reader.peek()?.kind === "constant" ? reader.position++ : type(reader)));
    reader.expect(">");
  });
  return reader.since(from);
}

/** Hears of each column that an expression names. Without it, no column may be named. */
type Seen = ((column: Name) => void) | undefined;

export const WORD_VALUES = /^(?:true|false|null|nan|infinity)$/;
export const ISO_DURATION = /^p(?=.)(?:\d+[ymdw])*(?:t(?:\d+[hms])*)?$/;

export function expression(reader: Reader, seen?: Seen): void {
  reader.nested(() => {
    do {
      while (reader.skips("-"));
      operand(reader, seen);
    } while (["+", "-", "*", "/", "%"].some((sign) => reader.skips(sign)));
  });
}

function operand(reader: Reader, seen: Seen): void {
  const inner = () => expression(reader, seen);
  reader.want({ naming: "function" });
  reader.want(seen ? { naming: "column" } : { value: true });
  const token = reader.peek();
  const isWord = token?.kind === "word";
  if (isCall(reader)) {
    call(reader, seen);
  } else if (token?.kind === "string" || token?.kind === "constant") {
    reader.position++;
  } else if (
    isWord &&
    (WORD_VALUES.test(token.value) || (!seen && ISO_DURATION.test(token.value)))
  ) {
    reader.position++;
  } else if (reader.skips(":")) {
    reader.name("new");
  } else if (reader.skips("{")) {
    reader.until("}", () => entry(reader, seen));
  } else if (reader.skips("[")) {
    subscript(reader, seen);
  } else if (reader.skips("(")) {
    if (reader.attempt(() => isTypeHint(reader))) return inner();
    reader.list(inner);
    reader.expect(")");
  } else if (!reader.skips("?")) {
    if (!seen) reader.stuck();
    seen(reader.name("column"));
  }
  if (seen) members(reader, seen);
}

function isCall(reader: Reader): boolean {
  const named = (at: number) => reader.isName(at) || spells(reader.peek(at), "token");
  const opens = (at: number) => named(at) && spells(reader.peek(at + 1), "(");
  return opens(0) || (reader.isName() && spells(reader.peek(1), ".") && opens(2));
}

function call(reader: Reader, seen: Seen): void {
  while (!reader.skips("(")) reader.position++;
  if (reader.skips("*")) return void reader.expect(")");
  reader.until(")", () => {
    expression(reader, seen);
    if (reader.skips("as")) type(reader);
  });
}

/** Whether the bracket held the type of a value that follows, as in `(int) 1`. */
function isTypeHint(reader: Reader): boolean {
  type(reader);
  if (!reader.skips(")")) return false;
  const next = reader.peek();
  if (next?.kind === "symbol") return "([{?:-".includes(next.value);
  if (next?.kind !== "word") return next !== undefined;
  return (
    /^(?:null|nan|infinity|token)$/.test(next.value) ||
    (reader.isName() && !/^(?:as|per|group)$/.test(next.value))
  );
}

/** An element of a set, an entry of a map, or a field of a user type. */
function entry(reader: Reader, seen: Seen): void {
  if (reader.isName() && spells(reader.peek(1), ":")) reader.position++;
  else expression(reader, seen);
  if (reader.takes(":")) expression(reader, seen);
}

/** What follows "[": a list, an index or a slice. */
function subscript(reader: Reader, seen: Seen): void {
  reader.until("]", () => {
    if (!spells(reader.peek(), "..")) expression(reader, seen);
    if (reader.skips("..") && !spells(reader.peek(), "]")) expression(reader, seen);
  });
}

/** Any number of `.field` and `[element]`. Gives whether there was one. */
export function members(reader: Reader, seen?: Seen): boolean {
  const from = reader.position;
  for (;;) {
    if (reader.skips("[")) subscript(reader, seen);
    else if (reader.skips(".")) reader.name("new");
    else return reader.position > from;
  }
}

export interface Relation extends Span {
  readonly columns: readonly Name[];
  /** `exact` is = or IN on whole columns, and `token` a comparison of the partition's token. */
  readonly kind: "exact" | "token" | "other";
}

const COMPARISONS = ["=", "<", "<=", ">", ">=", "!="];

export function relation(reader: Reader): Relation {
  const from = reader.position;
  const names = () => reader.until(")", () => reader.name("column"));
  let columns: Name[];
  let kind: Relation["kind"] = "exact";
  if (reader.takes("token (")) {
    [columns, kind] = [names(), "token"];
  } else if (reader.skips("(")) {
    if (!reader.isName() || ![",", ")"].some((next) => spells(reader.peek(1), next))) {
      const enclosed = reader.nested(() => relation(reader));
      reader.expect(")");
      return enclosed;
    }
    columns = names();
  } else if (isCall(reader)) {
    // As in expr(index, 'query'), which asks an index of another maker.
    call(reader, () => {});
    if (COMPARISONS.some((sign) => reader.skips(sign))) expression(reader);
    return { ...reader.since(from), columns: [], kind: "other" };
  } else {
    columns = [reader.name("column")];
    if (members(reader)) kind = "other";
  }
  if (!comparison(reader) && kind === "exact") kind = "other";
  return { ...reader.since(from), columns, kind };
}

/** Gives whether it was = or IN. */
function comparison(reader: Reader): boolean {
  if (reader.skips("is")) {
    reader.expect("not null", "null");
    return false;
  }
  if (reader.skips("between")) {
    expression(reader);
    reader.expect("and");
    expression(reader);
    return false;
  }
  const negated = reader.skips("not");
  const operator = reader.expect(...COMPARISONS, "in", "contains", "like");
  if (operator === "contains") reader.takes("key");
  if (operator === "in" && reader.takes("(")) reader.until(")", () => expression(reader));
  else if (operator !== "in" || ["?", ":"].some((mark) => spells(reader.peek(), mark)))
    expression(reader);
  else reader.stuck();
  return !negated && (operator === "=" || operator === "in");
}
