import { describe } from "vitest";
import { OwnCassandra, seedsAt } from "../servers/own-cassandra";
import { LOOPBACK, Processes, freePort } from "../servers/processes";
import {
  checkpointOf,
  expectMarkedRows,
  markedRows,
  marksIn,
  reportOf,
  seeded,
  startRun,
  through,
  untilCheckpoint,
} from "../testing/faults";
import { test } from "../testing/fixtures";
import { proxyTo } from "../testing/proxy";
import { TEST_CASSANDRA, TEST_CASSANDRA_HOME, table } from "../testing/scratch";
import { cassandraAt } from "../testing/stores";

const ROWS = 4000;
const SPECS = { k: "int", c: "int", v: "text", l: `list<text> '["a", "b"]'` };
const LEDGER = { read: ROWS + 1, rejected: 1, stored: ROWS };
const VERIFIED = { exit: 0, status: "verified", tables: { t: { ledger: LEDGER, written: ROWS } } };

function project(scratch, connections) {
  const src = scratch.file("rows.csv", `${markedRows(ROWS)}\n1,no number,x`);
  const t = table("src", ["k", "c"], SPECS, { accept: ["bad-value"] });
  scratch.project({ src }, { t }, connections);
}

/** The reply to a write in version 4 of the protocol: a result of the kind "void". */
// eslint-disable-next-line no-control-regex -- These are a frame's bytes.
const ACKNOWLEDGEMENT = /\x84\0(..)\x08\0\0\0\x04\0\0\0\x01/gs;

function errorFrame(stream, hex) {
  const body = Buffer.from(hex, "hex").toString("latin1");
  return `\x84\0${stream}\0\0\0\0${String.fromCharCode(body.length)}${body}`;
}
/** Each is a code and an empty message. A timeout adds LOCAL_QUORUM, 0 of 1 replicas, and SIMPLE. */
const TIMEOUT = "000011000000" + "0006" + "00000000" + "00000001" + "000653494d504c45";
const OVERLOADED = "000010010000";

/** These mostly wait, for a reply that never comes or for a node. */
describe.concurrent("in mid-load", () => {
  test("timeouts, overload, lost replies and cuts are retried, and only the bad number is rejected", async ({
    scratch,
    ring,
    expect,
  }) => {
    const faults = [
      (stream) => errorFrame(stream, TIMEOUT),
      (stream) => errorFrame(stream, OVERLOADED),
      () => "",
    ];
    const every = seeded(2, 4);
    let [replies, sent, cut] = [0, 0, false];
    using proxy = await proxyTo(TEST_CASSANDRA, {
      toServer(chunk) {
        const marks = marksIn(chunk);
        sent += marks.length;
        if (!cut && marks.includes(seeded(500, 1000))) return (cut = "cut");
      },
      toClient(chunk) {
        const strike = (frame, stream) =>
          cut && ++replies % every === 0 && faults.length > 0 ? faults.shift()(stream) : frame;
        return Buffer.from(chunk.toString("latin1").replace(ACKNOWLEDGEMENT, strike), "latin1");
      },
    });
    project(scratch, through(proxy));
    expect(await reportOf(scratch, "migrate", "--rate", "2000")).toMatchObject(VERIFIED);
    expect([faults, sent > ROWS]).toEqual([[], true]);
    await expectMarkedRows(ring, scratch, ROWS);
  });

  test("an outage that lasts fails the run, which resumes when it is over", async ({
    scratch,
    ring,
    expect,
  }) => {
    let state = "before";
    using proxy = await proxyTo(TEST_CASSANDRA, {
      toServer(chunk) {
        if (state === "before" && marksIn(chunk).includes(seeded(1500, 3000))) state = "down";
        return state === "down" && "cut";
      },
    });
    project(scratch, through(proxy));
    expect(await reportOf(scratch, "migrate", "--rate", "2000")).toMatchObject({
      exit: 1,
      status: "failed",
      resumable: true,
      error: { code: "target" },
      tables: { t: { ledger: LEDGER } },
    });
    const { loaded } = checkpointOf(scratch).tables[0];
    const arrived = await ring.rows(`SELECT c FROM ${scratch.keyspace}.t`);
    expect(loaded).toBeGreaterThan(0);
    expect(arrived.filter(({ c }) => c < loaded)).toHaveLength(loaded);

    state = "over";
    expect(await reportOf(scratch, "migrate", "--resume", "--threads", "2")).toMatchObject(
      VERIFIED,
    );
    await expectMarkedRows(ring, scratch, ROWS);
  });

  test("a Cassandra that is killed and started again loses nothing", async ({
    scratch,
    expect,
  }) => {
    const [port, storagePort] = [await freePort(), await freePort()];
    const processes = new Processes(scratch.folder);
    const node = new OwnCassandra(processes, "node", TEST_CASSANDRA_HOME, {
      native_transport_port: port,
      storage_port: storagePort,
      seed_provider: seedsAt(`${LOOPBACK}:${storagePort}`),
      // Otherwise a lone node acknowledges what is not on its disk yet.
      commitlog_sync: "batch",
      commitlog_sync_period: undefined,
    });
    const address = `${LOOPBACK}:${port}`;
    const ring = cassandraAt(address);
    try {
      await node.start();
      project(scratch, through({ address }));
      const run = startRun(scratch, "migrate", "--rate", "500");
      await untilCheckpoint(scratch, ({ tables }) => tables[0].loaded > seeded(300, 1500));
      await node.kill();
      const killedAt = Date.now();
      expect(checkpointOf(scratch).tables[0].loaded).toBeLessThan(ROWS);
      await node.start();
      // On a busy machine the node may take longer to return than a run waits.
      const late = Date.now() - killedAt > 50_000 && (await run.report).status === "failed";
      const report = late ? reportOf(scratch, "migrate", "--resume") : run.report;
      expect(await report).toMatchObject(VERIFIED);
      await expectMarkedRows(ring, scratch, ROWS);
    } finally {
      await ring.client.shutdown();
      await processes.stop();
    }
  });
});
