import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect } from "vitest";
import {
  checkpointOf,
  mark,
  markedRows,
  marksIn,
  reportOf,
  seeded,
  startRun,
  through,
  untilCheckpoint,
  workspacesOf,
} from "../testing/faults";
import { test } from "../testing/fixtures";
import { proxyTo } from "../testing/proxy";
import {
  TEST_CASSANDRA,
  TEST_HDFS,
  TEST_ORACLE,
  TEST_ORACLE_WITH_SCN,
  nest,
  table,
  unique,
} from "../testing/scratch";
import { inOracle, putInHdfs } from "../testing/stores";

const SPECS = { k: "int", c: "int", v: "text" };
const plain = { t: table("src", ["k", "c"], SPECS) };
const resume = (scratch, ...flags) => reportOf(scratch, "migrate", "--resume", ...flags);
const refused = (reason) => ({ exit: 2, error: { message: expect.stringMatching(reason) } });

/** A proxy with `watch` for requests and `hear` for replies, which a test changes as it goes. */
async function watched(address) {
  const state = { watch: () => {}, hear: () => {} };
  const hooks = { toServer: (chunk) => state.watch(chunk), toClient: (chunk) => state.hear(chunk) };
  return Object.assign(state, await proxyTo(address, hooks));
}

/** Stops a migration with `signal` as it sends a row, once some before that one are checkpointed. */
async function stopInLoad(scratch, proxy, row, signal, ...flags) {
  const run = startRun(scratch, "migrate", "--rate", "3000", ...flags);
  proxy.watch = async (chunk) => {
    if (!marksIn(chunk).includes(row)) return;
    await untilCheckpoint(scratch, ({ tables }) => tables[0].loaded > row - 900);
    run.child.kill(signal);
  };
  const report = await run.report;
  proxy.watch = () => {};
  return report;
}

test.skipIf(!TEST_HDFS)(
  "killed in every stage in turn, a migration ends as an undisturbed one does",
  async ({ scratch, ring }) => {
    const folder = `/${unique("parts")}`;
    for (let part = 0; part < 6; part++) {
      const flawed = `\n\n${1000 + part},no number,x`;
      await putInHdfs(`${folder}/${part}.csv`, markedRows(700, part * 700) + flawed);
    }
    const names = ["k,name", ...Array.from({ length: 450 }, (_, k) => `${k},name ${k}`)];
    const sources = {
      names: scratch.file("names.csv", names.join("\n")),
      src: { connection: "lake", path: folder },
    };
    const accept = ["bad-value"];
    const tables = {
      t: table(
        "names",
        ["k", "c"],
        { k: "int names.k", c: "int", v: "text", name: "static text" },
        {
          joins: [{ source: "src", kind: "left", on: [["names.k", "src.k"]] }],
          keepParents: true,
          accept,
        },
      ),
      u: table(
        "names",
        ["k"],
        { k: "int", cs: nest("src", ["names.k", "src.k"], { c: "int src.c" }) },
        { accept },
      ),
      bad: table("src", ["c"], { c: "int" }, { accept }),
    };
    scratch.project(sources, tables, {}, { keyspace: unique("calm") });
    const calm = await scratch.migrated();
    expect(calm.tables.bad.ledger).toMatchObject({ read: 4206, rejected: 6, stored: 4200 });

    using lake = await watched(TEST_HDFS);
    using target = await watched(TEST_CASSANDRA);
    const hdfs = { kind: "hdfs", url: lake.address, user: "hdfs" };
    scratch.project(sources, tables, { ...through(target), lake: hdfs });
    // Files are examined before the target is reached, and read after it.
    let read = [];
    const reading = (then) => (chunk) => {
      const part = /(\d)\.csv\?.*op=OPEN/.exec(chunk)?.[1];
      if (part && target.reached) return then(Number(part));
    };
    target.watch = () => void (target.reached = true);

    const fatal = seeded(2, 4);
    let run = startRun(scratch, "migrate");
    lake.watch = reading(async (part) => {
      if (part !== fatal) return;
      await untilCheckpoint(scratch, ({ halfRead }) => halfRead?.parts.length === fatal);
      run.child.kill("SIGKILL");
    });
    expect((await run.report).exit).toBe(null);
    expect(statSync(workspacesOf(scratch)[0]).mode & 0o077).toBe(0);
    const { writeTime } = checkpointOf(scratch);

    // Shape and check. The source that is finished is no longer needed.
    rmSync(join(scratch.folder, "names.csv"));
    target.reached = false;
    lake.watch = reading((part) => void read.push(part));
    run = startRun(scratch, "migrate", "--resume");
    run.child.stderr.on("data", (text) => /^check +t /m.test(text) && run.child.kill("SIGKILL"));
    expect((await run.report).exit).toBe(null);
    expect(read).toEqual([0, 1, 2, 3, 4, 5].slice(fatal));
    read = [];
    lake.watch = (chunk) => void read.push(chunk);

    const [killedAt, stoppedAt] = [seeded(1000, 2000), seeded(3000, 3800)];
    expect((await stopInLoad(scratch, target, killedAt, "SIGKILL", "--resume")).exit).toBe(null);
    const stopped = await stopInLoad(scratch, target, stoppedAt, "SIGINT", "--resume");
    expect(stopped).toMatchObject({ exit: 1, status: "interrupted", resumable: true });
    expect(stopped.stderr).toContain("--resume");
    expect(stopped.stderr).not.toMatch(/^(extract|check)/m);

    // Verify, once the first table has passed.
    const { loaded } = checkpointOf(scratch).tables[0];
    const sent = [];
    run = startRun(scratch, "migrate", "--resume");
    target.watch = (chunk) => {
      sent.push(...marksIn(chunk));
      if (/FROM "\w+"\."u"/.test(chunk)) run.child.kill("SIGKILL");
    };
    expect((await run.report).exit).toBe(null);
    expect([Math.min(...sent), sent.length]).toEqual([loaded, 4200 - loaded]);

    const asked = [];
    target.watch = (chunk) => void asked.push(String(chunk));
    const last = await resume(scratch);
    expect(last).toMatchObject({ exit: 0, status: "verified" });
    expect(asked.join()).not.toMatch(/INSERT|FROM "\w+"\."t"/);
    expect(read).toEqual([]);
    expect([last.tables, last.sources, last.notices]).toEqual([
      calm.tables,
      calm.sources,
      calm.notices,
    ]);
    expect(readFileSync(last.rejects, "utf8")).toBe(readFileSync(calm.rejects, "utf8"));
    const cells = await ring.rows(`SELECT c, v, WRITETIME(v) AS at FROM ${scratch.keyspace}.t`);
    const right = cells.filter(({ c, v, at }) => v === mark(c) && String(at) === writeTime);
    expect(right).toHaveLength(4200);
    expect(workspacesOf(scratch)).toEqual([]);
    expect(await resume(scratch)).toMatchObject(refused(/nothing to resume/));
  },
);

test("a resume empties no table again, doubles no list, and refuses a changed project", async ({
  scratch,
  ring,
}) => {
  using proxy = await watched(TEST_CASSANDRA);
  const src = scratch.file("rows.csv", markedRows(2500));
  const specs = { ...SPECS, l: `list<text> '["a", "b"]'` };
  const project = (more, target) =>
    scratch.project({ src }, { t: table("src", ["k", "c"], specs, more) }, through(proxy), target);
  const name = `${scratch.keyspace}.t`;
  await ring.createKeyspace(scratch.keyspace);
  await ring.rows(`CREATE TABLE ${name} (k int, c int, v text, l list<text>, PRIMARY KEY (k, c))`);
  await ring.rows(`INSERT INTO ${name} (k, c, v) VALUES (-1, 1, 'before')`);
  project();

  const run = startRun(scratch, "migrate", "--empty", "t", "--rate", "3000");
  const row = seeded(1200, 2000);
  let rival;
  proxy.watch = async (chunk) => {
    if (!marksIn(chunk).includes(row)) return;
    rival = await resume(scratch);
    run.child.kill("SIGKILL");
  };
  await run.report;
  proxy.watch = () => {};
  expect(rival).toMatchObject(refused(`under way, in process ${run.child.pid}`));
  await ring.rows(`INSERT INTO ${name} (k, c, v) VALUES (-1, 2, 'since')`);
  // As if nothing had been checkpointed, so that every row that arrived is sent again.
  const checkpoint = checkpointOf(scratch);
  checkpoint.tables[0].loaded = 0;
  writeFileSync(join(workspacesOf(scratch)[0], "checkpoint.json"), JSON.stringify(checkpoint));

  project({ where: "c > 5" });
  expect(await resume(scratch)).toMatchObject(refused(/project has changed .* in tables.t/));
  project({}, { rate: 100_000 });
  expect(await reportOf(scratch, "migrate")).toMatchObject({
    status: "blocked",
    notices: [expect.stringContaining("earlier migration")],
  });

  scratch.file("rows.csv", "changed since");
  const both = await Promise.all([resume(scratch, "--empty", "t"), resume(scratch)]);
  expect(both.toSorted((a, b) => a.exit - b.exit)).toMatchObject([
    refused(/under way|nothing to resume/),
    { status: "different", tables: { t: { verify: { missing: 0, different: 0, extra: 1 } } } },
  ]);
  const rows = await ring.rows(`SELECT k, v, l FROM ${name}`);
  expect(rows.filter(({ k }) => k < 0).map(({ v }) => v)).toEqual(["since"]);
  expect(rows.filter(({ l }) => l?.join() === "a,b")).toHaveLength(2500);
});

test("a resume does not guess whether a table was emptied", async ({ scratch, ring }) => {
  using proxy = await watched(TEST_CASSANDRA);
  scratch.project({ src: scratch.file("rows.csv", markedRows(5)) }, plain, through(proxy));
  const queries = { q: { sql: "SELECT c, v FROM src WHERE k = :k", table: "t" } };
  writeFileSync(
    scratch.path,
    JSON.stringify({ ...JSON.parse(readFileSync(scratch.path, "utf8")), queries }),
  );
  const name = `${scratch.keyspace}.t`;
  await ring.createKeyspace(scratch.keyspace);
  await ring.rows(`CREATE TABLE ${name} (k int, c int, v text, PRIMARY KEY (k, c))`);
  await ring.rows(`INSERT INTO ${name} (k, c) VALUES (-1, 1)`);
  const run = startRun(scratch, "migrate", "--empty", "t");
  proxy.watch = (chunk) => chunk.includes("TRUNCATE") && run.child.kill("SIGKILL") && "cut";
  await run.report;
  proxy.watch = () => {};
  expect(await resume(scratch)).toMatchObject({
    ...refused(/was being cleared/),
    uncountedWrites: true,
  });
  await ring.rows(`DELETE FROM ${name} WHERE k = -1`);
  expect(await resume(scratch)).toMatchObject({
    status: "verified",
    queries: { q: { status: "proved" } },
  });
});

test.skipIf(!TEST_HDFS)(
  "when HDFS is cut off in mid-read the run fails, and resumes unless a file has changed",
  async ({ scratch }) => {
    const folder = `/${unique("parts")}`;
    for (const part of [0, 1]) await putInHdfs(`${folder}/${part}.csv`, markedRows(50, part * 50));
    using lake = await watched(TEST_HDFS);
    let opened = 0;
    lake.watch = (chunk) => /1\.csv\?.*op=OPEN/.test(chunk) && ++opened > 1 && "cut";
    const hdfs = { kind: "hdfs", url: lake.address, user: "hdfs" };
    scratch.project({ src: { connection: "lake", path: folder } }, plain, { lake: hdfs });
    expect(await reportOf(scratch, "migrate")).toMatchObject({
      exit: 1,
      status: "failed",
      resumable: true,
    });
    expect(checkpointOf(scratch).halfRead.parts).toMatchObject([{ part: 0, rows: 50 }]);

    lake.watch = () => {};
    await putInHdfs(`${folder}/2.csv`, markedRows(1, 100));
    expect(await resume(scratch)).toMatchObject(refused(/half read, and .*2.csv has been added/));
    await fetch(
      `${TEST_HDFS.replace("webhdfs", "http")}/webhdfs/v1${folder}/2.csv?op=DELETE&user.name=hdfs`,
      { method: "DELETE" },
    );
    expect(await resume(scratch)).toMatchObject({
      status: "verified",
      tables: { t: { ledger: { read: 100, stored: 100 } } },
    });
  },
);

test("a full disk is named, and the migration resumes once there is room", async ({
  scratch,
  skip,
}) => {
  mkdirSync(scratch.home);
  const mount = (options) =>
    spawnSync("mount", ["-t", "tmpfs", "-o", options, "tmpfs", scratch.home]);
  skip(mount(`size=${seeded(1000, 1400)}k`).status !== 0, "this user cannot mount a small disk");
  try {
    const src = scratch.file("rows.csv", markedRows(80_000));
    const [path, written] = [join(scratch.folder, "rows.csv"), new Date(2020, 1)];
    utimesSync(path, written, written);
    scratch.project({ src }, plain);
    const full = {
      exit: 1,
      status: "failed",
      resumable: true,
      error: { code: "workspace", message: expect.stringMatching(/No space left/i) },
    };
    expect(await reportOf(scratch, "migrate")).toMatchObject(full);

    mount(`remount,size=${seeded(4000, 5000)}k`);
    // The same size, but written again.
    scratch.file("rows.csv", markedRows(80_000));
    expect(await resume(scratch)).toMatchObject(refused(/rows.csv has changed/));
    utimesSync(path, written, written);
    expect(await resume(scratch)).toMatchObject(full);

    mount("remount,size=200m");
    expect(await resume(scratch)).toMatchObject({
      status: "verified",
      tables: { t: { ledger: { read: 80_000, stored: 80_000 } } },
    });
  } finally {
    spawnSync("umount", [scratch.home]);
  }
});

describe.skipIf(!TEST_ORACLE)("when Oracle is cut off in mid-read", () => {
  /** Fails a migration of 40 rows as one of them arrives. Gives what each later run fetches. */
  async function cutOff(scratch, address, more) {
    const name = unique("T").toUpperCase();
    const rows = Array.from({ length: 40 }, (_, n) => `SELECT 1, ${n}, '${mark(n)}' FROM dual`);
    await inOracle([
      `CREATE TABLE ${name} (k NUMBER, c NUMBER PRIMARY KEY, v VARCHAR2(20))`,
      `INSERT INTO ${name} ${rows.join(" UNION ALL ")}`,
    ]);
    const proxy = await watched(address);
    const row = seeded(30, 39);
    proxy.hear = (chunk) => marksIn(chunk).includes(row) && "cut";
    const hr = { kind: "oracle", connect: proxy.address, user: "hr" };
    scratch.project({ src: { connection: "hr", table: name, ...more } }, plain, { hr });
    expect(await reportOf(scratch, "migrate")).toMatchObject({ status: "failed", resumable: true });
    await inOracle([`INSERT INTO ${name} VALUES (1, 40, '${mark(40)}')`]);
    proxy.fetched = new Set();
    proxy.hear = (chunk) => marksIn(chunk).forEach((n) => proxy.fetched.add(n));
    return proxy;
  }
  const verified = (read, notices) => ({
    status: "verified",
    tables: { t: { ledger: { read, stored: read } } },
    notices: notices && expect.arrayContaining([expect.stringMatching(notices)]),
  });

  test("the ranges that were read under a live SCN are not read again", async ({ scratch }) => {
    using proxy = await cutOff(scratch, TEST_ORACLE_WITH_SCN, { parallel: 2 });
    const held = checkpointOf(scratch).halfRead.parts.reduce((sum, { rows }) => sum + rows, 0);
    expect(held).toBeGreaterThanOrEqual(10);
    expect(await resume(scratch)).toMatchObject({ ...verified(40), notices: [] });
    expect(proxy.fetched.size).toBe(40 - held);
  });

  test("a source whose SCN has expired is read again", async ({ scratch }) => {
    using proxy = await cutOff(scratch, TEST_ORACLE_WITH_SCN, { parallel: 2 });
    const { snapshot } = checkpointOf(scratch).halfRead;
    // The server forgets no snapshot, so the proxy asks it for a table that has lost its undo.
    const old = new RegExp(`SELECT 1 FROM \\S+ AS OF SCN ${snapshot} FETCH FIRST 1 ROWS ONLY`);
    const lost = ({ length }) =>
      "SELECT" + '1 AS c0 FROM "T_TOO_OLD" AS OF SCN 1'.padStart(length - 6);
    proxy.watch = (chunk) => Buffer.from(chunk.toString("latin1").replace(old, lost), "latin1");
    expect(await resume(scratch)).toMatchObject(verified(41, /snapshot has expired/));
    expect(proxy.fetched.size).toBe(41);
  });

  test("a source without a snapshot is read again", async ({ scratch }) => {
    using proxy = await cutOff(scratch, TEST_ORACLE);
    expect(await resume(scratch)).toMatchObject(verified(41, /had no snapshot/));
    expect(proxy.fetched.size).toBe(41);
  });
});
