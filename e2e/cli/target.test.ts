import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { test } from "../testing/fixtures";
import { proxyTo } from "../testing/proxy";
import { TEST_CASSANDRA, table, unique } from "../testing/scratch";

const SPECS = { k: "int", c: "int", s: "static text", v: "decimal" };

function simple(
  scratch,
  more = {},
  connections = {},
  csv = "k,c,s,v\n1,1,one,1.50\n1,2,one,\n2,1,two,3",
) {
  scratch.project(
    { src: scratch.file("rows.csv", csv) },
    { t: table("src", ["k", "c"], SPECS, more) },
    connections,
  );
  return `${scratch.keyspace}.t`;
}

const manyRows = [
  "k,c,s,v",
  ...Array.from({ length: 3000 }, (_, n) => `${n % 500},${n},marker,${n}`),
].join("\n");
const through = (proxy) => ({ ring: { kind: "cassandra", hosts: [proxy.address] } });

test("verify finds a changed, a deleted and an added row", async ({ scratch, ring }) => {
  const name = simple(scratch);
  await scratch.migrated();
  expect(readdirSync(join(scratch.home, "workspaces"))).toEqual([]);
  await ring.rows(`UPDATE ${name} SET v = 1.5 WHERE k = 1 AND c = 1`);
  expect(await scratch.report("verify")).toMatchObject({ exit: 0, status: "verified" });

  await ring.rows(`UPDATE ${name} SET v = 0 WHERE k = 1 AND c = 2`);
  await ring.rows(`DELETE FROM ${name} WHERE k = 2`);
  await ring.rows(`INSERT INTO ${name} (k, c) VALUES (9, 9)`);
  const report = await scratch.report("verify");
  expect(report).toMatchObject({ exit: 3, status: "different" });
  expect(report.tables.t.verify).toEqual({ missing: 1, different: 1, extra: 1 });
  expect(report.tables.t.differences).toEqual([
    { kind: "missing", key: { k: "2", c: "1" }, cells: [] },
    {
      kind: "different",
      key: { k: "1", c: "2" },
      cells: [{ column: "v", expected: null, found: "0" }],
    },
    { kind: "extra", key: { k: "9", c: "9" }, cells: [] },
  ]);
});

test("verify sees a changed static cell, a partition with no rows, and a missing table", async ({
  scratch,
  ring,
}) => {
  const name = simple(scratch);
  expect((await scratch.report("verify")).tables.t.verify).toEqual({
    missing: 3,
    different: 0,
    extra: 0,
  });
  expect(await ring.hasKeyspace(scratch.keyspace)).toBe(false);
  await scratch.migrated();
  await ring.rows(`UPDATE ${name} SET s = 'other' WHERE k IN (1, 7)`);
  expect((await scratch.report("verify")).tables.t.verify).toEqual({
    missing: 0,
    different: 2,
    extra: 1,
  });
});

test("a table that holds rows is written only once that is accepted, and then no stale cell stays", async ({
  scratch,
  ring,
}) => {
  const name = simple(scratch);
  await scratch.migrated();
  const changed = "k,c,s,v\n1,1,one,";
  simple(scratch, {}, {}, changed);
  const refused = await scratch.report("migrate");
  expect(refused).toMatchObject({
    exit: 3,
    status: "blocked",
    tables: { t: { findings: [{ code: "target-not-empty", count: 3 }] } },
  });
  expect(String((await ring.rows(`SELECT v FROM ${name} WHERE k = 1 AND c = 1`))[0].v)).toBe(
    "1.50",
  );

  simple(scratch, { accept: ["target-not-empty"] }, {}, changed);
  expect((await scratch.migrated()).tables.t.verify).toEqual({
    missing: 0,
    different: 0,
    extra: 2,
  });
  expect((await ring.rows(`SELECT v FROM ${name} WHERE k = 1 AND c = 1`))[0].v).toBeNull();
  expect(await ring.tombstones(name)).toBe(1);
});

test("an existing table is loaded if it fits, and otherwise the difference is named", async ({
  scratch,
  ring,
}) => {
  scratch.keyspace = unique("SamplesINFO");
  await ring.createKeyspace(scratch.keyspace);
  const name = `"${scratch.keyspace}".t`;
  await ring.rows(
    `CREATE TABLE ${name} ("order" int, "Order Total" decimal, more text, PRIMARY KEY ("order"))`,
  );
  const src = scratch.file("orders.csv", "order,Order Total\n1,2.5");

  scratch.project(
    { src },
    { t: table("src", ["order", "n"], { order: "int", n: "int 1", "Order Total": "double" }) },
  );
  const { exit, error } = await scratch.report("migrate");
  expect(exit).toBe(2);
  expect(error.message).toMatch(
    /its key is \(\(order\)\), and the project's is \(\(order\), n\).*no column "n".*is decimal there and double/,
  );

  scratch.project(
    { src },
    { t: table("src", ["order"], { order: "int", "Order Total": "decimal" }) },
  );
  await scratch.migrated();
  expect(await ring.texts(name, ["order", "Order Total"])).toEqual([
    { order: "1", "Order Total": "2.5" },
  ]);
});

test("the default replication suits the cluster, and one that cannot work is refused", async ({
  scratch,
  ring,
}) => {
  for (const replicas of [{ elsewhere: 1 }, { datacenter1: 3 }]) {
    scratch.project({}, {}, {}, { replication: { class: "NetworkTopologyStrategy", ...replicas } });
    expect(await scratch.report("migrate")).toMatchObject({
      exit: 2,
      error: { place: "target.replication" },
    });
  }
  simple(scratch);
  expect((await scratch.migrated()).target.replication).toBe(
    "{'class': 'NetworkTopologyStrategy', 'datacenter1': 1}",
  );
  const [{ replication }] = await ring.rows(
    "SELECT replication FROM system_schema.keyspaces WHERE keyspace_name = ?",
    [scratch.keyspace],
  );
  expect(replication.datacenter1).toBe("1");
});

test("the schema that cql prints is one that Cassandra takes and migrate fits", async ({
  scratch,
  ring,
}) => {
  simple(scratch);
  const { stdout } = await scratch.cli(["cql", scratch.path]);
  for (const statement of stdout.split(";").filter((text) => text.trim()))
    await ring.rows(statement);
  expect((await scratch.migrated()).tables.t.written).toBe(3);
});

test("verify takes now() from the migration", async ({ scratch }) => {
  scratch.project(
    { src: scratch.file("one.csv", "k\n1") },
    { t: table("src", ["k"], { k: "int", loaded: "timestamp now()" }) },
  );
  await scratch.migrated();
  expect((await scratch.report("verify")).status).toBe("verified");
});

test("writes on a connection that drops are repeated, all with one timestamp", async ({
  scratch,
  ring,
}) => {
  let writes = 0;
  using proxy = await proxyTo(TEST_CASSANDRA, {
    toServer: (chunk) => chunk.includes("marker") && ++writes === 2 && "cut",
  });
  const name = simple(scratch, {}, through(proxy), manyRows);
  expect((await scratch.migrated()).tables.t.ledger).toMatchObject({ rejected: 0, stored: 3000 });
  expect(writes).toBeGreaterThan(2);
  const times = await ring.rows(`SELECT WRITETIME(v) AS at FROM ${name}`);
  expect([times.length, new Set(times.map(({ at }) => String(at))).size]).toEqual([3000, 1]);
});

test("what the application writes during the load survives it, and is reported", async ({
  scratch,
  ring,
}) => {
  let updated;
  const update = () =>
    ring.rows(`UPDATE ${scratch.keyspace}.t SET v = -1 WHERE k = 499 AND c = 499`);
  using proxy = await proxyTo(TEST_CASSANDRA, {
    toServer: (chunk) => chunk.includes("marker") && (updated ??= update()),
  });
  const name = simple(scratch, {}, through(proxy), manyRows);
  expect(await scratch.report("migrate")).toMatchObject({
    exit: 3,
    status: "different",
    tables: { t: { verify: { different: 1 } } },
  });
  expect(String((await ring.rows(`SELECT v FROM ${name} WHERE k = 499 AND c = 499`))[0].v)).toBe(
    "-1",
  );
});

test("Ctrl-C in mid-load ends the run as interrupted, with what was acknowledged", async ({
  scratch,
  ring,
}) => {
  let interrupted = false;
  using proxy = await proxyTo(TEST_CASSANDRA, {
    toServer: (chunk) => chunk.includes("marker") && (interrupted ||= run.child.kill("SIGINT")),
  });
  const rows = Array.from({ length: 50_000 }, (_, n) => `${n},1,marker,1`);
  const name = simple(scratch, {}, through(proxy), ["k,c,s,v", ...rows].join("\n"));
  const run = scratch.start(["migrate", scratch.path, "--json"]);
  const { exit, stdout } = await run.ended;
  const { status, tables } = JSON.parse(stdout);
  expect([exit, status]).toEqual([1, "interrupted"]);
  expect(tables.t.written).toBeLessThan(50_000);
  expect(await ring.rows(`SELECT k FROM ${name}`)).toHaveLength(tables.t.written);
  expect(readdirSync(join(scratch.home, "workspaces"))).toHaveLength(1);
});
