import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test, vi } from "vitest";
import { failedReport } from "../../app/report";
import { verdictOf } from "../../app/verdict";
import { RunFolder, pastRun, pastRuns, timesFor } from "./run-history";

const home = mkdtempSync(join(tmpdir(), "widerow-unit-"));
vi.stubEnv("WIDEROW_HOME", home);
afterAll(() => rmSync(home, { recursive: true, force: true }));

const begun = async (command, project, more = {}) =>
  RunFolder.create({ command, project, ...(await timesFor(command, project)), ...more });

test("a run from before the machine started is over, though its pid is in use again", async () => {
  for (const startedAt of ["2001-01-01T00:00:00.000Z", new Date().toISOString()]) {
    const file = join(home, "runs", (await begun("migrate", "a", { startedAt })).id, "run.json");
    const record = JSON.parse(readFileSync(file, "utf8"));
    writeFileSync(file, JSON.stringify({ ...record, pid: process.ppid }));
  }
  expect(await pastRuns("a")).toMatchObject([
    { startedAt: "2001-01-01T00:00:00.000Z", status: "interrupted" },
  ]);
});

test("a repair whose engine dies after the first write does not claim to have written nothing", async () => {
  const run = await begun("verify", "b", { repairs: true });
  await run.beginWriting({ t: false });
  await run.end(failedReport({ code: "interrupted", message: "The engine stopped." }));
  expect(verdictOf((await pastRun(run.id, "b")).report)).toContain("may hold some of the rows");
});

test("only a verification takes now() from the last run that wrote", async () => {
  const now = "2002-02-02T00:00:00.000Z";
  await (await begun("migrate", "c", { now })).beginWriting({ t: true });
  await begun("check", "c");
  expect((await timesFor("verify", "c")).now).toBe(now);
  expect((await timesFor("migrate", "c")).now).not.toBe(now);
});
