import { expect } from "vitest";
import { test } from "../testing/fixtures";
import { table } from "../testing/scratch";

const preserve = { writeTime: true, ttl: true };

async function oldTable(scratch, ring, columns, writes) {
  await ring.createKeyspace(scratch.keyspace);
  const name = `${scratch.keyspace}.old`;
  await ring.rows(`CREATE TABLE ${name} (${columns})`);
  for (const cql of writes) await ring.rows(cql.replace("$", name));
  return { old: { connection: "ring", table: name } };
}

/** Each cell's write time, and its TTL to the nearest thousand seconds, as the server tells them. */
async function timesIn(ring, name, columns) {
  const selected = columns.flatMap((c) => [`maxwritetime(${c}) AS w_${c}`, `ttl(${c}) AS t_${c}`]);
  const rows = await ring.rows(`SELECT ${selected} FROM ${name}`);
  const rounded = (ttl) => ttl && Math.round([ttl].flat()[0] / 1000) * 1000;
  return rows.map((row) =>
    columns.map((c) => row[`w_${c}`] && `${row[`w_${c}`]} ${rounded(row[`t_${c}`]) || "lasts"}`),
  );
}

test("each cell keeps its own write time and TTL, and verify compares both", async ({
  scratch,
  ring,
}) => {
  const { keyspace } = scratch;
  const sources = await oldTable(
    scratch,
    ring,
    "k int, c int, s text STATIC, a text, b int, tags set<int>, l list<int>, PRIMARY KEY (k, c)",
    [
      "INSERT INTO $ (k, c, a, l) VALUES (1, 1, 'x', [1, 1]) USING TIMESTAMP 1000 AND TTL 50000",
      "UPDATE $ USING TIMESTAMP 9007199254740993 SET b = 2 WHERE k = 1 AND c = 1",
      "UPDATE $ USING TIMESTAMP 3000 AND TTL 70000 SET tags = {1, 2} WHERE k = 1 AND c = 1",
      "UPDATE $ USING TIMESTAMP 4000 AND TTL 90000 SET s = 'all' WHERE k = 1",
      "INSERT INTO $ (k, c, a) VALUES (1, 2, 'y') USING TIMESTAMP -5 AND TTL 20000",
      "INSERT INTO $ (k, c) VALUES (1, 3)",
    ],
  );
  const columns = { k: "int", c: "int", s: "static text", a: "text", b: "int", tags: "set<int>" };
  const more = { l: "list<int>", both: "text concat(a, b)", fixed: "int 7" };
  scratch.project(sources, {
    copy: table("old", ["k", "c"], { ...columns, ...more }, { preserve }),
    ttls: table("old", ["k", "c"], columns, { preserve: { ttl: true } }),
    aged: table("old", ["k", "c"], columns, {
      preserve: { writeTime: true },
      ttl: { seconds: 5000 },
    }),
  });
  const { notices } = await scratch.migrated();

  const copied = ["s", "a", "b", "tags"];
  expect(await timesIn(ring, `${keyspace}.copy`, copied)).toEqual([
    ["4000 90000", "1000 50000", "9007199254740993 lasts", "3000 70000"],
    ["4000 90000", "-5 20000", null, null],
    ["4000 90000", null, null, null],
  ]);
  expect((await timesIn(ring, `${keyspace}.copy`, ["both", "fixed", "l"])).slice(0, 2)).toEqual([
    ["9007199254740993 lasts", "9007199254740993 lasts", expect.stringMatching(/^1\d{15} 50000$/)],
    ["-5 20000", "-5 20000", null],
  ]);
  expect((await timesIn(ring, `${keyspace}.ttls`, ["a"]))[0][0]).toMatch(/^1\d{15} 50000$/);
  expect((await timesIn(ring, `${keyspace}.aged`, ["a"]))[0]).toEqual(["1000 5000"]);
  expect(notices.filter((text) => text.startsWith("In copy"))).toEqual([
    expect.stringMatching(/take the times of their row.*: fixed\.$/),
    expect.stringMatching(/get the run's write time.*: l\.$/),
    expect.stringMatching(/1 row gets the run's write time and no TTL/),
  ]);

  const rewrite = (using, change, c) =>
    ring.rows(`UPDATE ${keyspace}.copy USING ${using} SET ${change} WHERE k = 1 AND c = ${c}`);
  await rewrite("TIMESTAMP 1001 AND TTL 50000", "a = 'x'", 1);
  await rewrite("TIMESTAMP -5 AND TTL 80000", "a = 'y'", 2);
  const { exit, tables } = await scratch.report("verify");
  expect([exit, tables.ttls.verified, tables.aged.verified]).toEqual([3, true, true]);
  const [first, second] = tables.copy.differences.map(({ cells }) => cells);
  expect(first).toContainEqual({ column: "writetime(a)", expected: "1000", found: "1001" });
  expect(second.map(({ column }) => column)).toEqual(["ttl(a)"]);
});

test("a copied row goes when its cells do, and members with times of their own are a finding", async ({
  scratch,
  ring,
}) => {
  const { keyspace } = scratch;
  const sources = await oldTable(scratch, ring, "k int PRIMARY KEY, a int, m map<int, int>", [
    "INSERT INTO $ (k, m) VALUES (1, {1: 1}) USING TIMESTAMP 10 AND TTL 30000",
    "UPDATE $ USING TIMESTAMP 20 AND TTL 10000 SET m[2] = 2 WHERE k = 1",
    "INSERT INTO $ (k, a) VALUES (2, 2) USING TTL 40000",
  ]);
  const project = (accept) =>
    scratch.project(sources, {
      copy: table("old", ["k"], { k: "int", m: "map<int,int>" }, { preserve, accept }),
    });
  project([]);
  const blocked = await scratch.report("migrate");
  expect([blocked.exit, blocked.tables.copy.findings]).toMatchObject([
    3,
    [
      {
        code: "lost-precision",
        count: 1,
        examples: [{ reason: expect.stringContaining("of m differ") }],
      },
    ],
  ]);

  // The copy of this row has no cell, so only the row's own TTL can take it away.
  await ring.rows(`INSERT INTO ${keyspace}.old (k, a) VALUES (3, 3) USING TTL 8`);
  project(["lost-precision"]);
  await scratch.migrated();
  expect(await timesIn(ring, `${keyspace}.copy WHERE k = 1`, ["m"])).toEqual([["20 30000"]]);
  await expect
    .poll(
      async () => (await ring.rows(`SELECT k FROM ${keyspace}.copy`)).map(({ k }) => k).sort(),
      {
        timeout: 30_000,
      },
    )
    .toEqual([1, 2]);
});

test("verify finds a cell that lost the TTL of its table, or got another", async ({
  scratch,
  ring,
}) => {
  const seen = new Date(Date.now() - 3600_000).toISOString();
  const src = scratch.file("a.csv", `id,seen,v\n1,${seen},a\n2,${seen},b\n3,${seen},c`);
  const columns = { id: "int", v: "text" };
  scratch.project(
    { src },
    {
      aged: table("src", ["id"], columns, { ttl: { seconds: 90_000, from: "seen" } }),
      fixed: table("src", ["id"], columns, { ttl: { seconds: 90_000 } }),
    },
  );
  await scratch.migrated();
  for (const name of ["aged", "fixed"]) {
    await ring.rows(`UPDATE ${scratch.keyspace}.${name} SET v = 'a' WHERE id = 1`);
    await ring.rows(`UPDATE ${scratch.keyspace}.${name} USING TTL 95000 SET v = 'b' WHERE id = 2`);
  }
  const { exit, tables } = await scratch.report("verify");
  expect(exit).toBe(3);
  for (const { differences } of Object.values(tables)) {
    expect(differences).toMatchObject([
      { key: { id: "1" }, cells: [{ column: "ttl(v)", found: "for ever" }] },
      { key: { id: "2" }, cells: [{ column: "ttl(v)", found: expect.stringMatching(/^until 2/) }] },
    ]);
  }
});

test("a table that Cassandra would refuse to create leaves the old one as it was", async ({
  scratch,
  ring,
}) => {
  const { keyspace } = scratch;
  await oldTable(scratch, ring, "id int PRIMARY KEY", ["INSERT INTO $ (id) VALUES (7)"]);
  const compaction = { class: "LeveledCompactionStrategy", sstable_size: 5 };
  const src = scratch.file("a.csv", "id\n1");
  scratch.project({ src }, { old: table("src", ["id"], { id: "int" }, { compaction }) });
  const { exit, stderr, stdout } = await scratch.cli([
    "migrate",
    scratch.path,
    "--recreate",
    "old",
  ]);
  expect([exit, stdout + stderr]).toEqual([1, expect.stringMatching(/Nothing was .*sstable_size/)]);
  expect((await ring.rows(`SELECT id FROM ${keyspace}.old`)).map(({ id }) => id)).toEqual([7]);
  const cql = "SELECT table_name FROM system_schema.tables WHERE keyspace_name = ?";
  expect(await ring.rows(cql, [keyspace])).toHaveLength(1);
});
