import { describe, expect } from "vitest";
import { test } from "../testing/fixtures";
import { proxyTo } from "../testing/proxy";
import {
  TEST_CASSANDRA,
  TEST_ORACLE,
  TEST_ORACLE_WITH_SCN,
  table,
  unique,
} from "../testing/scratch";
import { inOracle } from "../testing/stores";

async function oracleTable(definition, rows, name = unique("T").toUpperCase()) {
  await inOracle([
    `CREATE TABLE ${name} (${definition})`,
    ...rows.map((row) => `INSERT INTO ${name} VALUES (${row})`),
  ]);
  return { connection: "hr", table: `HR.${name}` };
}

describe.skipIf(!TEST_ORACLE)("from Oracle", () => {
  test("numbers keep every digit, and gain none", async ({ scratch, ring }) => {
    const third = `0.${"3".repeat(38)}`;
    const src = await oracleTable("id NUMBER, bare NUMBER, money NUMBER(19,2), wide NUMBER", [
      `9007199254740993, 0.0000123456789123456, 457444.47, ${third}`,
      "2, 11, -0.05, 1e30",
    ]);
    scratch.project(
      { src },
      {
        t: table("src", ["id"], {
          id: "bigint",
          bare: "decimal",
          money: "decimal",
          wide: "decimal",
        }),
      },
    );
    await scratch.migrated();
    const rows = await ring.texts(`${scratch.keyspace}.t`, ["id", "bare", "money", "wide"]);
    expect(rows.toSorted((a, b) => a.id.length - b.id.length)).toEqual([
      { id: "2", bare: "11", money: "-0.05", wide: `1${"0".repeat(30)}` },
      { id: "9007199254740993", bare: "0.0000123456789123456", money: "457444.47", wide: third },
    ]);
  });

  test.for(["UTC", "America/Chicago", "Pacific/Kiritimati"])(
    "times are the same on a machine in %s",
    async (TZ, { scratch, ring }) => {
      const utc = await oracleTable(
        "id NUMBER, new_year DATE, year_one DATE, gap TIMESTAMP(6), zoned TIMESTAMP(6) WITH TIME ZONE",
        [
          "1, DATE '2016-01-01', DATE '0001-01-01', TIMESTAMP '2024-03-10 02:30:00.123', TIMESTAMP '2024-01-01 10:00:00 +02:00'",
        ],
      );
      const shared = {
        id: "int",
        day: "date new_year",
        instant: "timestamp new_year",
        zoned: "timestamp",
      };
      scratch.project(
        { utc, chicago: { ...utc, timeZone: "America/Chicago" } },
        {
          utc: table("utc", ["id"], { ...shared, year_one: "date", gap: "timestamp" }),
          chicago: table("chicago", ["id"], shared),
        },
      );
      await scratch.migrated({ TZ });
      const same = { day: '"2016-01-01"', zoned: '"2024-01-01 08:00:00.000Z"' };
      expect(
        await ring.texts(`${scratch.keyspace}.utc`, ["day", "instant", "zoned", "year_one", "gap"]),
      ).toEqual([
        {
          ...same,
          instant: '"2016-01-01 00:00:00.000Z"',
          year_one: '"0001-01-01"',
          gap: '"2024-03-10 02:30:00.123Z"',
        },
      ]);
      expect(await ring.texts(`${scratch.keyspace}.chicago`, ["day", "instant", "zoned"])).toEqual([
        { ...same, instant: '"2016-01-01 06:00:00.000Z"' },
      ]);
    },
  );

  test("floats, bytes, LOBs and intervals arrive, through a view and under awkward names", async ({
    scratch,
    ring,
  }) => {
    const base = await oracleTable(
      `"Id" NUMBER, "iD" NUMBER, "AMT$" BINARY_FLOAT, d BINARY_DOUBLE, r RAW(4), c CLOB, b BLOB, ds INTERVAL DAY TO SECOND, ym INTERVAL YEAR TO MONTH`,
      [
        "1, 2, 0.1, 0.1, HEXTORAW('CAFE'), 'é', HEXTORAW('00FF'), INTERVAL '1 2:03:04.5' DAY TO SECOND, INTERVAL '-1-2' YEAR TO MONTH",
      ],
    );
    await inOracle([`CREATE VIEW ${base.table}_V AS SELECT "Id", r FROM ${base.table}`]);
    const specs = {
      Id: "int",
      iD: "int",
      AMT$: "float",
      d: "double",
      r: "blob",
      c: "text",
      b: "blob",
      ds: "duration",
      ym: "duration",
    };
    scratch.project(
      { base, seen: { ...base, table: `${base.table}_V` } },
      { t: table("base", ["Id"], specs), v: table("seen", ["Id"], { Id: "int", r: "blob" }) },
    );
    await scratch.migrated();
    expect(await ring.texts(`${scratch.keyspace}.t`, Object.keys(specs))).toEqual([
      {
        Id: "1",
        iD: "2",
        AMT$: "0.1",
        d: "0.1",
        r: '"0xcafe"',
        c: '"é"',
        b: '"0x00ff"',
        ds: '"1d2h3m4s500ms"',
        ym: '"-1y2mo"',
      },
    ]);
    expect(await ring.texts(`${scratch.keyspace}.v`, ["Id", "r"])).toEqual([
      { Id: "1", r: '"0xcafe"' },
    ]);
  });

  test("CHAR's padding loses no match, and the report states the rule", async ({ scratch }) => {
    const fixed = await oracleTable("code CHAR(4)", ["'AB'", "'ABC'"]);
    const varying = await oracleTable("code VARCHAR2(4)", ["'AB'"]);
    const joins = [{ source: "varying", kind: "left", on: [["fixed.code", "varying.code"]] }];
    scratch.project(
      { fixed, varying },
      {
        t: table(
          "fixed",
          ["code"],
          { code: "text fixed.code" },
          { joins, where: "fixed.code <> 'ABC'" },
        ),
      },
    );
    const { joins: result, ledger } = (await scratch.report("check")).tables.t;
    expect(result.varying).toMatchObject({
      offered: 2,
      matched: 1,
      rules: [expect.stringContaining("without CHAR's padding")],
    });
    expect(ledger).toMatchObject({ filtered: 1, stored: 1 });
  });

  test("an account without an SCN is told that it gets no snapshot", async ({ scratch }) => {
    scratch.project(
      { src: await oracleTable("id NUMBER", ["1"]) },
      { t: table("src", ["id"], { id: "int" }) },
    );
    const { exit, stdout } = await scratch.cli(["check", scratch.path]);
    expect(exit).toBe(0);
    expect(stdout).toMatch(/Notice: hr: .* not one consistent snapshot/);
  });

  test("one SCN serves every table that may use it, so later rows are not seen", async ({
    scratch,
  }) => {
    const sources = {
      a: await oracleTable("id NUMBER", ["1"]),
      b: await oracleTable("id NUMBER", ["1"]),
      c: await oracleTable("id NUMBER", ["1"], `${unique("T").toUpperCase()}_NO_GRANT`),
    };
    // The target is reached after the sources are opened and before they are read.
    let inserted;
    using ring = await proxyTo(TEST_CASSANDRA, {
      toServer: () =>
        (inserted ??= inOracle(
          Object.values(sources).map((source) => `INSERT INTO ${source.table} VALUES (2)`),
        )),
    });
    const tables = Object.fromEntries(
      Object.keys(sources).map((name) => [name, table(name, ["id"], { id: "int" })]),
    );
    scratch.project(sources, tables, {
      hr: { kind: "oracle", connect: TEST_ORACLE_WITH_SCN, user: "hr" },
      ring: { kind: "cassandra", hosts: [ring.address] },
    });
    const report = await scratch.report("check");
    const { a, b, c } = report.sources;
    expect([a.read, b.read, c.read]).toEqual([1, 1, 2]);
    expect(/as of SCN \d+/.exec(a.readAs)[0]).toBe(/as of SCN \d+/.exec(b.readAs)[0]);
    expect(report.notices).toEqual([expect.stringMatching(/_NO_GRANT is read as it is now/)]);
  });

  test("a connection cut in mid-read fails the run, and nothing is written", async ({
    scratch,
    ring,
  }) => {
    const src = await oracleTable("id NUMBER, note VARCHAR2(20)", [
      "1, 'a'",
      "2, 'b'",
      "3, 'cut here'",
      "4, 'd'",
      "5, 'e'",
    ]);
    using proxy = await proxyTo(TEST_ORACLE, {
      toClient: (chunk) => chunk.includes("cut here") && "cut",
    });
    scratch.project(
      { src },
      { t: table("src", ["id"], { id: "int", note: "text" }) },
      { hr: { kind: "oracle", connect: proxy.address, user: "hr" } },
    );
    expect(await scratch.report("migrate")).toMatchObject({
      exit: 1,
      status: "failed",
      error: { code: "source", place: "sources.src" },
    });
    expect(await ring.hasKeyspace(scratch.keyspace)).toBe(false);
  });
});
