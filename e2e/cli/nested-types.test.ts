import { readFileSync, writeFileSync } from "node:fs";
import { expect } from "vitest";
import { test } from "../testing/fixtures";
import { table } from "../testing/scratch";

/** A table that copies columns by name, from `{ name: "type" }`. */
function copying(from, key, types, more = {}) {
  const columns = Object.entries(types).map(([name, type]) => ({ name, type, value: `"${name}"` }));
  return { ...table(from, key, {}, more), columns };
}

function declare(scratch, types) {
  const fieldsOf = (fields) => Object.entries(fields).map(([name, type]) => ({ name, type }));
  const declared = Object.entries(types).map(([name, one]) => [name, { fields: fieldsOf(one) }]);
  const project = JSON.parse(readFileSync(scratch.path, "utf8"));
  writeFileSync(scratch.path, JSON.stringify({ ...project, types: Object.fromEntries(declared) }));
}

const csv = (rows) =>
  rows.map((row) => row.map((cell) => `"${String(cell).replaceAll('"', '""')}"`).join()).join("\n");

const uuid = (version, time, last) => `${time}-0000-${version}000-${last}-000000000000`;

/** Values of each type as CQL writes them, in no order. */
const LEAVES = {
  ascii: ["'b'", "''", "'a'", "'ab'"],
  text: ["'\uffff'", "'😀'", "'é'", `'"'`],
  blob: ["0xff", "0x", "0x00", "0x0000"],
  boolean: ["true", "false"],
  tinyint: ["1", "-128", "127"],
  smallint: ["1", "-1", "256"],
  int: ["1", "-2147483648", "0"],
  bigint: ["9007199254740993", "-1", "0"],
  varint: ["123456789012345678901234567890123456789012", "-129", "-1", "128"],
  decimal: ["1.5", "-10", "-9.99", "0.1000000000000000000000000000000000000001", "10"],
  float: ["0.1", "NaN", "-Infinity", "-1.5", "0.0", "7.038531E-26", "2097152.25"],
  double: ["1e300", "-1e-300", "Infinity", "0.0", "-2.0"],
  date: ["'2024-02-29'", "'0001-01-01'", "'1969-12-31'"],
  time: ["'23:59:59.999999999'", "'00:00:00'"],
  timestamp: ["'2024-01-01T00:00:00.001Z'", "'1901-01-01T00:00:00Z'"],
  inet: ["'10.0.0.2'", "'::1'", "'200.0.0.1'"],
  uuid: [uuid(4, "ffffffff", "8000"), uuid(1, "ffffffff", "8000"), uuid(4, "00000000", "8000")],
  timeuuid: [uuid(1, "00000001", "7000"), uuid(1, "00000001", "8000"), uuid(1, "00000000", "8000")],
};

test("collections, tuples, user types and vectors are copied byte for byte", async ({
  scratch,
  ring,
}) => {
  const { keyspace } = scratch;
  await ring.createKeyspace(keyspace);
  await ring.rows(
    `CREATE TYPE ${keyspace}."Spot" (x int, "the name" text, tags frozen<set<text>>)`,
  );
  const columns = {
    key: ['frozen<tuple<int, frozen<"Spot">>>', `(1, {x: 2})`],
    place: ["frozen<set<decimal>>", "{2, -1.5}"],
    spot: ['"Spot"', `{"the name": 'a', tags: {}}`],
    spots: [
      'map<frozen<"Spot">, frozen<list<duration>>>',
      "{{x: 1}: [1mo, -2s], {tags: {'a'}}: []}",
    ],
    lists: ["set<frozen<list<int>>>", "{[1, 2], [1], [], [-1, 5]}"],
    twice: ["list<int>", "[2, 1, 2]"],
    grid: ["vector<vector<float, 2>, 2>", "[[1, 2], [3, 4]]"],
    long: ["vector<text, 2>", `['${"x".repeat(200)}', 'y']`],
  };
  for (const [type, values] of Object.entries(LEAVES)) {
    columns[`set_${type}`] = [`set<${type}>`, `{${values}}`];
    const [first] = values;
    columns[`map_${type}`] = [
      `frozen<map<${type}, ${type}>>`,
      `{${values.map((v) => `${v}: ${first}`)}}`,
    ];
    columns[`vector_${type}`] = [`vector<${type}, 2>`, `[${first}, ${first}]`];
  }
  const names = Object.keys(columns).map((name) => `"${name}"`);
  const definitions = Object.entries(columns).map(([name, [type]]) => `"${name}" ${type}`);
  await ring.rows(`CREATE TABLE ${keyspace}.old (${definitions}, PRIMARY KEY ("key", place))`);
  const values = Object.values(columns).map(([, value]) => value);
  await ring.rows(`INSERT INTO ${keyspace}.old (${names}) VALUES (${values})`);
  await ring.rows(`INSERT INTO ${keyspace}.old ("key", place) VALUES ((null, null), {})`);

  const types = Object.fromEntries(Object.entries(columns).map(([name, [type]]) => [name, type]));
  scratch.project(
    { old: { connection: "ring", table: `${keyspace}.old` } },
    { copy: copying("old", ["key", "place"], types) },
  );
  expect((await scratch.migrated()).tables.copy.ledger.stored).toBe(2);
  const bytes = async (name) => {
    const selected = names.map((column) => `(blob)${column} AS ${column}`);
    return (await ring.rows(`SELECT ${selected} FROM ${keyspace}.${name}`)).map((row) => ({
      ...row,
    }));
  };
  expect(await bytes("copy")).toEqual(await bytes("old"));

  await ring.rows(
    `UPDATE ${keyspace}.copy SET spot.x = 5 WHERE "key" = (1, {x: 2}) AND place = {-1.5, 2}`,
  );
  const { exit, tables } = await scratch.report("verify");
  expect([exit, tables.copy.differences]).toEqual([
    3,
    [
      {
        kind: "different",
        key: { key: '["1",{"x":"2","the name":null,"tags":null}]', place: '["-1.5","2"]' },
        cells: [
          {
            column: "spot",
            expected: '{"x":null,"the name":"a","tags":[]}',
            found: '{"x":"5","the name":"a","tags":[]}',
          },
        ],
      },
    ],
  ]);
});

test("JSON in a file goes into declared types, and what is empty leaves no tombstone", async ({
  scratch,
  ring,
}) => {
  const { keyspace } = scratch;
  const src = scratch.file(
    "a.csv",
    csv([
      ["id", "home", "scores"],
      [1, '{"zip": "01234", "at": [51.5, 0]}', '{"b": 9007199254740993, "a": 1}'],
    ]),
  );
  const blank = scratch.file(
    "b.csv",
    csv([
      ["id", "tags", "home"],
      [1, "[]", "{}"],
    ]),
  );
  scratch.project(
    { src, blank },
    {
      filled: copying("src", ["id"], {
        id: "int",
        home: "frozen<address>",
        scores: "MAP<text,bigint>",
      }),
      empty: copying("blank", ["id"], { id: "int", tags: "set<int>", home: "address" }),
    },
  );
  declare(scratch, {
    address: { zip: "text", at: "tuple<decimal, decimal>", phones: "set<text>" },
  });

  // What `cql` prints makes tables that migrate then finds fitting.
  const { stdout } = await scratch.cli(["cql", scratch.path]);
  for (const statement of stdout.split(";").slice(0, -1)) await ring.rows(statement);
  await scratch.migrated();
  expect(await ring.texts(`${keyspace}.filled`, ["home", "scores"])).toEqual([
    {
      home: '{"zip": "01234", "at": [51.5, 0], "phones": null}',
      scores: '{"a": 1, "b": 9007199254740993}',
    },
  ]);
  expect(await ring.tombstones(`${keyspace}.empty`)).toBe(0);
});

test("counters, and types that are nowhere, are refused with the reason", async ({
  scratch,
  ring,
}) => {
  const { keyspace } = scratch;
  await ring.createKeyspace(keyspace);
  await ring.rows(`CREATE TABLE ${keyspace}.hits (id int PRIMARY KEY, n counter)`);
  const sources = {
    src: scratch.file("a.csv", "id,n\n1,2"),
    hits: { connection: "ring", table: `${keyspace}.hits` },
  };
  const refusal = async (tables) => {
    scratch.project(sources, tables);
    const { exit, error } = await scratch.report("migrate");
    return `${exit} ${error.place}: ${error.message}`;
  };
  expect(await refusal({ copy: copying("hits", ["id"], { id: "int", n: "bigint" }) })).toMatch(
    /^2 tables.copy.columns\[1\].value: n has the type counter.* would count twice/,
  );
  expect(await refusal({ hits: copying("src", ["id"], { id: "int", n: "bigint" }) })).toMatch(
    /^2 tables.hits: .* table of counters.* would count twice/,
  );
  expect(await refusal({ t: copying("src", ["id"], { id: "int", n: "list<adress>" }) })).toMatch(
    /^2 tables.t.columns\[1\]: "adress" is not one of CQL's types.* of the keyspace/,
  );
});
