import { type Access, select } from "./data-statements";
import type { Span } from "./editing";
import type { Name, Reader, TableName } from "./reader";
import { expression, type } from "./terms";
import { spells } from "./tokens";

export interface ColumnDefinition extends Name {
  readonly type: Span;
  readonly static: boolean;
  /** A mask or a constraint. */
  readonly more?: Span;
}

export interface Key extends Span {
  readonly partition: readonly Name[];
  readonly clustering: readonly Name[];
}

export interface TableOption extends Name {
  readonly value?: Span;
  /** Only of CLUSTERING ORDER BY. */
  readonly order?: readonly (Name & { readonly descending: boolean })[];
}

export interface TableDefinition {
  readonly name: TableName;
  readonly columns: readonly ColumnDefinition[];
  /** A table must have one, which is for its reader to say. */
  readonly keys: readonly Key[];
  readonly options: readonly TableOption[];
}

const TABLE_OPTIONS = [
  "bloom_filter_fp_chance",
  "caching",
  "comment",
  "compaction",
  "compression",
  "default_time_to_live",
  "gc_grace_seconds",
  "speculative_retry",
];
const KEYSPACE_OPTIONS = ["replication", "durable_writes"];

function options(reader: Reader, offered: readonly string[]): TableOption[] {
  return reader.list((): TableOption => {
    const from = reader.position;
    if (reader.skips("compact")) {
      reader.expect("storage");
      return { ...reader.since(from), name: "compact storage" };
    }
    if (offered === TABLE_OPTIONS && reader.takes("clustering order by (")) {
      const order = reader.until(")", () => ({
        ...reader.name("column"),
        descending: !reader.takes("asc") && reader.takes("desc"),
      }));
      return { ...reader.since(from), name: "clustering order", order };
    }
    for (const text of offered) reader.want({ text });
    const name = reader.name("new");
    reader.expect("=");
    const value = reader.position;
    if (reader.isName()) reader.position++;
    else expression(reader);
    return { ...name, value: reader.since(value) };
  }, "and");
}

function key(reader: Reader): Key {
  const from = reader.position - 2;
  const column = () => reader.name("column");
  reader.expect("(");
  const partition = reader.takes("(") ? reader.until(")", column) : [column()];
  const clustering = reader.takes(",") ? reader.list(column) : [];
  reader.expect(")");
  return { ...reader.since(from), partition, clustering };
}

function mask(reader: Reader): void {
  reader.expect("with");
  if (!reader.takes("default")) expression(reader);
}

function column(reader: Reader, keys: Key[] = []): ColumnDefinition {
  const name = reader.name("new");
  const declared = { ...name, type: type(reader), static: reader.takes("static") };
  const from = reader.position;
  if (reader.skips("masked")) mask(reader);
  if (reader.skips("not")) reader.expect("null");
  const more = reader.position > from ? reader.since(from) : undefined;
  if (reader.takes("primary key")) {
    keys.push({ ...reader.since(reader.position - 2), partition: [name], clustering: [] });
  }
  const check = reader.position;
  if (!reader.skips("check")) return { ...declared, more };
  for (let depth = 0; reader.peek(); reader.position++) {
    if (depth === 0 && [",", ")"].some((end) => spells(reader.peek(), end))) break;
    depth += Number(spells(reader.peek(), "(")) - Number(spells(reader.peek(), ")"));
  }
  return { ...declared, more: reader.since(check) };
}

/** Cassandra lets a comma be followed by nothing. */
function definitions(reader: Reader, item: () => unknown): void {
  reader.expect("(");
  item();
  while (reader.expect(",", ")") === ",") {
    if (![",", ")"].some((next) => spells(reader.peek(), next))) item();
  }
}

function createTable(reader: Reader, access: Access): TableDefinition | undefined {
  const name = reader.qualified("new");
  if (reader.skips("like")) return void reader.rest();
  const columns: ColumnDefinition[] = [];
  const keys: Key[] = [];
  definitions(reader, () => {
    if (reader.takes("primary key")) return void keys.push(key(reader));
    const defined = column(reader, keys);
    columns.push(defined);
    access.columns.push(defined);
  });
  return {
    name,
    columns,
    keys,
    options: reader.takes("with") ? options(reader, TABLE_OPTIONS) : [],
  };
}

function createIndex(reader: Reader, access: Access): void {
  if (!reader.takes("on")) {
    reader.qualified("new");
    reader.expect("on");
  }
  access.table = reader.qualified("table");
  reader.expect("(");
  const target = (): void => {
    const wraps = ["keys", "values", "entries", "full"].some((word) => spells(reader.peek(), word));
    if (wraps && spells(reader.peek(1), "(")) reader.position++;
    if (reader.skips("(")) reader.nested(() => reader.until(")", target));
    else access.columns.push(reader.name("column"));
  };
  reader.until(")", target);
  if (reader.takes("using")) expression(reader);
  if (reader.takes("with")) options(reader, ["options"]);
}

const ROLE_THINGS = ["role", "user"];
const CODE_THINGS = ["function", "aggregate", "trigger"];
const SCHEMA_THINGS = ["table", "keyspace", "type", "materialized view"];
const OLD_WORDS: Readonly<Record<string, string>> = { columnfamily: "table", schema: "keyspace" };

/** Gives nothing for a thing that only some servers have, whose statement is then left unread. */
function thing(reader: Reader, things: readonly string[]): string | undefined {
  const old = Object.keys(OLD_WORDS).find((word) => reader.skips(word));
  if (old) return OLD_WORDS[old];
  if (!["identity", "service", "service_level", "search"].some((word) => reader.skips(word))) {
    return reader.expect(...things);
  }
  return void reader.rest();
}

export function create(reader: Reader, access: Access): TableDefinition | undefined {
  const things = [...SCHEMA_THINGS, "index", "custom index", ...ROLE_THINGS, ...CODE_THINGS];
  const made = thing(reader, [...things, "or replace"]);
  if (!made) return undefined;
  reader.takes("if not exists");
  if (made === "table") return createTable(reader, access);
  if (made === "keyspace") {
    reader.name("new");
    reader.expect("with");
    options(reader, KEYSPACE_OPTIONS);
  } else if (made === "type") {
    reader.qualified("new");
    definitions(reader, () => column(reader));
  } else if (made.endsWith("index")) {
    createIndex(reader, access);
  } else if (made === "materialized view") {
    reader.qualified("new");
    reader.expect("as select");
    select(reader, access);
    reader.expect("primary key");
    key(reader);
    if (reader.takes("with")) options(reader, TABLE_OPTIONS);
  } else {
    reader.rest();
  }
  return undefined;
}

export function alter(reader: Reader, access: Access): void {
  const changed = thing(reader, [...SCHEMA_THINGS, ...ROLE_THINGS]);
  if (!changed || ROLE_THINGS.includes(changed)) return reader.rest();
  reader.takes("if exists");
  if (changed === "keyspace") {
    reader.name("keyspace");
    reader.expect("with");
    return void options(reader, KEYSPACE_OPTIONS);
  }
  const name = reader.qualified(changed === "type" ? "type" : "table");
  if (changed !== "type") access.table = name;
  const old = () => access.columns.push(reader.name("column"));
  const several = (item: () => unknown) =>
    reader.takes("(") ? reader.until(")", item) : reader.list(item);
  switch (reader.expect("add", "drop", "rename", "alter", "with")) {
    case "add":
      reader.takes("if not exists");
      return void several(() => column(reader));
    case "drop":
      if (spells(reader.peek(), "compact") && spells(reader.peek(1), "storage"))
        return reader.rest();
      reader.takes("if exists");
      several(old);
      if (reader.takes("using timestamp")) expression(reader);
      return;
    case "rename":
      reader.takes("if exists");
      return void reader.list(() => [old(), reader.expect("to"), reader.name("new")], "and");
    case "alter":
      reader.takes("if exists");
      old();
      return reader.rest();
    default:
      options(reader, TABLE_OPTIONS);
  }
}

export function drop(reader: Reader, access: Access): void {
  const dropped = thing(reader, [...SCHEMA_THINGS, "index", ...ROLE_THINGS, ...CODE_THINGS]);
  if (!dropped) return;
  reader.takes("if exists");
  if (dropped === "keyspace") reader.name("keyspace");
  else if (dropped === "type") reader.qualified("type");
  else if (dropped === "index") reader.qualified("new");
  else if (SCHEMA_THINGS.includes(dropped)) access.table = reader.qualified("table");
  else reader.rest();
}
