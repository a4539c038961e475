import { expect } from "vitest";
import { OwnCassandra, seedsAt } from "../servers/own-cassandra";
import { Processes, freePort } from "../servers/processes";
import {
  checkpointOf,
  expectMarkedRows,
  markedRows,
  seeded,
  startRun,
  untilCheckpoint,
} from "../testing/faults";
import { test } from "../testing/fixtures";
import { TEST_CASSANDRA_HOME, table } from "../testing/scratch";
import { cassandraAt } from "../testing/stores";

const ROWS = 60_000;
const HOSTS = ["127.0.0.11", "127.0.0.12", "127.0.0.13"];

test("one node of three goes down in mid-load, and the migration is verified", async ({
  scratch,
}) => {
  const [port, storagePort] = [await freePort(), await freePort()];
  const processes = new Processes(scratch.folder);
  const nodes = HOSTS.map(
    (host) =>
      new OwnCassandra(processes, host, TEST_CASSANDRA_HOME, {
        cluster_name: "Three",
        listen_address: host,
        rpc_address: host,
        native_transport_port: port,
        storage_port: storagePort,
        auto_bootstrap: false,
        seed_provider: seedsAt(...HOSTS.map((seed) => `${seed}:${storagePort}`)),
      }),
  );
  const doomed = seeded(0, 2);
  const ring = cassandraAt(`${HOSTS[(doomed + 1) % 3]}:${port}`);
  try {
    await Promise.all(nodes.map((node) => node.start("-Dcassandra.ring_delay_ms=5000")));
    const peers = () => ring.rows("SELECT tokens, native_address FROM system.peers_v2");
    const joined = async () => (await peers()).filter((one) => one.tokens && one.native_address);
    await expect.poll(joined, { timeout: 120_000, interval: 1000 }).toHaveLength(2);

    const specs = { k: "int", c: "int", v: "text", l: `list<text> '["a", "b"]'` };
    scratch.project(
      { src: scratch.file("rows.csv", markedRows(ROWS)) },
      { t: table("src", ["k", "c"], specs) },
      { ring: { kind: "cassandra", hosts: [`${HOSTS[doomed]}:${port}`] } },
    );
    const run = startRun(scratch, "migrate", "--threads", "2", "--rate", "5000");
    await untilCheckpoint(scratch, ({ tables }) => tables[0].loaded > seeded(5000, 25_000));
    await nodes[doomed].kill();
    expect(checkpointOf(scratch).tables[0].loaded).toBeLessThan(ROWS);

    const report = await run.report;
    expect(report.error).toBeUndefined();
    expect(report).toMatchObject({
      status: "verified",
      target: { replication: expect.stringContaining("'datacenter1': 3") },
      tables: { t: { ledger: { read: ROWS, rejected: 0, stored: ROWS } } },
    });
    await expectMarkedRows(ring, scratch, ROWS);
  } finally {
    await ring.client.shutdown();
    await processes.stop();
  }
});
