import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test, vi } from "vitest";
import { verdictOf } from "../../app/verdict";
import { runOnSpark } from "./spark-run";

const home = mkdtempSync(join(tmpdir(), "widerow-unit-"));
vi.stubEnv("WIDEROW_HOME", home).stubEnv("SPARK_HOME", home);
afterAll(() => rmSync(home, { recursive: true, force: true }));

const LOADING = `echo 'widerow: {"stage":"load","subject":"t","rows":1,"finished":false}'`;

/** Submits to a shell script in place of Spark. */
async function submitted(script, { mode = 0o755, ...more } = {}) {
  const program = join(home, "bin", "spark-submit");
  mkdirSync(join(home, "bin"), { recursive: true });
  rmSync(program, { force: true });
  writeFileSync(program, `#!/bin/sh\n${script}\n`, { mode });
  const { report } = await runOnSpark({
    path: join(home, "p.widerow.json"),
    command: "migrate",
    launch: { master: "local", fetchJars: false },
    design: { ask: async () => ({ job: { python: "", secrets: [] } }) },
    secrets: {},
    signal: new AbortController().signal,
    onProgress() {},
    ...more,
  });
  return { status: report.status, message: report.error.message, verdict: verdictOf(report) };
}

describe.skipIf(process.platform === "win32")("a job that leaves no report", () => {
  test("may have written rows if it was killed while loading", async () => {
    expect(await submitted(`${LOADING}; kill -KILL $$`)).toEqual({
      status: "failed",
      message: "spark-submit ended with SIGKILL and no report",
      verdict: "Cassandra may hold some of the rows. They are not verified.",
    });
  });

  test("is interrupted if it was stopped before it began", async () => {
    expect(await submitted(LOADING, { signal: AbortSignal.abort() })).toEqual({
      status: "interrupted",
      message: "The run was stopped.",
      verdict: "Nothing was written.",
    });
  });

  test("is stopped even when only a child of spark-submit is left", async () => {
    const stop = new AbortController();
    const orphan = `(while kill -0 $$; do sleep 0.1; done; ${LOADING}; exec sleep 600) &`;
    const stopping = { signal: stop.signal, onProgress: () => stop.abort() };
    expect(await submitted(orphan, stopping)).toMatchObject({ status: "interrupted" });
  });

  test("says why it could not be started", async () => {
    const { message } = await submitted("", { mode: 0o644 });
    expect(message).toMatch(/^spark-submit cannot be started: .*EACCES/);
  });
});
