import { cpSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, onTestFinished, test, vi } from "vitest";
import { KeptWorkspace } from "./kept-workspace";
import { loadProject } from "./project-file";
import { resumed } from "./resumable";
import { ownWritesOf, pastRun, pastRuns, timesFor } from "./run-history";

/**
 * Widerow's folder as 0.1.0 left it, without the rows. Neither it nor the project may ever be
 * changed: users have folders like it. A later version may add to what it reads, and lose nothing.
 */
const STORED = "main/host/format-1/home";
const PROJECT = "main/host/format-1/shop.widerow.json";
/** The two places from which that project was run. */
const [SHOP, COPY] = ["/projects/shop.widerow.json", "/projects/copy.widerow.json"];
const RUNS = {
  checked: "20250101T090000000Z-b4e5",
  killed: "20250101T100000000Z-43d1",
  stopped: "20250101T110000000Z-1c64",
  halfRead: "20250101T120000000Z-7627",
};

const home = mkdtempSync(join(tmpdir(), "widerow-unit-"));
cpSync(STORED, home, { recursive: true });
vi.stubEnv("WIDEROW_HOME", home);
afterAll(() => rmSync(home, { recursive: true, force: true }));

const jsonIn = (...path) => JSON.parse(readFileSync(join(...path), "utf8"));

test("runs that were stored in format 1 are listed, the latest first", async () => {
  expect(await pastRuns(SHOP)).toMatchObject([
    { id: RUNS.stopped, command: "migrate", status: "interrupted", resumable: true },
    { id: RUNS.killed, command: "migrate", status: "interrupted" },
    { id: RUNS.checked, command: "check", status: "checked", seconds: 0.773 },
  ]);
});

test.each([
  [RUNS.checked, SHOP],
  [RUNS.stopped, SHOP],
  [RUNS.halfRead, COPY],
])("the stored report of %s opens whole", async (id, project) => {
  const { report } = await pastRun(id, project);
  expect(report).toMatchObject(jsonIn(STORED, "runs", id, "report.json"));
});

test("a stored run that had begun to write gives a repair its timestamp and its now()", async () => {
  expect(await ownWritesOf(SHOP)).toEqual([{ writeTime: "1735725600000000", rounds: 1 }]);
  expect((await timesFor("verify", SHOP)).now).toBe("2025-01-01T10:00:00.000Z");
  expect((await pastRun(RUNS.killed, SHOP)).report.uncountedWrites).toBe(true);
});

test.each([
  ["with its table staged", SHOP],
  ["with a source half read", COPY],
])("a checkpoint of format 1 %s opens whole, and fits its project", async (_, path) => {
  const workspace = await KeptWorkspace.latest(path);
  onTestFinished(() => workspace.release());
  const { project } = await loadProject(PROJECT);
  expect(resumed(await workspace.checkpoint(), project, {})).toMatchObject({
    ...jsonIn(workspace.folder, "checkpoint.json"),
    round: 1,
  });
});
