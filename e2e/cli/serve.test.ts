import { mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { PASSWORD, Scratch, TEST_HDFS, TEST_ORACLE, table, unique } from "../testing/scratch";
import { served } from "../testing/served";
import { cassandraAt, inOracle, putInHdfs } from "../testing/stores";

const scratch = new Scratch();
const ring = cassandraAt();
let studio;

const people = scratch.file(
  "people.csv",
  "id,team_id,pay,born\n1,7,1.50,1990-01-02\n2,7,2,\n3,,4,\n",
);
const teams = scratch.file("teams.csv", "id;label\n1;one\n7;seven\n");
const byTeam = table(
  "people",
  ["team_id", "id"],
  { team_id: "int", id: "int" },
  { accept: ["null-key"] },
);

async function openProject() {
  scratch.project({ people, teams }, { by_team: byTeam });
  return studio.call("openProject", { path: scratch.path });
}

beforeAll(async () => {
  studio = await served(scratch);
});
afterAll(async () => {
  const { exit, stdout, stderr } = await studio.stop();
  await ring.client.shutdown();
  const left = readdirSync(join(scratch.home, "workspaces"));
  const written = scratch.kept() + stdout + stderr;
  scratch.remove();
  expect({ exit, left }).toEqual({ exit: 0, left: [] });
  expect(written).not.toContain(PASSWORD);
});

describe("the guards", () => {
  const start = JSON.stringify({ name: "start", input: {} });

  test("only the printed token admits a call or a listener", async () => {
    expect(studio.address).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/#token=[\w-]{43}$/);
    const { authorization } = studio;
    for (const headers of [{}, { authorization: `Bearer ${"x".repeat(43)}` }]) {
      expect((await studio.http("/call", headers, start)).status).toBe(401);
      expect((await studio.http("/events", headers)).status).toBe(401);
    }
    expect((await studio.http("/call", { authorization }, start)).status).toBe(200);
    expect((await studio.http("/call", { authorization }, "{")).status).toBe(400);
  });

  test("a foreign Host or Origin is refused, even with the token", async () => {
    const { authorization } = studio;
    const status = async (headers) =>
      (await studio.http("/call", { authorization, ...headers }, start)).status;
    expect(await status({ host: "studio.example" })).toBe(403);
    expect(await status({ host: "localhost.example" })).toBe(403);
    expect(await status({ origin: "http://studio.example" })).toBe(403);
    expect(await status({ origin: "null" })).toBe(403);
    expect(await status({ origin: new URL(studio.address).origin })).toBe(200);
    expect((await studio.http("/", { host: "studio.example" })).status).toBe(403);
  });

  test("the page comes with its policy and its carrier first, and no other file is served", async () => {
    const { text, headers } = await studio.http("/");
    expect(text.match(/<script[^>]*>/)[0]).toBe('<script src="/carrier.js">');
    expect(headers["content-security-policy"]).toMatch(/default-src 'none'.*connect-src 'self'/);
    expect((await studio.http("/../carrier.js")).status).toBe(404);
  });

  test("a port that is in use is named", async () => {
    const { port } = new URL(studio.address);
    const { exit, stderr } = await scratch.cli(["serve", "--port", port]);
    expect(exit).toBe(2);
    expect(stderr).toContain(`Port ${port} cannot be served on: it is in use`);
  });
});

describe("projects", () => {
  test("a new project takes a free file name, and is the first of the recent ones", async () => {
    const first = await studio.call("newProject", { name: "Café Orders" });
    const second = await studio.call("newProject", { name: "Café Orders" });
    expect(first.path).toBe(join(scratch.home, "projects", "cafe_orders.widerow.json"));
    expect(second.project.target).toEqual({ connection: "local", keyspace: "cafe_orders" });
    const { recent, open, savesSecrets } = await studio.call("start");
    expect(recent.slice(0, 2).map(({ path }) => path)).toEqual([second.path, first.path]);
    expect({ path: open.path, savesSecrets }).toEqual({ path: second.path, savesSecrets: false });
    expect(await studio.call("viewTarget")).toEqual({
      dataCenters: [{ name: "datacenter1", nodes: 1 }],
      tables: [],
    });
  });

  test("a save leaves defaults out, and a faulty project is not saved", async () => {
    const { project } = await openProject();
    await studio.call("saveProject", { project: { ...project, name: "Renamed" } });
    const text = readFileSync(scratch.path, "utf8");
    expect(text).toMatch(/^{\n {2}"format": 1,\n {2}"name": "Renamed",/);
    expect(text).not.toMatch(/timeZone|joins/);
    const problem = await studio.problem("saveProject", { project: { ...project, sources: {} } });
    expect(problem.message).toContain('tables.by_team.from: "people" is not among the sources');
    expect(readFileSync(scratch.path, "utf8")).toBe(text);
  });
});

describe("sources", () => {
  beforeAll(openProject);

  test("a file is described by its values, and joined by its names and values", async () => {
    expect(await studio.call("browse", { connection: "disk", folder: [] })).toContainEqual({
      name: "people.csv",
      kind: "file",
      locator: "people.csv",
    });
    const { columns, rows, file } = await studio.call("describe", { source: people });
    expect(columns.map(({ cqlType }) => cqlType)).toEqual(["bigint", "bigint", "decimal", "date"]);
    expect(rows[0]).toEqual(["1", "7", "1.50", "1990-01-02"]);
    expect(file).toMatchObject({ format: "csv", header: true, delimiter: ",", encoding: "utf-8" });
    const [best] = await studio.call("proposeJoins", { from: people, to: teams });
    expect(best).toEqual({ from: "team_id", to: "id", overlap: 1, unique: true });
  });

  test.skipIf(!TEST_HDFS)("HDFS is browsed by folder", async () => {
    const folder = unique("browse");
    const source = await putInHdfs(`/${folder}/a.csv`, "1,x\n2,y\n");
    expect(await studio.call("browse", { connection: "lake", folder: [folder] })).toEqual([
      { name: "a.csv", kind: "file", locator: source.path },
    ]);
    const { rows, file } = await studio.call("describe", { source });
    expect([rows.length, file.header]).toEqual([2, false]);
  });

  test.skipIf(!TEST_ORACLE)("Oracle gives its tables, types and foreign keys", async () => {
    const [parent, child] = ["p", "c"].map((prefix) => unique(prefix).toUpperCase());
    await inOracle([
      `CREATE TABLE ${parent} (id NUMBER(4) PRIMARY KEY, big NUMBER(12), pay NUMBER(8,2), day DATE, label VARCHAR2(9))`,
      `CREATE TABLE ${child} (id NUMBER PRIMARY KEY, parent_id NUMBER(4) REFERENCES ${parent} (id))`,
      `INSERT INTO ${parent} VALUES (1, 2, 3.25, DATE '2020-02-03', 'x')`,
      ...Array.from({ length: 25 }, (_, id) => `INSERT INTO ${child} VALUES (${id}, 1)`),
    ]);
    const schemas = await studio.call("browse", { connection: "hr", folder: [] });
    expect(schemas.map(({ name }) => name)).toContain("HR");
    expect(schemas.map(({ name }) => name)).not.toContain("SYSTEM");
    expect(await studio.call("browse", { connection: "hr", folder: ["HR"] })).toContainEqual({
      name: parent,
      kind: "table",
      locator: `HR.${parent}`,
    });
    const source = { connection: "hr", table: `HR.${parent}` };
    const { columns, rows, primaryKey } = await studio.call("describe", { source });
    expect(columns.map(({ type, cqlType }) => `${type} ${cqlType}`)).toEqual([
      "NUMBER(4) int",
      "NUMBER(12) bigint",
      "NUMBER(8,2) decimal",
      "DATE timestamp",
      "VARCHAR2(9) text",
    ]);
    expect(rows).toEqual([["1", "2", "3.25", "2020-02-03 00:00:00", "x"]]);
    expect(primaryKey.columns).toEqual(["ID"]);
    const longer = { ...source, table: `HR.${child}` };
    expect((await studio.call("describe", { source: longer })).rows).toHaveLength(20);
    expect(await studio.call("relations", { source })).toContainEqual({
      table: `HR.${child}`,
      columns: ["PARENT_ID"],
      parent: `HR.${parent}`,
      references: ["ID"],
    });
    await inOracle([`DROP TABLE ${child}`, `DROP TABLE ${parent}`]);
  });

  test.skipIf(!TEST_ORACLE)(
    "a password follows no changed login, and is forgotten when refused",
    async () => {
      const { project, locked } = await openProject();
      const { hr } = project.connections;
      expect(locked).toEqual([]);
      const { reached } = await studio.call("testConnection", { name: "hr", connection: hr });
      expect(reached).toMatch(/^Oracle \d/);

      const other = { ...hr, user: "scott" };
      const changed = { ...project, connections: { ...project.connections, hr: other } };
      expect(await studio.call("saveProject", { project: changed })).toEqual({ locked: ["hr"] });
      const browse = () => studio.problem("browse", { connection: "hr", folder: [] });
      expect((await browse()).message).toContain("needs a password");

      const login = { name: "hr", connection: other, secret: "wrong" };
      expect(await studio.call("setSecret", login)).toEqual({ locked: [] });
      expect((await browse()).code).toBe("login");
      expect((await studio.call("start")).open.locked).toEqual(["hr"]);
    },
  );
});

describe("previews and runs", () => {
  test("a preview of small sources is exact, and a fault comes back with its place", async () => {
    const { project } = await openProject();
    const preview = await studio.call("preview", { project, table: "by_team", whole: false });
    expect(preview.rows).toEqual([
      ["7", "1"],
      ["7", "2"],
    ]);
    expect(preview.sample).toBeUndefined();
    expect(preview.table.ledger).toMatchObject({ read: 3, rejected: 1, stored: 2 });

    project.tables.by_team.columns[1].value = "people.nothing";
    const problem = await studio.problem("preview", { project, table: "by_team", whole: false });
    expect(problem.place).toBe("tables.by_team.columns[1].value");
  });

  test("a migration tells its progress, and leaves a report and its rejects", async () => {
    const { project } = await openProject();
    const stages = new Set();
    await studio.listen((event) => stages.add(event.progress.stage));
    const { run, report } = await studio.call("run", { command: "migrate", existing: {} });
    expect(run).toMatchObject({ command: "migrate", status: "verified" });
    expect([...stages]).toEqual(["extract", "shape", "check", "load", "verify"]);
    expect(await ring.rows(`SELECT id FROM ${scratch.keyspace}.by_team`)).toHaveLength(2);

    expect(await studio.call("runs")).toEqual([run]);
    expect(await studio.call("openRun", { id: run.id })).toEqual({ run, report });
    const rejects = await studio.call("rejects", { id: run.id, table: "by_team", offset: 0 });
    expect(rejects).toMatchObject({
      rows: [{ code: "null-key", sources: { people: { line: 4 } } }],
      more: false,
    });
    expect((await studio.problem("openRun", { id: `../runs/${run.id}` })).code).toBe("not-found");

    expect((await studio.call("viewTarget")).tables).toMatchObject([
      { name: "by_team", hasRows: true, columns: [{ role: "partition" }, { role: "clustering" }] },
    ]);
    const [entry] = await studio.call("browse", { connection: "ring", folder: [scratch.keyspace] });
    const source = { connection: "ring", table: entry.locator };
    expect((await studio.call("describe", { source })).rows).toEqual([
      ["7", "1"],
      ["7", "2"],
    ]);
    const login = { name: "ring", connection: project.connections.ring };
    expect((await studio.call("testConnection", login)).reached).toContain("1 node in datacenter1");
  });

  test("the command line empties a table that it is told to, and loads it again", async () => {
    await openProject();
    await scratch.cli(["migrate", scratch.path]);
    const name = `${scratch.keyspace}.by_team`;
    for (let id = 0; id < 60; id++)
      await ring.rows(`INSERT INTO ${name} (team_id, id) VALUES (${id}, 99)`);
    const source = { connection: "ring", table: name };
    expect((await studio.call("describe", { source })).rows).toHaveLength(20);
    expect((await scratch.cli(["migrate", scratch.path, "--empty", "by_team"])).exit).toBe(0);
    expect(await ring.rows(`SELECT id FROM ${name}`)).toHaveLength(2);
  });

  test("a run whose process has gone without a report is interrupted", async () => {
    await openProject();
    const gone = scratch.start(["--version"]);
    await gone.ended;
    const [id, startedAt] = ["20200101T000000000Z-abcd", "2020-01-01T00:00:00.000Z"];
    const record = { format: 1, command: "check", project: scratch.path, pid: gone.child.pid };
    mkdirSync(join(scratch.home, "runs", id), { recursive: true });
    writeFileSync(
      join(scratch.home, "runs", id, "run.json"),
      JSON.stringify({ ...record, startedAt, now: startedAt, writeTime: "0" }),
    );
    expect((await studio.call("runs")).at(-1)).toMatchObject({ id, status: "interrupted" });
  });

  test("the command line refuses to empty a table that the project does not have", async () => {
    await openProject();
    const { exit, stderr } = await scratch.cli(["migrate", scratch.path, "--empty", "by_tean"]);
    expect(exit).toBe(2);
    expect(stderr).toContain('The project has no table "by_tean"');
  });
});
