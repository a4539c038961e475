import type { Span } from "./editing";
import { CQLSH_COMMANDS, SETTING_COMMANDS } from "./keywords";
import { type Token, spells, tokenize } from "./tokens";

/** It spans its closing semicolon, but no comment around it. */
export interface Statement extends Span {
  /** Without comments and the closing semicolon. */
  readonly tokens: readonly Token[];
  readonly closed: boolean;
}

/** A batch holds semicolons until its last two words. */
function isOpenBlock(tokens: readonly Token[]): boolean {
  if (!spells(tokens[0], "begin")) return false;
  const [verb, noun] = tokens.slice(-2);
  const ends = (a: string, b: string) => spells(verb, a) && spells(noun, b);
  return !ends("apply", "batch") && !ends("commit", "transaction");
}

const LINE_COMMANDS = [...SETTING_COMMANDS, ...CQLSH_COMMANDS.filter((word) => word !== "copy")];

/** The same script is asked about at every move of the cursor. */
let latest: { readonly text: string; readonly statements: readonly Statement[] } | undefined;

/** Splits a script. As in cqlsh, a command such as TRACING also ends with its line. */
export function statementsOf(text: string): readonly Statement[] {
  if (latest?.text !== text) latest = { text, statements: split(text) };
  return latest.statements;
}

function split(text: string): Statement[] {
  const statements: Statement[] = [];
  let tokens: Token[] = [];
  const finish = (semicolon?: Token) => {
    const [first, last] = [tokens[0], semicolon ?? tokens.at(-1)];
    if (first && last) {
      statements.push({ start: first.start, end: last.end, tokens, closed: Boolean(semicolon) });
    }
    tokens = [];
  };
  for (const token of tokenize(text)) {
    if (token.kind === "comment" && !token.unclosed) continue;
    const isCommand = tokens[0]?.kind === "word" && LINE_COMMANDS.includes(tokens[0].value);
    if (isCommand && text.slice(tokens.at(-1)?.end, token.start).includes("\n")) finish();
    if (spells(token, ";") && !isOpenBlock(tokens)) finish(token);
    else tokens.push(token);
  }
  finish();
  return statements;
}

/** The statement that the cursor is in, or else the one that it most plainly belongs to. */
export function statementAt<One extends Span>(
  text: string,
  statements: readonly One[],
  offset: number,
): One | undefined {
  const within = statements.find(({ start, end }) => start <= offset && offset <= end);
  if (within) return within;
  const before = statements.findLast(({ end }) => end < offset);
  const after = statements.find(({ start }) => start > offset);
  if (!before || !after) return before ?? after;
  if (!text.slice(before.end, offset).includes("\n")) return before;
  const lineStart = text.lastIndexOf("\n", offset - 1);
  return /\n[ \t\r]*\n/.test(text.slice(lineStart, after.start)) ? before : after;
}

/** Whether a statement drops or empties something, be it only a column. */
export function destroys(cql: string): boolean {
  return statementsOf(cql).some(({ tokens }) => {
    if (spells(tokens[0], "alter")) return tokens.some((token) => spells(token, "drop"));
    return spells(tokens[0], "drop") || spells(tokens[0], "truncate");
  });
}
