import { setTimeout as pause } from "node:timers/promises";
import type { LaidColumn } from "../../app/cql/layout";
import { createKeyspace, createTable, replicationText } from "../../app/cql/text";
import { Failure, at } from "../../app/failure";
import type { Replication } from "../../app/project/schema";
import type { Report } from "../../app/report";
import { figure, listed } from "../../app/words";
import type { PlannedTable } from "../plan/plan";
import type { Run } from "../run";
import { type Cluster, clusterOf, doing, nodesByDataCenter } from "./cluster";
import { misfits } from "./fit";
import { keyspacesOf, liveTable } from "./live-schema";
import type { Scan } from "./scan";

const AGREEMENT_PATIENCE_MS = 60_000;

export interface Target {
  readonly cluster: Cluster;
  readonly keyspace: string;
  readonly summary: NonNullable<Report["target"]>;
  has(table: PlannedTable): boolean;
  scanOf(table: PlannedTable, columns: readonly LaidColumn[]): Scan;
  /** Creates the keyspace and the tables that are missing, and changes nothing that exists. */
  createMissing(): Promise<void>;
}

/** Connects to the target and makes sure that what is there fits. A check can do without it. */
export async function reachTarget(
  tables: readonly PlannedTable[],
  run: Run,
): Promise<Target | undefined> {
  const { command, project, withoutTarget } = run.job;
  if (withoutTarget) return undefined;
  const name = project.target.connection;
  const needed = command !== "check";
  try {
    const cluster = await at(`connections.${name}`, () => clusterOf(name, run, needed));
    return await doing("target", "Reading the target's schema", () =>
      inspect(cluster, tables, run),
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
): Promise<Target> {
  const { keyspace, replication: stated } = run.job.project.target;
  const existing = (await keyspacesOf(cluster)).get(keyspace);
  const replication = existing ?? chooseReplication(stated, nodesByDataCenter(cluster.client));
  if (existing && stated && !sameReplication(existing, stated)) {
    run.notice(
      `The keyspace ${keyspace} exists with other replication than the project's, and keeps it.`,
    );
  }

  const present = new Set<string>();
  for (const { name, layout } of tables) {
    const live = await liveTable(cluster, keyspace, name);
    if (!live) continue;
    const differences = misfits(layout, live);
    if (differences.length > 0) {
      const message = `${keyspace}.${name} exists and does not fit: ${differences.join("; ")}.`;
      const hint = "Widerow alters no table. Change the project, or rename or drop the table.";
      throw new Failure("schema", message, { place: `tables.${name}`, hint });
    }
    if (live.defaultTtl > 0) {
      run.notice(`Rows in ${keyspace}.${name} expire after ${figure(live.defaultTtl)} seconds.`);
    }
    present.add(name);
  }

  return {
    cluster,
    keyspace,
    summary: { address: cluster.address, keyspace, replication: replicationText(replication) },
    has: (table) => present.has(table.name),
    scanOf: ({ name, layout }, columns) => {
      const partitionKey = layout.partition.map((column) => column.name);
      return { keyspace, table: name, partitionKey, columns };
    },
    async createMissing() {
      if (!existing) await create(cluster, keyspace, createKeyspace(keyspace, replication));
      for (const { name, layout } of tables.filter((table) => !present.has(table.name))) {
        await create(cluster, `${keyspace}.${name}`, createTable(keyspace, name, layout));
        present.add(name);
      }
    },
  };
}

/** By default three replicas in each data centre, or as many as it has nodes. */
function chooseReplication(
  stated: Replication | undefined,
  nodes: Map<string, number>,
): Replication {
  if (!stated) {
    const replicas = [...nodes].map(([centre, count]) => [centre, Math.min(count, 3)] as const);
    return { class: "NetworkTopologyStrategy", ...Object.fromEntries(replicas) };
  }
  const all = [...nodes.values()].reduce((sum, count) => sum + count, 0);
  for (const [centre, replicas] of Object.entries(stated).filter(([key]) => key !== "class")) {
    const available = centre === "replication_factor" ? all : (nodes.get(centre) ?? 0);
    if (Number(replicas) === 0 || available > Number(replicas) / 2) continue;
    const has = listed([...nodes].map(([name, count]) => `${count} in ${name}`));
    const message = `A quorum of "${centre}": ${replicas} cannot be met: the cluster's nodes are ${has}.`;
    const hint = "Correct the replication, or leave it out to get one that suits the cluster.";
    throw new Failure("schema", message, { place: "target.replication", hint });
  }
  return stated;
}

function sameReplication(existing: Replication, stated: Replication): boolean {
  const plain = (value: unknown) => String(value).replace(/.*\./, "");
  return Object.entries(stated).every(([key, value]) => plain(existing[key]) === plain(value));
}

async function create(cluster: Cluster, name: string, cql: string): Promise<void> {
  await doing("target", `Creating ${name}`, async () => {
    await cluster.query(cql, [], { prepare: false });
    const metadata = cluster.client.metadata as unknown as {
      checkSchemaAgreement(): Promise<boolean>;
    };
    const deadline = performance.now() + AGREEMENT_PATIENCE_MS;
    while (!(await metadata.checkSchemaAgreement())) {
      if (performance.now() > deadline) throw new Error("the nodes do not agree on the schema");
      await pause(200, undefined, { signal: cluster.signal });
    }
  });
}
