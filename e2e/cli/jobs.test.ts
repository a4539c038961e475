import { readFileSync } from "node:fs";
import { types } from "cassandra-driver";
import { beforeAll, describe, expect } from "vitest";
import { test } from "../testing/fixtures";
import { DATA_SETS, staffStatements } from "../testing/job-data";
import { TEST_ORACLE, table, unique } from "../testing/scratch";
import { inOracle, putInHdfs } from "../testing/stores";

const CASES = DATA_SETS.flatMap((data) =>
  ["UTC", "America/Chicago"].map((TZ) => [data.name, TZ, data]),
);

const decimalSum = (values) =>
  values.reduce((sum, value) => sum.add(value), types.BigDecimal.fromString("0"));
const byValue = (text) => String(text).replace(/\.0*$|(\.\d*[1-9])0+$/, "$1");
const total = (numbers) => numbers.reduce((sum, number) => sum + Number(number), 0);
const finding = (result, code) => result.findings.find((one) => one.code === code);

describe.each(CASES)("on %s, with the machine in %s", (_, TZ, data) => {
  describe.skipIf(!TEST_ORACLE)("Oracle's staff", () => {
    const [dept, emp] = [unique("DEPT").toUpperCase(), unique("EMP").toUpperCase()];
    const sources = {
      emp: { connection: "hr", table: `HR.${emp}` },
      dept: { connection: "hr", table: dept.toLowerCase() },
    };
    const right = data.staff;
    beforeAll(() => inOracle(staffStatements(data, dept, emp)));

    test("become one table for each query", async ({ scratch, ring }) => {
      const person = {
        employee_id: "int emp.employee_id",
        name: "text emp.first_name || ' ' || emp.last_name",
      };
      scratch.project(sources, {
        employees: table("emp", ["employee_id"], {
          ...person,
          hire_date: "date",
          hired_at: "timestamp hire_date",
          salary: "decimal",
          commission_pct: "decimal",
        }),
        by_dept: table(
          "emp",
          ["department_id", "employee_id"],
          { department_id: "bigint emp.department_id", department_name: "static text", ...person },
          {
            joins: [
              { source: "dept", kind: "left", on: [["emp.department_id", "dept.department_id"]] },
            ],
            accept: ["null-key"],
          },
        ),
        by_job: table("emp", ["job_id", "employee_id"], { job_id: "text", ...person }),
        by_manager: table(
          "emp",
          ["manager_id", "employee_id"],
          { manager_id: "int boss.employee_id", manager: "static text boss.last_name", ...person },
          {
            joins: [
              {
                source: "emp",
                as: "boss",
                kind: "inner",
                on: [["emp.manager_id", "boss.employee_id"]],
              },
            ],
            accept: ["unmatched"],
          },
        ),
      });
      const report = await scratch.migrated({ TZ });
      const read = (name) => ring.rows(`SELECT * FROM ${scratch.keyspace}.${name}`);
      const partitions = (rows, column) => new Set(rows.map((row) => String(row[column]))).size;

      const employees = await read("employees");
      expect(employees).toHaveLength(right.employees);
      expect(byValue(decimalSum(employees.map((row) => row.salary)))).toBe(right.salaries);
      expect(employees.filter((row) => row.commission_pct === null)).toHaveLength(
        right.withoutCommission,
      );
      expect(await ring.tombstones(`${scratch.keyspace}.employees`)).toBe(0);
      const first = employees.find((row) => row.employee_id === right.first);
      expect([String(first.hire_date), first.hired_at.toISOString()]).toEqual([
        "2003-06-17",
        "2003-06-17T00:00:00.000Z",
      ]);

      const byDept = await read("by_dept");
      expect([byDept.length, partitions(byDept, "department_id")]).toEqual([
        right.employees - 1,
        right.departments,
      ]);
      const shipping = byDept.filter((row) => String(row.department_id) === "50");
      expect(shipping.map((row) => row.department_name)).toEqual(
        Array(right.inDepartment50).fill("Shipping"),
      );
      expect(report.tables.by_dept.partitions).toMatchObject({
        count: right.departments,
        maxRows: right.inDepartment50,
      });
      expect(finding(report.tables.by_dept, "null-key")).toMatchObject({
        count: 1,
        examples: [{ sources: { emp: { values: { EMPLOYEE_ID: right.withoutDepartment } } } }],
      });
      expect(finding(report.tables.by_dept, "unused").count).toBe(right.unstaffed);

      const byJob = await read("by_job");
      expect([byJob.length, partitions(byJob, "job_id")]).toEqual([right.employees, right.jobs]);
      const byManager = await read("by_manager");
      expect([byManager.length, partitions(byManager, "manager_id")]).toEqual([
        right.employees - 1,
        right.managers,
      ]);
      expect(byManager.filter((row) => row.manager_id === right.manager)).toHaveLength(
        right.reports,
      );

      expect(report.sources.emp).toMatchObject({
        primaryKey: { columns: ["EMPLOYEE_ID"], enforced: true },
        foreignKeys: [
          { columns: ["DEPARTMENT_ID"], table: `HR.${dept}`, references: ["DEPARTMENT_ID"] },
        ],
      });
    });

    test("under a wrong key are not written at all", async ({ scratch, ring }) => {
      const wrong = table(
        "emp",
        ["department_id", "last_name"],
        { department_id: "int", last_name: "text" },
        { accept: ["null-key"] },
      );
      scratch.project(sources, {
        fine: table("emp", ["employee_id"], { employee_id: "int" }),
        wrong,
      });
      const report = await scratch.report("migrate", { TZ });
      expect(report).toMatchObject({ exit: 3, status: "blocked" });
      expect(finding(report.tables.wrong, "key-collision")).toMatchObject({
        count: right.collisions,
        accepted: false,
      });
      expect(await ring.hasKeyspace(scratch.keyspace)).toBe(false);
    });
  });

  test("highs on HDFS are joined with lows in Cassandra", async ({ scratch, ring }) => {
    const { keyspace } = scratch;
    await ring.createKeyspace(keyspace);
    await ring.rows(
      `CREATE TABLE ${keyspace}.sftmin (location text, year int, month int, day int, temperature int, datestring text, PRIMARY KEY ((location), year, month, day))`,
    );
    for (let at = 0; at < data.lows.length; at += 200) {
      const query = `INSERT INTO ${keyspace}.sftmin (location, year, month, day, temperature, datestring) VALUES (?, ?, ?, ?, ?, ?)`;
      await ring.client.batch(
        data.lows.slice(at, at + 200).map((params) => ({ query, params })),
        { prepare: true },
      );
    }
    const names = ["location", "year", "month", "day", "temperature", "datestring"];
    const highs = {
      ...(await putInHdfs(`/${keyspace}/sftmax.csv`, data.highs)),
      header: false,
      columns: names.map((name) => ({ name })),
    };
    const key = ["location", "year desc", "month desc", "day desc"];
    const day = {
      location: "text highs.location",
      year: "int highs.year",
      month: "int highs.month",
      day: "int highs.day",
    };
    scratch.project(
      { highs, lows: { connection: "ring", table: `${keyspace}.sftmin` } },
      {
        sftmax: table("highs", key, { ...day, temperature: "int" }),
        sftdelta: table(
          "highs",
          key,
          {
            ...day,
            hi: "int highs.temperature",
            low: "int lows.temperature",
            delta: "int highs.temperature - lows.temperature",
          },
          {
            joins: [
              { source: "lows", kind: "inner", on: [["highs.datestring", "lows.datestring"]] },
            ],
            accept: ["unmatched"],
          },
        ),
      },
    );

    const { ledger, joins } = (await scratch.migrated({ TZ })).tables.sftdelta;
    const right = data.weather;
    expect(ledger).toMatchObject({
      read: right.highs,
      unmatched: right.unmatched,
      stored: right.joined,
    });
    expect(joins.lows.unused).toBe(right.unused);
    expect(await ring.rows(`SELECT * FROM ${keyspace}.sftmax`)).toHaveLength(right.highs);
    const deltas = await ring.rows(`SELECT * FROM ${keyspace}.sftdelta`);
    expect([deltas.length, total(deltas.map((row) => row.delta))]).toEqual([
      right.joined,
      right.deltas,
    ]);
    expect(deltas.at(-1)).toMatchObject({
      year: 2003,
      month: 1,
      day: 1,
      hi: 144,
      low: 72,
      delta: 72,
    });
  });

  test("trades are rolled up, from a file and from Cassandra to Cassandra", async ({
    scratch,
    ring,
  }) => {
    const { keyspace } = scratch;
    const right = data.trades;
    const names = ["symbol", "date_hour", "time", "agent", "alpha", "gamma", "price", "quantity"];
    const file = {
      ...scratch.file("ticks.csv", data.ticks),
      columns: names.map((name) => ({ name })),
    };
    const group = { symbol: "text", date_hour: "text", agent: "text" };
    const rollup = table("ticks", [["date_hour", "symbol"], "agent"], {
      ...group,
      value: "decimal sum(price * quantity)",
      quantity: "bigint sum(quantity)",
    });
    const trades = table(
      "ticks",
      [["symbol", "date_hour"], "time", "agent"],
      { ...group, time: "timestamp", price: "decimal", quantity: "int" },
      { duplicates: { keep: "last" } },
    );
    const sums = (rows) => [
      byValue(decimalSum(rows.map((row) => row.value))),
      total(rows.map((row) => row.quantity)),
    ];
    const answer = ([value, quantity]) => [byValue(value), quantity];

    scratch.project({ ticks: file }, { trades, of_file: rollup });
    const { rejects } = await scratch.migrated({ TZ });
    const overwritten = readFileSync(rejects, "utf8")
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line).sources.ticks.line);
    expect(overwritten).toEqual(right.overwrittenLines);
    const stored = await ring.rows(`SELECT * FROM ${keyspace}.trades`);
    expect(stored).toHaveLength(right.keys);
    expect(stored.map((row) => row.time.toISOString())).toContain("2015-02-13T09:00:01.000Z");
    const ofFile = await ring.rows(`SELECT * FROM ${keyspace}.of_file`);
    expect([ofFile.length, sums(ofFile)]).toEqual([right.groups, answer(right.all)]);
    const traderY = ofFile.filter(
      (row) => `${row.date_hour} ${row.symbol} ${row.agent}` === "2015-02-13_09 PBH TraderY",
    );
    expect(sums(traderY)).toEqual(answer(right.traderY));

    scratch.project(
      { ticks: { connection: "ring", table: `${keyspace}.trades` } },
      { of_table: rollup },
    );
    const { ledger } = (await scratch.migrated({ TZ })).tables.of_table;
    expect(ledger).toMatchObject({
      read: right.keys,
      grouped: right.keys - right.groups,
      stored: right.groups,
    });
    expect(sums(await ring.rows(`SELECT * FROM ${keyspace}.of_table`))).toEqual(answer(right.kept));
  });
});
