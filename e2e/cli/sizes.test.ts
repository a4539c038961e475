import { expect } from "vitest";
import { test } from "../testing/fixtures";
import { table } from "../testing/scratch";

test("rows of 1 KiB in many partitions make no batch too large, and a blob of 17 MiB is rejected alone", async ({
  scratch,
  ring,
}) => {
  const row = (k, bytes) => `${k},0x${"ab".repeat(bytes)}`;
  const rows = [...Array.from({ length: 100 }, (_, k) => row(k, 1024)), row(100, 17 * 2 ** 20)];
  scratch.project(
    { src: scratch.file("rows.csv", ["k,v", ...rows].join("\n")) },
    { t: table("src", ["k"], { k: "int", v: "blob" }, { accept: ["too-large"] }) },
  );
  expect((await scratch.migrated()).tables.t).toMatchObject({
    ledger: { read: 101, rejected: 1, stored: 100 },
    findings: [{ code: "too-large", examples: [{ key: { k: "100" } }] }],
  });
  const stored = await ring.rows(`SELECT v FROM ${scratch.keyspace}.t`);
  expect(stored.map(({ v }) => v.length)).toEqual(Array(100).fill(1024));
});
