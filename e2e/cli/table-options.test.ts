import { expect } from "vitest";
import { test } from "../testing/fixtures";
import { DATA_SETS } from "../testing/job-data";
import { TEST_CASSANDRA, nest, table } from "../testing/scratch";

const DAY = 86_400;
const daysAgo = (days) => new Date(Date.now() - days * DAY * 1000).toISOString();

async function migrate(scratch, ...flags) {
  const { exit, stdout } = await scratch.cli(["migrate", scratch.path, "--json", ...flags]);
  return { exit, ...JSON.parse(stdout) };
}

test("rows get what is left of their TTL, and the table its compaction", async ({
  scratch,
  ring,
}) => {
  const src = scratch.file("a.csv", `id,seen\n1,${daysAgo(100)}\n2,${daysAgo(541)}`);
  const columns = { id: "int", seen: "timestamp" };
  const compaction = { class: "TimeWindowCompactionStrategy", compaction_window_size: 30 };
  scratch.project(
    { src },
    {
      aged: table("src", ["id"], columns, {
        ttl: { seconds: 540 * DAY, from: "seen" },
        compaction,
      }),
      fixed: table("src", ["id"], columns, { ttl: { seconds: 3600 } }),
      brief: table("src", ["id"], columns, { ttl: { seconds: 1 } }),
    },
  );
  const started = Date.now();
  const { tables } = await scratch.migrated();
  expect(tables.aged.ledger).toMatchObject({ read: 2, expired: 1, stored: 1 });
  for (const [name, seconds] of Object.entries({ aged: 38_016_000, fixed: 3600 })) {
    const [{ left }] = await ring.rows(`SELECT ttl(seen) AS left FROM ${scratch.keyspace}.${name}`);
    expect(left).toBeLessThanOrEqual(seconds);
    expect(left).toBeGreaterThan(seconds - (Date.now() - started) / 1000 - 3);
  }
  const [live] = await ring.rows(
    "SELECT compaction FROM system_schema.tables WHERE keyspace_name = ? AND table_name = 'aged'",
    [scratch.keyspace],
  );
  expect(live.compaction).toMatchObject({
    class: expect.stringContaining("TimeWindow"),
    compaction_window_size: "30",
  });

  await expect
    .poll(() => ring.rows(`SELECT * FROM ${scratch.keyspace}.brief`), { timeout: 5000 })
    .toEqual([]);
  await ring.rows(`DELETE FROM ${scratch.keyspace}.aged WHERE id = 1`);
  const later = await scratch.report("verify");
  expect([later.tables.brief.verify.missing, later.tables.aged.verify.missing]).toEqual([0, 1]);
});

test.for(DATA_SETS)(
  "every department of $name gets a partition",
  async (data, { scratch, ring }) => {
    const csv = (header, rows) => [header, ...rows.map((row) => row.join())].join("\n");
    const sources = {
      dept: scratch.file(
        "dept.csv",
        csv(
          "id,name",
          data.departments.map((row) => row.slice(0, 2)),
        ),
      ),
      emp: scratch.file(
        "emp.csv",
        csv(
          "no,dept",
          data.employees.map((row) => [row[0], row.at(-1)]),
        ),
      ),
    };
    const staff = (from, source, id) =>
      table(
        from,
        ["id", "no"],
        { id: `int ${id}`, name: "static text", no: "int" },
        {
          joins: [{ source, kind: "left", on: [["emp.dept", "dept.id"]] }],
          keepParents: true,
          accept: ["null-key", "target-not-empty"],
        },
      );
    scratch.project(sources, {
      down: staff("dept", "emp", "dept.id"),
      up: staff("emp", "dept", "emp.dept"),
    });
    const report = await scratch.migrated();
    const { departments, unstaffed } = data.staff;
    for (const name of ["down", "up"]) {
      const path = `${scratch.keyspace}.${name}`;
      expect(report.tables[name].parentsKept).toBe(unstaffed);
      expect(await ring.rows(`SELECT DISTINCT id, name FROM ${path}`)).toHaveLength(
        departments + unstaffed,
      );
      expect(await ring.tombstones(path)).toBe(0);
    }

    const { id } = (await ring.rows(`SELECT * FROM ${scratch.keyspace}.up`)).find(
      (row) => row.no === null,
    );
    await ring.rows(`DELETE FROM ${scratch.keyspace}.up WHERE id = ${id}`);
    await ring.rows(`INSERT INTO ${scratch.keyspace}.down (id, no) VALUES (${id}, 999)`);
    const { tables } = await scratch.report("verify");
    expect(tables.up.verify).toEqual({ missing: 1, different: 0, extra: 0 });
    expect(tables.down.verify).toEqual({ missing: 0, different: 0, extra: 1 });
  },
);

test("a table is emptied only once the check has passed, and nulls are unset again", async ({
  scratch,
  ring,
}) => {
  const name = `${scratch.keyspace}.t`;
  const use = (csv) =>
    scratch.project(
      { src: scratch.file("a.csv", csv) },
      { t: table("src", ["id"], { id: "int", v: "text" }) },
    );
  const ids = async () => (await ring.rows(`SELECT id FROM ${name}`)).map(({ id }) => id);
  use("id,v\n1,old");
  await scratch.migrated();

  use("id,v\n2,a\n2,b");
  expect((await migrate(scratch, "--empty", "t")).status).toBe("blocked");
  expect(await ids()).toEqual([1]);

  use("id,v\n2,");
  expect((await migrate(scratch, "--empty", "t")).status).toBe("verified");
  expect([await ids(), await ring.tombstones(name)]).toEqual([[2], 0]);
});

test("a table that does not fit is recreated with its type, unless another table holds that", async ({
  scratch,
  ring,
}) => {
  const { keyspace } = scratch;
  await ring.createKeyspace(keyspace);
  await ring.rows(`CREATE TYPE ${keyspace}.item (old text)`);
  for (const name of ["t", "other"]) {
    await ring.rows(`CREATE TABLE ${keyspace}.${name} (k text PRIMARY KEY, v frozen<item>)`);
  }
  await ring.rows(`INSERT INTO ${keyspace}.t (k) VALUES ('x')`);
  const items = nest("src", ["id", "id"], { id: "int" }, { typeName: "item" });
  scratch.project(
    { src: scratch.file("a.csv", "id\n1") },
    { t: table("src", ["id"], { id: "int", items }) },
  );
  expect((await migrate(scratch, "--recreate", "t")).error.hint).toContain(
    "all that uses it: other",
  );

  await ring.rows(`DROP TABLE ${keyspace}.other`);
  const report = await migrate(scratch, "--recreate", "t");
  expect(report.tables.t).toMatchObject({
    verified: true,
    findings: [{ code: "target-not-empty", count: 1, accepted: true }],
  });
  expect(await ring.texts(`${keyspace}.t`, ["items"])).toEqual([{ items: '[{"id": 1}]' }]);
});

test("a table that is also a source is never emptied, under any connection", async ({
  scratch,
  ring,
}) => {
  const name = `${scratch.keyspace}.t`;
  await ring.createKeyspace(scratch.keyspace);
  await ring.rows(`CREATE TABLE ${name} (id int PRIMARY KEY)`);
  await ring.rows(`INSERT INTO ${name} (id) VALUES (1)`);
  const again = { kind: "cassandra", hosts: [TEST_CASSANDRA] };
  scratch.project(
    { src: { connection: "again", table: name } },
    { t: table("src", ["id"], { id: "int" }) },
    { again },
  );
  const { exit, error } = await migrate(scratch, "--empty", "t");
  expect([exit, error.message]).toEqual([2, expect.stringContaining('also the source "src"')]);
  expect(await ring.rows(`SELECT id FROM ${name}`)).toHaveLength(1);
});
