import { sameName } from "../names";
import { selectInDuckDb, selectsOf } from "./oracle-clauses";
import { callInDuckDb } from "./oracle-functions";
import { type Piece, type Token, clausesOf, is, piecesOf, splitAt, textOf } from "./tokens";

export interface DuckDbSql {
  readonly sql: string;
  /** Each parameter as it was written, in order. The first has become `$1`, and so on. */
  readonly binds: readonly string[];
}

const SPELLINGS: Readonly<Record<string, string>> = {
  SYSDATE: "now()",
  SYSTIMESTAMP: "now()",
  "^=": "<>",
};

/** Writes Oracle's spellings as DuckDB's, and leaves all else as it is. It does not vet the SQL. */
export function inDuckDb(sql: string): DuckDbSql {
  const binds: string[] = [];

  function spelled(token: Token): string {
    const { kind, text } = token;
    if (kind === "bind") {
      const known = text === "?" ? -1 : binds.findIndex((b) => sameName(b, text));
      return `$${known < 0 ? binds.push(text) : known + 1}`;
    }
    if (kind === "string") {
      const [, inner] = /^n?q'.([^]*).'$/i.exec(text) ?? [];
      return inner === undefined ? text.replace(/^n/i, "") : `'${inner.replaceAll("'", "''")}'`;
    }
    if (kind === "word" && text.includes("#")) return `"${text}"`;
    return SPELLINGS[text.toUpperCase()] ?? text;
  }

  function level(pieces: readonly Piece[]): Piece[] {
    const done: Piece[] = [];
    for (const piece of pieces) {
      if (piece.kind !== "group") {
        done.push({ ...piece, text: spelled(piece) });
        continue;
      }
      const inner = level(piece.pieces);
      const name = done.at(-1);
      const call =
        name?.kind === "word" &&
        !is(done.at(-2), ".") &&
        callInDuckDb(name.text.toUpperCase(), splitAt(inner, ",").map(textOf));
      if (call) done.splice(-1, 1, ...spaced(piecesOf(call), name.before));
      else done.push({ ...piece, pieces: inner });
    }
    const clauses = clausesOf(done);
    if (clauses.length === 1) return done;
    const selects = selectsOf(clauses);
    return piecesOf(selects.map((one) => selectInDuckDb(one, selects.length === 1)).join(" "));
  }

  const statements = splitAt(piecesOf(sql), ";").filter((pieces) => pieces.length > 0);
  return { sql: statements.map((pieces) => textOf(level(pieces))).join("; "), binds };
}

function spaced(pieces: readonly Piece[], before: string): Piece[] {
  return pieces.map((piece, index) => (index === 0 ? { ...piece, before } : piece));
}
