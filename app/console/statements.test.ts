import { expect, test } from "vitest";
import { withoutPasswords } from "./passwords";
import { destroys, statementAt, statementsOf } from "./statements";

const split = (text) => statementsOf(text).map(({ start, end }) => text.slice(start, end));

test.each([
  ["a; b;; c", ["a;", "b;", "c"]],
  [`a 'x;''y'; b "x;""y"; c $$x;'$$;`, [`a 'x;''y';`, `b "x;""y";`, "c $$x;'$$;"]],
  ["-- it's; so\na /* ; */ b; // c;\r\nd -- e", ["a /* ; */ b;", "d"]],
  ["BEGIN BATCH a; b; APPLY /**/ BATCH; c;", ["BEGIN BATCH a; b; APPLY /**/ BATCH;", "c;"]],
  ["begin batch a 'apply batch'; b;", ["begin batch a 'apply batch'; b;"]],
  [
    "TRACING ON\nCONSISTENCY ONE -- why\nSELECT\n1;",
    ["TRACING ON", "CONSISTENCY ONE", "SELECT\n1;"],
  ],
  ["a; b 'open; c;", ["a;", "b 'open; c;"]],
  ["a; /* open; DROP TABLE t;", ["a;", "/* open; DROP TABLE t;"]],
  [" \n-- nothing\n;", []],
])("%j is split where Cassandra would see statements", (text, statements) => {
  expect(split(text)).toEqual(statements);
});

test.each([
  ["a|a; bb;", "aa;"],
  ["aa;| bb;", "aa;"],
  ["aa;|bb;", "aa;"],
  ["aa;  |\nbb;", "aa;"],
  ["aa;\n  | bb;", "bb;"],
  ["aa;\n\n-- about b|\nbb;", "bb;"],
  ["aa;\n|\nbb;", "aa;"],
  ["aa;\n\n|", "aa;"],
  ["|\n\naa;", "aa;"],
])("the cursor in %j runs %j", (marked, statement) => {
  const text = marked.replace("|", "");
  const { start, end } = statementAt(text, statementsOf(text), marked.indexOf("|"));
  expect(text.slice(start, end)).toBe(statement);
});

test("what drops or empties is known by its words, not by its text", () => {
  const drastic = [
    "/* x */ dRoP TABLE t",
    "-- x\nTRUNCATE t;",
    "ALTER TABLE t DROP c",
    "drop/**/role r",
  ];
  const harmless = [
    "-- DROP TABLE t\nSELECT 1",
    "INSERT INTO t (a) VALUES ('drop')",
    'ALTER TABLE t ADD "drop" int',
    "GRANT DROP ON t TO r",
  ];
  expect([...drastic, ...harmless].filter(destroys)).toEqual(drastic);
});

test.each([
  "CREATE ROLE r WITH LOGIN = true AND PASSWORD = 'hunter;2';",
  "alter user u with password 'hunter2';",
  "CREATE /* a */ ROLE r WITH LOGIN = true AND HASHED PASSWORD = $$hunter2$$;",
  "CREATE ROLE r WITH OPTIONS = {'password': 'hunter2'};",
  "CRAETE ROLE r WITH PASSWORD = 'hunter2';",
  "CREATE ROLE r; WITH LOGIN = true AND PASSWORD = 'hunter2';",
  "-- CREATE ROLE r\n-- WITH LOGIN = true AND PASSWORD = 'hunter2';",
  "-- LOGIN u 'hunter2'",
  "LOGIN u 'hunter2'",
])("%j is not kept, and its neighbours are", (secret) => {
  const kept = withoutPasswords(`SELECT 1;\n${secret}\nSELECT 2;`);
  expect(kept).not.toContain("hunter");
  expect(kept).toMatch(
    /^SELECT 1;\n.*\/\* A statement with a password was not kept. \*\/\nSELECT 2;$/,
  );
});

test("a password is not kept while it is half typed, or behind an open quote", () => {
  expect(withoutPasswords("ALTER ROLE r WITH PASSWORD = 'hunt")).not.toContain("hunt");
  expect(withoutPasswords("SELECT 'a; CREATE ROLE r WITH PASSWORD = 'x;hunter';")).not.toContain(
    "hunter",
  );
});

test("a table or a column that is only named so is kept", () => {
  const text =
    "CREATE TABLE user (login text PRIMARY KEY, password text);\nSELECT password FROM user;";
  expect(withoutPasswords(text)).toBe(text);
});
