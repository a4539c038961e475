import type { types } from "cassandra-driver";
import type { Role } from "../../app/cql/layout";
import { type UserTypes, parseType } from "../../app/cql/parse-type";
import type { Structure } from "../../app/cql/structure";
import { Failure } from "../../app/failure";
import type { DeclaredType, Replication } from "../../app/project/schema";
import type { Cluster } from "./cluster";

/** What a cluster says of its own schema. */

export interface LiveColumn {
  readonly name: string;
  readonly type: string;
  readonly role: Role;
  readonly descending: boolean;
}

export interface LiveTable {
  /** The key in its order, and then the other columns. */
  readonly columns: readonly LiveColumn[];
  readonly defaultTtl: number;
  readonly compaction: Readonly<Record<string, string>>;
}

const ROLES: Readonly<Record<string, Role>> = {
  partition_key: "partition",
  clustering: "clustering",
  static: "static",
  regular: "regular",
};

export async function keyspacesOf(cluster: Cluster): Promise<Map<string, Replication>> {
  const { rows } = await cluster.query(
    "SELECT keyspace_name, replication FROM system_schema.keyspaces",
  );
  return new Map(rows.map((row) => [String(row.keyspace_name), row.replication as Replication]));
}

export async function tablesOf(cluster: Cluster, keyspace: string): Promise<string[]> {
  const cql = "SELECT table_name FROM system_schema.tables WHERE keyspace_name = ?";
  return (await cluster.query(cql, [keyspace])).rows.map((row) => String(row.table_name));
}

export async function liveTable(
  cluster: Cluster,
  keyspace: string,
  table: string,
): Promise<LiveTable | undefined> {
  const select = async (what: string) => {
    const cql = `SELECT ${what} WHERE keyspace_name = ? AND table_name = ?`;
    return (await cluster.query(cql, [keyspace, table])).rows;
  };
  const [settings] = await select("default_time_to_live, compaction FROM system_schema.tables");
  if (!settings) return undefined;
  const rows = await select(
    "column_name, type, kind, position, clustering_order FROM system_schema.columns",
  );
  return {
    defaultTtl: Number(settings.default_time_to_live),
    compaction: settings.compaction as Record<string, string>,
    columns: liveColumns(rows),
  };
}

/** Makes of one table's rows of `system_schema.columns` its key, in order, and then the others. */
export function liveColumns(rows: readonly types.Row[]): LiveColumn[] {
  const kinds = Object.keys(ROLES);
  return [...rows]
    .sort((a, b) => kinds.indexOf(a.kind) - kinds.indexOf(b.kind) || a.position - b.position)
    .map((row) => ({
      name: String(row.column_name),
      type: String(row.type),
      role: ROLES[String(row.kind)] ?? "regular",
      descending: row.clustering_order === "desc",
    }));
}

export interface LiveField {
  readonly name: string;
  readonly type: string;
}

/** The fields of each user-defined type in a keyspace. */
export async function liveTypes(
  cluster: Cluster,
  keyspace: string,
): Promise<Map<string, LiveField[]>> {
  const cql =
    "SELECT type_name, field_names, field_types FROM system_schema.types WHERE keyspace_name = ?";
  const { rows } = await cluster.query(cql, [keyspace]);
  return new Map(
    rows.map((row) => [
      String(row.type_name),
      (row.field_names as string[]).map((name, i) => ({ name, type: String(row.field_types[i]) })),
    ]),
  );
}

/** The same, in the form in which a project declares them. */
export async function keyspaceTypes(
  cluster: Cluster,
  keyspace: string,
): Promise<Record<string, DeclaredType>> {
  const all = [...(await liveTypes(cluster, keyspace))];
  return Object.fromEntries(all.map(([name, fields]) => [name, { fields }]));
}

/** Gives nothing for a type that no project could have: a counter, or a Java class. */
export function liveStructure(type: string, known?: UserTypes): Structure | undefined {
  try {
    return parseType(type, known);
  } catch (error) {
    if (error instanceof Failure) return undefined;
    throw error;
  }
}

/** The type of every column of every table in a keyspace. */
export async function liveColumnTypes(cluster: Cluster, keyspace: string) {
  const cql = "SELECT table_name, type FROM system_schema.columns WHERE keyspace_name = ?";
  const { rows } = await cluster.query(cql, [keyspace], { fetchSize: 1e6 });
  return rows.map((row) => ({ table: String(row.table_name), type: String(row.type) }));
}
