import { describe, expect, test } from "vitest";
import { schemaText } from "../cql/text";
import { parseProject } from "./parse";

const valid = () => ({
  format: 1,
  name: "People",
  connections: {
    hr: { kind: "oracle", connect: "localhost:1521/orcl", user: "hr" },
    ring: { kind: "cassandra", hosts: ["127.0.0.1:9042"] },
  },
  sources: { emp: { connection: "hr", table: "HR.EMPLOYEES" } },
  target: {
    connection: "ring",
    keyspace: "SamplesINFO",
    replication: { class: "NetworkTopologyStrategy", "it's": 3 },
  },
  tables: {
    staff: {
      from: "emp",
      columns: [
        { name: "order", type: "bigint", value: "emp.a" },
        { name: 'say "hi"', type: "TEXT", value: "emp.b", static: true },
        { name: "AMT$", type: "decimal", value: "emp.c" },
      ],
      partitionKey: ["order"],
      clustering: [{ column: "AMT$", order: "desc" }],
    },
  },
});

function problemIn(text) {
  try {
    parseProject(text, "p.json");
  } catch (error) {
    return error.problem;
  }
  throw new Error("the project was accepted");
}

test("the schema of a project quotes every name", () => {
  expect(schemaText(parseProject(JSON.stringify(valid()), "p.json"))).toBe(
    `CREATE KEYSPACE IF NOT EXISTS "SamplesINFO"
  WITH replication = {'class': 'NetworkTopologyStrategy', 'it''s': 3};

CREATE TABLE IF NOT EXISTS "SamplesINFO"."staff" (
  "order" bigint,
  "say ""hi""" text STATIC,
  "AMT$" decimal,
  PRIMARY KEY (("order"), "AMT$")
) WITH CLUSTERING ORDER BY ("AMT$" DESC);`,
  );
});

test("a project may have no tables", () => {
  expect(parseProject(JSON.stringify({ ...valid(), tables: {} }), "p.json").tables).toEqual({});
});

describe("a fault is named with its place", () => {
  test.each([
    [(p) => (p.tables.staff.partitonKey = []), "tables.staff.partitonKey: unknown field"],
    [(p) => delete p.target.keyspace, "target.keyspace: is missing"],
    [
      (p) => (p.tables.staff.columns[0].type = "number"),
      'tables.staff.columns[0].type: "number" is not one of: ascii,',
    ],
    [(p) => (p.connections.hr.kind = "mysql"), "connections.hr.kind: must be"],
    [(p) => (p.tables["a-b"] = p.tables.staff), "tables.a-b: the name must be 1 to 48 letters"],
    [
      (p) => (p.tables.staff.from = "constructor"),
      'tables.staff.from: "constructor" is not among the sources (there are: emp)',
    ],
    [
      (p) => (p.sources.emp.connection = "toString"),
      'sources.emp.connection: "toString" is not among',
    ],
    [(p) => (p.sources.emp.path = "a.csv"), "sources.emp.path: does not apply"],
    [(p) => (p.sources.emp.timeZone = "Mars/Base"), "sources.emp.timeZone: must name a time zone"],
    [
      (p) => (p.target.connection = "hr"),
      'target.connection: must be of kind "cassandra" or "local"',
    ],
    [
      (p) => (p.tables.staff.partitionKey = ["id"]),
      'tables.staff.partitionKey[0]: "id" is not among',
    ],
    [(p) => (p.tables.staff.clustering = []), "tables.staff.columns[1]: a static column needs"],
    [
      (p) => (p.tables.staff.columns[0].type = "duration"),
      "columns[0]: a duration cannot be part of a key",
    ],
    [(p) => (p.tables.staff.duplicates = { keep: "last" }), 'tables.staff.duplicates: needs "by"'],
    [
      (p) => (p.tables.staff.accept = ["key-collision"]),
      "accept[0]: key-collision cannot be accepted",
    ],
    [
      (p) => (p.tables.staff.joins = [{ source: "emp", kind: "left", on: [["a", "b"]] }]),
      'joins[0]: "emp" is used twice',
    ],
    [(p) => (p.format = 2), "has format 2; this Widerow reads format 1"],
  ])("%s", (change, expected) => {
    const project = valid();
    change(project);
    expect(problemIn(JSON.stringify(project)).message).toContain(expected);
  });

  test.each([
    ['{\n  "format": 1\n  "name": "x" }', "comma expected", "line 3, column 3"],
    ['{ "name": "a",\n  "name": "b" }', '"name" is given twice', "line 2, column 3"],
    ["", "value expected", "line 1, column 1"],
  ])("%j", (text, cause, place) => {
    expect(problemIn(text)).toMatchObject({
      message: expect.stringContaining(cause),
      place: `p.json, ${place}`,
    });
  });
});

test.each([
  { password: "s3cret" },
  { connect: "hr/s3cret@localhost/orcl" },
  { kind: "hdfs", connect: undefined, url: "webhdfs://hr:s3cret@localhost:9870" },
])("a secret in a project is refused, and not repeated: %j", (fields) => {
  const project = valid();
  Object.assign(project.connections.hr, fields);
  const { message } = problemIn(JSON.stringify(project));
  expect(message).toContain("never holds a secret");
  expect(message).not.toContain("s3cret");
});
