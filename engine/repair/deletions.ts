import { types } from "cassandra-driver";
import type { LaidColumn } from "../../app/cql/layout";
import { cqlName, cqlTableName } from "../../app/cql/text";
import { certain } from "../../app/failure";
import { doing } from "../cassandra/cluster";
import { InFlight } from "../cassandra/in-flight";
import type { Target } from "../cassandra/target";
import { throttleOf } from "../load/write-rows";
import type { PlannedTable } from "../plan/plan";
import type { Run } from "../run";
import { cellNames } from "../shape/shaped";
import { codecOf } from "../values/collections";

const IN_FLIGHT = { requests: 32, bytes: Infinity };

export interface Deletion {
  /** Without any, whole rows go. */
  readonly cells: readonly LaidColumn[];
  /** The partition key for static cells, and otherwise the primary key. */
  readonly key: readonly LaidColumn[];
  /** What follows FROM in a query of the workspace that has the keys. */
  readonly from: string;
}

/** Deletes at the run's timestamp, so that whatever the application writes meanwhile stays. */
export async function deleteAll(
  { cells, key, from }: Deletion,
  { name }: PlannedTable,
  { cluster, keyspace }: Target,
  run: Run,
): Promise<void> {
  const what = cells.map((column) => cqlName(column.name)).join(", ");
  const where = key.map((column) => `${cqlName(column.name)} = ?`).join(" AND ");
  const cql = `DELETE ${what} FROM ${cqlTableName(keyspace, name)} WHERE ${where}`;
  const timestamp = types.Long.fromString(run.job.writeTime);
  const codecs = key.map(codecOf);
  const throttle = throttleOf(run.job.limits?.rate ?? Infinity, run.signal);
  const requests = new InFlight(IN_FLIGHT);
  // A key whose bytes are no value of its type cannot be named. Its row stays, and is reported.
  const keys = `FROM (SELECT DISTINCT ${cellNames(key)} FROM ${from}) WHERE COLUMNS(*) IS NOT NULL`;
  await doing("target", `Deleting from ${keyspace}.${name}`, () =>
    requests.drive(async () => {
      for await (const chunk of run.workspace.stream(keys)) {
        for (const row of chunk) {
          const values = codecs.map((codec, at) => codec.encode(certain(row[at], "a key")));
          await throttle(1);
          await requests.add(() => cluster.query(cql, values, { timestamp }), 0);
        }
      }
    }),
  );
}
