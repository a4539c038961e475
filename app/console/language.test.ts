import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { markersOf } from "./check";
import { completionsAt } from "./complete";
import { hoverAt } from "./hover";
import { CQL_KEYWORDS } from "./keywords";
import { withoutPasswords } from "./passwords";
import { placeOfRefusal } from "./refusal";

const column = (name, role = "regular", more = {}) => ({
  name,
  type: "int",
  role,
  descending: false,
  indexed: false,
  ...more,
});
const around = {
  keyspace: "zoo",
  catalog: {
    keyspaces: ["farm", "system", "zoo"],
    tables: [
      {
        keyspace: "zoo",
        name: "meals",
        columns: [
          column("pen", "partition"),
          column("day", "partition"),
          column("hour", "clustering", { descending: true }),
          column("animal", "clustering"),
          column("Food", "regular", { type: "text", indexed: true }),
          column("grams"),
        ],
      },
      { keyspace: "farm", name: "order", columns: [column("id", "partition")] },
      { keyspace: "system", name: "local", columns: [column("key", "partition")] },
    ],
    types: [{ keyspace: "zoo", name: "diet", fields: [{ name: "meat", type: "boolean" }] }],
  },
};

const marks = (text, cursor) =>
  markersOf(text, around, cursor).map(({ start, end, message }) => [
    text.slice(start, end),
    message,
  ]);
const atBar = (ask) => (text) => ask(text.replace("|", ""), text.indexOf("|"), around);

describe("errors", () => {
  test.each([
    ["SELECT * FORM meals", "FORM", 'Expected FROM, not "form".'],
    ["SELECT a, FROM meals", "FROM", "That word is reserved"],
    ["SELECT * FROM meals WHERE a = lion", "lion", "Text goes in single quotes."],
    ['UPDATE meals SET a = "lion" WHERE b = 1', '"lion"', "Text goes in single quotes."],
    ["SELECT * FROM meals WHERE a = 1 OR b = 2", "OR", "Expected AND, "],
    ["SELECT * FROM meals\nSELECT * FROM meals", "SELECT", '";"'],
    ["SELECT * FROM meals WHERE a = ‘b’", "‘", "U+2018"],
    ["INSERT INTO meals (a) VALUES ('it's')", "s", 'Expected "," or ")"'],
    ["INSERT INTO meals (a) VALUES ('open", "'open", "not closed"],
    ["CREATE TABLE t (order int PRIMARY KEY)", "order", "needs double quotes"],
    ["UPDATE meals SET a = 1;", "1", "not complete"],
    ["BEGIN BATCH SELECT * FROM meals; APPLY BATCH", "SELECT", "APPLY BATCH"],
    ["CONSISTENCY MOST", "MOST", "QUORUM"],
    ["COPY meals TO 'a.csv'", "COPY", "a command of cqlsh"],
  ])("%j is wrong at %j", (text, place, message) => {
    expect(marks(text)).toEqual([[place, expect.stringContaining(message)]]);
  });

  test("a long script is checked around the cursor, in the keyspace of its last USE", () => {
    const text = `wrong; USE farm; ${"TRACING ON;".repeat(1000)} SELECT * FROM "order";`;
    expect(marks(text, 0).map(([place]) => place)).toEqual(["wrong"]);
    expect(marks(text, text.length).map(([place]) => place)).toEqual(['"order"']);
  });

  test("a statement may stop short while it is being typed", () => {
    expect(marks("SELECT * FROM", 13)).toEqual([]);
    expect(marks("USE zoo; SELECT * FROM", 0)).toHaveLength(1);
  });
});

describe("warnings", () => {
  const KEY = "pen = 1 AND day IN (1, 2)";
  test.each([
    `SELECT * FROM meals WHERE ${KEY} AND hour = 1 AND animal > 2`,
    `SELECT * FROM meals WHERE ${KEY} AND (hour, animal) > (1, 2)`,
    "SELECT * FROM meals WHERE token(pen, day) > 0",
    "SELECT * FROM meals LIMIT 10",
    "SELECT * FROM system.local",
    "SELECT * FROM unknown",
    "USE farm; SELECT * FROM meals",
    "INSERT INTO meals JSON '{}'",
    `DELETE FROM meals WHERE ${KEY}`,
  ])("%j gets none", (text) => expect(marks(text)).toEqual([]));

  test.each([
    ["SELECT * FROM meals", "meals", "pen, day need = or IN, or else every partition must be read"],
    [
      "SELECT * FROM meals WHERE pen = 1 AND day > 1",
      "WHERE pen = 1 AND day > 1",
      "day needs = or IN",
    ],
    [`SELECT * FROM meals WHERE "Food" = 'hay'`, `WHERE "Food" = 'hay'`, "the index of every node"],
    ['USE farm; DELETE FROM "order" WHERE a = 1', "WHERE a = 1", "id needs = or IN."],
    ["BEGIN BATCH INSERT INTO meals (pen) VALUES (1); APPLY BATCH", "meals", "day needs a value"],
    [`SELECT * FROM meals WHERE ${KEY} AND animal = 1`, "animal = 1", "needs = or IN on hour"],
    [
      `SELECT * FROM meals WHERE ${KEY} AND hour > 1 AND animal = 1`,
      "animal = 1",
      "needs = or IN on hour",
    ],
    ["SELECT * FROM unknown ALLOW FILTERING", "ALLOW FILTERING", "only to discard them"],
  ])("%j gets one at %j", (text, place, message) => {
    expect(marks(text)).toEqual([[place, expect.stringContaining(message)]]);
  });
});

describe("completion", () => {
  const offered = (text, kinds = /^(?!function)/) =>
    atBar(completionsAt)(text)
      .filter(({ kind }) => kinds.test(kind))
      .map(({ label, insert = label }) => insert);

  test.each([
    ["SELECT * FROM m|", ["meals", 'farm."order"', "farm", "zoo", "system"]],
    ["SELECT * FROM farm.|", ['"order"']],
    ["USE |", ["farm", "zoo", "system"]],
    [
      "SELECT * FROM meals WHERE pen = 1 AND |",
      ["day", "hour", "animal", '"Food"', "grams", "TOKEN"],
    ],
    ["SELECT * FROM meals WHERE pen |", ["IN", "CONTAINS", "LIKE"]],
    ["SELECT * FROM meals ORDER |", ["BY"]],
    ["SELECT * FROM meals ORDER BY |", ["hour", "animal", '"Food"']],
    ["SELECT * FROM meals LIMIT 1 |", ["ALLOW FILTERING"]],
    ['UPDATE meals SET "F|" = 1', ['"Food"', "grams"]],
    ["UPDATE meals SET grams = 1 WHERE |", ["pen", "day", "hour", "animal", "TOKEN"]],
    ["INSERT INTO meals (pen, day, hour, |)", ["animal", '"Food"', "grams"]],
    ["CREATE TABLE t (a int, b int, PRIMARY KEY (|", ["a", "b"]],
    ["CREATE TABLE t (a|", ["PRIMARY KEY"]],
    ["TRACING |", ["ON", "OFF"]],
    ["SELECT * FROM meals WHERE pen = 'a|", []],
    ["SELECT * FROM -- me|", []],
  ])("%j offers what the clause takes", (text, all) => expect(offered(text)).toEqual(all));

  test("the columns of a SELECT are those of the table after them", () => {
    expect(
      offered('SELECT 1; USE farm; SELECT i| FROM "order"; SELECT * FROM meals', /column/),
    ).toEqual(["id"]);
    expect(offered("DELETE | FROM meals", /column/)).toEqual(['"Food"', "grams"]);
  });

  test("a new statement starts with a verb, and a column's type may be the keyspace's own", () => {
    for (const text of ["|", "USE zoo; s|", "TRACING ON\n|"])
      expect(offered(text)).toContain("SELECT");
    expect(offered("CREATE TABLE t (a list<frozen<|")).toEqual(
      expect.arrayContaining(["diet", "text"]),
    );
  });
});

test("a hover tells what the schema knows", () => {
  const hover = atBar(hoverAt);
  expect(hover("SELECT ho|ur FROM meals")).toEqual({
    start: 7,
    end: 11,
    code: "hour int",
    text: "Clustering column of meals, 1 of 2, descending.",
  });
  expect(hover("SELECT * FROM me|als").code).toContain(
    "PRIMARY KEY ((pen, day), hour DESC, animal)",
  );
  expect(hover("SELECT write|time(grams) FROM meals").text).toContain("microseconds");
  expect(hover("CREATE TABLE t (a di|et)").code).toBe("diet\n  meat boolean");
  expect(hover("SELECT 'ho|ur' FROM meals")).toBeUndefined();
});

test("any text ends in advice whose places lie within it", () => {
  const piece = fc.oneof(
    { weight: 5, arbitrary: fc.constantFrom(...CQL_KEYWORDS, "meals", "pen", "1", "1d", "'a'") },
    { weight: 3, arbitrary: fc.constantFrom(..."()[]{},;.:?=<>*-'\"\n", "$$", "/*", "--") },
    { weight: 1, arbitrary: fc.string({ unit: "binary", maxLength: 3 }) },
  );
  const opening = fc.constantFrom(
    "",
    "SELECT",
    "SELECT * FROM meals WHERE",
    "UPDATE meals SET pen =",
    "CREATE TABLE t (",
    "ALTER TABLE meals",
    "BEGIN BATCH",
  );
  fc.assert(
    fc.property(opening, fc.array(piece, { maxLength: 12 }), fc.nat(), (first, pieces, at) => {
      const text = [first, ...pieces].join(" ");
      const offset = at % (text.length + 1);
      completionsAt(text, offset, around);
      withoutPasswords(text);
      const markers = markersOf(text, around);
      for (const { message } of markers) expect(message).toMatch(/^(?!.*undefined)[A-Z].*\.$/s);
      for (const { start, end } of [
        ...markers,
        hoverAt(text, offset, around) ?? [],
        placeOfRefusal(text, `line 1:${offset} x`),
      ].flat()) {
        expect(0 <= start && start <= end && end <= text.length).toBe(true);
      }
    }),
    { seed: 5, numRuns: 1000 },
  );
});

test("brackets nested past all reason are left to the server", () => {
  for (const start of ["SELECT ", "SELECT * FROM t WHERE ", "SELECT * FROM t WHERE a = "]) {
    expect(marks(start + "(".repeat(50_000))).toEqual([]);
  }
});
