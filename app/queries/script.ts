import { freeName } from "../model/naming";
import { type Token, is, tokensOf } from "./tokens";

export interface NamedSql {
  readonly name: string;
  readonly sql: string;
}

const LONGEST_NAME = 80;

/** The last comment on a line of its own before a statement, with or without `name:` in it. */
function titleIn(gap: string, first: boolean): string | undefined {
  const own = first ? gap : gap.replace(/^.*/, "");
  const comments = [...own.matchAll(/--(.*)|\/\*([^]*?)\*\//g)].map(([, line, block]) =>
    (line ?? block ?? "").trim(),
  );
  const title =
    comments.find((one) => /^name:/i.test(one)) ??
    comments.findLast((one) => /[\p{L}\d]/u.test(one));
  return (
    title
      ?.replace(/^name:/i, "")
      .split("\n")[0]
      ?.trim()
      .slice(0, LONGEST_NAME) || undefined
  );
}

/** Splits a file at each semicolon, and at each slash alone on a line. A comment names the query after it. */
export function queriesIn(script: string, taken: readonly string[] = []): NamedSql[] {
  const tokens = tokensOf(script);
  const ends = (token: Token, next: Token | undefined) =>
    is(token, ";") ||
    (is(token, "/") && /\n$/.test(token.before) && (!next || /^[ \t\r]*\n/.test(next.before)));
  const statements: Token[][] = [[]];
  for (const [index, token] of tokens.entries()) {
    if (ends(token, tokens[index + 1])) statements.push([]);
    else statements.at(-1)?.push(token);
  }

  const names = [...taken];
  return statements.flatMap((own) => {
    const [first, last] = [own[0], own.at(-1)];
    if (!first || !last) return [];
    const title = titleIn(first.before, first === tokens[0]);
    const name = title && title !== "__proto__" ? freeName(title, names) : nextQueryName(names);
    names.push(name);
    return [{ name, sql: script.slice(first.start, last.start + last.text.length) }];
  });
}

export function nextQueryName(taken: readonly string[]): string {
  let number = taken.length + 1;
  while (taken.includes(`Q${number}`)) number++;
  return `Q${number}`;
}
