import { Failure } from "../failure";
import { mentionAt } from "./table-names";
import {
  type Clause,
  type Piece,
  SET_OPERATORS,
  flattened,
  is,
  nameIn,
  splitAt,
  textOf,
} from "./tokens";

/** Oracle's spellings that reach across the clauses of one SELECT: `(+)` and ROWNUM. */

const isMark = (piece: Piece) => piece.kind === "sign" && piece.text.startsWith("(");
const AGGREGATES = ["COUNT", "SUM", "AVG", "MIN", "MAX"];

function refusal(message: string, hint: string): Failure {
  return new Failure("expression", message, { hint });
}

/** The conditions between the ANDs of a WHERE clause. With an OR beside them, it is one. */
function conditionsOf(pieces: readonly Piece[]): Piece[][] {
  const conditions: Piece[][] = [[]];
  let [cases, between] = [0, false];
  for (const piece of pieces) {
    cases += Number(is(piece, "CASE")) - Number(is(piece, "END"));
    if (cases === 0 && is(piece, "OR")) return [[...pieces]];
    if (cases === 0 && is(piece, "AND") && !between) conditions.push([]);
    else conditions.at(-1)?.push(piece);
    if (cases === 0 && is(piece, "BETWEEN", "AND")) between = is(piece, "BETWEEN");
  }
  return conditions.flatMap((condition) => {
    const [only, more] = condition;
    const inner = only?.kind === "group" && !more ? conditionsOf(only.pieces) : [];
    return inner.length > 1 ? inner : [condition];
  });
}

function unmarked(pieces: readonly Piece[]): Piece[] {
  return pieces
    .filter((piece) => !isMark(piece))
    .map((piece) =>
      piece.kind === "group" ? { ...piece, pieces: unmarked(piece.pieces) } : piece,
    );
}

/** The tables that a condition names, and the one that its `(+)` makes optional. */
function tablesIn(condition: readonly Piece[]) {
  const tokens = flattened(condition);
  const tableBefore = (dot: number) =>
    is(tokens[dot], ".") ? nameIn(tokens[dot - 1])?.toLowerCase() : undefined;
  const marked = new Set(tokens.flatMap((token, i) => (isMark(token) ? [tableBefore(i - 2)] : [])));
  if (marked.size > 1 || marked.has(undefined)) {
    throw refusal(
      `In ${textOf(condition)}, Widerow cannot tell which table (+) makes optional.`,
      "Put the table's name before each column, and (+) after the columns of one table only.",
    );
  }
  return { optional: [...marked][0], named: tokens.flatMap((_, i) => tableBefore(i) ?? []) };
}

function withLeftJoins(from: readonly Piece[], marked: readonly Piece[][]): string {
  const conditions = marked.map((one) => ({ ...tablesIn(one), text: textOf(unmarked(one)) }));
  const tables = splitAt(from, ",").map((pieces) => {
    const mention = mentionAt(pieces);
    const name = (mention?.alias ?? mention?.path.at(-1) ?? nameIn(pieces.at(-1)))?.toLowerCase();
    return { name, text: textOf(pieces), on: conditions.filter((c) => c.optional === name) };
  });
  const stray = conditions.find(({ optional }) => tables.every(({ name }) => name !== optional));
  if (stray || from.some((piece) => is(piece, "JOIN"))) {
    throw refusal(
      `(+) needs ${stray?.optional ?? "its tables"} in a FROM clause of commas alone.`,
      "Write a LEFT JOIN instead.",
    );
  }

  let waiting = tables.filter(({ on }) => on.length > 0);
  let text = tables
    .flatMap((table) => (table.on.length > 0 ? [] : table.text))
    .join(" CROSS JOIN ");
  while (waiting.length > 0) {
    const needs = (name: string, own?: string) =>
      name !== own && waiting.some((t) => t.name === name);
    const next = waiting.find(
      ({ name, on }) => !on.some((c) => c.named.some((n) => needs(n, name))),
    );
    if (!next || !text) {
      throw refusal(
        "The (+) marks make tables optional to each other.",
        "Leave one table without.",
      );
    }
    text += ` LEFT JOIN ${next.text} ON ${next.on.map((one) => one.text).join(" AND ")}`;
    waiting = waiting.filter((table) => table !== next);
  }
  return text;
}

function limitOf(condition: readonly Piece[], clauses: readonly Clause[]): string {
  const reversed = !is(condition[0], "ROWNUM");
  const [rownum, sign, count, more] = reversed ? [...condition].reverse() : condition;
  const digits = count?.kind === "number" && /^\d+$/.test(count.text) ? BigInt(count.text) : 0n;
  const limit =
    is(sign, reversed ? ">=" : "<=") && count
      ? textOf([count])
      : is(sign, reversed ? ">" : "<") && digits > 0n
        ? String(digits - 1n)
        : is(sign, "=") && digits === 1n && "1";
  if (!limit || more || !is(rownum, "ROWNUM")) {
    throw refusal(
      `Widerow cannot read ${textOf(condition)}.`,
      "Write ROWNUM <= n, or FETCH FIRST n ROWS ONLY.",
    );
  }
  const selected = flattened(clauses.find(({ keyword }) => keyword === "SELECT")?.body ?? []);
  const later = clauses.some(({ keyword }) => /^(ORDER|GROUP|HAVING|LIMIT|FETCH)$/.test(keyword));
  if (later || selected.some((token) => is(token, "DISTINCT", ...AGGREGATES))) {
    throw refusal(
      "Oracle applies ROWNUM before it sorts or groups, so this query takes whichever rows come first.",
      "Write FETCH FIRST n ROWS ONLY at the end, or put the query in SELECT * FROM (...) WHERE ROWNUM <= n.",
    );
  }
  return limit;
}

/** DuckDB takes a keyword, such as `day` or `name`, for a column's name only after AS. */
function withAs(item: readonly Piece[]): string {
  const [name, last, third] = [...item].reverse();
  const ends =
    last?.kind === "group" ||
    last?.kind === "string" ||
    is(last, "END") ||
    (nameIn(last) !== undefined &&
      (is(third, ".") || (!third && !is(last, "DISTINCT", "ALL", "NOT"))));
  const unclear = is(name, "END", "ISNULL", "NOTNULL") || item.some((p) => is(p, "INTERVAL", "ON"));
  return name?.kind === "word" && ends && !unclear
    ? `${textOf(item.slice(0, -1))} AS ${name.text}`
    : textOf(item);
}

/** One SELECT, or one side of a UNION, as DuckDB writes it. */
export function selectInDuckDb(clauses: readonly Clause[], alone: boolean): string {
  const bodyOf = (keyword: string) => clauses.find((one) => one.keyword === keyword)?.body ?? [];
  const conditions = conditionsOf(bodyOf("WHERE"));
  const marked = conditions.filter((one) => flattened(one).some(isMark));
  const [counting, ...more] = conditions.filter((one) => one.some((piece) => is(piece, "ROWNUM")));
  const rest = conditions.filter((one) => one !== counting && !marked.includes(one));
  if (more.length > 0 || (counting && !alone)) {
    throw refusal(
      "Widerow reads one ROWNUM <= n, in a query without UNION.",
      "Write FETCH FIRST n ROWS ONLY.",
    );
  }

  const written = clauses.map(({ keyword, head, body }) => {
    if (keyword === "CONNECT") {
      throw refusal(
        "Widerow cannot follow CONNECT BY.",
        "Join the table to itself, once for each level.",
      );
    }
    if (keyword === "FETCH" && body.some((piece) => is(piece, "PERCENT", "TIES"))) {
      throw refusal(
        "Widerow cannot fetch a PERCENT of the rows, or WITH TIES.",
        "Write FETCH FIRST n ROWS ONLY.",
      );
    }
    if (keyword === "SELECT") return `SELECT ${splitAt(body, ",").map(withAs).join(", ")}`;
    if (keyword === "FROM" && marked.length > 0) return `FROM ${withLeftJoins(body, marked)}`;
    if (keyword === "WHERE" && rest.length < conditions.length) {
      return rest.length > 0 ? `WHERE ${rest.map(textOf).join(" AND ")}` : "";
    }
    return keyword === "MINUS" ? "EXCEPT" : textOf([...head, ...body]);
  });
  const limit = counting && `LIMIT ${limitOf(counting, clauses)}`;
  return [...written, limit].filter(Boolean).join(" ");
}

/** The clauses of each SELECT that a set operator joins. */
export function selectsOf(clauses: readonly Clause[]): Clause[][] {
  const selects: Clause[][] = [[]];
  for (const clause of clauses) {
    if (SET_OPERATORS.includes(clause.keyword)) selects.push([]);
    selects.at(-1)?.push(clause);
  }
  return selects;
}
