import type { Span } from "./editing";
import type { Name, Reader, TableName } from "./reader";
import { type Relation, expression, members, relation } from "./terms";
import { spells } from "./tokens";

/** What one statement, or one part of a batch, does with a table. It fills as far as reading gets. */
export interface Access {
  readonly verb: "select" | "insert" | "update" | "delete" | "other";
  table?: TableName;
  /** Those that it names outside its WHERE. */
  readonly columns: Name[];
  readonly relations: Relation[];
  /** The clause that reading has got to, where that narrows which columns may be named. */
  clause?: "where" | "order";
  where?: Span;
  filtering?: Span;
  limited?: boolean;
  /** An INSERT of JSON, or a search for the nearest vectors: neither names its key. */
  keyless?: boolean;
}

/** Starts an access, and adds it to those of the statement. */
export type Begin = (verb: Access["verb"]) => Access;

export function select(reader: Reader, access: Access): void {
  const seen = (column: Name) => void access.columns.push(column);
  const selection = (...modifiers: string[]) =>
    reader.attempt(() => {
      access.columns.length = 0;
      if (!modifiers.every((word) => reader.takes(word))) return false;
      if (!reader.takes("*")) {
        reader.list(() => {
          expression(reader, seen);
          if (reader.takes("as")) reader.name("new");
        });
      }
      return reader.takes("from");
    });
  // Both words may also be the names of columns.
  const forms = [["json", "distinct"], ["json"], ["distinct"], []];
  if (!forms.some((modifiers) => selection(...modifiers))) reader.stuck();
  access.table = reader.qualified("table");
  if (reader.takes("where")) where(reader, access);
  if (reader.takes("group by")) reader.list(() => expression(reader, seen));
  if (reader.takes("order by")) {
    access.clause = "order";
    reader.list(() => {
      seen(reader.name("column"));
      if (reader.takes("ann of")) {
        access.keyless = true;
        expression(reader);
      }
      if (!reader.takes("asc")) reader.takes("desc");
    });
  }
  if (reader.takes("per partition limit")) expression(reader);
  access.limited = reader.takes("limit");
  if (access.limited) expression(reader);
  const from = reader.position;
  if (reader.takes("allow filtering")) access.filtering = reader.since(from);
  if (["with", "bypass", "using"].some((word) => reader.skips(word))) reader.rest();
}

function where(reader: Reader, access: Access): void {
  const from = reader.position - 1;
  access.clause = "where";
  reader.list(() => access.relations.push(relation(reader)), "and");
  access.where = reader.since(from);
  access.clause = undefined;
}

function using(reader: Reader): void {
  if (!reader.takes("using")) return;
  reader.list(() => {
    if (!reader.skips("timeout")) reader.expect("ttl", "timestamp");
    expression(reader);
  }, "and");
}

function conditions(reader: Reader, access: Access): void {
  if (!reader.takes("if")) return;
  // A column may be named "exists" too.
  const isBare = reader.peek(1)?.kind !== "symbol" || spells(reader.peek(1), ";");
  if (isBare && !spells(reader.peek(1), "in") && reader.takes("exists")) return;
  reader.list(() => access.columns.push(...relation(reader).columns), "and");
}

function insert(reader: Reader, access: Access): void {
  access.table = reader.qualified("table");
  if (reader.expect("(", "json") === "json") {
    access.keyless = true;
    expression(reader);
    if (reader.takes("default")) reader.expect("null", "unset");
  } else {
    reader.list(() => access.columns.push(reader.name("column")));
    reader.expect(")");
    reader.expect("values (");
    reader.list(() => expression(reader));
    reader.expect(")");
  }
  reader.takes("if not exists");
  using(reader);
}

function update(reader: Reader, access: Access): void {
  access.table = reader.qualified("table");
  using(reader);
  reader.expect("set");
  reader.list(() => {
    const column = reader.name("column");
    access.columns.push(column);
    members(reader);
    reader.expect("=", "+=", "-=");
    // The only column that a new value may name is the one that it is for.
    const own = reader.tokens.slice(reader.position, nextAssignment(reader));
    const isRelative = own.some(({ kind, value }) => kind !== "string" && value === column.name);
    expression(reader, isRelative ? () => {} : undefined);
    // Cassandra reads the minus of `n = n -1` as a part of the number, and so does without it.
    if (isRelative && reader.peek()?.kind === "constant") reader.position++;
  });
  reader.expect("where");
  where(reader, access);
  conditions(reader, access);
}

function nextAssignment({ tokens, position }: Reader): number {
  let end = position;
  while (end < tokens.length && !["=", "where"].some((text) => spells(tokens[end], text))) end++;
  return end;
}

function remove(reader: Reader, access: Access): void {
  if (!reader.takes("from")) {
    reader.list(() => {
      access.columns.push(reader.name("column"));
      members(reader);
    });
    reader.expect("from");
  }
  access.table = reader.qualified("table");
  using(reader);
  reader.expect("where");
  where(reader, access);
  conditions(reader, access);
}

/** Reads an INSERT, UPDATE or DELETE, if one is next. */
export function write(reader: Reader, begin: Begin): boolean {
  if (reader.takes("insert into")) insert(reader, begin("insert"));
  else if (reader.takes("update")) update(reader, begin("update"));
  else if (reader.takes("delete")) remove(reader, begin("delete"));
  else return false;
  return true;
}

export function batch(reader: Reader, begin: Begin): void {
  if (reader.skips("transaction")) return reader.rest();
  reader.expect("batch", "unlogged batch", "counter batch");
  using(reader);
  while (write(reader, begin)) reader.takes(";");
  reader.expect("apply batch");
}
