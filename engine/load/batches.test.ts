import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Encoder, types } from "cassandra-driver";
import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { layoutOf } from "../../app/cql/layout";
import { columns } from "../testing/harness";
import { literal } from "../workspace/sql";
import { Workspace } from "../workspace/workspace";
import { batchesOf } from "./batches";
import { encodeRows } from "./encode";
import { Pace } from "./pace";
import { Tally } from "./write-rows";

const folder = mkdtempSync(join(tmpdir(), "widerow-unit-"));
const workspace = await Workspace.openInMemory(folder, new AbortController().signal);
afterAll(() => {
  workspace.close();
  rmSync(folder, { recursive: true, force: true });
});

async function encoded(sql, kinds) {
  const laid = kinds.map((type) => ({ type }));
  const all = [];
  for await (const block of workspace.blocks(sql)) all.push(encodeRows(block, laid, "unset"));
  return all;
}

const cellsOf = (all, column = 0) =>
  all.flatMap((rows) =>
    Array.from({ length: rows.block.rows }, (_, row) =>
      rows.isUnset(row, column) ? null : rows.valueOf(row, column).toString("hex"),
    ),
  );

test("numbers of every length are encoded as the driver's own BigDecimal and Integer are", async () => {
  const edges = Array.from({ length: 70 }, (_, bits) => 2n ** BigInt(bits));
  const wholes = [
    ...edges.flatMap((edge) => [edge - 1n, edge, -edge, -edge - 1n]),
    ...fc.sample(fc.bigInt(-(10n ** 16n), 10n ** 16n), { seed: 7, numRuns: 300 }),
  ].map(String);
  const decimals = wholes.map((text, n) =>
    text.replace(new RegExp(`(?<=\\d)(\\d{${1 + (n % 5)}})$`), ".$1"),
  );
  const driver = new Encoder(4, { encoding: { copyBuffer: true } });
  for (const [type, texts] of [
    ["varint", wholes],
    ["decimal", decimals],
  ]) {
    const rows = await encoded(`SELECT unnest([${texts.map(literal)}])`, [type]);
    expect(cellsOf(rows)).toEqual(
      texts.map((text) => driver.encode(text, types.dataTypes[type]).toString("hex")),
    );
  }
});

test("values of one width are big-endian, and days count from the middle", async () => {
  const sql = "SELECT -2, -2, -2, 258::BIGINT, -1, true, 1.5::FLOAT, NULL::BIGINT";
  const kinds = ["tinyint", "smallint", "int", "bigint", "date", "boolean", "float", "bigint"];
  const rows = await encoded(sql, kinds);
  expect(kinds.flatMap((_, column) => cellsOf(rows, column))).toEqual([
    ...["fe", "fffe", "fffffffe", "0000000000000102", "7fffffff", "01", "3fc00000"],
    null,
  ]);
});

test("text of any length comes whole, in whatever order it lies in memory", async () => {
  await workspace.run(`CREATE TABLE texts AS SELECT range AS n,
    CASE WHEN n % 7 > 0 THEN encode(repeat('é' || n, CASE WHEN n % 500 = 1 THEN 400000 ELSE n % 9 END)) END AS t
    FROM range(5000)`);
  const textOf = (n) =>
    n % 7 > 0 ? Buffer.from(`é${n}`.repeat(n % 500 === 1 ? 400_000 : n % 9)).toString("hex") : null;
  const upwards = Array.from({ length: 5000 }, (_, n) => textOf(n));
  expect(cellsOf(await encoded("SELECT t FROM texts", ["text"]))).toEqual(upwards);
  expect(cellsOf(await encoded("SELECT t FROM texts ORDER BY n DESC", ["text"]))).toEqual(
    upwards.toReversed(),
  );
});

const layout = layoutOf({
  columns: columns({ a: "int", b: "int", v: "blob" }),
  partitionKey: ["a", "b"],
  clustering: [],
});

/** Each batch as the rows of each of its partitions. */
async function batches(count, [a, b], bytes, replicasOf = () => "") {
  const sql = `SELECT (${a})::INT, (${b})::INT, encode(repeat('x', ${bytes})) FROM range(${count}) AS t(n)`;
  const [rows] = await encoded(sql, ["int", "int", "blob"]);
  const made = batchesOf(rows, { layout, first: 0, continues: false, surcharge: 0, replicasOf });
  return made.map(({ stretches }) => stretches.map(({ from, to }) => to - from));
}

test("a long partition goes alone, split by rows and by bytes", async () => {
  expect(await batches(250, [1, 1], 0)).toEqual([[100], [100], [50]]);
  expect(await batches(5, [1, 1], 100_000)).toEqual([[2], [2], [1]]);
});

test("small partitions of the same replicas go together, up to 10 and 5 KiB", async () => {
  expect(await batches(4, ["n // 3", "n // 2"], 0)).toEqual([[2, 1, 1]]);
  const counts = async (...args) => (await batches(...args)).map(({ length }) => length);
  expect(await counts(25, [1, "n"], 0)).toEqual([10, 10, 5]);
  expect(await counts(9, [1, "n"], 1024)).toEqual([4, 4, 1]);
  expect(await counts(9, [1, "n"], 0, (row) => String(row % 2))).toEqual([5, 4]);
});

test("a checkpoint passes no block that is under way or failed", () => {
  const tally = new Tally(5);
  const after = (...block) => (tally.add(...block), [tally.unbroken, tally.all]);
  expect(after(15, 10, true)).toEqual([5, 15]);
  expect(after(5, 10, true)).toEqual([25, 25]);
  expect(after(35, 10, true)).toEqual([25, 35]);
  expect(after(25, 4, false)).toEqual([25, 39]);
});

test("fewer requests go at once after slow answers and faults, and more after quick ones", async () => {
  let now = 0;
  const pace = new Pace(() => now);
  const taking = (ms) => pace.timed(async () => (await null, (now += ms)));
  await Promise.all([taking(900), taking(0), taking(0)]);
  expect(pace.limit, "one pause counts once").toBe(24);
  await expect(pace.timed(() => Promise.reject(new Error("overloaded")))).rejects.toThrow();
  expect(Array.from({ length: 13 }, () => pace.enter() === undefined).lastIndexOf(true)).toBe(11);
  for (let answers = 0; answers < 100; answers++) await taking(5);
  expect(pace.limit).toBeGreaterThan(18);
});
