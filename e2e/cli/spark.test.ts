import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { AZURE_HOST, runInH2 } from "../servers/spark";
import { TEST_AZURE, putInAzure } from "../testing/azure";
import { test } from "../testing/fixtures";
import { DATA_SETS, staffStatements } from "../testing/job-data";
import { METER, captureFiles } from "../testing/meter-data";
import { PASSWORD, TEST_ORACLE, table, unique } from "../testing/scratch";
import { exported, rejectsOf, submitted, withoutExamples } from "../testing/spark";
import { edgeValues, orders, typedSources } from "../testing/spark-projects";
import { inOracle, putInHdfs } from "../testing/stores";

const SLOW = 900_000;
const data = DATA_SETS.at(-1);
const total = (rows, column) => rows.reduce((sum, row) => sum + Number(row[column]), 0);

/** The local engine reads the sources again, compares every cell, and must tell the same story. */
async function expectAsLocally(
  scratch,
  { exit, report },
  { env = {}, shown = (tables) => tables } = {},
) {
  expect({ exit, status: report.status, error: report.error }).toEqual({
    exit: 0,
    status: "verified",
  });
  const local = await scratch.report("verify", env);
  const unwritten = Object.entries(report.tables).map(([name, { written, ...rest }]) => {
    expect(written).toBe(rest.ledger.stored);
    return [name, rest];
  });
  expect(local.error).toBeUndefined();
  expect(shown(Object.fromEntries(unwritten))).toEqual(shown(local.tables));
  expect(report.sources).toEqual(local.sources);
  expect(report.notices.toSorted()).toEqual(local.notices.toSorted());
  expect(rejectsOf(report)).toEqual(rejectsOf(local));
  expect(local.status).toBe("verified");
}

function staff(scratch) {
  const [dept, emp] = [unique("DEPT").toUpperCase(), unique("EMP").toUpperCase()];
  const statements = [
    ...staffStatements(data, dept, emp),
    `ALTER TABLE ${emp} ADD bare NUMBER`,
    `UPDATE ${emp} SET bare = 0.0000123456789123456 WHERE employee_id = ${data.staff.first}`,
  ];
  const script = join(scratch.folder, "hr.sql");
  writeFileSync(script, ["CREATE SCHEMA hr", "SET SCHEMA hr", ...statements, ""].join(";\n"));
  const person = {
    employee_id: "int emp.employee_id",
    name: "text emp.first_name || ' ' || emp.last_name",
  };
  const joined = (source, kind, on, as = undefined) => ({
    joins: [{ source, as, kind, on: [on] }],
    accept: ["null-key", "unmatched"],
  });
  const sources = {
    emp: { connection: "hr", table: `HR.${emp}`, timeZone: "America/Chicago" },
    dept: { connection: "hr", table: `HR.${dept}` },
  };
  const tables = {
    employees: table("emp", ["employee_id"], {
      ...person,
      hire_date: "date",
      hired_at: "timestamp hire_date",
      salary: "decimal",
      commission_pct: "decimal",
      bare: "decimal",
    }),
    by_dept: table(
      "emp",
      ["department_id", "employee_id"],
      { department_id: "bigint emp.department_id", department_name: "static text", ...person },
      { ...joined("dept", "left", ["emp.department_id", "dept.department_id"]), keepParents: true },
    ),
    by_job: table("emp", ["job_id", "employee_id"], { job_id: "text", ...person }),
    by_manager: table(
      "emp",
      ["manager_id", "employee_id"],
      { manager_id: "int boss.employee_id", manager: "static text boss.last_name", ...person },
      joined("emp", "inner", ["emp.manager_id", "boss.employee_id"], "boss"),
    ),
  };
  return { statements, script, sources, tables };
}

test.skipIf(!TEST_ORACLE)(
  "Oracle's staff, read over JDBC from H2, are stored as the local engine would",
  async ({ scratch, ring }) => {
    const { statements, script, sources, tables } = staff(scratch);
    await inOracle(statements);
    const url = `jdbc:h2:${join(scratch.folder, "hr")};MODE=Oracle`;
    runInH2(url, PASSWORD, script);
    // Cassandra takes any login here, so the password is only there to be looked for.
    const connections = {
      ring: { kind: "cassandra", hosts: [process.env.TEST_CASSANDRA], user: "loader" },
    };
    const env = { WIDEROW_SECRET_RING: "lion-Rose3" };
    scratch.project(sources, tables, connections);
    const job = await exported(scratch, env);
    const events = join(scratch.folder, "out");
    const settings = { "spark.eventLog.enabled": "true", "spark.eventLog.dir": events };
    const run = await submitted(job, ["--address", `hr=${url}`], { env, settings });
    await expectAsLocally(scratch, run, { env, shown: withoutExamples });

    const right = data.staff;
    const read = (query) => ring.rows(query.replace("FROM ", `FROM ${scratch.keyspace}.`));
    const [sums] = await read("SELECT count(*) AS n, sum(salary) AS salaries FROM employees");
    expect([Number(sums.n), String(sums.salaries)]).toEqual([right.employees, right.salaries]);
    const [first] = await read(`SELECT * FROM employees WHERE employee_id = ${right.first}`);
    expect([String(first.hire_date), first.hired_at.toISOString(), String(first.bare)]).toEqual([
      "2003-06-17",
      "2003-06-17T05:00:00.000Z",
      "0.0000123456789123456",
    ]);
    expect(await ring.tombstones(`${scratch.keyspace}.employees`)).toBe(0);
    expect(await read("SELECT DISTINCT department_id FROM by_dept")).toHaveLength(
      right.departments + right.unstaffed,
    );

    const log = readFileSync(
      join(
        events,
        readdirSync(events).find((name) => name.startsWith("local-")),
      ),
      "utf8",
    );
    expect(log).toMatch(/JDBCRelation.*numPartitions=[2-8]/);
    for (const secret of [PASSWORD, env.WIDEROW_SECRET_RING]) {
      expect(
        [log, run.output, readFileSync(job, "utf8")].filter((text) => text.includes(secret)),
      ).toHaveLength(0);
    }
  },
  SLOW,
);

test(
  "weather, trades and meter readings come out right on two executors",
  async ({ scratch, ring }) => {
    const { keyspace } = scratch;
    const named = (names) => ({
      header: false,
      columns: names.split(" ").map((name) => ({ name })),
    });
    const days = named("location year month day temperature datestring");
    const ticks = {
      ...scratch.file("ticks.csv", data.ticks),
      ...named("symbol date_hour time agent alpha gamma price quantity"),
    };
    const group = { symbol: "text", date_hour: "text", agent: "text" };
    const trades = table(
      "ticks",
      [["symbol", "date_hour"], "time", "agent"],
      { ...group, time: "timestamp", price: "decimal", quantity: "int" },
      { duplicates: { keep: "last" } },
    );
    const key = ["location", "year desc", "month desc", "day desc"];
    const day = (of) => ({
      location: `text ${of}.location`,
      year: `int ${of}.year`,
      month: `int ${of}.month`,
      day: `int ${of}.day`,
    });
    scratch.project(
      { ticks, lows: { ...scratch.file("lows.csv", data.lows.join("\n")), ...days } },
      {
        old_trades: trades,
        sftmin: table("lows", key, { ...day("lows"), temperature: "int", datestring: "text" }),
      },
    );
    await scratch.migrated();

    const azure = TEST_AZURE && (await putInAzure(await captureFiles()));
    const time = "CAST(Body->>'Date' AS TIMESTAMP)";
    const usage = "CAST(Body->>'ElectricityUsage' AS INTEGER)";
    const figures = {
      n: "int count(*)",
      least: `int min(${usage})`,
      most: `int max(${usage})`,
      mean: `decimal round(avg(${usage}), 3)`,
      sent: "timestamp max(EnqueuedTimeUtc)",
    };
    scratch.project(
      {
        ticks,
        highs: { ...(await putInHdfs(`/${keyspace}/sft max.csv`, data.highs)), ...days },
        lows: { connection: "ring", table: `${keyspace}.sftmin` },
        old: { connection: "ring", table: `${keyspace}.old_trades` },
        ...(azure && {
          events: {
            connection: "blob",
            path: `wasbs://${azure.container}@widerow.blob.core.windows.net/hub/*/2016/12/*/*/*/*`,
          },
        }),
      },
      {
        sftdelta: table(
          "highs",
          key,
          { ...day("highs"), delta: "int highs.temperature - lows.temperature" },
          {
            joins: [
              { source: "lows", kind: "inner", on: [["highs.datestring", "lows.datestring"]] },
            ],
            accept: ["unmatched"],
          },
        ),
        trades,
        rollup: table("old", [["date_hour", "symbol"], "agent"], {
          ...group,
          value: "decimal sum(price * quantity)",
          quantity: "bigint sum(quantity)",
        }),
        ...(azure && {
          hourly: table("events", ["hour"], {
            hour: `timestamp date_trunc('hour', ${time})`,
            ...figures,
          }),
        }),
      },
      azure && { blob: azure.connection },
    );
    const env = { WIDEROW_SECRET_BLOB: TEST_AZURE, HADOOP_USER_NAME: "hdfs" };
    const address = azure
      ? ["--address", `blob=wasb://${AZURE_HOST}:${new URL(azure.connection.endpoint).port}`]
      : [];
    const events = join(scratch.folder, "out");
    // Splits so small that the lines of one file are numbered by several tasks.
    const settings = {
      "spark.sql.shuffle.partitions": "2",
      "spark.sql.files.maxPartitionBytes": "50000",
      "spark.sql.files.openCostInBytes": "0",
      "spark.eventLog.enabled": "true",
      "spark.eventLog.dir": events,
    };
    const run = await submitted(await exported(scratch, env), address, {
      master: "local-cluster[2,1,1024]",
      env,
      settings,
    });
    await expectAsLocally(scratch, run, { env, shown: withoutExamples });

    const log = readFileSync(
      join(
        events,
        readdirSync(events).find((name) => name.startsWith("app-")),
      ),
      "utf8",
    );
    const workers = [...log.matchAll(/"SparkListenerTaskEnd".*?"Executor ID":"(\w+)"/g)].map(
      ([, id]) => id,
    );
    expect(new Set(workers)).toEqual(new Set(["0", "1"]));
    const read = (name) => ring.rows(`SELECT * FROM ${keyspace}.${name}`);
    const deltas = await read("sftdelta");
    expect([deltas.length, total(deltas, "delta")]).toEqual([
      data.weather.joined,
      data.weather.deltas,
    ]);
    expect(await read("trades")).toHaveLength(data.trades.keys);
    const [rollup] = await ring.rows(
      `SELECT sum(value) AS value, sum(quantity) AS quantity FROM ${keyspace}.rollup`,
    );
    expect([Number(rollup.value), Number(rollup.quantity)]).toEqual(data.trades.kept.map(Number));
    if (!azure) return;
    expect((log + run.output).includes(azure.key)).toBe(false);
    const [hour] = await read("hourly");
    expect({ ...hour, mean: String(hour.mean) }).toMatchObject({
      n: METER.readings.length,
      least: METER.least,
      most: METER.most,
      mean: METER.average,
      sent: new Date("2016-12-03T15:43:07Z"),
    });
  },
  SLOW,
);

test(
  "every function, nest and odd line gives what it gives locally",
  async ({ scratch, ring }) => {
    const parts = [edgeValues(scratch), orders(scratch), await typedSources(scratch, ring)];
    const all = (what) => Object.assign({}, ...parts.map((part) => part[what]));
    scratch.project(all("sources"), all("tables"));
    await expectAsLocally(scratch, await submitted(await exported(scratch)));
  },
  SLOW,
);

test(
  "a loss stops the job before it writes, and a changed table is told from the sources",
  async ({ scratch, ring }) => {
    const { keyspace } = scratch;
    const src = scratch.file("a.csv", "k,c,s,v\n1,1,a,1.5\n1,2,a,2\n2,1,b,3\n");
    const kept = table("src", ["k", "c"], { k: "int", c: "int", s: "static text", v: "decimal" });
    scratch.project({ src }, { kept });
    await scratch.migrated();
    await ring.rows(
      `BEGIN BATCH DELETE FROM ${keyspace}.kept WHERE k = 2; UPDATE ${keyspace}.kept SET v = 1.51 WHERE k = 1 AND c = 1; INSERT INTO ${keyspace}.kept (k, c) VALUES (3, 1); APPLY BATCH`,
    );
    const verified = await submitted(await exported(scratch), ["verify"]);
    expect(verified).toMatchObject({
      exit: 3,
      report: {
        status: "different",
        tables: { kept: { verify: { missing: 1, different: 1, extra: 1 } } },
      },
    });
    expect(verified.report.tables).toEqual((await scratch.report("verify")).tables);

    const wrong = table("src", ["c"], { c: "int", v: "int" });
    const torn = table("src", ["c", "k"], { c: "int", k: "int", s: "static text" });
    scratch.project(
      { src },
      { kept, wrong: { ...wrong, columns: wrong.columns.slice(0, 1) }, unfit: wrong, torn },
    );
    const { exit, report } = await submitted(await exported(scratch));
    expect([exit, report.status]).toEqual([3, "blocked"]);
    const codes = Object.values(report.tables).map(({ findings }) =>
      findings.map(({ code }) => code),
    );
    expect(codes).toEqual([
      ["target-not-empty"],
      ["key-collision"],
      ["bad-value"],
      ["static-conflict"],
    ]);
    const local = await scratch.report("check");
    expect({ ...report.tables, kept: 0 }).toEqual({ ...local.tables, kept: 0 });
    expect(
      await ring.rows("SELECT * FROM system_schema.tables WHERE keyspace_name = ?", [keyspace]),
    ).toHaveLength(1);
  },
  SLOW,
);
