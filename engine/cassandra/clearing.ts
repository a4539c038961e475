import { Failure, certain } from "../../app/failure";
import { splitTableName, sameName } from "../../app/names";
import { connectionOf, isCassandra, sourcesOf } from "../../app/project/connections";
import { listed } from "../../app/words";
import type { Run } from "../run";
import { type Cluster, clusterOf } from "./cluster";

export type Clearing = "empty" | "recreate";

/** What the user asked to be done with a table before it is loaded. Verify changes nothing. */
export function clearingOf(table: string, { job }: Run): Clearing | undefined {
  const { existing = {}, command } = job;
  return command !== "verify" && Object.hasOwn(existing, table) ? existing[table] : undefined;
}

/** Refuses to empty or recreate a table that the project does not write, or that it also reads. */
export async function vetClearing(target: Cluster, run: Run): Promise<void> {
  const { tables, sources, target: settings } = run.job.project;
  for (const [table, how] of Object.entries(run.job.existing ?? {})) {
    if (!Object.hasOwn(tables, table)) {
      const hint = `Its tables are: ${listed(Object.keys(tables)) || "none"}.`;
      throw new Failure("usage", `The project has no table "${table}" to ${how}.`, { hint });
    }
    for (const source of Object.keys(sources)) {
      if (!(await reads(source, table, target, run))) continue;
      const message = `Widerow will not ${how} ${settings.keyspace}.${table}: it is also the source "${source}".`;
      const hint = "Give the target table another name or keyspace.";
      throw new Failure("schema", message, { place: `tables.${table}`, hint });
    }
  }
}

/** Errs toward yes: letter case is ignored, and a source that no table uses is not connected to. */
async function reads(name: string, table: string, target: Cluster, run: Run): Promise<boolean> {
  const { project } = run.job;
  const source = certain(project.sources[name], name);
  const parts = splitTableName(source.table ?? "");
  if (!parts || !isCassandra(connectionOf(project, source.connection))) return false;
  const { keyspace } = project.target;
  if (!sameName(parts.table.text, table) || !sameName(parts.schema?.text ?? keyspace, keyspace))
    return false;
  if (!Object.values(project.tables).flatMap(sourcesOf).includes(name)) return true;

  // Two connections may spell one cluster's address in two ways, so the nodes are compared.
  const nodesOf = ({ client }: Cluster) => client.hosts.values().map((host) => String(host.hostId));
  const nodes = nodesOf(await clusterOf(source.connection, run));
  return nodesOf(target).some((node) => nodes.includes(node));
}
