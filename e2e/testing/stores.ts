import { Client } from "cassandra-driver";
import oracledb from "oracledb";
import { createFile } from "../servers/hdfs";
import { PASSWORD, TEST_CASSANDRA, TEST_HDFS, TEST_ORACLE } from "./scratch";

/** The tests' own way into each server. None of it goes through Widerow's code. */

export function cassandraAt(address = TEST_CASSANDRA) {
  const client = new Client({
    contactPoints: [address],
    localDataCenter: "datacenter1",
    socketOptions: { readTimeout: 60_000 },
    isMetadataSyncEnabled: false,
  });
  const rows = async (cql, values = []) =>
    (await client.execute(cql, values, { prepare: values.length > 0, fetchSize: 1e6 })).rows;
  return {
    client,
    rows,
    /** Rows as the server itself decodes them, each cell as its JSON text. */
    async texts(table, names) {
      const selected = names.map((name) => `toJson("${name}") AS "${name}"`);
      return (await rows(`SELECT ${selected} FROM ${table}`)).map((row) => ({ ...row }));
    },
    createKeyspace: (name) =>
      rows(
        `CREATE KEYSPACE "${name}" WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1}`,
      ),
    hasKeyspace: async (name) =>
      (await rows("SELECT * FROM system_schema.keyspaces WHERE keyspace_name = ?", [name])).length >
      0,
    /** How many tombstones the server's trace says that it met in reading a whole table. */
    async tombstones(table) {
      const { info } = await client.execute(`SELECT * FROM ${table}`, [], { traceQuery: true });
      const { events } = await client.metadata.getTrace(info.traceId);
      const counts = events.flatMap(
        ({ activity }) => /(\d+) tombstone cells/.exec(activity)?.[1] ?? [],
      );
      if (counts.length === 0) throw new Error("the trace says nothing of tombstones");
      return counts.reduce((sum, count) => sum + Number(count), 0);
    },
  };
}

export async function inOracle(statements) {
  const connection = await oracledb.getConnection({
    connectString: TEST_ORACLE,
    user: "hr",
    password: PASSWORD,
  });
  try {
    for (const sql of statements) await connection.execute(sql, [], { autoCommit: true });
  } finally {
    await connection.close();
  }
}

export async function putInHdfs(path, body) {
  await createFile(TEST_HDFS, path, body);
  return { connection: "lake", path };
}
