import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, vi } from "vitest";
import { test } from "../testing/fixtures";
import { cassandraAt } from "../testing/stores";

const PATIENT = { timeout: 120_000, interval: 200 };

const recordOf = ({ home }) =>
  JSON.parse(readFileSync(join(home, "cassandra", "keeper.json"), "utf8"));

/** A killed process whose parent is gone may linger unreaped, but it no longer runs. */
function runs(pid) {
  try {
    process.kill(pid, 0);
    return !existsSync("/proc") || !/\) Z/.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

async function startLocal(scratch) {
  const run = scratch.start(["local"]);
  const address = await new Promise((resolve) =>
    run.child.stdout.on("data", (line) => resolve(String(line).trim())),
  );
  return { ...run, address, ...recordOf(scratch) };
}

test("demo runs again and again on a node that keeps its data and outlives nobody", async ({
  scratch,
}) => {
  const first = await scratch.cli(["demo", "--json"]);
  const { status, tables } = JSON.parse(first.stdout);
  expect([first.exit, status]).toEqual([0, "verified"]);
  expect(tables.employees_by_dept.findings[0]).toMatchObject({
    code: "null-key",
    count: 1,
    accepted: true,
  });
  expect(tables.daily_range.findings[0]).toMatchObject({
    code: "unmatched",
    count: 12,
    accepted: true,
  });
  expect(tables.trades.findings[0]).toMatchObject({
    code: "key-collision",
    count: 4,
    accepted: true,
  });
  expect(existsSync(join(scratch.home, "cassandra", "keeper.json"))).toBe(false);

  const held = await startLocal(scratch);
  const ring = cassandraAt(held.address);
  expect(await ring.rows("SELECT * FROM sample_staff.employees_by_dept")).toHaveLength(119);
  await ring.client.shutdown();
  const second = await scratch.cli(["demo"]);
  expect([second.exit, second.stdout.match(/VERIFIED/g).length]).toEqual([0, 5]);
  expect(runs(held.javaPid), "a node that someone else holds stays up").toBe(true);

  held.child.kill("SIGKILL");
  await vi.waitFor(
    () => expect([held.javaPid, held.pid].map(runs)).toEqual([false, false]),
    PATIENT,
  );

  const again = await startLocal(scratch);
  expect(again.address).toBe(held.address);
  for (const pid of [again.pid, again.child.pid]) process.kill(pid, "SIGKILL");
  await vi.waitFor(() => expect(runs(again.javaPid)).toBe(false), PATIENT);

  const last = await startLocal(scratch);
  last.child.kill("SIGINT");
  expect((await last.ended).exit).toBe(0);
  expect(runs(last.javaPid)).toBe(false);
});

test("without Java and Maven, demo previews and checks, and says what to install", async ({
  scratch,
}) => {
  const bare = { PATH: scratch.folder, JAVA_HOME: undefined, WIDEROW_JAVA: undefined };
  const { exit, stdout, stderr } = await scratch.cli(["demo"], bare);
  expect([exit, stdout.match(/CHECKED/g).length]).toEqual([0, 5]);
  expect(stdout).toMatch(/department_id +department_name/);
  expect(stderr).toMatch(
    /not migrated.*Java 11 or 17.*Maven.*apt install openjdk-17-jre-headless maven/s,
  );

  const migrate = await scratch.cli(
    ["migrate", join(scratch.home, "samples/staff/staff.widerow.json")],
    bare,
  );
  expect([migrate.exit, migrate.stderr]).toEqual([
    1,
    expect.stringContaining("needs Java 11 or 17"),
  ]);
});

test("a Java that Cassandra does not run on is named", async ({ scratch }) => {
  const java = join(scratch.folder, "java");
  writeFileSync(java, `#!/bin/sh\necho 'openjdk version "21.0.2"' >&2`, { mode: 0o755 });
  expect(await scratch.cli(["local"], { WIDEROW_JAVA: java })).toMatchObject({
    exit: 1,
    stderr: expect.stringContaining("only Java 21 was found"),
  });
});
