import { mkdtempSync, readdirSync, renameSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test, vi } from "vitest";
import { parseProject } from "../../app/project/parse";
import { KeptWorkspace, discardWorkspaces, resumableRun } from "./kept-workspace";
import { checkpointFor, resumed } from "./resumable";

const home = mkdtempSync(join(tmpdir(), "widerow-unit-"));
vi.stubEnv("WIDEROW_HOME", home);
afterAll(() => rmSync(home, { recursive: true, force: true }));

function project(edit = () => {}) {
  const table = () => ({
    from: "src",
    columns: [{ name: "k", type: "int", value: "k" }],
    partitionKey: ["k"],
  });
  const file = {
    format: 1,
    name: "Test",
    connections: { disk: { kind: "files" }, ring: { kind: "cassandra", hosts: ["127.0.0.1"] } },
    sources: { src: { connection: "disk", path: "a.csv" } },
    target: { connection: "ring", keyspace: "ks" },
    tables: { t: table(), u: table() },
  };
  edit(file);
  return parseProject(JSON.stringify(file), "test");
}
const first = checkpointFor(project(), { now: "", writeTime: "1", existing: { t: "empty" } });

test("a resume minds no name, rate, unused source or address of the target", () => {
  const changed = project((file) => {
    file.name = "Other";
    file.target.rate = 5;
    file.sources.more = { connection: "disk", path: "b.csv" };
    file.connections.ring.hosts = ["127.0.0.2"];
  });
  expect(resumed(first, changed, {})).toEqual({ ...first, round: 1 });
});

test.each([
  ["in sources.src", (file) => (file.sources.src.timeZone = "Asia/Tokyo")],
  ["in connections.disk", (file) => (file.connections.disk.root = "elsewhere")],
  ["in target.keyspace", (file) => (file.target.keyspace = "other")],
  ["in tables.u", (file) => delete file.tables.u],
  ["another order", (file) => (file.tables = { u: file.tables.u, t: file.tables.t })],
])("a resume is refused for a change: %s", (reason, edit) => {
  expect(() => resumed(first, project(edit), {})).toThrow(reason);
});

test("a resume is refused for a clearing that was not asked for", () => {
  expect(() => resumed(first, project(), { u: "empty" })).toThrow("not asked to empty u");
});

test("a workspace has one holder, and is free once that is gone or is of an earlier boot", async () => {
  const held = await KeptWorkspace.create("p", "run");
  await held.keep(first);
  await discardWorkspaces("p");
  await expect(KeptWorkspace.latest("p")).rejects.toThrow("under way");
  await expect(KeptWorkspace.latest("another")).rejects.toThrow("nothing to resume");

  const heldBy = (holder) => held.folder.replace(/[^.]+$/, holder);
  const living = heldBy(`${process.ppid}-${Date.now()}`);
  renameSync(held.folder, living);
  expect(await resumableRun("p")).toBeUndefined();
  renameSync(living, heldBy(`${process.ppid}-1000`));
  expect(await resumableRun("p")).toBe("run");

  const rivals = await Promise.allSettled([1, 2, 3].map(() => KeptWorkspace.latest("p")));
  const [winner, ...others] = rivals.filter(({ status }) => status === "fulfilled");
  expect([await winner.value.checkpoint(), others]).toEqual([first, []]);
  await winner.value.release();
  await discardWorkspaces("p");
  expect(readdirSync(join(home, "workspaces"))).toEqual([]);
});
