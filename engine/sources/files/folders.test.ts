import { describe, expect, test } from "vitest";
import { shaped } from "../../testing/harness";
import { readSource } from "../../testing/read-source";

const row = (id) => `id\n${id}\n`;

test("name=value folders are columns, and markers are skipped", async () => {
  const { names, rows, open } = await readSource({
    "src/_SUCCESS": "",
    "src/_temporary/0/x": row(9),
    "src/dt=2024-01-01/at=10%3A00+x%/n=7/part-0": row(1),
    "src/dt=2024-01-01/at=10%3A00+x%/n=7/.part-0.crc": "x",
    "src/dt=__HIVE_DEFAULT_PARTITION__/at=b/n=-1/part-0": row(2),
  });
  expect(names).toEqual(["id", "dt", "at", "n"]);
  expect(rows.toSorted()).toEqual([
    ["1", "2024-01-01", "10:00+x%", "7"],
    ["2", null, "b", "-1"],
  ]);
  expect(open.columns.slice(1).map(({ cqlType }) => cqlType)).toEqual(["date", "text", "bigint"]);
});

test("the hidden files of Explorer, Finder and Office are skipped", async () => {
  const hidden = ["desktop.ini", "Thumbs.db", "Icon\r", "~$sales.xlsx", ".DS_Store"];
  const files = Object.fromEntries(hidden.map((name) => [`src/${name}`, row(9)]));
  expect((await readSource({ ...files, "src/a.csv": row(1) })).rows).toEqual([["1"]]);
});

test("a wildcard matches an accent, whether it is one character or two", async () => {
  const files = { "caf\u00e9-1": row(1), "cafe\u0301-2": row(2) };
  for (const path of ["caf\u00e9-*", "cafe\u0301-*", "caf?-?"]) {
    expect((await readSource(files, { path })).rows).toEqual([["1"], ["2"]]);
  }
});

test("** means files at any depth", async () => {
  const files = { "a/1.csv": row(1), "a/b/c/2.csv": row(2), "a/b/3.txt": row(3) };
  expect((await readSource(files, { path: "a/**/*.csv" })).rows).toEqual([["1"], ["2"]]);
  expect((await readSource(files, { path: "**" })).rows).toHaveLength(3);
});

test("a listed column may be in only some files, but must be in one", async () => {
  const files = { "src/1": "id,a\n1,x", "src/2": "id,b,c\n2,y,z" };
  expect((await readSource(files, { columns: [{ name: "a" }] })).rows).toHaveLength(2);
  expect(
    (
      await readSource(files, {
        columns: [{ name: "id" }, { name: "q" }, { name: "r" }, { name: "s" }],
      })
    ).error.message,
  ).toMatch(/No file has the column q, r, s/);
});

describe("a filter on a folder's column", () => {
  const files = {
    "src/dt=2024-01-01/month=01/n=9/t=a/f": row(1),
    "src/dt=2024-02-01/month=02/n=10/t=B/f": row(2),
    "src/dt=__HIVE_DEFAULT_PARTITION__/month=10/n=-1/t=é/f": row(3),
  };

  test.each([
    ["dt = '2024-01-01'", [1], 1],
    ["dt <> DATE '2024-01-01'", [2], 1],
    ["dt IS NULL", [3], 1],
    ["month IN (1, 10) AND n > '0'", [1], 1],
    ["month = '1'", [], 0],
    ["n >= 9 AND t < 'a'", [2], 1],
    ["n > 9.5", [2], 3],
    ["dt > '2024-01-01 10:00:00'", [2], 3],
    ["dt LIKE '2024-02%' AND id > 0", [2], 3],
  ])("%s keeps %j and reads %i", async (where, ids, read) => {
    const paths = Object.fromEntries(Object.keys(files).map((path) => [path, { path }]));
    const table = { columns: { id: "int", n: "int n + 1" }, where };
    const { rows, ledger } = await shaped(files, table, { ...paths, src: {} });
    expect([rows.map(([id]) => Number(id)), ledger.read]).toEqual([ids, read]);
  });

  const day = { column: "d", operator: "=", values: [{ kind: "number", text: "1234" }] };

  test("opens few of thousands of files, and says which it reads", async () => {
    const many = Object.fromEntries(
      Array.from({ length: 3000 }, (_, d) => [`src/d=${d}/f`, row(d)]),
    );
    const { rows, opened, open } = await readSource(many, {}, { filters: [day] });
    expect(rows).toEqual([["1234", "1234"]]);
    expect(opened.size).toBeLessThan(70);
    const other = { ...day, column: "id" };
    expect(open.request(open.columns, [day, other])).toEqual({
      text: "Read 1 of 3,000 files: src/d=1234/f",
      refusals: new Map([[other, "only a name=value folder can be left out"]]),
    });
  });

  test("lets a bad file be, where it leaves its folder out", async () => {
    const some = { "src/d=1/f": Buffer.from("1f8b00", "hex"), "src/d=1234/f": row(1) };
    expect((await readSource(some, {}, { filters: [day] })).rows).toEqual([["1", "1234"]]);
    expect((await readSource(some)).error.place).toBe("src/d=1/f");
  });
});

test.each([
  ["a Delta Lake table", "t/_delta_log/0.json", "t"],
  ["a Delta Lake table", "t/_delta_log/0.json", "t/dt=1/*"],
  ["a Hudi table", "t/.hoodie/x", "t/*/*"],
  ["an Iceberg table", "t/metadata/v1.metadata.json", "t"],
  ["an Iceberg table", "t/metadata/v1.metadata.json", "t/data"],
  ["a Hive ACID table", "t/dt=1/delta_0000001_0000001_0000/bucket_00000", "t/dt=1"],
  ["a Hive ACID table", "t/base_0000005/bucket_00000", "t/base_0000005"],
])("%s, with %s, is refused by name at %s", async (name, sign, path) => {
  const { error } = await readSource(
    { [sign]: "x", "t/dt=1/f": row(1), "t/data/f": row(1) },
    { path },
  );
  expect(error.message).toContain(`is ${name},`);
});

test.each([
  ["an ORC file", "ORC\x00\x00"],
  ["a SequenceFile", "SEQ\x06\x19org.apache"],
  ["a zip archive or a workbook", "PK\x03\x04"],
  ["compressed with xz", "\xfd7zXZ\x00"],
  ["not text, Parquet or Avro", "\x00\x00\x10\x04\x05\x06\x07\x11\x12\x90"],
])("a file that is %s is refused by name", async (name, start) => {
  const { error } = await readSource({ src: Buffer.from(start, "latin1") });
  expect(error).toMatchObject({
    place: "src",
    message: expect.stringContaining(`The file is ${name}`),
  });
});
