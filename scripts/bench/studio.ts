// Measures the window's frames with a tree of 5,000 files, a canvas of 100 tables, and a run.
// It needs a display.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { _electron } from "@playwright/test";
import type { ProjectFile } from "../../app/project/schema";
import { findElectron } from "../electron";

const FILES = 5000;
const TABLES = 100;
const ROWS_OF_THE_RUN = 1_000_000;
const COLUMNS = [..."abcdefghij"];

const folder = mkdtempSync(join(tmpdir(), "widerow-bench-"));
const range = (count: number) => Array.from({ length: count }, (_, n) => n);
const csv = (rows: number) => [COLUMNS, ...range(rows).map((n) => COLUMNS.map(() => n))].join("\n");

mkdirSync(join(folder, "data"));
for (const n of range(FILES)) writeFileSync(join(folder, "data", `t${n}.csv`), csv(50));
writeFileSync(join(folder, "data", `t${TABLES - 1}.csv`), csv(ROWS_OF_THE_RUN));

const each = <T>(make: (name: string) => T) =>
  Object.fromEntries(range(TABLES).map((n) => [`t${n}`, make(`t${n}`)]));
const project: ProjectFile = {
  format: 1,
  name: "Benchmark",
  connections: { disk: { kind: "files", root: "data" }, local: { kind: "local" } },
  sources: each((name) => ({ connection: "disk", path: `${name}.csv` })),
  target: { connection: "local", keyspace: "bench" },
  tables: each((from) => ({
    from,
    columns: COLUMNS.map((name) => ({ name, type: "int", value: `${from}.${name}` })),
    partitionKey: ["a"],
  })),
};
const path = join(folder, "bench.widerow.json");
writeFileSync(path, JSON.stringify(project));

const app = await _electron.launch({
  executablePath: findElectron(),
  args: [resolve("dist/electron.cjs"), "--disable-background-networking", path],
  env: { ...process.env, WIDEROW_HOME: join(folder, "home") },
});
const page = await app.firstWindow();
const button = (name: string) => page.getByRole("button", { name, exact: true });

/** Prints the time between the page's frames while `work` goes on. */
async function measure(name: string, work: () => Promise<unknown>): Promise<void> {
  await page.evaluate(`{
    const times = (window.frameTimes = []);
    const next = (time) => { times.push(time); if (window.frameTimes === times) requestAnimationFrame(next); };
    requestAnimationFrame(next);
  }`);
  await work();
  const times = await page.evaluate<number[]>("window.frameTimes");
  const gaps = times
    .slice(1)
    .map((time, n) => Math.round(time - (times[n] ?? 0)))
    .sort((a, b) => a - b);
  const at = (share: number) => gaps[Math.floor((gaps.length - 1) * share)];
  console.log(
    `${name.padEnd(32)} median ${at(0.5)} ms, 95th percentile ${at(0.95)} ms, slowest ${at(1)} ms`,
  );
}

async function wheelOver(selector: string, distance: number): Promise<void> {
  await page.hover(selector);
  for (let turn = 0; turn < 150; turn++) await page.mouse.wheel(0, distance);
}

try {
  await button("Connect").click();
  await page.getByText("50 read = 50 stored").waitFor();
  await page.getByText("Reading its columns").first().waitFor({ state: "hidden" });
  await page.waitForTimeout(10_000);
  await measure(`scroll a tree of ${FILES}`, () => wheelOver("[role=tree]", 200));
  await measure(`pan a canvas of ${TABLES}`, () => wheelOver("[aria-label=Canvas]", 120));
  await measure("go from table to table", async () => {
    for (const n of range(10)) await page.click(`nav button[title=t${n + 1}]`, { delay: 400 });
  });
  await measure("check all, with a million rows", async () => {
    await button("Check").click();
    await page.waitForSelector(".verdict", { timeout: 600_000 });
  });
} finally {
  await app.close();
  rmSync(folder, { recursive: true, force: true });
}
