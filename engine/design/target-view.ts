import { cqlName, cqlTableName } from "../../app/cql/text";
import type { TargetView } from "../../app/design";
import { at } from "../../app/failure";
import { clusterOf, doing, nodesByDataCenter } from "../cassandra/cluster";
import { keyspaceTypes, liveTable, tablesOf } from "../cassandra/live-schema";
import type { Access } from "../run";

/** What the target cluster is made of, and what the project's keyspace holds already. */
export async function viewTarget(access: Access): Promise<TargetView> {
  const { connection, keyspace } = access.job.project.target;
  const cluster = await at(`connections.${connection}`, () => clusterOf(connection, access));
  return doing("target", "Reading the target's schema", async () => {
    const tables: TargetView["tables"] = [];
    for (const name of (await tablesOf(cluster, keyspace)).sort()) {
      const columns = [...((await liveTable(cluster, keyspace, name))?.columns ?? [])];
      if (!columns[0]) continue;
      const { rows } = await cluster.query(
        `SELECT ${cqlName(columns[0].name)} FROM ${cqlTableName(keyspace, name)} LIMIT 1`,
        [],
        { prepare: false },
      );
      tables.push({ name, hasRows: rows.length > 0, columns });
    }
    const centres = [...nodesByDataCenter(cluster.client)];
    return {
      dataCenters: centres.map(([name, nodes]) => ({ name, nodes })),
      tables,
      types: await keyspaceTypes(cluster, keyspace),
    };
  });
}
