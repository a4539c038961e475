import { existsSync, readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect } from "vitest";

/** Points at which to strike. `TEST_SEED` tries others. */
export function seeded(min, max) {
  const seed = Number(process.env.TEST_SEED ?? 1);
  return fc.sample(fc.noBias(fc.integer({ min, max })), { seed: seed + min, numRuns: 1 })[0];
}

/** A value that can be seen on the wire. */
export const mark = (n) => `<${n}>row`;

export const marksIn = (chunk) =>
  [...chunk.toString("latin1").matchAll(/<(\d+)>row/g)].map(([, n]) => Number(n));

/** `count` rows of `k,c,v`, ten in a partition, which are loaded in the order of their marks. */
export function markedRows(count, from = 0) {
  const rows = Array.from({ length: count }, (_, i) => from + i);
  return ["k,c,v", ...rows.map((n) => `${Math.floor(n / 10)},${n},${mark(n)}`)].join("\n");
}

export const through = (proxy) => ({ ring: { kind: "cassandra", hosts: [proxy.address] } });

export function workspacesOf({ home }) {
  const parent = join(home, "workspaces");
  return existsSync(parent) ? readdirSync(parent).map((name) => join(parent, name)) : [];
}

export function checkpointOf(scratch) {
  const [folder] = workspacesOf(scratch);
  return JSON.parse(readFileSync(join(folder, "checkpoint.json"), "utf8"));
}

export const untilCheckpoint = (scratch, holds) =>
  expect.poll(() => holds(checkpointOf(scratch)), { timeout: 120_000 }).toBe(true);

/** Starts a run, and gives its process and the promise of its report. A killed run has none. */
export function startRun(scratch, command, ...flags) {
  const { child, ended } = scratch.start([command, scratch.path, "--json", ...flags]);
  const report = ended.then(({ exit, stdout, stderr }) => ({
    exit,
    stderr,
    ...JSON.parse(stdout || "{}"),
  }));
  return { child, report };
}

export const reportOf = (...args) => startRun(...args).report;

/** Reads table `t` past Widerow: each row has its mark, and its list `l` was not doubled. */
export async function expectMarkedRows(ring, { keyspace }, count) {
  const rows = await ring.rows(`SELECT c, v, l FROM ${keyspace}.t`);
  const right = rows.filter(({ c, v, l }) => v === mark(c) && l.join() === "a,b");
  expect([rows.length, right.length]).toEqual([count, count]);
}
