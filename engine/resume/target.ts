import { cannotResume } from "../../app/checkpoint";
import { cqlTableName } from "../../app/cql/text";
import { doing } from "../cassandra/cluster";
import type { Target } from "../cassandra/target";
import type { PlannedTable } from "../plan/plan";
import type { Run } from "../run";
import type { Journal } from "./journal";

/** Makes sure that what the checkpoint says of the target still holds. */
export async function requireSameTarget(
  tables: readonly PlannedTable[],
  target: Target,
  run: Run,
  { state }: Journal,
): Promise<void> {
  const { cluster, keyspace } = target;
  const nodes = cluster.client.hosts.values().map(({ hostId }) => String(hostId));
  if (state.nodes.length > 0 && !nodes.some((node) => state.nodes.includes(node))) {
    const reason = `Cassandra at ${cluster.address} is another cluster than the one it began with`;
    throw cannotResume(reason, "Point the target back at that one.");
  }
  state.nodes = nodes;

  for (const table of tables) {
    const { name } = table;
    const known = state.tables.find((one) => one.name === name);
    if (known && known.loaded > 0 && !target.has(table)) {
      run.notice(`${keyspace}.${name} has been dropped since, and is loaded from its start.`);
      known.loaded = 0;
      known.report.verified = undefined;
    }
    if (state.clearing !== name || !target.has(table)) continue;
    const { rows } = await doing("target", `Looking into ${keyspace}.${name}`, () =>
      cluster.query(`SELECT * FROM ${cqlTableName(keyspace, name)} LIMIT 1`),
    );
    // Either the clearing never happened, or it did and these rows came after it.
    if (rows.length > 0) {
      throw cannotResume(
        `it ended while ${keyspace}.${name} was being cleared, and the rows now there may be newer than that`,
        "Empty the table yourself if they can go, and resume.",
      );
    }
  }
}
