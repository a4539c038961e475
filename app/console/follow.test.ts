import { expect, test } from "vitest";
import { applyEdits } from "../edits/apply";
import { parseProject } from "../project/parse";
import { following, modelCql } from "./follow";

const copy = (name, type) => ({ name, type, value: `emp.${name}` });
const project = parseProject(
  JSON.stringify({
    format: 1,
    name: "Staff",
    connections: { disk: { kind: "files", root: "." }, local: { kind: "local" } },
    sources: {
      emp: { connection: "disk", path: "emp.csv" },
      job: { connection: "disk", path: "job.csv" },
    },
    target: { connection: "local", keyspace: "hr" },
    tables: {
      staff: {
        from: "emp",
        columns: [
          copy("dept", "int"),
          copy("id", "int"),
          { name: "who", type: "text", value: "emp.name" },
          {
            name: "jobs",
            nest: {
              source: "job",
              on: [["emp.id", "job.id"]],
              collection: "list",
              typeName: "job",
              fields: [{ name: "title", type: "text", value: "job.title" }],
            },
          },
        ],
        partitionKey: ["dept"],
        clustering: [{ column: "id" }],
        compaction: { class: "LeveledCompactionStrategy", sstable_size_in_mb: 160 },
      },
    },
  }),
  "the project",
);
const descriptions = new Map([
  ["emp", { columns: ["dept", "id", "name", "HIRE_DATE"].map((name) => ({ name })) }],
]);

const edited = (...pairs) =>
  pairs.reduce((text, [from, to]) => text.replaceAll(from, to), modelCql(project, "staff"));

function followed(...pairs) {
  const { edits, changes, objection, name } = following(
    edited(...pairs),
    project,
    "staff",
    descriptions,
  );
  expect(objection).toBeUndefined();
  return { changes, name, ...applyEdits(project, edits).tables[name] };
}

test("the same table in other spelling changes nothing", () => {
  const text = edited(['"', ""], [" int", " /* a */ INT"], ["((dept), id)", "(dept, id)"]);
  expect(following(text, project, "staff", descriptions)).toEqual({
    edits: [],
    changes: [],
    name: "staff",
  });
});

test("names, types, the key and compaction follow together, and each column keeps its source", () => {
  const table = followed(
    ['"staff"', "people"],
    ['"id" int', "no int"],
    ['"who" text', '"who" ascii STATIC, hire_date date'],
    ['(("dept"), "id")', "(dept, hire_date, no)"],
    ['("id" ASC)', "(hire_date DESC)"],
    [/'Leveled.*'/g, "'TimeWindowCompactionStrategy'"],
  );
  expect(table.changes).toEqual([
    "id is renamed no.",
    "who becomes ascii and becomes static.",
    "hire_date is added, from emp.hire_date.",
    "The key becomes ((dept), hire_date DESC, no).",
    "Compaction becomes TimeWindowCompactionStrategy.",
    "The table is renamed people.",
  ]);
  expect(table.columns.slice(0, 4)).toEqual([
    copy("dept", "int"),
    { name: "no", type: "int", value: "emp.id" },
    { name: "who", type: "ascii", value: "emp.name", static: true },
    { name: "hire_date", type: "date", value: "emp.hire_date" },
  ]);
  expect(table.clustering).toEqual([
    { column: "hire_date", order: "desc" },
    { column: "no", order: "asc" },
  ]);
  expect(table.compaction).toEqual({ class: "TimeWindowCompactionStrategy" });
});

test("a name that the source has is that column, and not a new name for another", () => {
  expect(followed(['"who"', "hire_date"]).changes).toEqual([
    "hire_date is added, from emp.hire_date.",
    "who is removed.",
  ]);
  expect(followed(['"who"', "name"]).changes).toEqual(["who is renamed name."]);
});

test("columns are removed and moved, and a nested one changes its kind", () => {
  const { columns } = followed(
    ['"dept" int,', ""],
    ['"who" text,', '"dept" int,'],
    ['frozen<list<frozen<"job">>>', "set<frozen<job>>"],
  );
  expect(columns.map(({ name }) => name)).toEqual(["id", "dept", "jobs"]);
  expect(columns[2].nest).toMatchObject({ collection: "set", frozen: false, source: "job" });
});

test.each([
  ['"who" text,', '"who" text, nick text,', "nick", "nick has no source: emp has no column"],
  ['"who" text', "nick int", "nick", "To rename a column, keep its place and its type."],
  ['"who" text', '"who" counter', "counter", "would count twice"],
  ['"who" text', '"who" text, who int', "who", "two columns"],
  ['"who" text', '"who" text MASKED WITH DEFAULT', "MASKED WITH DEFAULT", "no masks"],
  ['"id" int', '"id" int STATIC', '"id"', "cannot be static"],
  ['"id" int,', "", '"id"', "not a column"],
  ['("id" ASC)', '("who" ASC)', '"who"', "must list the key's clustering columns"],
  ['frozen<list<frozen<"job">>>', "list<int>", "list<int>", "nests the rows of job"],
  ['"hr"."staff"', "other.staff", "other", "All tables of the project are in hr"],
  ['"staff"', '"a b"', '"a b"', "letters, digits or underscores"],
  [
    "AND compaction",
    "AND default_time_to_live = 5 AND compaction",
    "default_time_to_live",
    "in the inspector",
  ],
  [
    '"title" text',
    '"title" int',
    expect.stringMatching(/^CREATE TYPE/),
    "Change a user type in the inspector",
  ],
  ["PRIMARY KEY", "PRIMARY", "(", "Expected KEY"],
])("with %j as %j the model does not follow, and says why", (from, to, place, message) => {
  const text = edited([from, to]);
  const { edits, objection } = following(text, project, "staff", descriptions);
  expect([edits, text.slice(objection.start, objection.end), objection.message]).toEqual([
    [],
    place,
    expect.stringContaining(message),
  ]);
});
