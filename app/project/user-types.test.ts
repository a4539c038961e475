import { expect, test } from "vitest";
import { schemaText } from "../cql/text";
import { scalar } from "../cql/structure";
import { applyEdits } from "../edits/apply";
import { oneToOne } from "../model/mapping";
import { NewTypes } from "../model/new-types";
import { parseProject } from "./parse";

const typeOf = (fields) => ({
  fields: Object.entries(fields).map(([name, type]) => ({ name, type })),
});

function project(type, types = undefined, more = {}) {
  const columns = [
    { name: "id", type: "int", value: "id" },
    { name: "v", type, value: "v" },
  ];
  const file = {
    format: 1,
    name: "Test",
    connections: { disk: { kind: "files" }, ring: { kind: "local" } },
    sources: { file: { connection: "disk", path: "a" }, old: { connection: "ring", table: "k.t" } },
    target: { connection: "ring", keyspace: "ks" },
    types,
    tables: { t: { from: "file", columns, partitionKey: ["id"], ...more } },
  };
  return parseProject(JSON.stringify(file), "test");
}

const inKey = { clustering: [{ column: "v" }] };
const span = { span: typeOf({ length: "duration" }) };

test.each([
  [["list<int"], 'columns[1].type: "list<int" cannot be a type'],
  [["counter"], "would count twice"],
  [["list<string>"], '"string" is not one of: ascii'],
  [["set<span>", span], "a set cannot hold a duration"],
  [["map<duration, int>"], "cannot be the key of a map"],
  [["list<int>", undefined, inKey], "must be frozen to be part of a key: frozen<list<int>>"],
  [["frozen<span>", span, inKey], "a duration cannot be part of a key"],
  [["Spot", { Spot: typeOf({ x: "int" }) }], 'write "Spot"'],
  [["int", { a: typeOf({ x: "list<a>" }) }], "types.a.fields[0].type"],
  [["int", { map: typeOf({ x: "int" }) }], "one of CQL's own types"],
  [["int", undefined, { preserve: { ttl: true } }], "needs a Cassandra table"],
  [["int", undefined, { from: "old", preserve: { ttl: true }, ttl: { seconds: 1 } }], "of its own"],
])("%j is refused", (given, why) => {
  expect(() => project(...given)).toThrow(why);
});

test("the schema has each declared type after those that it uses, and names the others", () => {
  const types = { outer: typeOf({ all: "list<inner>", o: "theirs" }), inner: typeOf({ x: "int" }) };
  expect(schemaText(project("outer", types)).split("\n\n").slice(1, -1)).toEqual([
    'CREATE TYPE IF NOT EXISTS "ks"."inner" (\n  "x" int\n);',
    '-- The type "theirs" is not declared in the project: the keyspace must have it.',
    'CREATE TYPE IF NOT EXISTS "ks"."outer" (\n  "all" frozen<list<frozen<"inner">>>,\n  "o" frozen<"theirs">\n);',
  ]);
});

test("all that use a type follow its new name, and keep it from being removed", () => {
  const before = project("map<int, a>", { a: typeOf({ x: "int" }), b: typeOf({ a: "frozen<a>" }) });
  const after = applyEdits(before, [
    { kind: "putType", name: "C", was: "a", type: before.types.a },
  ]);
  expect(after.tables.t.columns[1].type).toBe('map<int, frozen<"C">>');
  expect(after.types).toEqual({ C: typeOf({ x: "int" }), b: typeOf({ a: 'frozen<"C">' }) });
  expect(() => applyEdits(after, [{ kind: "removeType", name: "C" }])).toThrow("used by b, t");
});

test("a collection is frozen when it is put in the key", () => {
  const edit = { kind: "putInKey", table: "t", column: "v", part: "clustering" };
  expect(applyEdits(project("set<int>"), [edit]).tables.t.columns[1].type).toBe("frozen<set<int>>");
});

test("a copy of nested columns declares the types that it needs, and reuses one that fits", () => {
  const record = (fields, name) => ({
    kind: "record",
    name,
    fields: Object.entries(fields).map(([field, structure]) => ({ name: field, structure })),
  });
  const structures = {
    lines: { kind: "list", element: record({ skuId: scalar("text"), extra: record({}) }) },
    home: record({ x: scalar("int") }, "com.shop.Spot"),
    spot: record({ y: scalar("int") }),
    date: record({ y: scalar("int") }),
    tags: { kind: "set", element: scalar("text"), frozen: false },
  };
  const columns = Object.entries(structures).map(([name, structure]) => {
    return { name, type: "json", cqlType: "text", structure };
  });
  const before = project("int", { spot: typeOf({ x: "int" }) });
  const types = new NewTypes(before);
  const table = oneToOne("file", { columns }, types);
  const after = applyEdits(before, [...types.edits, { kind: "addTable", name: "copy", table }]);
  expect(after.tables.copy.columns.map(({ type }) => type)).toEqual([
    "frozen<list<frozen<line>>>",
    "frozen<spot>",
    "frozen<spot_2>",
    "frozen<date_type>",
    "set<text>",
  ]);
  expect(after.types.line).toEqual(typeOf({ skuId: "text", extra: "text" }));
});

test("a table of counters is not copied without them", () => {
  const columns = [
    { name: "id", type: "int", cqlType: "int" },
    { name: "n", type: "counter" },
  ];
  expect(() => oneToOne("hits", { columns })).toThrow(/hits\.n: .*would count twice/);
});
