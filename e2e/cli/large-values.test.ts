import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { test } from "../testing/fixtures";
import { table } from "../testing/scratch";

const ROWS = 150;
const textOf = (id) => `é${id} `.repeat(id % 10 === 0 ? 1 : 200_000);
const bytesOf = (id) => Buffer.alloc(32_768 + (id % 2), id);
const hash = (value) => createHash("md5").update(value).digest("hex");

test("rows that together far outgrow the memory are loaded, compared, listed and repaired", async ({
  scratch,
  ring,
}) => {
  const ids = Array.from({ length: ROWS }, (_, id) => id);
  const line = (id, key = id) => `${key},${textOf(id)},0x${bytesOf(id).toString("hex")}`;
  const file = scratch.file(
    "a.csv",
    ["id,body,raw", ...ids.map((id) => line(id)), line(777, "")].join("\n"),
  );
  scratch.project(
    { src: { ...file, columns: [{ name: "raw", type: "blob" }] } },
    { t: table("src", ["id"], { id: "int", body: "text", raw: "blob" }, { accept: ["null-key"] }) },
  );
  const memory = { WIDEROW_MEMORY: "128MB" };
  const name = `${scratch.keyspace}.t`;
  async function expectStored(some) {
    for (const id of some) {
      const [{ body, raw }] = await ring.rows(`SELECT body, raw FROM ${name} WHERE id = ${id}`);
      expect([id, hash(body), hash(raw)]).toEqual([id, hash(textOf(id)), hash(bytesOf(id))]);
    }
  }

  const { tables, rejects } = await scratch.migrated(memory);
  await expectStored([0, 1, 2, 149]);
  expect(tables.t.partitions.maxBytes).toBe(4 + Buffer.byteLength(textOf(149)) + 32_769);
  const { values } = JSON.parse(readFileSync(rejects, "utf8")).sources.src;
  expect(hash(`,${values.body},${values.raw}`)).toBe(hash(line(777, "")));

  await ring.rows(`UPDATE ${name} SET body = ? WHERE id = 1`, [`${textOf(1).slice(0, -1)}!`]);
  await ring.rows(`DELETE FROM ${name} WHERE id = 2`);
  const { verify, differences } = (await scratch.report("verify", memory)).tables.t;
  expect(verify).toEqual({ missing: 1, different: 1, extra: 0 });
  expect(differences[1].cells).toMatchObject([
    { column: "body", expected: expect.stringMatching(/^é1 é1 /) },
  ]);
  expect(
    (await scratch.cli(["verify", scratch.path, "--repair", "--overwrite"], memory)).exit,
  ).toBe(0);
  await expectStored([1, 2]);
});
