import { expect, test } from "vitest";
import { tableCql } from "../cql/text";
import { sourcesOf } from "./connections";
import { parseProject } from "./parse";

const id = { name: "id", type: "int", value: "id" };
const nested = (name, more = {}) => ({
  name,
  nest: { source: "b", on: [["id", "id"]], collection: "list", fields: [id], ...more },
});

function tableOf(columns, more = {}) {
  const source = { connection: "disk", path: "x.csv" };
  const project = {
    format: 1,
    name: "test",
    connections: { disk: { kind: "files" }, local: { kind: "local" } },
    sources: { a: source, b: source, c: source },
    target: { connection: "local", keyspace: "ks" },
    tables: { t: { from: "a", columns: [id, ...columns], partitionKey: ["id"], ...more } },
  };
  return parseProject(JSON.stringify(project), "test").tables.t;
}

test("a table's CQL makes its types first, and holds its compaction", () => {
  const tags = nested("tags", { source: "c", collection: "set" });
  const table = tableOf([nested("lines", { typeName: "line", fields: [id, tags] })], {
    compaction: { class: "LeveledCompactionStrategy", sstable_size_in_mb: 200 },
  });
  expect(sourcesOf(table)).toEqual(["a", "b", "c"]);
  expect(tableCql("ks", "t", table)).toBe(`CREATE TYPE IF NOT EXISTS "ks"."line" (
  "id" int,
  "tags" frozen<set<int>>
);

CREATE TABLE IF NOT EXISTS "ks"."t" (
  "id" int,
  "lines" frozen<list<frozen<"line">>>,
  PRIMARY KEY (("id"))
) WITH compaction = {'class': 'LeveledCompactionStrategy', 'sstable_size_in_mb': '200'};`);
});

const inside = (field) => nested("n", { fields: [field] });

test.each([
  [[{ name: "x", type: "int" }], "columns[1].value: is missing"],
  [[{ ...id, name: "x", type: "integer" }], 'columns[1].type: "integer" is not one of'],
  [[nested("n", { collection: "bag" })], 'columns[1].nest.collection: "bag" is not one of'],
  [[inside({ name: "x", value: "x" })], "columns[1].nest.fields[0].type: is missing"],
  [[nested("n", { sorted: true })], "columns[1].nest.sorted: unknown field"],
  [[nested("n", { source: "z" })], 'columns[1].nest.source: "z" is not among the sources'],
  [[nested("n", { collection: "map" })], 'columns[1].nest: a map needs a "key"'],
  [[nested("n", { fields: [id, { ...id, name: "x" }] })], 'columns[1].nest: needs a "typeName"'],
  [[inside(inside(nested("m")))], "fields[0].nest.fields[0].nest: nesting goes two levels deep"],
  [[inside(nested("m", { frozen: false }))], "fields[0].nest.frozen: a collection inside another"],
  [
    [nested("n", { typeName: "u" }), nested("m", { typeName: "u", fields: [nested("x")] })],
    'columns[2].nest.typeName: "u" has other fields',
  ],
])("a faulty column is refused with its place: %#", (columns, message) => {
  expect(() => tableOf(columns)).toThrow(message);
});

test.each([
  [{ partitionKey: ["n"] }, "a nested column cannot be part of a key"],
  [{ keepParents: true }, "keepParents: needs a static column"],
  [{ ttl: { seconds: 0 } }, "ttl.seconds: must be at least 1"],
])("a table with %j is refused", (more, message) => {
  expect(() => tableOf([nested("n")], more)).toThrow(message);
});
