import { expect, test } from "vitest";
import { inDuckDb } from "./oracle";
import { overSources, sourceNamed } from "./table-names";

test.each([
  ["SELECT a FROM t; -- done", "SELECT a FROM t"],
  ["SELECT /*+ index(t) */ NVL(a, nvl(b, 0)) FROM t", "SELECT coalesce(a, coalesce(b, 0)) FROM t"],
  [
    "SELECT 'NVL(:a, ?) -- (+)', \"SYSDATE\" FROM t",
    "SELECT 'NVL(:a, ?) -- (+)', \"SYSDATE\" FROM t",
  ],
  ["SELECT q'[it's]', N'x', a::int, l[1:2] FROM t", "SELECT 'it''s', 'x', a::int, l[1:2] FROM t"],
  [
    "SELECT TRUNC(d, 'MM') month, TRUNC(n, 2), t.x name FROM t",
    "SELECT date_trunc('month', d) AS month, TRUNC(n, 2), t.x AS name FROM t",
  ],
  [
    "SELECT d + INTERVAL '1' DAY, NOT a, a IS NULL FROM t",
    "SELECT d + INTERVAL '1' DAY, NOT a, a IS NULL FROM t",
  ],
  ["SELECT EXTRACT(YEAR FROM SYSDATE) FROM t", "SELECT EXTRACT(YEAR FROM now()) FROM t"],
  [
    "SELECT TO_DATE(a, 'DD-MON-YYYY\"T\"hh24:mi') FROM t",
    "SELECT strptime(a, '%d-%b-%YT%H:%M') FROM t",
  ],
  [
    "SELECT DECODE(a, 1, 'x', 'y') FROM t",
    "SELECT CASE WHEN (a) IS NOT DISTINCT FROM (1) THEN 'x' ELSE 'y' END FROM t",
  ],
  [
    "SELECT a FROM t WHERE ROWNUM < 4 AND b BETWEEN 1 AND 2",
    "SELECT a FROM t WHERE b BETWEEN 1 AND 2 LIMIT 3",
  ],
  [
    "SELECT * FROM (SELECT a FROM t ORDER BY a) WHERE 5 >= ROWNUM",
    "SELECT * FROM (SELECT a FROM t ORDER BY a) LIMIT 5",
  ],
  [
    "SELECT 1 FROM l, d, hr.e WHERE d.l = l.id(+) AND (e.d = d.id (+) AND d.open(+) = 'Y') AND e.x = 1",
    "SELECT 1 FROM hr.e LEFT JOIN d ON e.d = d.id AND d.open = 'Y' LEFT JOIN l ON d.l = l.id WHERE e.x = 1",
  ],
  ["SELECT a FROM t MINUS SELECT a FROM u", "SELECT a FROM t EXCEPT SELECT a FROM u"],
])("%s is written for DuckDB", (oracle, duck) => {
  expect(inDuckDb(oracle).sql).toBe(duck);
});

test("a named parameter keeps one number, and each ? gets its own", () => {
  expect(inDuckDb("SELECT 1 FROM t WHERE a=:x AND NVL(b, ?) = ? AND c = :X")).toEqual({
    sql: "SELECT 1 FROM t WHERE a=$1 AND coalesce(b, $2) = $3 AND c = $1",
    binds: [":x", "?", "?"],
  });
});

test.each([
  ["SELECT a FROM t WHERE ROWNUM <= 3 ORDER BY a", /ROWNUM before it sorts/],
  ["SELECT a FROM t WHERE ROWNUM > 3", /cannot read ROWNUM > 3/],
  ["SELECT a FROM t, u WHERE a = b(+)", /which table \(\+\)/],
  ["SELECT a FROM t, u WHERE t.a(+) = u.a AND u.b(+) = t.b", /optional to each other/],
  ["SELECT TRUNC(d, 'WW') FROM t", /TRUNC to 'WW'/],
  ["SELECT TO_CHAR(d, 'DY') FROM t", /DY in a format of TO_CHAR/],
  ["SELECT a FROM t CONNECT BY PRIOR a = b", /CONNECT BY/],
  ["SELECT a FROM t FETCH FIRST 3 ROWS WITH TIES", /WITH TIES/],
  ["SELECT 'a FROM t", /' that is never closed/],
  ["SELECT (a FROM t", /\( that is never closed/],
])("%s is refused by name", (sql, message) => {
  expect(() => inDuckDb(sql)).toThrow(message);
});

test("parentheses that nest past all reason are refused", () => {
  const sql = `SELECT ${"(".repeat(50_000)}1${")".repeat(50_000)}`;
  expect(() => inDuckDb(sql)).toThrow("more than 200 deep");
});

const project = {
  sources: {
    emp: { table: "HR.EMPLOYEES" },
    old: { table: "ARCHIVE.JOBS" },
    now: { table: "HR.JOBS" },
    highs: { path: "data/sftmax.csv" },
  },
};

test("a table is found by its source's name, or by what the source reads", () => {
  const paths = [["EMP"], ["employees"], ["hr", "Employees"], ["archive", "jobs"], ["SFTMAX"]];
  expect(paths.map((path) => sourceNamed(project, path))).toEqual([
    "emp",
    "emp",
    "emp",
    "old",
    "highs",
  ]);
  expect(() => sourceNamed(project, ["jobs"])).toThrow("jobs could mean old or now.");
  expect(() => sourceNamed(project, ["x", "employees"])).toThrow(
    "no source for the table x.employees",
  );
});

test("tables are renamed to their sources, in subqueries too", () => {
  const sql =
    "SELECT extract(day FROM emp) FROM hr.employees JOIN (SELECT * FROM sftmax s) USING (a)";
  expect(overSources(project, sql)).toEqual({
    sql: 'SELECT extract(day FROM emp) FROM "emp" AS "employees" JOIN (SELECT * FROM "highs" s) USING (a)',
    sources: ["emp", "highs"],
  });
});
