import { type Client, errors, type types } from "cassandra-driver";
import type { Catalog, KnownTable } from "../../app/console/catalog";
import { tokenize } from "../../app/console/tokens";
import { liveColumns } from "../cassandra/live-schema";

/** The schema of a whole cluster, in a fixed number of questions however many tables it has. */
export async function catalogOf(client: Client): Promise<Catalog> {
  const all = async (table: string) =>
    (await client.execute(`SELECT * FROM ${table}`, [], { prepare: false, fetchSize: 1e6 })).rows;
  // Not every server has virtual tables.
  const virtual = (table: string) =>
    all(`system_virtual_schema.${table}`).catch((error: unknown) => {
      if (error instanceof errors.ResponseError) return [];
      throw error;
    });
  const both = async (table: string) =>
    (await Promise.all([all(`system_schema.${table}`), virtual(table)])).flat();
  const [keyspaces, columns, indexes, userTypes] = await Promise.all([
    both("keyspaces"),
    both("columns"),
    all("system_schema.indexes"),
    all("system_schema.types"),
  ]);
  return {
    keyspaces: keyspaces.map((row) => String(row.keyspace_name)).sort(),
    tables: tablesOf(columns, indexes),
    types: userTypes.map((row) => ({
      keyspace: String(row.keyspace_name),
      name: String(row.type_name),
      fields: (row.field_names as string[]).map((name, i) => ({
        name,
        type: String(row.field_types[i]),
      })),
    })),
  };
}

function tablesOf(columns: readonly types.Row[], indexes: readonly types.Row[]): KnownTable[] {
  const keyOf = (row: types.Row) => `${row.keyspace_name}.${row.table_name}`;
  // An index's target is a column's name, alone or as in keys(name).
  const indexed = new Set(
    indexes.map((row) => {
      const name = tokenize(String(row.options?.target)).findLast(({ kind }) => kind !== "symbol");
      return `${keyOf(row)}.${name?.value}`;
    }),
  );
  const tables = new Map<string, types.Row[]>();
  for (const row of columns) tables.set(keyOf(row), [...(tables.get(keyOf(row)) ?? []), row]);
  return [...tables].map(([key, rows]) => ({
    keyspace: String(rows[0]?.keyspace_name),
    name: String(rows[0]?.table_name),
    columns: liveColumns(rows).map((column) => ({
      ...column,
      indexed: indexed.has(`${key}.${column.name}`),
    })),
  }));
}
