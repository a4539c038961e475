import { once } from "node:events";
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { link } from "node:fs/promises";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import { beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { JARS } from "./jars";
import { prepareLaunch } from "./launch";
import { claimKeeper, readKeeper } from "./lease";
import { LocalCassandra } from "./local-cassandra";
import { findTools } from "./requirements";

vi.mock(import("node:fs/promises"), async (original) => {
  const real = await original();
  return { ...real, link: vi.fn(real.link) };
});

let home;
beforeEach(() => {
  home = mkdtempSync(join(tmpdir(), "widerow-unit-"));
  mkdirSync(join(home, "cassandra", JARS), { recursive: true });
  vi.stubEnv("WIDEROW_HOME", home);
  return () => {
    vi.unstubAllEnvs();
    rmSync(home, { recursive: true, force: true });
  };
});

/** A keeper that greets each holder in the next of these ways. Gives the holders that came. */
async function keeperThat(...greetings) {
  const holders = [];
  const server = createServer((holder) => greetings[holders.push(holder.resume()) - 1](holder));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  await claimKeeper({ pid: process.pid, port: server.address().port });
  return holders;
}
const running = (holder) => holder.write('{"kind":"running","address":"127.0.0.1:20001"}\n');

describe("a lease", () => {
  test("that had to wait for a node to stop is taken once, and can be let go", async () => {
    const stopping = (holder) => holder.end('{"kind":"stopping"}\n');
    const holders = await keeperThat(stopping, running, running);
    const local = new LocalCassandra(() => {});
    expect([await local.start(), await local.start()]).toEqual(Array(2).fill("127.0.0.1:20001"));
    await local.release();
    expect(holders.map(({ readableEnded }) => readableEnded).slice(1)).toEqual([true]);
  });

  test("is taken anew after its node has gone", async () => {
    const holders = await keeperThat(running, running);
    const local = new LocalCassandra(() => {});
    await local.start();
    holders[0].end();
    await vi.waitFor(() => expect(local.state.kind).toBe("stopped"));
    await local.start();
    expect([holders.length, local.state.kind]).toEqual([2, "running"]);
    await local.release();
  });

  test("fails with the cause where another program answers on the keeper's port", async () => {
    await keeperThat((holder) => holder.write("220 ready\r\n"));
    await expect(new LocalCassandra(() => {}).start()).rejects.toMatchObject({
      message: expect.stringContaining("Another program"),
      problem: { hint: expect.stringContaining("keeper.json") },
    });
  });
});

test("on a disk without links, the first keeper keeps its place all the same", async () => {
  const unsupported = Object.assign(new Error("not supported"), { code: "ENOTSUP" });
  vi.mocked(link).mockRejectedValueOnce(unsupported).mockRejectedValueOnce(unsupported);
  const claims = [];
  for (const pid of [1, 2, 3]) claims.push(await claimKeeper({ pid, port: 20_000 + pid }));
  expect(claims).toEqual([true, false, false]);
  expect(await readKeeper()).toMatchObject({ pid: 1, port: 20_001 });
  expect(readdirSync(join(home, "cassandra")).sort()).toEqual([JARS, "keeper.json"]);
});

test.each(["2GB", "1.5g", "0"])("a heap of %s is refused by its variable's name", async (heap) => {
  vi.stubEnv("WIDEROW_CASSANDRA_HEAP", heap);
  await expect(prepareLaunch()).rejects.toThrow(`WIDEROW_CASSANDRA_HEAP is "${heap}"`);
});

describe.skipIf(process.platform === "win32")("Java", () => {
  function java17() {
    const java = join(home, "jdk", "bin", "java");
    mkdirSync(dirname(java), { recursive: true });
    writeFileSync(java, `#!/bin/sh\necho 'openjdk version "17.0.2"' >&2`, { mode: 0o755 });
    for (const name of ["WIDEROW_JAVA", "JAVA_HOME"]) vi.stubEnv(name, "");
    return java;
  }

  test.each([
    ["WIDEROW_JAVA", (java) => relative(".", java)],
    ["JAVA_HOME", (java) => relative(".", dirname(dirname(java)))],
    ["PATH", (java) => relative(".", dirname(java))],
    ["PATH", (java) => `"${dirname(java)}"`],
  ])("that %s names is given by a path that holds in any folder", async (name, valueFor) => {
    const java = java17();
    vi.stubEnv(name, valueFor(java));
    expect((await findTools()).java).toBe(java);
  });

  test("that WIDEROW_JAVA misnames is told of, since installing another would not help", async () => {
    const folder = dirname(java17());
    vi.stubEnv("WIDEROW_JAVA", folder);
    await expect(findTools()).rejects.toMatchObject({
      problem: { hint: expect.stringContaining(`Only ${folder} was tried`) },
    });
  });
});
