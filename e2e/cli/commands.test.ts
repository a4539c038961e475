import { readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { expect } from "vitest";
import { freePort } from "../servers/processes";
import { test } from "../testing/fixtures";
import { table } from "../testing/scratch";
import { putInHdfs } from "../testing/stores";

test("--help lists the commands, and bad usage exits with 2", async ({ scratch }) => {
  const help = await scratch.cli(["--help"]);
  expect(help.exit).toBe(0);
  for (const command of ["demo", "preview", "check", "migrate", "verify", "cql"])
    expect(help.stdout).toContain(`  ${command} `);
  scratch.project({}, {});
  const wrong = [
    [],
    ["nonsense"],
    ["check"],
    ["check", scratch.path, "--nope"],
    ["preview", scratch.path, "t"],
    ["preview", scratch.path, "t", "--limit", "-1"],
  ];
  for (const args of wrong)
    expect(await scratch.cli(args), args.join(" ")).toMatchObject({ exit: 2, stdout: "" });
});

test("preview prints exact rows in key order, and needs no target", async ({ scratch }) => {
  const src = scratch.file(
    "a.csv",
    "k,at,ok,n\n9007199254740993,2024-01-01 10:00:00+02,true,\n10,2024-01-02,false,1.50\n99999999999999999,,,",
  );
  const t = table("src", ["k"], { k: "bigint", at: "timestamp", ok: "boolean", n: "decimal" });
  scratch.project(
    { src },
    { t },
    { ring: { kind: "cassandra", hosts: [`127.0.0.1:${await freePort()}`] } },
  );
  const { exit, stdout } = await scratch.cli([
    "preview",
    scratch.path,
    "t",
    "--json",
    "--limit",
    "2",
  ]);
  expect([exit, stdout]).toEqual([
    0,
    '{"k":"10","at":"2024-01-02T00:00:00.000Z","ok":false,"n":"1.50"}\n{"k":"9007199254740993","at":"2024-01-01T08:00:00.000Z","ok":true,"n":null}\n',
  ]);
});

test("a value cannot steer the terminal, and rejected rows are for their owner only", async ({
  scratch,
}) => {
  scratch.project(
    { src: scratch.file("a.csv", "k,v\n1,\x1b[2J\n,\x1b[2J\x9b") },
    { t: table("src", ["k"], { k: "int", v: "text" }) },
  );
  for (const args of [
    ["preview", scratch.path, "t"],
    ["check", scratch.path],
  ]) {
    const { stdout, stderr } = await scratch.cli(args);
    expect(stdout).toContain("\\u001b[2J");
    expect((stdout + stderr).replaceAll("\n", "")).not.toMatch(/\p{Cc}/u);
  }
  const { rejects } = await scratch.report("check");
  expect(JSON.parse(readFileSync(rejects, "utf8")).sources.src.values.v).toBe("\x1b[2J\x9b");
  expect([statSync(rejects).mode & 0o777, statSync(dirname(rejects)).mode & 0o777]).toEqual([
    0o600, 0o700,
  ]);
});

test("a project saved by Windows' tools opens", async ({ scratch }) => {
  scratch.project({}, {});
  const text = `\ufeff${readFileSync(scratch.path, "utf8")}`;
  for (const encoding of ["utf8", "utf16le"]) {
    writeFileSync(scratch.path, text, encoding);
    expect((await scratch.cli(["cql", scratch.path])).stdout).toContain(scratch.keyspace);
  }
});

test("HDFS files are found by folder and by wildcard, whatever their names hold", async ({
  scratch,
}) => {
  const folder = `/${scratch.keyspace}/a b+c%20é`;
  await putInHdfs(`${folder}/part #1.csv`, "id,v\n1,a");
  await putInHdfs(`${folder}/part #2.csv`, "v,id\nb,2");
  await putInHdfs(`${folder}/_SUCCESS`, "");
  for (const path of [folder, `/${scratch.keyspace}/*/part*.csv`]) {
    scratch.project(
      { src: { connection: "lake", path } },
      { t: table("src", ["id"], { id: "int", v: "text" }) },
    );
    expect((await scratch.cli(["preview", scratch.path, "t", "--json"])).stdout).toBe(
      '{"id":"1","v":"a"}\n{"id":"2","v":"b"}\n',
    );
  }
});
