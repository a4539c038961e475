import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect } from "vitest";
import { test } from "../testing/fixtures";
import { certificates, tlsFront } from "../testing/fronts";
import { proxyTo } from "../testing/proxy";
import { TEST_ORACLE, TEST_ORACLE_WITH_SCN, PASSWORD, table, unique } from "../testing/scratch";
import { inOracle } from "../testing/stores";

const withScn = (connect = TEST_ORACLE_WITH_SCN) => ({
  hr: { kind: "oracle", connect, user: "hr" },
});
const idsOf = (sources) =>
  Object.fromEntries(
    Object.keys(sources).map((name) => [name, table(name, ["id"], { id: "int" })]),
  );

async function created(definition, rows, name = unique("T").toUpperCase()) {
  await inOracle([
    `CREATE TABLE ${name} (${definition})`,
    ...rows.map((row) => `INSERT INTO ${name} VALUES (${row})`),
  ]);
  return `HR.${name}`;
}

describe.skipIf(!TEST_ORACLE)("from Oracle", () => {
  test("JSON, XML and LOBs arrive exactly, and an empty LOB is not null", async ({
    scratch,
    ring,
  }) => {
    const name = await created("id NUMBER, j JSON, x XMLTYPE, c CLOB, b BLOB, n NCLOB", [
      `1, '{"a":9007199254740993.1}', XMLTYPE('<a>é</a>'), EMPTY_CLOB(), EMPTY_BLOB(), 'x\ufffd'`,
      `2, NULL, NULL, NULL, NULL, NULL`,
      `3, NULL, NULL, TO_CLOB(RPAD('é', 2000, 'é')) || RPAD('z', 4000, 'z'), HEXTORAW('00'), NULL`,
    ]);
    const specs = { id: "int", j: "text", x: "text", c: "text", b: "blob", n: "text" };
    scratch.project({ src: { connection: "hr", table: name } }, { t: table("src", ["id"], specs) });
    const { notices } = await scratch.migrated();
    const rows = await ring.rows(`SELECT id, j, x, c, toJson(b) AS b FROM ${scratch.keyspace}.t`);
    expect(rows.map((row) => row.values()).sort()).toEqual([
      [1, '{"a":9007199254740993.1}', "<a>é</a>", "", '"0x"'],
      [2, null, null, null, "null"],
      [3, null, null, "é".repeat(2000) + "z".repeat(4000), '"0x00"'],
    ]);
    expect(notices).toContainEqual(
      expect.stringMatching(/N has the replacement character U\+FFFD in 1 value/),
    );
  });

  test("a BFILE is refused by its column's name", async ({ scratch }) => {
    const src = { connection: "hr", table: await created("id NUMBER, scan BFILE", []) };
    scratch.project({ src }, { t: table("src", ["id"], { id: "int", scan: "blob" }) });
    expect((await scratch.report("check")).error.message).toMatch(/scan.* has the type BFILE/);
  });

  test("a SELECT is a source, with exact values, filters and the run's SCN", async ({
    scratch,
    ring,
  }) => {
    const name = await created("id NUMBER(9), big NUMBER, born DATE", [
      "1, 9007199254740993, DATE '0001-01-01'",
      "2, 1, NULL",
    ]);
    const query = `-- it's all; FOR UPDATE\nSELECT id, big + 2 AS more, born, 'a;''b' AS note FROM ${name}; -- done`;
    const specs = { id: "int", more: "bigint", born: "date", note: "text" };
    scratch.project(
      { src: { connection: "hr", query } },
      { t: table("src", ["id"], specs, { where: "id = 1" }) },
      withScn(),
    );
    const { sources } = await scratch.migrated();
    expect(sources.src).toMatchObject({ read: 1, readAs: expect.stringContaining("as of SCN") });
    expect(await ring.texts(`${scratch.keyspace}.t`, Object.keys(specs))).toEqual([
      { id: "1", more: "9007199254740995", born: '"0001-01-01"', note: `"a;'b"` },
    ]);
  });

  test("a SELECT cannot write through a function", async ({ scratch }) => {
    const name = await created("id NUMBER", []);
    const write = unique("F");
    await inOracle([
      `CREATE FUNCTION ${write} RETURN NUMBER IS BEGIN INSERT INTO ${name} VALUES (1); RETURN 1; END;`,
    ]);
    const sources = { src: { connection: "hr", query: `SELECT ${write}() AS id FROM dual` } };
    scratch.project(sources, idsOf(sources));
    expect((await scratch.report("check")).error.message).toMatch(/read.only/i);
  });

  test("sessions share one SCN, and lose no null, fractional or outlying key", async ({
    scratch,
  }) => {
    const keys = ["NULL", "NULL", "-1e30", "-0.5", "0", "0", "7.25", "1e30", "9007199254740993"];
    const uneven = await created(
      "id NUMBER, k NUMBER",
      keys.map((key, id) => `${id}, ${key}`),
    );
    const keyed = await created(
      "id NUMBER PRIMARY KEY",
      Array.from({ length: 40 }, (_, id) => id),
    );
    const sources = {
      uneven: { connection: "hr", table: uneven, parallel: 3, splitBy: "k" },
      keyed: { connection: "hr", table: keyed, parallel: 2 },
      alone: { connection: "plain", table: keyed, parallel: 2 },
    };
    const sent = [];
    let inserted;
    using proxy = await proxyTo(TEST_ORACLE_WITH_SCN, {
      async toServer(chunk) {
        sent.push(...(chunk.toString().match(/AS OF SCN \d+ WHERE "\w+" \S+/g) ?? []));
        if (sent.length > 0)
          await (inserted ??= inOracle([`INSERT INTO ${uneven} VALUES (99, 1)`]));
      },
    });
    const tables = { ...idsOf(sources), keyed: table("keyed", ["id"], { id: "int" }) };
    scratch.project(sources, tables, { ...withScn(proxy.address), plain: withScn(TEST_ORACLE).hr });
    const report = await scratch.report("check", { WIDEROW_SECRET_PLAIN: PASSWORD });
    expect(Object.values(report.tables).map(({ ledger }) => [ledger.read, ledger.stored])).toEqual([
      [9, 9],
      [40, 40],
      [40, 40],
    ]);
    expect(sent.length).toBeGreaterThan(15);
    expect(new Set(sent.map((text) => /\d+/.exec(text)[0])).size).toBe(1);
    expect(report.notices).toContainEqual(expect.stringContaining("is read by one session"));
  });

  test("ORA-01555 in one session fails the run, and nothing is written", async ({
    scratch,
    ring,
  }) => {
    const name = await created(
      "id NUMBER PRIMARY KEY",
      [1, 50, 100],
      `${unique("T").toUpperCase()}_TOO_OLD`,
    );
    const sources = { src: { connection: "hr", table: name, parallel: 2 } };
    scratch.project(sources, idsOf(sources), withScn());
    expect(await scratch.report("migrate")).toMatchObject({
      exit: 1,
      status: "failed",
      error: {
        message: expect.stringContaining("ORA-01555"),
        hint: expect.stringContaining("UNDO_RETENTION"),
      },
    });
    expect(await ring.hasKeyspace(scratch.keyspace)).toBe(false);
  });

  test("a JDBC URL, a SID, an alias and a wallet each reach the database", async ({ scratch }) => {
    const name = await created("id NUMBER", ["1"]);
    const pem = certificates(scratch.folder);
    using front = await tlsFront(TEST_ORACLE, pem);
    const folder = join(scratch.folder, "wallet");
    mkdirSync(folder);
    writeFileSync(join(folder, "ewallet.pem"), pem.lockedKey("sesame") + pem.cert + pem.ca);
    const [address] = TEST_ORACLE.split("/");
    const descriptor = (protocol, host, port) =>
      `(DESCRIPTION=(ADDRESS=(PROTOCOL=${protocol})(HOST=${host})(PORT=${port}))(CONNECT_DATA=(SERVICE_NAME=orcl)))`;
    writeFileSync(
      join(folder, "tnsnames.ora"),
      `plain = ${descriptor("TCP", ...address.split(":"))}\nsafe = ${descriptor("TCPS", "localhost", front.port)}\n`,
    );
    const settings = {
      jdbc: { connect: `jdbc:oracle:thin:@//${TEST_ORACLE}` },
      sid: { connect: `jdbc:oracle:thin:@${address}:orcl` },
      alias: { connect: "PLAIN", configDir: "wallet" },
      safe: { connect: "safe", wallet: "wallet" },
    };
    const each = (make) => Object.fromEntries(Object.keys(settings).map(make));
    const sources = each((one) => [one, { connection: one, table: name }]);
    scratch.project(
      sources,
      idsOf(sources),
      each((one) => [one, { kind: "oracle", user: "hr", ...settings[one] }]),
    );
    const env = each((one) => [`WIDEROW_SECRET_${one.toUpperCase()}`, PASSWORD]);
    const report = await scratch.report("check", { ...env, WIDEROW_SECRET_SAFE_WALLET: "sesame" });
    expect(report.error).toBeUndefined();
    expect(Object.values(report.sources).map(({ read }) => read)).toEqual([1, 1, 1, 1]);
    expect((await scratch.report("check", env)).error.hint).toContain("WIDEROW_SECRET_SAFE_WALLET");
  });

  test("a folder without an Oracle Client is named", async ({ scratch }) => {
    const sources = { src: { connection: "hr", table: "HR.ANY" } };
    scratch.project(sources, idsOf(sources));
    const { error } = await scratch.report("check", { WIDEROW_ORACLE_CLIENT: scratch.folder });
    expect(error.message).toContain(
      `The Oracle Client in ${scratch.folder} cannot be loaded: DPI-1047`,
    );
  });
});
