import { createHash } from "node:crypto";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { DuckDBInstance } from "@duckdb/node-api";
import { describe, expect, onTestFinished, test } from "vitest";
import { shaped } from "../../testing/harness";
import { fixture, readSource, recordsIn } from "../../testing/read-source";

const TYPES = fixture("types.parquet");
const WIDE = "-123456789012345678901234567890123456789012345.67890";

test("every value keeps its digits, in every row group", async () => {
  const [first, second] = await recordsIn(TYPES);
  expect(first).toEqual({
    id: "9007199254740993",
    ID: "18446744073709551615",
    wide: WIDE,
    small: "1.10",
    instant: "2023-11-14T22:13:20.123456789Z",
    local: "1969-12-31T23:59:59.999",
    day: "0001-01-01",
    clock: "10:00:00.000000001",
    single: "0.1",
    double: "-Infinity",
    bytes: "0x00ff",
    nothing: null,
    nested: `{"at":["2023-11-14T22:13:20.123456789Z",null],"by":{"7":${WIDE}}}`,
  });
  expect(new Set(Object.values(second))).toEqual(new Set([null]));
  expect((await recordsIn(fixture("int96.parquet")))[0]).toEqual({
    instant: "2023-11-14T22:13:20.123456789",
  });
});

test("they reach Cassandra's types, and nanoseconds that cannot are a finding", async () => {
  const columns = {
    a: 'bigint "id"',
    b: 'varint "ID"',
    wide: "decimal",
    single: "float",
    clock: "time",
    instant: "timestamp",
    c: { type: "map<int, decimal>", value: "json_extract(nested, '/by')" },
  };
  const { rows, counts } = await shaped({ src: TYPES }, { columns, where: '"id" IS NOT NULL' });
  expect(rows[0].slice(0, 6)).toEqual([
    "9007199254740993",
    "18446744073709551615",
    WIDE,
    "0.1",
    "10:00:00.000000001",
    "2023-11-14T22:13:20.123Z",
  ]);
  expect(rows[0][6]).toContain(WIDE);
  expect(counts).toEqual({ "lost-precision": 1 });
});

test("a nested column tells its structure", async () => {
  const { open } = await readSource({ src: TYPES });
  expect(open.columns.at(-1).structure.fields).toMatchObject([
    { name: "at", structure: { kind: "list", element: { type: "timestamp" } } },
    { name: "by", structure: { kind: "map", key: { type: "int" }, value: { type: "decimal" } } },
  ]);
});

test("a file is read whatever its name, and counted without any column", async () => {
  const files = { "d/[a]*?/x=1": TYPES };
  const table = { columns: { k: "int 1", n: "int count(*)" } };
  expect((await shaped(files, table, { src: { path: "d/*/*" } })).rows).toEqual([["1", "2"]]);
});

test("bytes that are listed as text are decoded, or rejected", async () => {
  const { malformed } = await readSource(
    { src: TYPES },
    { columns: [{ name: "bytes", type: "text" }] },
  );
  expect(malformed).toEqual([{ line: 1, reason: '"bytes" is not UTF-8', text: "0x00ff" }]);
});

test.each([
  ["cut short", TYPES.subarray(0, -5), /Parquet file is damaged: it is cut short/],
  ["with spoiled pages", Buffer.from(TYPES).fill(0xff, 6, 60), /Parquet file is damaged/],
  ["under gzip", gzipSync(TYPES), /Parquet compressed with gzip/],
])("a file %s is an error that names it", async (_, src, message) => {
  expect((await readSource({ src })).error).toMatchObject({
    place: "src",
    message: expect.stringMatching(message),
  });
});

/** A query's rows as a file, in whose bytes `ZZ` is then replaced, to get what DuckDB never writes. */
async function written(query, replacement = "ZZ") {
  const folder = mkdtempSync(join(tmpdir(), "widerow-unit-"));
  const instance = await DuckDBInstance.create();
  const connection = await instance.connect();
  onTestFinished(() => {
    connection.closeSync();
    instance.closeSync();
    rmSync(folder, { recursive: true });
  });
  const path = join(folder, "rows.parquet");
  await connection.run(`COPY (${query}) TO '${path}' (COMPRESSION uncompressed)`);
  return Buffer.from(readFileSync(path, "latin1").replaceAll("ZZ", replacement), "latin1");
}

test("a string keeps a U+FEFF at its start", async () => {
  const src = await written("SELECT chr(65279) || 'x' AS a, [chr(65279)] AS b");
  expect(await recordsIn(src)).toEqual([{ a: "\ufeffx", b: '["\ufeff"]' }]);
});

test("the fields of a struct keep their names", async () => {
  const src = await written("SELECT {'id': 1, 'ZZ': 2, '__proto__': 3} AS a", "ID");
  expect(await recordsIn(src)).toEqual([{ a: '{"id":1,"ID":2,"__proto__":3}' }]);
});

test.each([
  ['a map has the key "aa" twice', "(MAP {'aa': 1, 'ZZ': 2}), (MAP {'b': 3})", "aa", '{"b":3}'],
  ["a string in it is not UTF-8", "('ZZ'), ('b')", "\xff\xfe", "b"],
])("a row is rejected where %s", async (reason, values, replacement, other) => {
  const src = await written(`VALUES ${values}`, replacement);
  expect(await readSource({ src })).toMatchObject({
    rows: [[other]],
    malformed: [{ line: 1, reason }],
  });
});

const SHARED = "../shared/data/parquet";
describe.skipIf(!existsSync(SHARED))("apache/parquet-testing", () => {
  const read = (name) => readFileSync(`${SHARED}/${name}.parquet`);

  // Each digest is of the names and rows as PyArrow 26 reads them.
  test.each([
    ["alltypes_dictionary", 2, "a32808c8b908"],
    ["alltypes_plain", 8, "6a0901acedd4"],
    ["alltypes_plain.snappy", 2, "a12608a0a570"],
    ["alltypes_tiny_pages", 7300, "3e0bd1271667"],
    ["binary", 12, "089d0e0d6d90"],
    ["byte_array_decimal", 24, "6f8f3c85df27"],
    ["byte_stream_split.zstd", 300, "fffe2754f08a"],
    ["datapage_v2.snappy", 5, "970886c45a3e"],
    ["delta_encoding_optional_column", 100, "f71905965e58"],
    ["fixed_length_decimal", 24, "6f8f3c85df27"],
    ["fixed_length_decimal_legacy", 24, "6f8f3c85df27"],
    ["int32_decimal", 24, "6f8f3c85df27"],
    ["int64_decimal", 24, "6f8f3c85df27"],
    ["list_columns", 3, "9409d079f8b1"],
    ["lz4_raw_compressed", 4, "55f2be599653"],
    ["nested_lists.snappy", 3, "4bc94c4588d5"],
    ["nested_maps.snappy", 6, "f68877522e2b"],
    ["nonnullable.impala", 1, "91c4b2b405ef"],
    ["nullable.impala", 7, "ca4bb35fe1bb"],
    ["nulls.snappy", 8, "f1d7eee56bb1"],
  ])("%s reads as it does in PyArrow", async (name, count, digest) => {
    const { rows, names, error } = await readSource({ src: read(name) });
    expect(error).toBeUndefined();
    expect(rows).toHaveLength(count);
    expect(
      createHash("sha256")
        .update(JSON.stringify([names, ...rows]))
        .digest("hex")
        .slice(0, 12),
    ).toBe(digest);
  });

  test("int96_from_spark holds the times that Spark was given", async () => {
    const { rows } = await readSource({ src: read("int96_from_spark") });
    expect(rows.flat()).toEqual([
      "2024-01-01T20:34:56.123456",
      "2024-01-01T01:00:00",
      "9999-12-31T03:00:00",
      "2024-12-30T23:00:00",
      null,
      "290000-12-30T23:00:00",
    ]);
  });

  test("Impala's strings are text once they are listed as such", async () => {
    const columns = [{ name: "date_string_col", type: "text" }];
    expect((await recordsIn(read("alltypes_plain"), { columns }))[0].date_string_col).toBe(
      "03/01/09",
    );
  });
});
