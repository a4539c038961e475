import { cqlName } from "../cql/type-text";
import { CQL_TYPES } from "../cql/types";
import { type KnownColumn, isSystemKeyspace } from "./catalog";
import type { Completion } from "./editing";
import { FUNCTIONS } from "./functions";
import { RESERVED, TYPE_MAKERS } from "./keywords";
import { type Parsed, parse } from "./parse";
import { Reader, type TableName, type Wanted } from "./reader";
import { type Surroundings, readScript, tableNamed } from "./script";
import { ISO_DURATION, WORD_VALUES } from "./terms";
import { type Token, spells, tokenize } from "./tokens";

/** A name as one would type it: in quotes only where it needs them. */
export function typedName(name: string): string {
  const isValue = WORD_VALUES.test(name) || ISO_DURATION.test(name);
  return /^[a-z][a-z\d_]*$/.test(name) && !RESERVED.has(name) && !isValue ? name : cqlName(name);
}

const ROLE_WORDS: Readonly<Record<KnownColumn["role"], string>> = {
  partition: "partition key",
  clustering: "clustering",
  static: "static",
  regular: "",
};

const REPLICATION = "replication = {'class': 'NetworkTopologyStrategy', 'replication_factor': 1}";

/** What the grammar allows at `offset`, with the names that the schema has for it. */
export function completionsAt(text: string, offset: number, around: Surroundings): Completion[] {
  const typed = tokenize(text.slice(0, offset)).at(-1);
  const touches = typed?.end === offset;
  const inComment = typed?.kind === "comment" && (typed.unclosed || text[typed.start + 1] !== "*");
  if (touches && (inComment || typed.kind === "string" || typed.kind === "constant")) return [];
  const cut = touches && (typed.kind === "word" || typed.kind === "quoted") ? typed.start : offset;

  const script = readScript(text, around.keyspace);
  const last = script.findLast(({ start }) => start < cut);
  const before = last?.tokens.filter(({ end }) => end <= cut) ?? [];
  const isOver = last?.closed
    ? last.end <= cut
    : last?.parsed.command && text.slice(last.end, cut).includes("\n");
  const parsed = parse(isOver ? [] : before);
  const within = {
    ...around,
    keyspace: (isOver && last?.parsed.use) || (last?.keyspace ?? around.keyspace),
  };
  const after = isOver ? [] : (last?.tokens.slice(before.length) ?? []);

  const offered = parsed.next.flatMap((wanted) => offer(wanted, parsed, after, within));
  const order = ["column", "table", "keyspace", "type", "snippet", "keyword", "function"];
  return [...new Map(offered.map((one) => [`${one.kind} ${one.label}`, one])).values()].sort(
    (a, b) => order.indexOf(a.kind) - order.indexOf(b.kind),
  );
}

function named(kind: Completion["kind"], label: string, detail?: string): Completion {
  return { kind, label, insert: typedName(label), detail };
}

function offer(
  wanted: Wanted,
  parsed: Parsed,
  after: readonly Token[],
  around: Surroundings,
): Completion[] {
  if ("value" in wanted)
    return ["null", "true", "false"].map((label) => ({ label, kind: "keyword" }));
  if ("text" in wanted) return keyword(wanted.text);
  const { catalog } = around;
  const home = wanted.keyspace ?? around.keyspace;
  const keyspaces = catalog.keyspaces
    .toSorted((a, b) => Number(isSystemKeyspace(a)) - Number(isSystemKeyspace(b)))
    .map((name) => named("keyspace", name, "keyspace"));
  switch (wanted.naming) {
    case "new":
      return [];
    case "keyspace":
      return keyspaces;
    case "table": {
      const own = catalog.tables.filter(({ keyspace }) => keyspace === home);
      const tables = own.map(({ name }) => named("table", name, home));
      if (wanted.keyspace !== undefined) return tables;
      const others = catalog.tables
        .filter(({ keyspace }) => keyspace !== home && !isSystemKeyspace(keyspace))
        .map(({ keyspace, name }): Completion => ({
          kind: "table",
          label: `${keyspace}.${name}`,
          insert: `${typedName(keyspace)}.${typedName(name)}`,
        }));
      return [...tables, ...others, ...keyspaces];
    }
    case "column":
      return columns(parsed, after, around);
    case "type": {
      const own = catalog.types.filter(({ keyspace }) => keyspace === home);
      const builtIn = wanted.keyspace === undefined ? [...CQL_TYPES, ...TYPE_MAKERS] : [];
      return [
        ...own.map(({ name }) => named("type", name, "user type")),
        ...builtIn.map((label): Completion => ({ label, kind: "type" })),
      ];
    }
    case "function":
      return FUNCTIONS.map(({ name, usage }) => ({ label: name, kind: "function", detail: usage }));
  }
}

function keyword(text: string): Completion[] {
  if (!/^\w/.test(text)) return [];
  if (text === "replication") return [{ label: text, kind: "snippet", insert: REPLICATION }];
  return [{ label: text.replace(/ \($/, "").toUpperCase(), kind: "keyword" }];
}

function columns(
  { accesses }: Parsed,
  after: readonly Token[],
  around: Surroundings,
): Completion[] {
  const access = accesses.at(-1);
  if (!access) return [];
  const table = tableNamed(access.table ?? tableAhead(after), around);
  if (!table)
    return access.verb === "other" ? access.columns.map(({ name }) => named("column", name)) : [];
  const isKey = ({ role }: KnownColumn) => role === "partition" || role === "clustering";
  const used = (list: readonly { name: string }[], one: KnownColumn) =>
    list.some(({ name }) => name === one.name);
  const fits = (column: KnownColumn) => {
    if (access.verb === "insert") return !used(access.columns, column);
    if (access.verb === "select" || access.verb === "other") {
      return access.clause !== "order" || column.role === "clustering" || column.indexed;
    }
    return isKey(column) === (access.clause === "where");
  };
  const given =
    access.clause === "where"
      ? access.relations.filter(({ kind }) => kind === "exact").flatMap((one) => one.columns)
      : [];
  return table.columns
    .filter((column) => fits(column) && !used(given, column))
    .map(({ name, type, role }) =>
      named("column", name, [type, ROLE_WORDS[role]].filter(Boolean).join(", ")),
    );
}

/** In a SELECT or a DELETE, columns come before their table. */
function tableAhead(tokens: readonly Token[]): TableName | undefined {
  const from = tokens.findIndex((token) => spells(token, "from"));
  const reader = new Reader(from < 0 ? [] : tokens.slice(from + 1));
  let table: TableName | undefined;
  reader.attempt(() => Boolean((table = reader.qualified("table"))));
  return table;
}
