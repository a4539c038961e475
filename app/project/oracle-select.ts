/** Decides whether a source's `query` is one SELECT that does nothing but read. */

export interface Select {
  /** Without the `;` or `/` that tools put after it. */
  readonly text: string;
  readonly refusal?: string;
}

const TOKEN = new RegExp(
  [
    /(?<skipped>\s+|--[^\n]*|\/\*.*?\*\/)/,
    /(?<literal>n?q'(?:\[.*?\]|\{.*?\}|\(.*?\)|<.*?>|(?<mark>[^\s[{(<]).*?\k<mark>)'|'[^']*')/,
    /"(?<quoted>[^"]*)"/,
    /(?<unclosed>n?q'|['"]|\/\*)/,
    // A number is a token of its own, since Oracle reads 1FOR as two.
    /\d+/,
    /[\p{L}_][\p{L}\p{M}\d_$#]*|./u,
  ]
    .map((part) => part.source)
    .join("|"),
  "gisu",
);

/** Each is tried on the statement's tokens in upper case, with one space around each. */
const REFUSALS: readonly (readonly [RegExp, string])[] = [
  [/^(?!( \()* (SELECT|WITH) )/, "must be a SELECT"],
  [/ WITH (FUNCTION|PROCEDURE) (?!AS )/, "must not hold PL/SQL"],
  [/ ; /, "must be one statement"],
  [/ [DEF]?FOR UPDATE /, "must not lock rows with FOR UPDATE"],
  [/ \. NEXTVAL /, "must not advance a sequence with NEXTVAL"],
  [/ @ /, "must not use a database link: put it in a view, or add a connection to that database"],
  [
    / (?!DBMS_LOB \. (SUBSTR|INSTR|GETLENGTH|COMPARE) )(DBMS|UTL|OWA|APEX|CTX)_\S+ \. /,
    "must not call Oracle's packages, which can reach files and the network: put the call in a view",
  ],
  [
    / (\w*URITYPE|URIFACTORY) [(.] | (BFILENAME|EXTERNAL( MODIFY)?) \( /,
    "must not reach a file or an address: put that in a view",
  ],
];

export function readSelect(query: string): Select {
  const tokens = [...query.matchAll(TOKEN)].filter((token) => !token.groups?.skipped);
  while (/^[;/]$/.test(tokens.at(-1)?.[0] ?? "")) tokens.pop();
  const last = tokens.at(-1);
  const text = query.slice(0, last ? last.index + last[0].length : 0).trim();
  return { text, refusal: refusalOf(text, tokens) };
}

function refusalOf(text: string, tokens: readonly RegExpMatchArray[]): string | undefined {
  // Oracle and this reader might disagree on whether one of these ends a comment.
  if (/\0|\r(?!\n)/.test(text)) return "must not hold control characters";
  if (tokens.some((token) => token.groups?.unclosed))
    return "has a quote or comment without its end";
  // The statement is read inside parentheses, which it must not be able to close.
  let depth = 0;
  const escapes = tokens.some(
    ([token]) => (depth += Number(token === "(") - Number(token === ")")) < 0,
  );
  if (escapes || depth > 0) return "has parentheses that do not match";
  const words = tokens.map(({ 0: token, groups }) =>
    groups?.literal ? "'" : (groups?.quoted?.replace(/[^\w$#]/g, "_") ?? token).toUpperCase(),
  );
  const spaced = ` ${words.join(" ")} `;
  return REFUSALS.find(([sign]) => sign.test(spaced))?.[1];
}
