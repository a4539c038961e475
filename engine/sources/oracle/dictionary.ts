import type { Structure } from "../../../app/cql/structure";
import { Failure, certain } from "../../../app/failure";
import { type NamePart, named, splitTableName } from "../../../app/names";
import type { SourceKeys } from "../../../app/report";
import { listed } from "../../../app/words";
import { type Session, oracleName } from "./session";

export interface TableName {
  readonly owner: string;
  readonly table: string;
}

export interface DictionaryColumn {
  readonly name: string;
  /** With its precision where the dictionary includes that, as in `TIMESTAMP(6)`. */
  readonly type: string;
  readonly precision?: number;
  readonly scale?: number;
  /** In characters. */
  readonly length?: number;
  /** That of a vector. */
  readonly structure?: Structure;
}

export const firstColumn = (rows: readonly (string | null)[][]) =>
  rows.map(([value]) => value ?? "");

/** The tables and views of a schema that this account can read. */
export async function contentsOf(session: Session, owner: string) {
  const tables = await session.query(
    `SELECT table_name FROM all_tables
     WHERE owner = :owner AND secondary = 'N' AND nested = 'NO' AND dropped = 'NO'`,
    { owner },
  );
  const views = await session.query("SELECT view_name FROM all_views WHERE owner = :owner", {
    owner,
  });
  return { tables: firstColumn(tables).sort(), views: firstColumn(views).sort() };
}

async function tablesOf(session: Session, owner: string): Promise<string[]> {
  const { tables, views } = await contentsOf(session, owner);
  return [...tables, ...views].sort();
}

/** What a source's `table` must say to mean exactly this table. */
export function locatorOf({ owner, table }: TableName): string {
  const part = (name: string) => (/^[A-Z][A-Z0-9_$#]*$/.test(name) ? name : oracleName(name));
  return `${part(owner)}.${part(table)}`;
}

/** Oracle folds a name to upper case unless it is quoted. */
const folded = ({ text, quoted }: NamePart) => (quoted ? text : text.toUpperCase());

export async function findTable(session: Session, written: string): Promise<TableName> {
  const { schema, table } = certain(splitTableName(written), "a table name");
  const owner = schema
    ? folded(schema)
    : firstColumn(
        await session.query("SELECT SYS_CONTEXT('USERENV', 'CURRENT_SCHEMA') FROM dual"),
      ).join();
  const tables = await tablesOf(session, owner);
  if (tables.includes(folded(table))) return { owner, table: folded(table) };
  const [only, other] = table.quoted ? [] : named(tables, table.text, String);
  if (only && !other) return { owner, table: only };

  const message = `Oracle has no table or view ${owner}.${folded(table)} that this account can read.`;
  const hint =
    tables.length > 0
      ? `In ${owner} it can read: ${listed(tables)}.`
      : `It can read nothing in ${owner}: check the schema's name and the account's grants.`;
  throw new Failure("not-found", message, { hint });
}

export async function columnsOf(session: Session, name: TableName): Promise<DictionaryColumn[]> {
  const rows = await session.query(
    `SELECT column_name, data_type, data_precision, data_scale, char_length FROM all_tab_columns
     WHERE owner = :owner AND table_name = :name ORDER BY column_id`,
    { owner: name.owner, name: name.table },
  );
  return rows.map(([column, type, ...sizes]) => {
    const [precision, scale, length] = sizes.map((size) =>
      size === null ? undefined : Number(size),
    );
    return { name: column ?? "", type: type ?? "", precision, scale, length };
  });
}

export async function keysOf(session: Session, name: TableName): Promise<SourceKeys> {
  const rows = await session.query(
    `SELECT c.constraint_name, c.constraint_type, c.status, c.validated,
            k.column_name, r.owner, r.table_name, r.column_name
     FROM all_constraints c
     JOIN all_cons_columns k ON k.owner = c.owner AND k.constraint_name = c.constraint_name
     LEFT JOIN all_cons_columns r ON r.owner = c.r_owner
       AND r.constraint_name = c.r_constraint_name AND r.position = k.position
     WHERE c.owner = :owner AND c.table_name = :name AND c.constraint_type IN ('P', 'U', 'R')
     ORDER BY c.constraint_name, k.position`,
    { owner: name.owner, name: name.table },
  );
  const constraints = [...new Set(firstColumn(rows))].map((constraint) => {
    const parts = rows.filter(([partOf]) => partOf === constraint);
    const [, type, status, validated, , owner, table] = parts[0] ?? [];
    return {
      type,
      key: {
        columns: parts.map((part) => part[4] ?? ""),
        enforced: status === "ENABLED" && validated === "VALIDATED",
      },
      // The account may not see the table that a foreign key points at.
      parent: table
        ? {
            table: locatorOf({ owner: owner ?? "", table }),
            references: parts.map((p) => p[7] ?? ""),
          }
        : null,
    };
  });
  return {
    primaryKey: constraints.find(({ type }) => type === "P")?.key,
    uniqueKeys: constraints.filter(({ type }) => type === "U").map(({ key }) => key),
    foreignKeys: constraints.flatMap(({ key, parent }) => (parent ? [{ ...key, ...parent }] : [])),
  };
}
