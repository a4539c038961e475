import { randomBytes } from "node:crypto";
import { setTimeout as pause } from "node:timers/promises";
import { type LaidColumn, userTypesOf } from "../../app/cql/layout";
import { cqlTableName, createTable } from "../../app/cql/text";
import type { PlannedTable } from "../plan/plan";
import { type Cluster, doing } from "./cluster";

const AGREEMENT_PATIENCE_MS = 60_000;

/** Resolves once all nodes know of the change. */
export async function changeSchema(cluster: Cluster, what: string, cql: string): Promise<void> {
  await doing("target", what, async () => {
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

/**
 * Creates a table under another name and drops it, so that Cassandra refuses what it will refuse
 * before any data is gone. The user types are not yet as they will be, so their columns are blobs.
 */
export async function rehearse(
  { name, layout, compaction }: PlannedTable,
  cluster: Cluster,
  keyspace: string,
) {
  const trial = `widerow_trial_${randomBytes(4).toString("hex")}`;
  const columns = layout.columns.map((column): LaidColumn =>
    userTypesOf([column]).length > 0 ? { ...column, cql: "blob" } : column,
  );
  const what = `Nothing was emptied or dropped, since a trial of creating ${keyspace}.${name}`;
  await changeSchema(
    cluster,
    what,
    createTable(keyspace, trial, { ...layout, columns }, compaction),
  );
  await changeSchema(cluster, what, `DROP TABLE IF EXISTS ${cqlTableName(keyspace, trial)}`);
}
