import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { startAzurite } from "../e2e/servers/azurite";
import { startCassandra } from "../e2e/servers/cassandra";
import { startDisplay } from "../e2e/servers/display";
import { standInElectron } from "../e2e/servers/electron-runtime";
import { startHdfs } from "../e2e/servers/hdfs";
import { startOracle } from "../e2e/servers/oracle";
import { Processes } from "../e2e/servers/processes";
import { findElectron } from "./electron";
import { type Need, findChromium, provide } from "./system-packages";

/** Usage: npm test [-- SUITE [FILTER...]]. The suite "servers" starts them all and waits. */

const [only, ...filters] = process.argv.slice(2);
const wanted = (...suites: string[]) => only === undefined || suites.includes(only);
const processes = new Processes(mkdtempSync(join(tmpdir(), "widerow-test-")));
const servers: Record<string, string> = {};
const failed: string[] = [];
const skipped: string[] = [];
const interrupted = new AbortController();

async function step(name: string, program: string, ...args: string[]): Promise<void> {
  interrupted.signal.throwIfAborted();
  console.log(`\n== ${name}`);
  const options = {
    stdio: "inherit",
    env: { ...process.env, ...servers },
    signal: interrupted.signal,
  } as const;
  const [status] = await once(
    spawn(process.execPath, [`node_modules/${program}`, ...args], options),
    "exit",
  );
  if (status !== 0) failed.push(name);
}

function has(need: Need, suites: string): boolean {
  const packages = provide(need);
  if (packages.length > 0)
    skipped.push(`${suites}: install ${packages.join(" ")} (Debian's names)`);
  return packages.length === 0;
}

/** Starts the servers that this machine can run. A test skips when the address it needs is unset. */
async function startServers(withWindow: boolean): Promise<void> {
  console.log("\n== starting servers");
  if (!has("java", "all tests against servers")) return;
  const starters = [startCassandra, startHdfs, startAzurite];
  if (has("oracle", "the tests that read from Oracle")) starters.push(startOracle);
  if (withWindow && has("display", "the window's tests")) {
    const electron = findElectron() ?? standInElectron();
    if (electron) servers.WIDEROW_ELECTRON = electron;
    else skipped.push("the window's tests: set WIDEROW_ELECTRON to an Electron executable");
    if (has("browser", "the tests in a browser")) servers.TEST_CHROMIUM = findChromium() ?? "";
    starters.push(startDisplay);
  }
  for (const started of await Promise.allSettled(starters.map((start) => start(processes)))) {
    if (started.status === "rejected") throw started.reason;
    Object.assign(servers, started.value);
  }
}

async function checkFormatAndTypes(): Promise<void> {
  await step("format", "prettier/bin/prettier.cjs", "--check", ".");
  for (const folder of ["app", "engine", "main", "main/serve/page", "renderer", "e2e", "scripts"]) {
    await step(`types of ${folder}`, "typescript/bin/tsc", "--project", folder);
  }
}

async function runSuites(): Promise<void> {
  if (!wanted("lint", "unit", "integration", "window", "cluster", "servers")) {
    throw new Error("The suites are: lint, unit, integration, window, cluster and servers.");
  }
  if (wanted("lint")) {
    await Promise.all([
      step("lint", "eslint/bin/eslint.js", "--max-warnings", "0", "."),
      checkFormatAndTypes(),
    ]);
  }
  const vitest = (project: string) =>
    step(project, "vitest/vitest.mjs", "run", "--project", project, ...filters);
  if (wanted("unit")) await vitest("unit");
  if (wanted("integration", "window", "servers")) await startServers(only !== "integration");
  if (wanted("integration") && servers.TEST_CASSANDRA) await vitest("integration");
  if (wanted("window") && servers.WIDEROW_ELECTRON)
    await step("window", "@playwright/test/cli.js", "test", ...filters);
  // It starts three more nodes, so it runs only when it is named.
  if (only === "cluster" && has("java", "the test on three nodes")) {
    Object.assign(servers, await startCassandra(processes));
    await vitest("cluster");
  }
  if (only === "servers") {
    for (const [name, value] of Object.entries(servers)) console.log(`export ${name}='${value}'`);
    await once(interrupted.signal, "abort");
  }
}

for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => interrupted.abort());
try {
  await runSuites();
} catch (error) {
  failed.push(error instanceof Error ? error.message : String(error));
} finally {
  await processes.stop();
  rmSync(processes.folder, { recursive: true, force: true });
}

for (const reason of skipped) console.error(`\nSKIPPED ${reason}`);
if (skipped.length > 0 && process.env.CI) failed.push("a skip is a failure when CI is set");
console.log(failed.length > 0 ? `\nFAILED: ${failed.join(", ")}` : "\nAll that ran has passed.");
process.exitCode = failed.length > 0 ? 1 : 0;
