import { certain } from "../../app/failure";
import { connectionOf, sourcesOf, usedConnections } from "../../app/project/connections";
import { nestsIn } from "../../app/project/nests";
import type { Connection, Project, Source, Table } from "../../app/project/schema";
import { requireZone } from "./functions";
import type { Refusals } from "./refusals";

/** The settings that the job heeds, or that mean nothing to a run. Any other is refused. */
const TAKEN = {
  project: "$schema format name connections sources target tables types queries",
  target: "connection keyspace replication",
  source: `connection timeZone table parallel splitBy path format header columns
    delimiter encoding quote escape nullText skipLines`,
  sourceColumn: "name type pattern",
  table: `from joins where columns partitionKey clustering
    duplicates keepParents ttl compaction accept`,
  nest: "source as on joins where collection frozen key typeName orderBy fields",
  join: "source as kind on",
  column: "name type value static nest",
  duplicates: "keep by",
  ttl: "seconds from",
};

const CONNECTIONS: Partial<Record<Connection["kind"], readonly string[]>> = {
  oracle: ["connect", "user"],
  hdfs: ["url", "user"],
  azure: ["account", "container", "endpoint", "anonymous"],
  files: ["root"],
  cassandra: ["hosts", "user", "dataCenter"],
  local: [],
};

const takenOf = (part: keyof typeof TAKEN) => TAKEN[part].split(/\s+/);

/** Refuses what can be told from the project alone, without asking any source. */
export function vetSettings(project: Project, refusals: Refusals): void {
  refusals.allowOnly("project", project, takenOf("project"));
  refusals.allowOnly("target", project.target, takenOf("target"));
  for (const name of usedConnections(project)) {
    vetConnection(`connections.${name}`, connectionOf(project, name), refusals);
  }
  for (const [name, table] of Object.entries(project.tables)) {
    vetTable(`tables.${name}`, table, refusals);
    for (const source of sourcesOf(table)) {
      vetSource(`sources.${source}`, certain(project.sources[source], source), refusals);
    }
  }
}

function vetConnection(place: string, connection: Connection, refusals: Refusals): void {
  const taken = CONNECTIONS[connection.kind];
  if (taken) refusals.allowOnly(place, connection, ["kind", ...taken]);
  else refusals.add(place, `a connection of kind ${connection.kind}`);
}

function vetSource(place: string, source: Source, refusals: Refusals): void {
  refusals.allowOnly(place, source, takenOf("source"));
  refusals.attempt(`${place}.timeZone`, () => requireZone(source.timeZone));
  for (const [index, column] of (source.columns ?? []).entries()) {
    refusals.allowOnly(`${place}.columns[${index}]`, column, takenOf("sourceColumn"));
  }
}

function vetTable(place: string, table: Table, refusals: Refusals): void {
  const vet = (part: keyof typeof TAKEN, all: readonly object[]) => {
    for (const settings of all) refusals.allowOnly(place, settings, takenOf(part));
  };
  const nests = nestsIn(table.columns);
  vet("table", [table]);
  vet("nest", nests);
  vet("join", [...table.joins, ...nests.flatMap(({ joins }) => joins)]);
  vet("column", [...table.columns, ...nests.flatMap(({ fields }) => fields)]);
  vet("duplicates", [table.duplicates ?? {}]);
  vet("ttl", [table.ttl ?? {}]);
}
