import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { types } from "cassandra-driver";
import { expect } from "vitest";
import { test } from "../testing/fixtures";
import { DATA_SETS, staffStatements } from "../testing/job-data";
import { TEST_ORACLE, table, unique } from "../testing/scratch";
import { inOracle } from "../testing/stores";

function addTo(scratch, more) {
  const project = JSON.parse(readFileSync(scratch.path, "utf8"));
  const merged = Object.keys(more).map((part) => [part, { ...project[part], ...more[part] }]);
  writeFileSync(scratch.path, JSON.stringify({ ...project, ...Object.fromEntries(merged) }));
}

const statuses = ({ queries }) =>
  Object.fromEntries(Object.entries(queries).map(([name, { status }]) => [name, status]));

test.skipIf(!TEST_ORACLE)(
  "the queries of the staff job, pasted as SQL, give tables that pass their proofs",
  async ({ scratch, ring }) => {
    const data = DATA_SETS.at(-1);
    const right = data.staff;
    const [dept, emp] = [unique("DEPT").toUpperCase(), unique("EMP").toUpperCase()];
    await inOracle(staffStatements(data, dept, emp));
    scratch.project(
      { emp: { connection: "hr", table: `HR.${emp}` }, dept: { connection: "hr", table: dept } },
      {},
    );
    scratch.file(
      "staff.sql",
      `-- employee
    SELECT * FROM ${emp.toLowerCase()} WHERE employee_id = :id;
    -- staff
    SELECT d.department_name, e.employee_id, e.first_name || ' ' || e.last_name AS name, NVL(e.commission_pct, 0) commission
    FROM hr.${emp} e, hr.${dept} d
    WHERE e.department_id = d.department_id(+) AND e.department_id = :department;
    -- job
    SELECT last_name, salary, TRUNC(hire_date, 'YYYY') year FROM emp WHERE job_id = ? ORDER BY salary DESC;
    -- reports
    SELECT e.employee_id, e.last_name, m.last_name manager
    FROM emp e JOIN emp m ON e.manager_id = m.employee_id WHERE m.employee_id = :1;
    -- departments
    SELECT department_id, department_name FROM dept`,
    );
    const designed = await scratch.cli([
      "design",
      scratch.path,
      "--file",
      join(scratch.folder, "staff.sql"),
      "--json",
    ]);
    expect(designed.exit, designed.stderr).toBe(0);
    expect(designed.stderr).toContain("null-key (accepted)");
    addTo(scratch, JSON.parse(designed.stdout));

    const report = await scratch.migrated({ TZ: "America/Chicago" });
    expect(Object.values(statuses(report))).toEqual(Array(5).fill("proved"));
    expect(Object.keys(report.tables).sort()).toEqual([
      "emp_by_department",
      "emp_by_id",
      "emp_by_job",
      "emp_by_manager",
    ]);
    expect(report.queries.staff.trials[0]).toMatchObject({
      largest: true,
      parameters: { department: "50" },
      expected: right.inDepartment50,
      found: right.inDepartment50,
    });
    const { emp_by_department: staff, emp_by_job: jobs, emp_by_manager: managers } = report.tables;
    expect([staff.ledger.rejected, staff.parentsKept]).toEqual([1, right.unstaffed]);
    expect([jobs.ledger.stored, jobs.partitions.count]).toEqual([right.employees, right.jobs]);
    expect([managers.ledger.stored, managers.partitions.count]).toEqual([
      right.employees - 1,
      right.managers,
    ]);

    const ask = (name, ...values) => ring.rows(report.queries[name].cql, values);
    const [first] = await ask("employee", right.first);
    expect(first.hire_date.toISOString()).toBe("2003-06-17T00:00:00.000Z");
    expect((await ask("staff", 50)).map((row) => row.department_name)).toEqual(
      Array(right.inDepartment50).fill("Shipping"),
    );
    expect(await ask("reports", right.manager)).toHaveLength(right.reports);
    expect(await ask("departments")).toHaveLength(right.departments + right.unstaffed);
    const everyone = await ring.rows(`SELECT salary FROM ${scratch.keyspace}.emp_by_id`);
    const salaries = everyone.reduce(
      (sum, { salary }) => sum.add(salary),
      types.BigDecimal.fromString("0"),
    );
    expect([
      everyone.length,
      salaries.compare(types.BigDecimal.fromString(right.salaries)),
    ]).toEqual([right.employees, 0]);
    const statics = await ring.rows(
      "SELECT table_name, column_name, kind FROM system_schema.columns WHERE keyspace_name = ?",
      [scratch.keyspace],
    );
    expect(statics.filter(({ kind }) => kind === "static").map((row) => row.column_name)).toEqual([
      "department_name",
      "manager",
    ]);
  },
);

const PEOPLE = `id,team,name,pay,bonus,born
1,red,Ito,900,,1980-01-01
2,red,Ito,1000,5,1980-02-01
3,red,Berg,80,5,1981-02-01
4,red,Costa,80,7,1982-03-01
5,blue,Diaz,70,1,1983-03-01`;

test("a table that is keyed wrongly fails its proof, though every cell of it verifies", async ({
  scratch,
}) => {
  const person = { id: "int", team: "text", name: "text", pay: "int", bonus: "int" };
  const tables = {
    sound: table("people", ["team", "pay desc", "id"], person),
    overwriting: table("people", ["team", "name"], person, { duplicates: { keep: "last" } }),
    as_text: table("people", ["team", "pay", "id"], { ...person, pay: "text" }),
    nullable: table("people", ["team", "bonus", "id"], person, { accept: ["null-key"] }),
    swapped: table(
      "people",
      ["team", "id"],
      { ...person, pay: "int id * 10" },
      { where: "id <> 2" },
    ),
    bucketed: table("people", [["team", "year", "part"], "born", "id"], {
      ...person,
      born: "date",
      year: "date date_trunc('year', born)",
      part: "int md5_number_lower(CAST(id AS VARCHAR)) % 3",
    }),
    rejecting: table(
      "people",
      ["team", "id"],
      { ...person, pay: "tinyint" },
      { accept: ["bad-value"] },
    ),
  };
  scratch.project({ people: scratch.file("people.csv", PEOPLE) }, tables);
  const team = "SELECT id, name, pay FROM people WHERE team = :team";
  const queries = {
    ties: { sql: `${team} ORDER BY pay LIMIT :n`, table: "sound" },
    buckets: {
      sql: `${team} AND born >= :a AND born < :b ORDER BY born DESC LIMIT 2`,
      table: "bucketed",
    },
    overwritten: { sql: team, table: "overwriting" },
    misordered: { sql: `${team} ORDER BY pay`, table: "as_text" },
    nulls: { sql: team, table: "nullable" },
    values: { sql: team, table: "swapped" },
    unfiltered: { sql: `${team} AND born > DATE '1981-01-01'`, table: "sound" },
    unkeyed: { sql: "SELECT id FROM people WHERE name = :name", table: "sound" },
    accepted: { sql: team, table: "rejecting" },
    unreadable: { sql: "SELECT wage FROM people WHERE team = :team", table: "sound" },
    waiting: { sql: team },
  };
  addTo(scratch, { queries });

  const report = await scratch.report("migrate");
  expect(report).toMatchObject({ exit: 3, status: "different" });
  expect(Object.values(report.tables).map(({ verified }) => verified)).not.toContain(false);
  expect(statuses(report)).toEqual({
    ties: "proved",
    buckets: "proved",
    ...Object.fromEntries(
      ["overwritten", "misordered", "nulls", "values", "unfiltered", "unkeyed"].map((name) => [
        name,
        "failed",
      ]),
    ),
    accepted: "unproved",
    unreadable: "unproved",
    waiting: "unproved",
  });
  const largest = (name) => report.queries[name].trials[0];
  const lost = [{ kind: "missing", values: { id: "1", name: "Ito", pay: "900" } }];
  expect(largest("overwritten")).toMatchObject({
    parameters: { team: "red" },
    expected: 4,
    found: 3,
    missing: 1,
    examples: lost,
  });
  expect(largest("nulls")).toMatchObject({ missing: 1, examples: lost });
  expect(largest("misordered")).toMatchObject({ missing: 0, extra: 0, misplaced: 3 });
  expect(largest("values")).toMatchObject({ missing: 4, extra: 3 });
  expect(largest("unfiltered")).toMatchObject({ expected: 2, found: 4, missing: 0, extra: 2 });
  expect(report.queries.unkeyed.message).toContain(
    "its partition key has team, for which the query gives no value",
  );

  const [text, checked] = await Promise.all([
    scratch.cli(["verify", scratch.path]),
    scratch.report("check"),
  ]);
  expect(text.exit).toBe(3);
  expect(text.stdout).toContain("(id=1, name=Ito, pay=900) is missing from Cassandra's answer");
  expect(text.stdout).toMatch(
    /DIFFERENT: 6 queries failed the proof: overwritten, .* 3 queries could not be proved/,
  );
  expect(checked.notices.join("\n")).toContain('The query "unkeyed" will fail its proof.');
});

test("design prints a bare table for one query, explains the saved ones, and exits with 2 where none serves", async ({
  scratch,
}) => {
  scratch.project({ people: scratch.file("people.csv", PEOPLE) }, {});
  const sql = "SELECT name FROM people WHERE team = :t AND born > :b ORDER BY born DESC";
  addTo(scratch, { queries: { Youngest: { sql }, Everyone: { sql: "SELECT name FROM people" } } });
  const design = (...args) => scratch.cli(["design", scratch.path, ...args]);
  const [bare, refused, saved] = await Promise.all([
    design("--query", `${sql};`, "--json"),
    design("--query", sql.replace("ORDER BY born", "ORDER BY pay"), "--json"),
    design(),
  ]);
  expect(JSON.parse(bare.stdout)).toEqual({
    ...table("people", ["team", "born desc", "id"], {
      team: "text people.team",
      born: "date people.born",
      id: "bigint people.id",
      name: "text people.name",
    }),
    joins: [],
    accept: [],
  });
  expect([bare.exit, refused.exit, refused.stdout, saved.exit]).toEqual([0, 2, "", 2]);
  expect(refused.stderr).toMatch(/range on born and is ordered by pay[^]*Order by born first/);
  expect(saved.stdout).toMatch(
    /Youngest: people_by_team[^]*"born" > :b[^]*Everyone: no table[^]*CREATE TABLE/,
  );
  expect(saved.stdout).toContain(
    "people_by_team: Write its row. If team, born or id changed, delete the old row first.",
  );
});
