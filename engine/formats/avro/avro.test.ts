import { existsSync, readFileSync } from "node:fs";
import { deflateRawSync, gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { avroBytes, longs } from "../../testing/avro-bytes";
import { shaped } from "../../testing/harness";
import { fixture, readSource, recordsIn } from "../../testing/read-source";

const ROW = {
  least: "-9223372036854775808",
  odd: "-5000000000000001",
  "a-b": "Zoë",
  wide: "-123456789012345678901234567890123456789012345.67890",
  fixed: "-1.10",
  day: "0001-01-01",
  clock: "10:00:00.000001",
  instant: "2023-11-14T22:13:20.123456789Z",
  local: "1969-12-31T23:59:59.999",
  uuid: "123e4567-e89b-12d3-a456-426614174000",
  span: "1mo2d3ms",
  single: "0.1",
  suit: "HEARTS",
  either: "9223372036854775807",
  nested: '{"k":["NaN","0xff"]}',
  chain: '{"next":{"next":null}}',
};
const record = (types) => ({
  type: "record",
  name: "R",
  fields: Object.entries(types).map(([name, type]) => ({ name, type })),
});
const ONE_LONG = record({ n: "long" });

test.each(["null", "snappy", "bzip2"])(
  "every type keeps its value under the codec %s",
  async (codec) => {
    expect(await recordsIn(fixture(`types-${codec}.avro`))).toEqual([ROW, ROW]);
  },
);

test("deflate, an empty block in mid-file, and gzip around it all are read", async () => {
  const blocks = [[1], [], [2, 3]].map((values) => [
    values.length,
    deflateRawSync(longs(...values)),
  ]);
  const { rows } = await readSource(
    { src: gzipSync(avroBytes(ONE_LONG, blocks, "deflate")) },
    {},
    { piece: 3 },
  );
  expect(rows).toEqual([["1"], ["2"], ["3"]]);
});

test("a file cut at any byte is an error that names it, unless it ends with a block", async () => {
  const blocks = [
    [2, longs(1, 2)],
    [1, longs(3)],
  ];
  const whole = avroBytes(ONE_LONG, blocks);
  const ends = [0, 1].map((count) => avroBytes(ONE_LONG, blocks.slice(0, count)).length);
  for (let size = 4; size < whole.length; size++) {
    const { error } = await readSource({ src: whole.subarray(0, size) });
    const cut = {
      code: "input",
      place: "src",
      message: "The Avro file is damaged: it is cut short.",
    };
    expect(error).toEqual(ends.includes(size) ? undefined : expect.objectContaining(cut));
  }
});

test("a string that is not UTF-8 rejects its record alone", async () => {
  const src = avroBytes(record({ s: "string" }), [[2, Buffer.from([2, 0xff, 2, 0x61])]]);
  expect(await readSource({ src })).toMatchObject({
    rows: [["a"]],
    malformed: [{ line: 1, reason: "a string in it is not UTF-8" }],
  });
});

const spoiled = Buffer.from(fixture("types-snappy.avro"));
spoiled[spoiled.length - 17] ^= 1;
test.each([
  ["a wrong checksum", spoiled, /fails its checksum/],
  ["more bytes than records", avroBytes(ONE_LONG, [[1, longs(1, 2)]]), /left over after record 1/],
  ["an unknown codec", avroBytes(ONE_LONG, [], "xz"), /the codec "xz"/],
  [
    "a block of a terabyte",
    Buffer.concat([avroBytes(ONE_LONG, []), longs(1, 2 ** 40)]),
    /over 256 MiB/,
  ],
  [
    "an endless array of nulls",
    avroBytes(record({ a: { type: "array", items: "null" } }), [[1, longs(2 ** 50)]]),
    /more values than it can hold/,
  ],
  [
    "a record that holds itself",
    avroBytes(record({ r: "R" }), [[1, longs(0)]]),
    /more than 100 deep/,
  ],
])("%s is refused", async (_, src, message) => {
  expect((await readSource({ src })).error).toMatchObject({
    code: "input",
    message: expect.stringMatching(message),
  });
});

test("files whose schemas have grown are matched by name, in the wider type", async () => {
  const files = {
    "src/1": avroBytes(record({ n: "int" }), [[1, longs(1)]]),
    "src/2": avroBytes(record({ more: "long", n: "long" }), [[1, longs(5, 2 ** 40)]]),
    "src/3": "",
  };
  const { rows, open } = await readSource(files);
  expect(rows).toEqual([
    ["1", null],
    ["1099511627776", "5"],
  ]);
  expect(open.columns[0].cqlType).toBe("bigint");
});

const SHARED = "../shared/data";
describe.skipIf(!existsSync(SHARED))("the public files", () => {
  test.each(["", "-deflate", "-snappy", "-zstd", "-sorted"])(
    "weather%s.avro holds weather.json",
    async (name) => {
      const lines = readFileSync(`${SHARED}/avro/weather.json`, "utf8").trim().split("\n");
      const { rows } = await readSource({
        src: readFileSync(`${SHARED}/avro/weather${name}.avro`),
      });
      expect(rows.toSorted()).toEqual(
        lines.map((line) => Object.values(JSON.parse(line)).map(String)).toSorted(),
      );
    },
  );

  test("Event Hubs' times are in UTC with the month first, and Body opens", async () => {
    const columns = {
      at: "timestamp EnqueuedTimeUtc",
      millis: "bigint SystemProperties->>'x-opt-enqueued-time'",
      field: "text coalesce(Body->>'field2', Body->>'/value/meterName')",
    };
    const src = { path: `${process.cwd()}/${SHARED}/capture/{05,*.avro}`, timeZone: "Asia/Tokyo" };
    expect((await shaped({}, { columns }, { src })).rows.toSorted()).toEqual([
      ["2016-11-16T16:44:11.000Z", null, "value2"],
      ["2022-12-09T16:51:25.000Z", "1670604685193", "automation"],
    ]);
  });
});
