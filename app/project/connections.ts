import { certain } from "../failure";
import { endpointOf } from "./azure-address";
import { nestsIn } from "./nests";
import type { Connection, Project, Table } from "./schema";

export function connectionOf(project: Project, name: string): Connection {
  return certain(project.connections[name], `connection ${name}`);
}

export function holdsFiles(connection: Connection): boolean {
  return ["files", "hdfs", "azure"].includes(connection.kind);
}

export function isCassandra(connection: Connection | undefined): boolean {
  return connection?.kind === "cassandra" || connection?.kind === "local";
}

export function sourcesOf(table: Table): string[] {
  const nested = nestsIn(table.columns).flatMap((nest) => [nest, ...nest.joins]);
  return [table.from, ...[...table.joins, ...nested].map(({ source }) => source)];
}

/** The connections that the tables read from. Any other is never opened as a source. */
export function sourceConnections(project: Project): string[] {
  const sources = Object.values(project.tables).flatMap(sourcesOf);
  return [...new Set(sources.map((name) => certain(project.sources[name], name).connection))];
}

export function usedConnections(project: Project): string[] {
  return [...new Set([...sourceConnections(project), project.target.connection])];
}

export function addressOf(connection: Connection): string {
  switch (connection.kind) {
    case "oracle":
      return connection.connect;
    case "hdfs":
    case "hbase":
      return connection.url;
    case "azure":
      return [endpointOf(connection), connection.container].filter(Boolean).join("/");
    case "files":
      return connection.root;
    case "cassandra":
      return connection.bundle ?? connection.hosts.join(", ");
    case "local":
      return "the local Cassandra";
  }
}

/** All that a connection sends its login to, for a person who must decide whether to trust it. */
export function destinationsOf(connection: Connection): string {
  const { standbys = [], datanodes = {} } = connection.kind === "hdfs" ? connection : {};
  return [...new Set([addressOf(connection), ...standbys, ...Object.values(datanodes)])].join(", ");
}

/** The user whose password the connection needs, if it needs one. */
export function loginOf(connection: Connection): string | undefined {
  if (connection.kind === "hdfs" && connection.login !== "password") return undefined;
  return "user" in connection ? connection.user : undefined;
}

export const SECRET_PREFIX = "WIDEROW_SECRET_";

export function secretVariable(connection: string): string {
  return SECRET_PREFIX + connection.toUpperCase().replace(/\W/g, "_");
}
