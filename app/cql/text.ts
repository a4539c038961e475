import type { Project, Replication } from "../project/schema";
import { type LaidColumn, type Layout, layoutOf } from "./layout";

/** Always quotes, since the reserved words differ from one Cassandra version to the next. */
export function cqlName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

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

export function createTable(keyspace: string, table: string, layout: Layout): string {
  const { columns, partition, clustering } = layout;
  const key = [`(${cqlNames(partition)})`, ...clustering.map((c) => cqlName(c.name))];
  const order = clustering.map((c) => `${cqlName(c.name)} ${c.descending ? "DESC" : "ASC"}`);
  return [
    `CREATE TABLE IF NOT EXISTS ${cqlTableName(keyspace, table)} (`,
    ...columns.map((c) => `  ${cqlName(c.name)} ${c.type}${c.role === "static" ? " STATIC" : ""},`),
    `  PRIMARY KEY (${key.join(", ")})`,
    order.length > 0 ? `) WITH CLUSTERING ORDER BY (${order.join(", ")});` : ");",
  ].join("\n");
}

export function insertRow(keyspace: string, table: string, { columns }: Layout): string {
  const markers = columns.map(() => "?").join(", ");
  return `INSERT INTO ${cqlTableName(keyspace, table)} (${cqlNames(columns)}) VALUES (${markers})`;
}

/** The whole schema of a project, made without asking the cluster anything. */
export function schemaText({ target, tables }: Project): string {
  const keyspace = target.replication
    ? createKeyspace(target.keyspace, target.replication)
    : "-- The project sets no replication. This suits one node, and migrate suits it to the cluster.\n" +
      createKeyspace(target.keyspace, { class: "NetworkTopologyStrategy", replication_factor: 1 });
  const creations = Object.entries(tables).map(([name, table]) =>
    createTable(target.keyspace, name, layoutOf(table)),
  );
  return [keyspace, ...creations].join("\n\n");
}
