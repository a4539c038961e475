import { describe, expect, test } from "vitest";
import { parseProject } from "../project/parse";
import { applyEdits } from "./apply";

const place = { table: "t", nest: [] };
const project = parseProject(
  JSON.stringify({
    format: 1,
    name: "People",
    connections: { disk: { kind: "files" }, local: { kind: "local" } },
    sources: {
      emp: { connection: "disk", path: "e.csv" },
      dept: { connection: "disk", path: "d.csv" },
    },
    target: { connection: "local", keyspace: "hr" },
    tables: {
      t: {
        from: "emp",
        joins: [{ source: "dept", kind: "left", on: [["emp.dept", "dept.id"]] }],
        where: "EMP.name <> 'emp.name'",
        columns: [
          { name: "dept", type: "int", value: "emp.dept" },
          { name: "id", type: "int", value: "emp.id" },
          { name: "name", type: "text", value: "upper(emp.name)" },
          { name: "title", type: "text", value: "dept.name", static: true },
        ],
        partitionKey: ["dept"],
        clustering: [{ column: "id", order: "desc" }],
        keepParents: true,
      },
    },
  }),
  "test",
);
const after = (...edits) => applyEdits(project, edits);

test("an edit leaves the project before it untouched, and one that changes nothing is none", () => {
  const before = JSON.stringify(project);
  after(
    { kind: "removeColumn", place, name: "name" },
    { kind: "renameSource", name: "emp", to: "e" },
  );
  expect(JSON.stringify(project)).toBe(before);
  expect(after({ kind: "renameTable", name: "t", to: "t" })).toBe(project);
});

test("a renamed column keeps its place in the key", () => {
  const column = { name: "no", type: "int", value: "emp.id" };
  expect(after({ kind: "putColumn", place, name: "id", column }).tables.t.clustering).toEqual([
    { column: "no", order: "desc" },
  ]);
});

test("a key is ordered by where a column is put, and a change of direction moves nothing", () => {
  const put = { kind: "putInKey", table: "t", column: "name", part: "clustering" };
  expect(after({ ...put, before: "id" }, { ...put, order: "desc" }).tables.t.clustering).toEqual([
    { column: "name", order: "desc" },
    { column: "id", order: "desc" },
  ]);
});

test("without clustering nothing stays static, and no parent is kept", () => {
  const { columns, keepParents } = after({ kind: "takeFromKey", table: "t", column: "id" }).tables
    .t;
  expect([columns[3].static, keepParents]).toEqual([undefined, undefined]);
});

test("a renamed source or column is followed in expressions, but not inside text", () => {
  const { t } = after(
    { kind: "followColumn", source: "emp", column: "name", to: "Full Name" },
    { kind: "renameSource", name: "emp", to: "order" },
  ).tables;
  expect([t.from, t.where, t.joins[0].on, t.columns[3].value]).toEqual([
    "order",
    `"order"."Full Name" <> 'emp.name'`,
    [['"order".dept', "dept.id"]],
    "dept.name",
  ]);
});

describe("a copy of a source's column", () => {
  const follow = (source, column, to) =>
    after({ kind: "followColumn", source, column, to }).tables.t;

  test("takes its new name, and keeps its place in the key", () => {
    const { columns, clustering } = follow("emp", "id", "Staff No");
    expect([columns[1], clustering]).toEqual([
      { name: "staff_no", type: "int", value: 'emp."Staff No"' },
      [{ column: "staff_no", order: "desc" }],
    ]);
  });

  test.each([
    ["it has one of its own", "dept", "name", "label"],
    ["it is computed", "emp", "name", "label"],
    ["the new one is taken", "emp", "id", "title"],
    ["the column is another source's", "dept", "id", "label"],
  ])("keeps its name if %s", (_, ...renaming) => {
    const names = follow(...renaming).columns.map(({ name }) => name);
    expect(names).toEqual(["dept", "id", "name", "title"]);
  });

  test("takes its new type, unless it has one of its own", () => {
    const { columns } = after(
      { kind: "followType", source: "emp", column: "id", was: "int", to: "text" },
      { kind: "followType", source: "emp", column: "dept", was: "bigint", to: "text" },
    ).tables.t;
    expect([columns[0].type, columns[1].type]).toEqual(["int", "text"]);
  });
});

test("a join takes its columns with it", () => {
  const { columns } = after({ kind: "removeJoin", place, index: 0 }).tables.t;
  expect(columns.map(({ name }) => name)).toEqual(["dept", "id", "name"]);
});

test("a renamed connection keeps its sources", () => {
  const { sources, connections } = after({
    kind: "putConnection",
    name: "d",
    was: "disk",
    connection: { kind: "files", root: "x" },
  });
  expect([sources.emp.connection, Object.keys(connections)]).toEqual(["d", ["d", "local"]]);
});

describe("an edit that would leave a project that does not open is refused", () => {
  test.each([
    [{ kind: "takeFromKey", table: "t", column: "dept" }, "needs a partition key"],
    [{ kind: "removeSource", name: "dept" }, "is used by t"],
    [{ kind: "removeConnection", name: "local" }, "is the target"],
    [{ kind: "renameSource", name: "emp", to: "dept" }, "already"],
    [{ kind: "renameTable", name: "t", to: "a b" }, "1 to 48 letters"],
  ])("%j", (edit, reason) => {
    expect(() => after(edit)).toThrow(reason);
  });
});
