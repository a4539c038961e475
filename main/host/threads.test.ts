import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test, vi } from "vitest";
import { DesignThread } from "./design-thread";
import { runOnThread } from "./engine-thread";

const folder = mkdtempSync(join(tmpdir(), "widerow-unit-"));
vi.stubEnv("WIDEROW_HOME", folder);
afterAll(() => rmSync(folder, { recursive: true, force: true }));

function script(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

test("when the design worker dies, calls in flight fail and the next call starts another", async () => {
  const fragile = script(
    "design.cjs",
    `const { parentPort } = require("node:worker_threads");
     parentPort.on("message", ({ kind, id, name }) => {
       if (kind === "close") process.exit(0);
       if (name === "resample") throw new Error("out of memory");
       if (name === "browse") parentPort.postMessage({ kind: "value", id, value: [] });
     });`,
  );
  const design = new DesignThread(() => Promise.reject(new Error("not wanted")), fragile);
  const calls = [design.ask("viewTarget", {}, {}), design.ask("resample", {}, {})];
  for (const outcome of await Promise.allSettled(calls)) {
    expect(outcome).toMatchObject({
      reason: { message: "The engine stopped unexpectedly: out of memory." },
    });
  }
  expect(await design.ask("browse", { connection: "disk", folder: [] }, {})).toEqual([]);
  await design.close();
  await expect.poll(() => readdirSync(join(folder, "workspaces"))).toEqual([]);
});

test("a run whose worker dies is interrupted, and says why", async () => {
  const listener = { progress() {}, answer: async () => undefined };
  const dying = script("engine.cjs", `throw new Error("out of memory")`);
  expect(await runOnThread({}, listener, new AbortController().signal, dying)).toMatchObject({
    status: "interrupted",
    error: { message: "The engine stopped unexpectedly: out of memory." },
  });
});
