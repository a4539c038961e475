import { Failure } from "../failure";

/** SQL as nested tokens: enough to find its clauses, and to write it again as it was. */

export interface Token {
  readonly kind: "word" | "quoted" | "string" | "number" | "bind" | "sign";
  readonly text: string;
  /** The spaces and comments in front of it. */
  readonly before: string;
  readonly start: number;
}

/** What stands between two parentheses. */
export interface Group {
  readonly kind: "group";
  readonly pieces: readonly Piece[];
  readonly before: string;
}

export type Piece = Token | Group;

const GAP = String.raw`(?:\s+|--.*|/\*[^]*?\*/)*`;
const FORMS = {
  string: String.raw`[nN]?[qQ]'(?:\[[^]*?\]|\{[^]*?\}|\([^]*?\)|<[^]*?>|(?<mark>[^\s[{(<])[^]*?\k<mark>)'|[eE]'(?:[^'\\]|\\[^]|'')*'|[nN]?'(?:[^']|'')*'|\$\$[^]*?\$\$`,
  quoted: String.raw`"(?:[^"]|"")*"`,
  word: String.raw`[\p{L}_][\p{L}\p{M}\d_$#]*`,
  number: String.raw`(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?`,
  // A colon straight after a value belongs to a slice or a struct.
  bind: String.raw`(?<![\w'"\])]):[\p{L}\d_][\p{L}\d_$#]*|\$\w+|\?`,
  sign: String.raw`\(\s*\+\s*\)|::|[<>^!]=|<>|[^]`,
} as const;
const KINDS = Object.keys(FORMS) as Token["kind"][];
const TOKEN = new RegExp(
  `(?<before>${GAP})(?:${KINDS.map((kind) => `(?<${kind}>${FORMS[kind]})`).join("|")}|$)`,
  "guy",
);

export function tokensOf(sql: string): Token[] {
  return [...sql.matchAll(TOKEN)].flatMap(({ groups = {}, index }) => {
    const kind = KINDS.find((one) => groups[one] !== undefined);
    const before = groups.before ?? "";
    return kind ? [{ kind, text: groups[kind] ?? "", before, start: index + before.length }] : [];
  });
}

/** Whatever reads the pieces calls itself for each level. */
const DEEPEST = 200;

export function piecesOf(sql: string): Piece[] {
  const open: { pieces: Piece[]; before: string }[] = [];
  let pieces: Piece[] = [];
  for (const token of tokensOf(sql)) {
    if (is(token, "'", '"'))
      throw new Failure("expression", `The query has a ${token.text} that is never closed.`);
    if (is(token, "(")) {
      if (open.push({ pieces, before: token.before }) > DEEPEST) {
        throw new Failure("expression", `The query's parentheses are more than ${DEEPEST} deep.`);
      }
      pieces = [];
    } else if (is(token, ")")) {
      const outer = open.pop();
      if (!outer) throw new Failure("expression", "The query has a ) that nothing opens.");
      outer.pieces.push({ kind: "group", pieces, before: outer.before });
      pieces = outer.pieces;
    } else {
      pieces.push(token);
    }
  }
  if (open.length > 0) throw new Failure("expression", "The query has a ( that is never closed.");
  return pieces;
}

/** Each comment becomes a space, so that no piece that is moved can end up inside one. */
export function textOf(pieces: readonly Piece[]): string {
  const text = (piece: Piece) =>
    piece.kind === "group" ? `(${textOf(piece.pieces)})` : piece.text;
  return pieces
    .map((piece) => (piece.before.trim() ? " " : piece.before) + text(piece))
    .join("")
    .trim();
}

/** Whether a piece is one of these signs or keywords, which are given in capitals. */
export function is(piece: Piece | undefined, ...texts: readonly string[]): boolean {
  return (
    (piece?.kind === "word" || piece?.kind === "sign") && texts.includes(piece.text.toUpperCase())
  );
}

/** The name that a piece is, without its quotes. */
export function nameIn(piece: Piece | undefined): string | undefined {
  if (piece?.kind === "quoted") return piece.text.slice(1, -1).replaceAll('""', '"');
  return piece?.kind === "word" ? piece.text : undefined;
}

export function splitAt(pieces: readonly Piece[], separator: string): Piece[][] {
  const parts: Piece[][] = [[]];
  for (const piece of pieces) {
    if (is(piece, separator)) parts.push([]);
    else parts.at(-1)?.push(piece);
  }
  return parts;
}

export function flattened(pieces: readonly Piece[]): Token[] {
  return pieces.flatMap((piece) => (piece.kind === "group" ? flattened(piece.pieces) : [piece]));
}

const CLAUSES = [
  "SELECT",
  "FROM",
  "WHERE",
  "HAVING",
  "QUALIFY",
  "WINDOW",
  "LIMIT",
  "OFFSET",
  "FETCH",
];
export const SET_OPERATORS = ["UNION", "INTERSECT", "EXCEPT", "MINUS"];

export interface Clause {
  /** Its first word in capitals, or nothing for what stands before any clause. */
  readonly keyword: string;
  readonly head: readonly Piece[];
  readonly body: Piece[];
}

/** The clauses of one level. The arguments of `EXTRACT(x FROM y)` have none. */
export function clausesOf(pieces: readonly Piece[]): Clause[] {
  const clauses: Clause[] = [{ keyword: "", head: [], body: [] }];
  const statement = is(pieces[0], "FROM") || pieces.some((piece) => is(piece, "SELECT"));
  for (const [index, piece] of pieces.entries()) {
    const [last, next] = [pieces[index - 1], pieces[index + 1]];
    const starts =
      (is(piece, ...CLAUSES, ...SET_OPERATORS) && !is(last, ".", "DISTINCT")) ||
      (is(piece, "GROUP", "ORDER", "CONNECT") && is(next, "BY"));
    if (statement && starts && piece.kind === "word") {
      clauses.push({ keyword: piece.text.toUpperCase(), head: [piece], body: [] });
    } else {
      clauses.at(-1)?.body.push(piece);
    }
  }
  return clauses;
}
