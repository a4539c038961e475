import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, renameSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { promisify } from "node:util";
import { FuseV1Options, getCurrentFuseWire } from "@electron/fuses";
import { chromium, expect } from "@playwright/test";
import { lendJars } from "../servers/own-cassandra";
import { TEST_CASSANDRA_HOME, table } from "../testing/scratch";
import { cassandraAt } from "../testing/stores";
import { test } from "../testing/studio";

const ROWS = 250_000;

async function packaged({ folder }) {
  const args = ["run", "package", "--", "--dir", "--out", join(folder, "my apps")];
  await promisify(execFile)("npm", args);
  return join(folder, "my apps", "linux-unpacked", "widerow");
}

/** The fuses keep Playwright out of the main process, so it joins the page as a browser's. */
async function attach(app) {
  for await (const line of createInterface({ input: app.stderr })) {
    const address = /DevTools listening on (\S+)/.exec(line)?.[1];
    if (!address) continue;
    app.stderr.resume();
    const [context] = (await chromium.connectOverCDP(address, { noDefaults: true })).contexts();
    return context.pages()[0] ?? context.waitForEvent("page");
  }
  throw new Error("The app ended before it opened a window.");
}

test("the desktop package opens a project, starts its Cassandra and migrates", async ({
  scratch,
  watch,
}) => {
  test.skip(process.platform !== "linux" || process.arch !== "x64");
  const executable = await packaged(scratch);
  const fuses = await getCurrentFuseWire(executable);
  const names = [
    "RunAsNode",
    "EnableNodeOptionsEnvironmentVariable",
    "EnableNodeCliInspectArguments",
    "OnlyLoadAppFromAsar",
  ];
  expect(String.fromCharCode(...names.map((name) => fuses[FuseV1Options[name]]))).toBe("0001");

  const rows = Array.from({ length: ROWS }, (_, n) => `${n % 1000},${n}`);
  const src = scratch.file("a.csv", ["k,c", ...rows].join("\n"));
  const t = table("src", ["k", "c"], { k: "int", c: "int" });
  scratch.project({ src }, { t }, { ring: { kind: "local" } });
  const project = join(scratch.folder, "Zürich orders.widerow");
  renameSync(scratch.path, project);
  lendJars(TEST_CASSANDRA_HOME, scratch.home);

  const flags = ["--no-sandbox", "--disable-background-networking", "--remote-debugging-port=0"];
  const env = { ...process.env, WIDEROW_HOME: scratch.home, WIDEROW_THREADS: "2" };
  const app = spawn(executable, [...flags, project], { env, stdio: ["ignore", "ignore", "pipe"] });
  const ended = once(app, "exit");
  try {
    const { page, studio } = watch(await attach(app));
    await studio.button("Migrate").click();
    await expect(studio.role("region", "Run").getByRole("status")).toContainText("Verified", {
      timeout: 240_000,
    });
    await studio.button("Model").click();
    await expect(page.getByRole("cell", { name: "1000", exact: true })).toBeVisible();

    const { value } = await page.evaluate(() => window.widerow.call("start", {}));
    const ring = cassandraAt(value.local.address);
    expect(await ring.rows(`SELECT c FROM ${scratch.keyspace}.t WHERE k = 7`)).toHaveLength(
      ROWS / 1000,
    );
    await ring.client.shutdown();
  } finally {
    app.kill("SIGTERM");
    await ended;
  }
  expect(existsSync(join(scratch.home, "cassandra", "keeper.json"))).toBe(false);
});
