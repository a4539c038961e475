import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { fixture, readSource } from "../testing/read-source";
import { parseJson } from "./json/parser";
import { jsonText } from "./json/value";
import { Cursor } from "./bytes";
import { readStruct, writeStruct } from "./parquet/thrift";

const SEED = 20_240_131;

/** A sound file with a few bytes changed, removed or added, and perhaps cut short. */
function spoiled(sound, from = 0) {
  const place = fc.integer({ min: from, max: sound.length - 1 });
  const change = fc.tuple(place, fc.nat(2), fc.uint8Array({ maxLength: 2 }));
  return fc
    .tuple(
      fc.array(change, { minLength: 1, maxLength: 3 }),
      fc.option(place, { freq: 2 }),
      fc.nat(3),
    )
    .map(([changes, cut, cuts]) =>
      changes
        .reduce(
          (bytes, [at, removed, added]) =>
            Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + removed)]),
          sound,
        )
        .subarray(0, cuts === 0 ? (cut ?? undefined) : undefined),
    );
}

/** Changes bytes in place, which leaves lengths and offsets as they were. */
function flipped(sound, from) {
  const change = fc.tuple(fc.integer({ min: from, max: sound.length - 9 }), fc.nat(255));
  return fc.array(change, { minLength: 1, maxLength: 2 }).map((changes) => {
    const bytes = Buffer.from(sound);
    for (const [at, byte] of changes) bytes[at] = byte;
    return bytes;
  });
}

const made = (...units) =>
  fc.string({ unit: fc.constantFrom(...units), maxLength: 40, size: "max" });
const PARQUET = fixture("types.parquet");

test.each([
  [
    "delimited text",
    400,
    made(
      "a",
      "1",
      ",",
      ";",
      "\x01",
      '"',
      "\\",
      "\\N",
      "\n",
      "\r",
      " ",
      "Total",
      "2 rows selected.",
    ),
  ],
  [
    "aligned text",
    300,
    made("a", " ", "\t", "|", "+", "---", "\n", "SQL>").map((rest) => `ab | c\n---+---\n${rest}`),
  ],
  [
    "JSON",
    400,
    made("{", "}", "[", "]", '"a"', '"', ":", ",", "1", "-", "e", "null", "\\", "\n", "//").map(
      (rest) => `{"a":${rest}`,
    ),
  ],
  ["any bytes", 200, fc.uint8Array({ maxLength: 60 })],
  [
    "Avro",
    300,
    fc.oneof(spoiled(fixture("types-null.avro")), flipped(fixture("types-null.avro"), 1000)),
  ],
  ["Avro with snappy", 100, flipped(fixture("types-snappy.avro"), 1000)],
  [
    "Parquet's footer",
    60,
    flipped(PARQUET, PARQUET.length - 8 - PARQUET.readUInt32LE(PARQUET.length - 8)),
  ],
  ["gzip", 50, spoiled(gzipSync("a,b\n1,2\n"))],
  ["bzip2", 50, spoiled(fixture("rows.csv.bz2"))],
  ["zstandard", 50, spoiled(fixture("rows.csv.zst"))],
])("%s ends in rows or in a clear error", async (_, numRuns, files) => {
  const property = fc.asyncProperty(files, fc.constantFrom(3, 64, 2 ** 20), async (src, piece) => {
    const { error, rows, names } = await readSource({ src }, {}, { piece });
    if (error) expect(error).toMatchObject({ code: "input", place: "src" });
    else expect(rows.filter((row) => row.length !== names.length)).toEqual([]);
  });
  await fc.assert(property, { seed: SEED, numRuns });
});

test("JSON means what it means to JSON.parse, however it is laid out", () => {
  const property = fc.property(
    fc.jsonValue({ stringUnit: "grapheme" }),
    fc.nat(2),
    (value, indent) => {
      const text = JSON.stringify(value, null, indent);
      expect(jsonText(parseJson(text))).toBe(JSON.stringify(value));
    },
  );
  fc.assert(property, { seed: SEED, numRuns: 500 });
});

test("a footer that is written again reads the same", () => {
  const footer = readStruct(
    new Cursor(PARQUET.subarray(-8 - PARQUET.readUInt32LE(PARQUET.length - 8))),
  );
  expect(readStruct(new Cursor(writeStruct(footer)))).toEqual(footer);
});

test.each([
  ["delimited text", 'a,b\n1,"'],
  ["JSON", '[{"a":1},\n{"a":"'],
  ["JSON lines", '{"a":1}\n{"a":"'],
])("a record of %s that never ends is refused at 128 MiB", async (_, start) => {
  const src = Buffer.alloc(130 * 2 ** 20, "x").fill(start, 0, start.length);
  expect((await readSource({ src })).error.message).toBe(
    "The record on line 2 is longer than 128 MiB.",
  );
});
