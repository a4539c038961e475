import {
  cqlTableName,
  createKeyspace,
  createTable,
  createType,
  replicationText,
} from "../../app/cql/text";
import { Failure, at } from "../../app/failure";
import type { Replication } from "../../app/project/schema";
import type { Report } from "../../app/report";
import { figure } from "../../app/words";
import type { PlannedTable } from "../plan/plan";
import type { Run } from "../run";
import { clearingOf, vetClearing } from "./clearing";
import { type Cluster, clusterOf, doing, nodesByDataCenter } from "./cluster";
import { misfits } from "./fit";
import { type LiveTable, keyspacesOf, liveTable } from "./live-schema";
import { chooseReplication } from "./replication";
import type { Scan } from "./scan";
import { changeSchema, rehearse } from "./schema-changes";
import { typeChanges } from "./user-types";

export interface Target {
  readonly cluster: Cluster;
  readonly keyspace: string;
  readonly summary: NonNullable<Report["target"]>;
  has(table: PlannedTable): boolean;
  scanOf(table: PlannedTable, columns: Scan["columns"]): Scan;
  /**
   * Empties or drops the tables that the user named for it, and creates all that is missing. Each
   * named table goes through `once`, even where there is nothing to clear.
   */
  prepare(once?: (table: string, clear: () => Promise<void>) => Promise<void>): Promise<void>;
}

/**
 * Connects to the target and makes sure that what is there fits. A check can do without it. The
 * `cleared` tables were emptied or dropped before the run was resumed, and are not again.
 */
export async function reachTarget(
  tables: readonly PlannedTable[],
  run: Run,
  cleared: readonly string[] = [],
): Promise<Target | undefined> {
  const { command, project, withoutTarget } = run.job;
  if (withoutTarget) return undefined;
  const name = project.target.connection;
  const needed = command !== "check";
  try {
    const cluster = await at(`connections.${name}`, () => clusterOf(name, run, needed));
    return await doing("target", "Reading the target's schema", () =>
      inspect(cluster, tables, run, cleared),
    );
  } catch (error) {
    const absent = ["unreachable", "local-cassandra", "usage"];
    if (needed || !(error instanceof Failure) || !absent.includes(error.problem.code)) throw error;
    const { message, hint } = error.problem;
    const unknown = "Checked without the target, so its existing tables and rows are unknown.";
    run.notice([unknown, message, hint].filter(Boolean).join(" "));
    return undefined;
  }
}

async function inspect(
  cluster: Cluster,
  tables: readonly PlannedTable[],
  run: Run,
  cleared: readonly string[],
): Promise<Target> {
  const { keyspace, replication: stated } = run.job.project.target;
  const existing = (await keyspacesOf(cluster)).get(keyspace);
  if (!existing && cluster.hosted) {
    throw new Failure("schema", `The database has no keyspace ${keyspace}.`, {
      place: "target.keyspace",
      hint: "Astra does not let CQL create one. Create it in Astra's portal first.",
    });
  }
  const replication = existing ?? chooseReplication(stated, nodesByDataCenter(cluster.client));
  if (existing && stated && !sameSettings(existing, stated)) {
    run.notice(
      `The keyspace ${keyspace} exists with other replication than the project's, and keeps it.`,
    );
  }

  await vetClearing(cluster, run);
  const due = (table: string) => (cleared.includes(table) ? undefined : clearingOf(table, run));
  const recreated = (table: string) => due(table) === "recreate";
  const present = new Map<string, LiveTable>();
  for (const table of tables) {
    const live = await liveTable(cluster, keyspace, table.name);
    if (!live) continue;
    if (!recreated(table.name)) requireFit(table, live, run);
    present.set(table.name, live);
  }
  const types = await typeChanges(
    cluster,
    keyspace,
    tables,
    (table) => recreated(table) || (clearingOf(table, run) === "recreate" && !present.has(table)),
  );

  const created = new Set<string>();
  const quoted = (name: string) => cqlTableName(keyspace, name);
  const change = (verb: string, name: string, cql: string) =>
    changeSchema(cluster, `${verb} ${keyspace}.${name}`, cql);
  return {
    cluster,
    keyspace,
    summary: { address: cluster.address, keyspace, replication: replicationText(replication) },
    has: ({ name }) => present.has(name) || created.has(name),
    scanOf: ({ name, layout }, columns) => {
      const live = present.get(name)?.columns.filter(({ role }) => role === "partition");
      const partition: readonly { name: string }[] = live ?? layout.partition;
      return { keyspace, table: name, partitionKey: partition.map((c) => c.name), columns };
    },
    async prepare(once = (_, clear) => clear()) {
      if (!existing) {
        await changeSchema(cluster, `Creating ${keyspace}`, createKeyspace(keyspace, replication));
      }
      if (tables.some(({ name }) => present.has(name) && due(name))) {
        for (const table of tables.filter(({ name }) => !present.has(name) || recreated(name))) {
          await rehearse(table, cluster, keyspace);
        }
      }
      for (const { name } of tables.filter((table) => due(table.name))) {
        await once(name, async () => {
          if (!present.has(name)) return;
          if (!recreated(name)) return change("Emptying", name, `TRUNCATE ${quoted(name)}`);
          await change("Dropping", name, `DROP TABLE IF EXISTS ${quoted(name)}`);
          present.delete(name);
        });
      }
      for (const name of types.drop) {
        await change("Dropping the type", name, `DROP TYPE IF EXISTS ${quoted(name)}`);
      }
      for (const type of types.create) {
        await change("Creating the type", type.name, createType(keyspace, type));
      }
      for (const { name, layout, compaction } of tables.filter((one) => !present.has(one.name))) {
        await change("Creating", name, createTable(keyspace, name, layout, compaction));
        created.add(name);
      }
    },
  };
}

function requireFit(
  { name, layout, ttl, preserved, compaction }: PlannedTable,
  live: LiveTable,
  run: Run,
) {
  const table = `${run.job.project.target.keyspace}.${name}`;
  const differences = misfits(layout, live);
  if (differences.length > 0) {
    const message = `${table} exists and does not fit: ${differences.join("; ")}.`;
    const hint = "Widerow alters no table. Change the project, or have the table recreated.";
    throw new Failure("schema", message, { place: `tables.${name}`, hint });
  }
  if (live.defaultTtl > 0 && !ttl && !preserved?.ttl) {
    run.notice(`Rows in ${table} expire after ${figure(live.defaultTtl)} seconds.`);
  }
  if (compaction && !sameSettings(live.compaction, compaction)) {
    run.notice(`${table} exists with other compaction than the project's, and keeps it.`);
  }
}

function sameSettings(existing: Replication, stated: Replication): boolean {
  // Cassandra lists a class with its package.
  const plain = (value: unknown) => String(value).replace(/^org\..*\./, "");
  return Object.entries(stated).every(([key, value]) => plain(existing[key]) === plain(value));
}
