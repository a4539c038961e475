import { expect } from "vitest";
import { reportOf } from "../testing/faults";
import { test } from "../testing/fixtures";
import { table } from "../testing/scratch";

const repair = (scratch, ...flags) => reportOf(scratch, "verify", "--repair", ...flags);
const NOTHING = { missing: 0, stale: 0, contested: 0, extra: 0, foreign: 0 };
const lines = (rows) => rows.map((row) => Object.values(row).map(String).join(" ")).sort();

test("a repair changes the cells that differ, and another's only when told to", async ({
  scratch,
  ring,
}) => {
  const specs = { k: "int", c: "int", s: "static text", a: "text", b: "text", l: "list<int>" };
  const project = (...rows) =>
    scratch.project(
      { src: scratch.file("rows.csv", ["k,c,s,a,b,l", ...rows].join("\n")) },
      { t: table("src", ["k", "c"], specs) },
    );
  const name = `${scratch.keyspace}.t`;
  const stored = async () => lines(await ring.rows(`SELECT k, c, s, a, b, l FROM ${name}`));
  const times = async (where) =>
    lines(await ring.rows(`SELECT WRITETIME(a), WRITETIME(s) FROM ${name} WHERE ${where}`));

  project(
    "1,1,s,same,same,[1]",
    "1,2,s,same,old,[1]",
    "1,3,s,same,to be null,[1]",
    "1,4,s,a,old,",
    "1,5,s,gone,,",
    "2,1,s,a,,",
    "3,1,gone,gone,,",
  );
  await scratch.migrated();
  await ring.rows(`UPDATE ${name} SET a = 'theirs' WHERE k = 1 AND c = 4`);
  await ring.rows(`UPDATE ${name} SET s = 'theirs' WHERE k = 2`);
  await ring.rows(`INSERT INTO ${name} (k, c, a) VALUES (4, 1, 'theirs')`);
  await ring.rows(`INSERT INTO ${name} (k, c) VALUES (1, 9)`);
  project(
    "1,1,s,same,same,[1]",
    '1,2,s,same,new,"[2,3]"',
    "1,3,s,same,,",
    "1,4,s,a,new,",
    "2,1,s,a,,",
    "2,2,s,new,,",
    "5,1,new,new,,",
  );
  const [before, untouched] = [await stored(), await times("k = 1 AND c <= 3")];
  const found = { missing: 2, stale: 3, contested: 3, extra: 2, foreign: 2 };

  const shown = await repair(scratch, "--dry-run", "--delete-extra");
  expect(shown).toMatchObject({ exit: 3, tables: { t: { repair: found } } });
  expect(shown.stderr).toContain("Will delete 2 extra rows that Widerow wrote.");
  expect(shown.stderr).toContain(
    "2 extra rows that someone else wrote, unless you add --overwrite.",
  );
  expect(await stored()).toEqual(before);

  expect(await repair(scratch)).toMatchObject({
    exit: 3,
    tables: {
      t: { repair: { ...found, finished: true }, verify: { missing: 0, different: 3, extra: 4 } },
    },
  });
  const mended = [
    "1 1 s same same 1",
    "1 2 s same new 2,3",
    "1 3 s same null null",
    "1 4 s theirs new null",
    "1 5 s gone null null",
    "1 9 s null null null",
    "2 1 theirs a null null",
    "2 2 theirs new null null",
    "3 1 gone gone null null",
    "4 1 null theirs null null",
    "5 1 new new null null",
  ];
  expect(await stored()).toEqual(mended);
  expect(await times("k = 1 AND c <= 3")).toEqual(untouched);
  expect(await ring.tombstones(`${name} WHERE k = 5`)).toBe(0);

  await repair(scratch, "--delete-extra");
  expect(await stored()).toEqual(mended.filter((row) => !row.includes("gone")));

  // What a repair wrote is Widerow's too.
  project("1,4,s,a,newer,", "2,1,,a,,");
  const last = await repair(scratch, "--delete-extra", "--overwrite");
  expect(last).toMatchObject({
    exit: 0,
    status: "verified",
    tables: { t: { repair: { missing: 0, stale: 1, contested: 2 } } },
  });
  expect(await stored()).toEqual(["1 4 s a newer null", "2 1 null a null null"]);
});

test("a repair creates a missing table, and gives rows what is left of their TTL", async ({
  scratch,
  ring,
}) => {
  const day = 86_400;
  const ago = (days) => new Date(Date.now() - days * day * 1000).toISOString();
  const src = scratch.file("rows.csv", `k,at\n1,${ago(100)}\n2,${ago(600)}`);
  scratch.project(
    { src },
    {
      t: table(
        "src",
        ["k"],
        { k: "int", at: "timestamp" },
        { ttl: { seconds: 540 * day, from: "src.at" } },
      ),
      keys: table("src", ["k"], { k: "int" }),
    },
  );
  expect(await repair(scratch)).toMatchObject({
    status: "verified",
    tables: { t: { repair: { ...NOTHING, missing: 1 } }, keys: { repair: { missing: 2 } } },
  });
  const [{ left }] = await ring.rows(`SELECT TTL(at) AS left FROM ${scratch.keyspace}.t`);
  expect(38_016_000 - left).toBeGreaterThanOrEqual(-1);
  expect(38_016_000 - left).toBeLessThan(300);
  const { exit, stderr } = await scratch.cli(["verify", scratch.path, "--delete-extra"]);
  expect([exit, stderr]).toEqual([2, expect.stringContaining("go with --repair")]);
});

test("where write times are kept, a repair brings newer cells over and spares later ones", async ({
  scratch,
  ring,
}) => {
  const [from, to] = ["old", "t"].map((name) => `${scratch.keyspace}.${name}`);
  await ring.createKeyspace(scratch.keyspace);
  await ring.rows(`CREATE TABLE ${from} (k int PRIMARY KEY, v text)`);
  const put = (name, k, v, at) =>
    ring.rows(`INSERT INTO ${name} (k, v) VALUES (${k}, '${v}') USING TIMESTAMP ${at}`);
  for (const k of [1, 2]) await put(from, k, "first", 100);
  const t = table("src", ["k"], { k: "int", v: "text" }, { preserve: { writeTime: true } });
  scratch.project({ src: { connection: "ring", table: from } }, { t });
  await scratch.migrated();
  for (const k of [1, 2, 3]) await put(from, k, "second", 200);
  await put(to, 2, "theirs", 300);

  const { tables } = await repair(scratch);
  expect(tables.t.repair).toMatchObject({ ...NOTHING, missing: 1, stale: 1, contested: 1 });
  const stored = async () => lines(await ring.rows(`SELECT k, v, WRITETIME(v) FROM ${to}`));
  expect(await stored()).toEqual(["1 second 200", "2 theirs 300", "3 second 200"]);
  await repair(scratch, "--overwrite");
  expect((await stored())[1]).toMatch(/^2 second \d{16}$/);
});

test("a repair follows parents that gain, lose or never had children", async ({
  scratch,
  ring,
}) => {
  const joins = [{ source: "kids", kind: "left", on: [["folk.k", "kids.k"]] }];
  const specs = { k: "int folk.k", c: "int", name: "static text", v: "text" };
  const project = (folk, kids) =>
    scratch.project(
      {
        folk: scratch.file("folk.csv", `k,name\n${folk}`),
        kids: scratch.file("kids.csv", `k,c,v\n${kids}`),
      },
      { t: table("folk", ["k", "c"], specs, { joins, keepParents: true }) },
    );
  project("1,gains\n2,loses\n3,old\n4,goes", "2,1,x");
  await scratch.migrated();
  project("1,gains\n2,loses\n3,renamed\n5,comes", "1,1,y");
  expect((await repair(scratch, "--delete-extra")).status).toBe("verified");
  expect(lines(await ring.rows(`SELECT k, c, name, v FROM ${scratch.keyspace}.t`))).toEqual([
    "1 1 gains y",
    "2 null loses null",
    "3 null renamed null",
    "5 null comes null",
  ]);
});
