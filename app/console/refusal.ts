import type { Span } from "./editing";
import { parse } from "./parse";
import { statementsOf } from "./statements";
import type { Token } from "./tokens";

/** How Cassandra's messages name the culprit, the most telling first. */
const CULPRITS = [
  /Invalid \w+ constant \((.*)\) for/s,
  /(?:Undefined column name|Unknown identifier|Invalid identifier|PRIMARY KEY part) ("(?:[^"]|"")+"|\w+)/,
  /Unknown (?:field|function|type|property|column|definition|option) '?(?:\w+\.)?("(?:[^"]|"")+"|\w+)/,
  /(?:keyspace|table|type|index|view) '?(?:\w+\.)?(\w+)'? (?:does not|doesn't|already) exist/i,
  /(?:unconfigured table|existing (?:table|keyspace)) "?(?:\w+\.)?(\w+)/,
  /'([^']+)'/,
  /"([^"]+)"/,
  /\bcolumn (\w+)/i,
];

function culprit(tokens: readonly Token[], message: string): Token | undefined {
  for (const pattern of CULPRITS) {
    const name = pattern.exec(message)?.[1];
    const forms = [name, name?.replace(/^-/, ""), name?.slice(1, -1).replaceAll('""', '"')];
    const spellings = name?.startsWith('"') ? forms : forms.slice(0, 2);
    const alike = tokens.filter(
      ({ kind, value }) => kind !== "symbol" && spellings.includes(value),
    );
    const isValue = pattern === CULPRITS[0];
    const token =
      alike.find(({ kind }) => isValue !== (kind === "word" || kind === "quoted")) ?? alike[0];
    if (token) return token;
  }
  return undefined;
}

/** The part of a statement that the server's error is about, or else all of it. */
export function placeOfRefusal(cql: string, message: string): Span {
  const tokens = statementsOf(cql).flatMap((statement) => statement.tokens);
  const { accesses, error } = parse(tokens);
  const [, line, column] = /^line (\d+):(-?\d+) /.exec(message) ?? [];
  let found: Span | undefined;
  if (line) {
    const lines = cql.split("\n").slice(0, Number(line) - 1);
    const offset = lines.reduce((sum, one) => sum + one.length + 1, Number(column));
    // At the end of the text, the server gives line 0.
    found =
      line === "0"
        ? (error ?? tokens.at(-1))
        : (tokens.find(({ end }) => end > offset) ?? tokens.at(-1));
  } else if (/^No keyspace has been specified/.test(message)) {
    found = accesses.find(({ table }) => table && !table.keyspace)?.table;
  } else if (/use ALLOW FILTERING|^Some (?:partition|clustering) key/.test(message)) {
    found = accesses.length === 1 ? accesses[0]?.where : undefined;
  } else {
    found = culprit(tokens, message);
  }
  return { start: found?.start ?? 0, end: found?.end ?? cql.length };
}
