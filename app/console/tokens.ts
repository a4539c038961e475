import type { Span } from "./editing";

export interface Token extends Span {
  readonly kind: "word" | "quoted" | "string" | "constant" | "symbol" | "comment" | "stray";
  /** A word in lower case, a quoted name or a string without its quotes, and else the text. */
  readonly value: string;
  /** A string, quoted name or comment that runs to the end of the text. */
  readonly unclosed?: boolean;
}

const CONSTANTS = [
  /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/,
  /0x[\da-f]*/,
  /P\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d/,
  /(?:\d+(?:mo|[muµn]s|[ywdhms]))+/,
  /\d+(?:\.(?!\.)\d*)?(?:e[+-]?\d+)?/,
];

const PLAIN: readonly (readonly [Token["kind"], RegExp])[] = [
  ["comment", /(?:--|\/\/)[^\r\n]*/y],
  ["constant", new RegExp(CONSTANTS.map(({ source }) => source).join("|"), "iy")],
  ["word", /[a-z]\w*/iy],
  ["symbol", /[<>!+-]=|\.\.|[-+*/%=<>()[\]{},;.:?]/y],
];

const ENCLOSED = [
  { kind: "string", open: "'", close: "'" },
  { kind: "quoted", open: '"', close: '"' },
  { kind: "string", open: "$$", close: "$$" },
  { kind: "comment", open: "/*", close: "*/" },
] as const;

function enclosedAt(text: string, start: number): Token | undefined {
  const form = ENCLOSED.find(({ open }) => text.startsWith(open, start));
  if (!form) return undefined;
  const { kind, open, close } = form;
  const doubles = close.length === 1;
  let last = text.indexOf(close, start + open.length);
  while (doubles && last >= 0 && text[last + 1] === close) last = text.indexOf(close, last + 2);
  const inner = text.slice(start + open.length, last < 0 ? undefined : last);
  const value = doubles ? inner.replaceAll(close + close, close) : inner;
  return last < 0
    ? { kind, value, start, end: text.length, unclosed: true }
    : { kind, value, start, end: last + close.length };
}

function plainAt(text: string, start: number): Token {
  for (const [kind, pattern] of PLAIN) {
    pattern.lastIndex = start;
    const found = pattern.exec(text)?.[0];
    if (!found) continue;
    const value = kind === "word" ? found.toLowerCase() : found;
    return { kind, value, start, end: pattern.lastIndex };
  }
  const [value = ""] = text.slice(start, start + 2);
  return { kind: "stray", value, start, end: start + value.length };
}

/** Cuts any text into tokens as Cassandra does. Only white space is left out. */
export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  for (let offset = 0; offset < text.length;) {
    if (" \t\r\n".includes(text.charAt(offset))) {
      offset++;
    } else {
      const token = enclosedAt(text, offset) ?? plainAt(text, offset);
      tokens.push(token);
      offset = token.end;
    }
  }
  return tokens;
}

/** Whether a token is this keyword or symbol, and not a string or a name that spells it. */
export function spells(token: Token | undefined, text: string): boolean {
  return (token?.kind === "word" || token?.kind === "symbol") && token.value === text;
}
