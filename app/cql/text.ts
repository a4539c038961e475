import type { Compaction, Project, Replication, Table } from "../project/schema";
import { userTypesIn } from "../project/user-types";
import { type LaidColumn, type Layout, type UserType, layoutOf, userTypesOf } from "./layout";
import type { UserTypes } from "./parse-type";
import { cqlName } from "./type-text";

export { cqlName } from "./type-text";

export function cqlTableName(keyspace: string, table: string): string {
  return `${cqlName(keyspace)}.${cqlName(table)}`;
}

function cqlString(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

function cqlNames(columns: readonly LaidColumn[]): string {
  return columns.map((column) => cqlName(column.name)).join(", ");
}

export function replicationText(replication: Replication): string {
  const entries = Object.entries(replication).map(
    ([key, value]) => `${cqlString(key)}: ${typeof value === "number" ? value : cqlString(value)}`,
  );
  return `{${entries.join(", ")}}`;
}

export function createKeyspace(keyspace: string, replication: Replication): string {
  return [
    `CREATE KEYSPACE IF NOT EXISTS ${cqlName(keyspace)}`,
    `  WITH replication = ${replicationText(replication)};`,
  ].join("\n");
}

export function createType(keyspace: string, { name, fields }: UserType): string {
  return [
    `CREATE TYPE IF NOT EXISTS ${cqlTableName(keyspace, name)} (`,
    fields.map((field) => `  ${cqlName(field.name)} ${field.cql}`).join(",\n"),
    ");",
  ].join("\n");
}

function compactionText(compaction: Compaction): string {
  const entries = Object.entries(compaction).map(
    ([key, value]) => `${cqlString(key)}: ${cqlString(String(value))}`,
  );
  return `{${entries.join(", ")}}`;
}

export function createTable(
  keyspace: string,
  table: string,
  layout: Layout,
  compaction?: Compaction,
): string {
  const { columns, partition, clustering } = layout;
  const key = [`(${cqlNames(partition)})`, ...clustering.map((c) => cqlName(c.name))];
  const order = clustering.map((c) => `${cqlName(c.name)} ${c.descending ? "DESC" : "ASC"}`);
  const options = [
    ...(order.length > 0 ? [`CLUSTERING ORDER BY (${order.join(", ")})`] : []),
    ...(compaction ? [`compaction = ${compactionText(compaction)}`] : []),
  ];
  return [
    `CREATE TABLE IF NOT EXISTS ${cqlTableName(keyspace, table)} (`,
    ...columns.map((c) => `  ${cqlName(c.name)} ${c.cql}${c.role === "static" ? " STATIC" : ""},`),
    `  PRIMARY KEY (${key.join(", ")})`,
    options.length > 0 ? `) WITH ${options.join("\n  AND ")};` : ");",
  ].join("\n");
}

/** What `using` binds, such as `TTL ?`, comes after the columns. */
export function insertRow(
  keyspace: string,
  table: string,
  { columns }: Pick<Layout, "columns">,
  using?: string,
): string {
  const markers = columns.map(() => "?").join(", ");
  const into = `${cqlTableName(keyspace, table)} (${cqlNames(columns)})`;
  return `INSERT INTO ${into} VALUES (${markers})${using ? ` USING ${using}` : ""}`;
}

/** Binds what `using` does, then the cells, and then the key. */
export function updateRow(
  keyspace: string,
  table: string,
  { cells, key }: Pick<Layout, "cells" | "key">,
  using: string,
): string {
  const bound = (columns: readonly LaidColumn[]) =>
    columns.map(({ name }) => `${cqlName(name)} = ?`);
  const change = `SET ${bound(cells).join(", ")} WHERE ${bound(key).join(" AND ")}`;
  return `UPDATE ${cqlTableName(keyspace, table)} USING ${using} ${change}`;
}

function creationsOf(keyspace: string, name: string, table: Table, types?: UserTypes): string[] {
  const layout = layoutOf(table, types);
  const needed = userTypesOf(layout.columns).map((type) =>
    type.fields.length > 0
      ? createType(keyspace, type)
      : `-- The type ${JSON.stringify(type.name)} is not declared in the project: the keyspace must have it.`,
  );
  return [...needed, createTable(keyspace, name, layout, table.compaction)];
}

/** One table's schema: the types that it needs, and then the table. */
export function tableCql(keyspace: string, name: string, table: Table, types?: UserTypes): string {
  return creationsOf(keyspace, name, table, types).join("\n\n");
}

/** The whole schema of a project, made without asking the cluster anything. */
export function schemaText(project: Project): string {
  const { target, tables } = project;
  const types = userTypesIn(project);
  const keyspace = target.replication
    ? createKeyspace(target.keyspace, target.replication)
    : "-- The project sets no replication. This suits one node, and migrate suits it to the cluster.\n" +
      createKeyspace(target.keyspace, { class: "NetworkTopologyStrategy", replication_factor: 1 });
  const creations = Object.entries(tables).flatMap(([name, table]) =>
    creationsOf(target.keyspace, name, table, types),
  );
  return [keyspace, ...new Set(creations)].join("\n\n");
}
