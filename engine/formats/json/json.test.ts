import { existsSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { shaped } from "../../testing/harness";
import { readSource, recordsIn } from "../../testing/read-source";

const A =
  '{"id":9007199254740993,"name":"Zoë \\"Z\\"","price":0.10000000000000000001,"tags":[1.10,{"a":null}]}';
const B = '{"name":"","id":2,"price":null}';
const RECORDS = [
  {
    id: "9007199254740993",
    name: 'Zoë "Z"',
    price: "0.10000000000000000001",
    tags: '[1.10,{"a":null}]',
  },
  { id: "2", name: "", price: null, tags: null },
];
const indented = (json) => json.replace(/[{[,]/g, "$&\n  ").replace(/[}\]]/g, "\n$&");

test.each([
  ["lines", `${A}\n${B}\n`],
  ["lines with Windows' ends, a byte-order mark and blank lines", `\ufeff${A}\r\n  \r\n${B}`],
  ["lines with old Mac ends", `${A}\r${B}\r`],
  ["lines in UTF-16", Buffer.from(`\ufeff${A}\n${B}`, "utf16le")],
  ["lines in Windows-1252", Buffer.from(`${A}\n${B}`, "latin1")],
  ["lines with escapes", `${A.replace("ë", "\\u00eb")}\n${B}`],
  ["lines under gzip", gzipSync(`${A}\n${B}`)],
  ["lines in a fence", `\`\`\`json\n${A}\n${B}\n\`\`\`\n`],
  ["objects with nothing between them", A + B],
  ["indented objects", indented(`${A}\n${B}`)],
  ["an array", `[${A},${B}]`],
  [
    "an indented array under a comment, with a last comma",
    `// export\n${indented(`[${A},${B},]`)}`,
  ],
])("%s give the same records", async (_, src) => {
  expect(await recordsIn(src)).toEqual(RECORDS);
  expect((await readSource({ src }, {}, { piece: 1 })).rows).toEqual(RECORDS.map(Object.values));
});

test("a bad line is rejected with its number, and spoils no other", async () => {
  const lines = [
    '{"a":1',
    '{"a":2}',
    '{"a":x}',
    "[3]",
    '{"a":4,"a":5}',
    '{"a":"\\ud800"}',
    '{"a":6}',
  ];
  const { rows, malformed } = await readSource({ src: lines.join("\n") });
  expect(rows).toEqual([["2"], ["6"]]);
  expect(malformed.map(({ line, reason }) => [line, reason])).toEqual([
    [1, "its JSON is cut short"],
    [3, 'its JSON is broken at "x}"'],
    [4, "it is not a JSON object"],
    [5, 'it has the field "a" twice'],
    [6, "its text has half of a surrogate pair"],
  ]);
});

test.each([
  ['[{"a":1},\n{"a":2}', /not closed when the file ends, on line 2/],
  ['[{"a":1},\n{"a":', /past line 2: its JSON is cut short/],
  ['[{"a":1},\n\n{a:2},{"a":3}]', /past line 3: its JSON is broken at "a:2/],
  [`[{"a":${"[".repeat(100_000)}`, /nested more than 100 deep/],
])("a broken array is an error that names the file and line: %#", async (src, message) => {
  expect((await readSource({ src })).error).toMatchObject({
    place: "src",
    message: expect.stringMatching(message),
  });
});

test("a field that first appears megabytes into the file is a column", async () => {
  const src = `${`{"a":"${"x".repeat(1000)}"}\n`.repeat(3000)}{"late":1}`;
  expect((await recordsIn(src)).at(-1)).toEqual({ a: null, late: "1" });
});

test("delimited text whose first field is JSON stays delimited", async () => {
  expect((await readSource({ src: '{"a":1}\t1\n{"a":2}\t2' })).open.dialect.format).toBe("csv");
});

test("nested values tell their structure", async () => {
  const src = '{"l":[1],"o":{"d":"2024-01-31","n":1},"m":{"1":true},"x":[1]}\n{"l":[1.5],"x":"s"}';
  const { open, rows } = await readSource({ src });
  expect(open.columns.map(({ structure }) => structure)).toMatchObject([
    { kind: "list", element: { type: "decimal" } },
    {
      kind: "record",
      fields: [
        { name: "d", structure: { type: "date" } },
        { name: "n", structure: { type: "bigint" } },
      ],
    },
    { kind: "map", value: { type: "boolean" } },
    undefined,
  ]);
  expect(rows[1][3]).toBe('"s"');
});

test("a string of digits is text, and a string with a date is a date", async () => {
  const src = '{"code":"1.10","n":1.10,"day":"31/01/2024","l":[1,2]}';
  const columns = { code: "text", n: "decimal", day: "date", l: { type: "list<int>", value: "l" } };
  const { sources, rows } = await shaped({ src }, { columns });
  expect(sources.src.columns.map(({ type }) => type)).toEqual([
    "text",
    "decimal(2,1)",
    "date",
    "text",
  ]);
  expect(rows[0].slice(0, 3)).toEqual(["1.10", "1.10", "2024-01-31"]);
});

const READINGS = "../shared/data/meter/readings";
test.skipIf(!existsSync(READINGS))(
  "the public meter readings have their known figures",
  async () => {
    const columns = {
      hour: "timestamp date_trunc('hour', Date)",
      n: "int count(*)",
      least: "int min(ElectricityUsage)",
      most: "int max(ElectricityUsage)",
      mean: "decimal avg(ElectricityUsage)",
    };
    expect((await shaped({ src: readFileSync(READINGS) }, { columns })).rows).toEqual([
      ["2016-12-31T15:00:00.000Z", "1000", "1", "499", "251.729"],
    ]);
  },
);
