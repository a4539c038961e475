import { describe, expect, test } from "vitest";
import { BAD, checkTable, lost, nest, outcomes, shaped } from "../testing/harness";

const csv = (values) =>
  ["id,v", ...values.map((value, id) => `${id},"${value.replaceAll('"', '""')}"`)].join("\n");

const types = {
  point: {
    fields: [
      { name: "x", type: "int" },
      { name: "Label", type: "text" },
      { name: "tags", type: "set<text>" },
    ],
  },
};

/** Each input's stored JSON, or the reason why it is rejected. */
async function results(type, inputs) {
  const table = { columns: { id: "int", v: type }, types };
  const { rows, rejects } = await shaped({ src: csv(inputs) }, table);
  return inputs.map((_, index) => {
    const row = rows.find(([id]) => id === String(index));
    return row ? row[1] : rejects.find(({ key }) => key.id === String(index)).reason;
  });
}

describe("a leaf is read as a column of its type is", () => {
  const TEXTS = [
    ...["1", "-128", "128", "1.0", "1.5", "1e3", " 7 ", "2147483648", "9223372036854775808"],
    ...["0.1", "16777217", "1e39", "NaN", "-Infinity", "-0", "yes", "abc", "é", "0x00ff"],
    ...["true", "007", "-0.50", "-0.25", "1e-45", "1e-60", "0.10000000149011612", "7.038531e-26"],
    ...["0.100000000000000000001", "2097152.2", "1.0000000596046447754", "0.1000000000000000"],
    ...["2024-02-29", "2023-02-29", "2024-03-10 02:30:00", "2024-01-01T10:00:00.1234+02"],
    ...["10:00:00.123456789", "24:00", "1y2mo", "::1", "1.2.3", "123456789".repeat(5) + ".10"],
    ...["6ba7b810-9dad-11d1-80b4-00c04fd430c8", "6ba7b810-9dad-41d1-80b4-00c04fd430c8"],
  ];
  const TYPES =
    "ascii bigint blob boolean date decimal double duration float inet int text time timestamp timeuuid tinyint uuid varint";

  test.each(TYPES.split(" "))("%s", async (type) => {
    const quoted = TEXTS.map((text) => JSON.stringify([text]));
    const src = ["id,plain,listed"]
      .concat(TEXTS.map((text, id) => `${id},"${text}","${quoted[id].replaceAll('"', '""')}"`))
      .join("\n");
    const run = (v) =>
      shaped({ src }, { columns: { id: "int", v } }, { src: { timeZone: "America/Chicago" } });
    const [plain, listed] = [await run(`${type} plain`), await run(`list<${type}> listed`)];
    expect(plain.rows.length).toBeGreaterThan(0);
    expect(listed.rows).toEqual(plain.rows.map(([id, value]) => [id, JSON.stringify([value])]));
    expect(listed.counts).toEqual(plain.counts);
  });
});

test("bare numbers keep every digit, and cut digits are a finding", async () => {
  expect(
    await outcomes("list<decimal>", ["[0.1000000000000000000000000000000000000000001, 1.50]"]),
  ).toEqual(['["0.1000000000000000000000000000000000000000001","1.50"]']);
  expect(await outcomes("vector<float, 2>", ["[0.1,2]", "[16777217,1]", "[1]"])).toEqual([
    '["0.1","2"]',
    lost('["16777216","1"]'),
    BAD,
  ]);
});

test("a misfit is named by its path", async () => {
  expect(
    await results("map<text, frozen<list<frozen<point>>>>", [
      '{"a":[{"x":1},{"x":"far"}]}',
      '{"a":[{"x":1,"z":null}]}',
      '{"a":[{"x":1,"X":2}]}',
      '{"a":[{"tags":["b","b"]}]}',
      '{"a":[null]}',
      '{"a":null}',
      '{"a":[],"a":[]}',
      '{"a":{}}',
      '{"a":[{"label":"\\ud800"}]}',
      "{'a': []}",
      '{"a":[]} x',
      "[".repeat(100_000),
    ]),
  ).toEqual([
    'v["a"][1].x: "far" does not fit int',
    'v["a"][0]: "z" is not a field of point',
    'v["a"][0]: "X" is given twice',
    'v["a"][0].tags: "b" repeats another element, and one of them would vanish',
    'v["a"][0]: null is no value, and a list cannot hold a null',
    'v["a"]: null is no value, and a map cannot hold a null',
    'v: "a" repeats another key, and one of them would vanish',
    'v["a"]: {} is not the array that frozen<list<frozen<point>>> takes',
    'v["a"][0].Label: "\\ud800" holds half of a character',
    `v: "{'a': []}" is not JSON`,
    'v: "{"a":[]} x" is not JSON',
    "v: the JSON nests too deep",
  ]);
});

test("equal values are repeats however they are spelled", async () => {
  expect(await outcomes("set<decimal>", ["[1.0, 1.00]", "[10, -2, 1.5]"])).toEqual([
    BAD,
    '["-2","1.5","10"]',
  ]);
  expect(await outcomes("map<int, text>", ['{"1":"a","01":"b"}', '{"10":"a","9":"b"}'])).toEqual([
    BAD,
    '{"9":"b","10":"a"}',
  ]);
});

test("an empty value is null unless it is frozen, as in Cassandra", async () => {
  const inputs = ["[]", "null", " "];
  expect(await results("set<int>", inputs)).toEqual([null, null, null]);
  expect(await results("frozen<set<int>>", inputs)).toEqual(["[]", null, null]);
  expect(await results("point", ["{}", '{"tags":[]}'])).toEqual([
    null,
    '{"x":null,"Label":null,"tags":[]}',
  ]);
});

test("a tuple may hold nulls, and text takes any JSON as it is written", async () => {
  expect(await results("tuple<int, text>", ['[null,{"a": 1.50}]', '[1,""]', "[1]"])).toEqual([
    '[null,"{\\"a\\": 1.50}"]',
    '["1",""]',
    "v: [1] has 1 element, and not 2",
  ]);
});

test("the lists that functions give convert too", async () => {
  expect(await outcomes("set<int> string_split(v, ';')", ["3;1;2", "1;x"])).toEqual([
    '["1","2","3"]',
    BAD,
  ]);
  const src = "k,n\na,2.50\na,1.25\nb,7\n";
  const { rows } = await shaped({ src }, { columns: { k: "text", all: "set<decimal> list(n)" } });
  expect(rows.map(([, all]) => JSON.parse(all).map(Number))).toEqual([[1.25, 2.5], [7]]);
});

test("frozen values in a key collide by value, and are previewed in order", async () => {
  const src = csv(["[1.0,2]", "[2,1.00]", "[-1]", "[]", "[1]"]);
  const columns = { p: "int 0", v: "frozen<set<decimal>>" };
  const { rows, counts, findings } = await shaped(
    { src },
    { columns, clustering: [{ column: "v" }] },
  );
  expect(rows.map(([, v]) => v)).toEqual(["[]", '["-1"]', '["1"]', '["1","2"]']);
  expect(counts).toEqual({ "key-collision": 1 });
  expect(findings[0].examples[0].key.v).toBe('["1","2"]');
});

test("a field of a nested column may have such a type, and stays null when it is", async () => {
  const files = { src: "id\n1\n", kids: 'id,n,tags\n1,1,"[2,1]"\n1,2,\n' };
  const fields = { n: "int", tags: "set<varint>" };
  const kids = nest("kids", ["id", "id"], fields, { typeName: "kid", collection: "set" });
  const { rows } = await shaped(files, { columns: { id: "int", kids } });
  expect(rows[0][1]).toBe('[{"n":"1","tags":["1","2"]},{"n":"2","tags":null}]');
});

test("a collection that is not frozen is too large by its cells, and not only by its bytes", async () => {
  const src = csv([`[${'"",'.repeat(500_000)}""]`]);
  const counts = async (v) => (await checkTable({ src }, { columns: { id: "int", v } })).counts;
  expect(await counts("list<text>")).toEqual({ "too-large": 1 });
  expect(await counts("frozen<list<text>>")).toEqual({});
});
