import { expect, test } from "vitest";
import { applyEdits } from "../edits/apply";
import { parseProject } from "../project/parse";
import { pointablesOf, pointedSql } from "./pointing";
import { proofOf } from "./proof";
import { queriesIn } from "./script";
import { writesFor } from "./writes";

test("a file is split at semicolons and lone slashes, and comments name its queries", () => {
  const script = `-- name: first\n-- more about it\nSELECT ';' FROM t; -- of the first\n
SELECT a\n/ 2 FROM t -- ;\n/\n/* first */ SELECT 3 FROM t;;\n-- the end`;
  expect(queriesIn(script, ["Q3"])).toEqual([
    { name: "first", sql: "SELECT ';' FROM t" },
    { name: "Q4", sql: "SELECT a\n/ 2 FROM t" },
    { name: "first_2", sql: "SELECT 3 FROM t" },
  ]);
});

const column = (name, value, more) => ({ name, type: "text", value, ...more });
const project = parseProject(
  JSON.stringify({
    format: 1,
    name: "test",
    connections: {
      hr: { kind: "oracle", connect: "localhost/x", user: "hr" },
      local: { kind: "local" },
    },
    sources: Object.fromEntries(
      Object.entries({ emp: "HR.EMPLOYEES", dept: "HR.DEPARTMENTS", jobs: "HR.JOBS" }).map(
        ([name, table]) => [name, { connection: "hr", table }],
      ),
    ),
    target: { connection: "local", keyspace: "k" },
    tables: {
      staff: {
        from: "emp",
        joins: [{ source: "dept", kind: "left", on: [["emp.dept", "dept.id"]] }],
        columns: [
          column("dept", "emp.dept"),
          column("id", "emp.id"),
          column("title", "dept.title", { static: true }),
        ],
        partitionKey: ["dept"],
        clustering: [{ column: "id" }],
      },
      totals: {
        from: "emp",
        columns: [column("job", "job"), column("pay", "sum(pay)")],
        partitionKey: ["job"],
      },
    },
    queries: {
      own: {
        sql: "SELECT emp.id, 'emp.id' FROM EMP /* emp */ WHERE emp.dept = :emp",
        table: "staff",
      },
      behind: { sql: "SELECT e.id, j.id FROM hr.employees e JOIN jobs j ON j.id = e.job" },
    },
  }),
  "test",
);
const after = (...edits) => applyEdits(project, edits).queries;

test("queries follow a renamed table, source or column, and nothing else in them changes", () => {
  expect(after({ kind: "renameTable", name: "staff", to: "people" }).own.table).toBe("people");
  expect(after({ kind: "removeTable", name: "staff" }).own).toEqual({
    sql: project.queries.own.sql,
  });
  const renamed = after({ kind: "renameSource", name: "emp", to: "order" });
  expect(renamed.own.sql).toBe(
    `SELECT "order".id, 'emp.id' FROM "order" /* emp */ WHERE "order".dept = :emp`,
  );
  expect(renamed.behind).toEqual(project.queries.behind);
  const followed = after({ kind: "followColumn", source: "emp", column: "ID", to: "no" });
  expect(followed.behind.sql).toBe(
    "SELECT e.no, j.id FROM hr.employees e JOIN jobs j ON j.id = e.job",
  );
});

test("a source that only a query reads cannot be removed, and the last query leaves no trace", () => {
  expect(() => after({ kind: "removeSource", name: "jobs" })).toThrow('used by the query "behind"');
  expect(() => after({ kind: "renameQuery", name: "own", to: "behind" })).toThrow(
    'a query "behind" already',
  );
  expect(
    after({ kind: "removeQuery", name: "own" }, { kind: "removeQuery", name: "behind" }),
  ).toBeUndefined();
});

test("a changed row is written in every table that copies it", () => {
  const duties = (source) =>
    writesFor(project, source).map(({ table, duty }) => `${table}: ${duty}`);
  expect(duties("emp")).toEqual([
    "staff: Write its row. If dept or id changed, delete the old row first.",
    "totals: Compute its old and its new group again, and write their rows.",
  ]);
  expect(duties("dept")).toEqual(["staff: Write title once in each partition that has it."]);
  expect(duties("jobs")).toEqual([]);
});

test.each([
  ["CAST(pay AS VARCHAR(10))", "Write its row."],
  ["'the sum (net)' || pay", "Write its row."],
  ["max_by(pay, id)", "Compute its old and its new group"],
  ["FIRST (pay ORDER BY id)", "Compute its old and its new group"],
])("a table with %s is told: %s", (value, duty) => {
  const totals = { ...project.tables.totals, columns: [column("job", "job"), column("v", value)] };
  expect(writesFor({ ...project, tables: { totals } }, "emp")[0].duty).toContain(duty);
});

test("a proof is of a query only while its SQL and its table are the same", () => {
  const query = { sql: "SELECT 1", table: "t" };
  const proofs = { Q1: { status: "proved", ...query } };
  expect(proofOf(proofs, "Q1", query)).toBe(proofs.Q1);
  for (const change of [{ sql: "SELECT 2" }, { table: "u" }, { table: undefined }]) {
    expect(proofOf(proofs, "Q1", { ...query, ...change })).toBeUndefined();
  }
});

test("pointing at a column behind a foreign key joins its table", () => {
  const columns = (...names) => names.map((name) => ({ name, cqlType: "text" }));
  const foreignKeys = [
    { columns: ["DEPT"], table: "HR.DEPARTMENTS", references: ["ID"] },
    { columns: ["BOSS_ID"], table: "HR.EMPLOYEES", references: ["ID"] },
  ];
  const descriptions = new Map([
    ["emp", { columns: columns("ID", "DEPT", "BOSS_ID", "PAY"), foreignKeys }],
    ["dept", { columns: columns("ID", "TITLE") }],
  ]);
  const at = (value) =>
    pointablesOf(project, "emp", descriptions).find((one) => one.value === value);
  const pointed = {
    find: [at("emp.id"), at("boss.pay")],
    given: [
      { column: at("emp.dept"), how: "list" },
      { column: at("emp.pay"), how: "between" },
    ],
    order: [{ column: at("emp.pay"), descending: true }],
    limit: "5",
  };
  expect(pointedSql("emp", pointed)).toBe(`SELECT emp.id, boss.pay
FROM emp
LEFT JOIN emp boss ON emp.boss_id = boss.id
WHERE emp.dept IN (:dept_list)
  AND emp.pay >= :pay_from AND emp.pay < :pay_to
ORDER BY emp.pay DESC
FETCH FIRST 5 ROWS ONLY`);
});
