import { describe, expect, test } from "vitest";
import { applyEdits } from "../edits/apply";
import { parseProject } from "../project/parse";
import { oneToOne } from "./mapping";
import { snakeCase } from "./naming";
import { nestedColumn } from "./nesting";
import { inputsOf } from "./place";
import { findRoute, joinByHand, joinsAlong, parentsToAdd } from "./relations";
import { compactionWith, parseSpan } from "./storage";

test.each([
  ["Order Total", "order_total"],
  ["orderTotal", "order_total"],
  ["ADDRESS2LINE", "address2line"],
  ["AMT$", "amt"],
  ["Café", "cafe"],
  ["2024", "c_2024"],
])("%s is named %s", (name, expected) => {
  expect(snakeCase(name)).toBe(expected);
});

test("a one-to-one table has the source's key, and tells names apart that differ only in case", () => {
  const columns = [
    { name: "Id", cqlType: "int" },
    { name: "ID", cqlType: "bigint" },
    { name: "SHAPE", type: "SDO_GEOMETRY" },
  ];
  expect(oneToOne("order", { columns, primaryKey: { columns: ["ID", "Id"] } })).toMatchObject({
    columns: [
      { name: "id", value: '"order".Id' },
      { name: "order_id", value: '"order".ID' },
    ],
    partitionKey: ["order_id"],
    clustering: [{ column: "id" }],
  });
});

describe("joins", () => {
  const place = { table: "t", nest: [] };
  const project = parseProject(
    JSON.stringify({
      format: 1,
      name: "People",
      connections: { hr: { kind: "oracle", connect: "a/b", user: "hr" }, local: { kind: "local" } },
      sources: {
        emp: { connection: "hr", table: "employees" },
        place: { connection: "hr", table: "HR.LOCATIONS" },
      },
      target: { connection: "local", keyspace: "hr" },
      tables: {
        t: {
          from: "emp",
          columns: [{ name: "id", type: "int", value: "emp.id" }],
          partitionKey: ["id"],
        },
      },
    }),
    "test",
  );
  const key = (table, column, parent) => ({
    table: `HR.${table}`,
    columns: [column],
    parent: `HR.${parent}`,
    references: ["ID"],
  });
  const relations = [
    key("EMPLOYEES", "BOSS", "EMPLOYEES"),
    key("EMPLOYEES", "DEPT", "DEPARTMENTS"),
    key("DEPARTMENTS", "SITE", "LOCATIONS"),
  ];
  test("a parent is offered once, unless it is a source already", () => {
    const foreignKeys = ["HR.EMPLOYEES", "HR.JOBS", "HR.LOCATIONS", "HR.JOBS"].map((table) => ({
      table,
    }));
    const descriptions = new Map([["emp", { foreignKeys }]]);
    expect(parentsToAdd(project, inputsOf(project.tables.t), descriptions)).toEqual([
      { connection: "hr", table: "HR.JOBS", timeZone: "UTC" },
    ]);
  });

  const routeTo = (source, toward) =>
    findRoute(project, inputsOf(project.tables.t), project.sources[source], relations, toward);
  const joinsTo = (source) =>
    applyEdits(project, joinsAlong(project, place, routeTo(source, "parent"), source).edits);

  test("follow foreign keys over several hops, adding the tables between", () => {
    const { sources, tables } = joinsTo("place");
    expect(sources.departments.table).toBe("HR.DEPARTMENTS");
    expect(tables.t.joins).toEqual([
      { source: "departments", kind: "left", on: [["emp.dept", "departments.id"]] },
      { source: "place", kind: "left", on: [["departments.site", "place.id"]] },
    ]);
    expect(routeTo("place", "child")).toBeUndefined();
  });

  test("of a table to itself get another name", () => {
    expect(joinsTo("emp").tables.t.joins).toEqual([
      { source: "emp", as: "emp_2", kind: "left", on: [["emp.boss", "emp_2.id"]] },
    ]);
  });

  test("by hand work in either direction, and a second pair goes into the same join", () => {
    const drag = (from, ...ends) =>
      applyEdits(
        from,
        joinByHand(
          from,
          place,
          ends.map(([source, column]) => ({ source, column })),
        ),
      );
    const { joins } = drag(
      drag(project, ["place", "A"], ["emp", "B"]),
      ["emp", "C"],
      ["place", "D"],
    ).tables.t;
    expect(joins).toEqual([
      {
        source: "place",
        kind: "left",
        on: [
          ["emp.b", "place.a"],
          ["emp.c", "place.d"],
        ],
      },
    ]);
  });
});

describe("the user type of nested rows", () => {
  const place = { table: "t", nest: [] };
  const description = { columns: ["id", "a", "b"].map((name) => ({ name, cqlType: "int" })) };
  const nesting = (source, types) => {
    const project = parseProject(
      JSON.stringify({
        format: 1,
        name: "Diary",
        connections: { disk: { kind: "files" }, local: { kind: "local" } },
        sources: {
          p: { connection: "disk", path: "p.csv" },
          [source]: { connection: "disk", path: "c.csv" },
        },
        target: { connection: "local", keyspace: "diary" },
        types,
        tables: {
          t: {
            from: "p",
            columns: [{ name: "id", type: "int", value: "p.id" }],
            partitionKey: ["id"],
          },
        },
      }),
      "test",
    );
    const column = nestedColumn(
      project,
      place,
      { source, on: [["p.id", `${source}.id`]] },
      description,
    );
    const add = { kind: "addColumn", place, column };
    const unname = {
      kind: "setNest",
      place: { table: "t", nest: [source] },
      settings: { typeName: undefined },
    };
    return [[add], [add, unname]].map(
      (edits) => applyEdits(project, edits).tables.t.columns[1].nest.typeName,
    );
  };

  test("is not named as one of CQL's own types", () => {
    expect(nesting("dates")).toEqual(["date_type", "date_type"]);
  });

  test("is not named as a type that the project declares", () => {
    const types = { visit: { fields: [{ name: "note", type: "text" }] } };
    expect(nesting("visits", types)).toEqual(["visit_2", "visit_2"]);
  });
});

test("a TTL needs its unit", () => {
  expect(["540 days", "1h", "90 s", "2 min"].map(parseSpan)).toEqual([46_656_000, 3600, 90, 120]);
  for (const text of ["540", "3 months", "1.5 days", "5 ms"])
    expect(() => parseSpan(text), text).toThrow("whole number of days");
});

test("a compaction option may hold commas", () => {
  expect(
    compactionWith({ class: "U", old: 1 }, "scaling_parameters = T8, T4, enabled=true"),
  ).toEqual({
    class: "U",
    scaling_parameters: "T8, T4",
    enabled: "true",
  });
});

test("a table of Cassandra's is copied with its partitions, its order and its static columns", () => {
  const columns = ["a", "b", "c", "d", "s"].map((name) => ({ name, type: "int", cqlType: "int" }));
  const table = oneToOne("t", {
    columns,
    primaryKey: { columns: ["a", "b", "c", "d"] },
    layout: { partitionKey: ["a", "b"], descending: ["c"], statics: ["s"] },
  });
  expect([table.partitionKey, table.clustering]).toEqual([
    ["a", "b"],
    [
      { column: "c", order: "desc" },
      { column: "d", order: "asc" },
    ],
  ]);
  expect(table.columns.filter((column) => column.static)).toMatchObject([{ name: "s" }]);
});
