import { statementsOf } from "./statements";
import { tokenize } from "./tokens";

const LEFT_OUT = "/* A statement with a password was not kept. */";

/** It goes by the words alone, so that it also finds what is misspelt, half typed or commented out. */
function holdsPassword(text: string): boolean {
  const bare = tokenize(text)
    .filter(({ kind }) => kind !== "comment")
    .map(({ value }) => value);
  return [text, bare.join(" ")].some((form) => {
    const role = form.search(/\b(?:create|alter)\s+(?:role|user)\b/i);
    if (role >= 0 && /password/i.test(form.slice(role))) return true;
    return /\bwith\s+(?:hashed\s+)?password\b|\bwith\s+(?:login|superuser)\b[^;]*password|^\W*login\s+\S+\s+['"$]/im.test(
      form,
    );
  });
}

/** A script with a comment in place of each statement, or run of comments, that holds a password. */
export function withoutPasswords(text: string): string {
  if (!/password|login/i.test(text)) return text;
  const cuts = statementsOf(text).flatMap(({ start, end }) => [start, end]);
  const pieces = [0, ...cuts].map((start, index) => text.slice(start, cuts[index]));
  const first = pieces.findIndex(holdsPassword);
  // With a quote left open, nobody can tell where the password ends.
  const known = first >= 0 && tokenize(text).at(-1)?.unclosed ? pieces.slice(0, first + 1) : pieces;
  const margins = (piece: string) => [
    piece.slice(0, piece.length - piece.trimStart().length),
    piece.slice(piece.trimEnd().length),
  ];
  return known
    .map((piece) => (holdsPassword(piece) ? margins(piece).join(LEFT_OUT) : piece))
    .join("");
}
