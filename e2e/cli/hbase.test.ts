import { describe, expect } from "vitest";
import { test } from "../testing/fixtures";
import { basic, certificates } from "../testing/fronts";
import { ANIMALS, hbaseGateway } from "../testing/hbase";
import { PASSWORD, table } from "../testing/scratch";

const hex = (digits) => Buffer.from(digits, "hex");
const keyOf = (n) => hex(n.toString(16).padStart(8, "0"));
const counted = (count) => ({
  families: ["d"],
  rows: Array.from({ length: count }, (_, n) => [
    keyOf(n),
    { "d:a": `a${n}`, "d:b": `b${n}`, "d:c": `c${n}` },
  ]),
});
const isBatch = (url, { method }) => method === "GET" && url.pathname.includes("/scanner/");

describe("from a stand-in for HBase's gateway", () => {
  test("job 5: the animals, one family for each attribute, behind TLS and a password", async ({
    scratch,
    ring,
  }) => {
    using gateway = await hbaseGateway(
      { animals: ANIMALS },
      {
        secure: certificates(scratch.folder),
        before: (_, { headers }) =>
          headers.authorization === basic("keeper", PASSWORD) ? undefined : { status: 401 },
      },
    );
    const url = `https://${gateway.host}/gateway/zoo/hbase`;
    scratch.project(
      { animals: { connection: "zoo", table: "animals" } },
      { animals: table("animals", ["id"], { id: "int rowkey", name: "text", size: "text" }) },
      {
        zoo: { kind: "hbase", url, user: "keeper", tls: { ca: "ca.pem", serverName: "localhost" } },
      },
    );
    await scratch.migrated({ WIDEROW_SECRET_ZOO: PASSWORD });
    const rows = await ring.rows(`SELECT id, name, size FROM ${scratch.keyspace}.animals`);
    expect(rows.map((row) => row.values()).sort()).toEqual([
      [1, "cat", "small"],
      [3, "elephant", "huge"],
      [5, "whale", null],
    ]);
    expect(gateway.scanners.size).toBe(0);
    const { error } = await scratch.report("check", { WIDEROW_SECRET_ZOO: "wrong" });
    expect(error).toMatchObject({ code: "login", place: "connections.zoo" });
  });

  test("bytes are read as their encodings say, and no odd cell passes in silence", async ({
    scratch,
    ring,
  }) => {
    const usual = Array.from({ length: 1000 }, (_, n) => [keyOf(n + 10), { "d:note": "x" }]);
    const rows = [
      [
        keyOf(1),
        [
          ["d:n", hex("0020000000000001")],
          ["d:raw", hex("0000002a")],
          [hex("743aff00"), hex("3fb999999999999a")],
          ["t:b", hex("4000000000000000")],
        ],
      ],
      [keyOf(2), { "d:n": hex("0000002a") }],
      ...usual,
      [keyOf(5000), { "d:note": hex("0000002a") }],
      [keyOf(5001), { "d:late": "x", "d:listed": "y" }],
    ];
    using gateway = await hbaseGateway({ "lab:odd.v1": { families: ["d", "t"], rows } });
    const cells = {
      rowkey: "int",
      "d:n": "long",
      "d:listed": "text",
      "d:typo": "text",
      "t:*": "double",
    };
    const specs = {
      rowkey: "int",
      "d:n": "bigint",
      "d:raw": "blob",
      "d:note": "text",
      "d:listed": "text",
      "d:typo": "text",
      "t:*": "text",
    };
    scratch.project(
      { src: { connection: "lab", table: "lab:odd.v1", cells } },
      { t: table("src", ["rowkey"], specs, { accept: ["bad-value"] }) },
      { lab: gateway.connection },
    );
    const { tables, notices } = await scratch.migrated();
    expect(tables.t.ledger).toMatchObject({ read: 1004, rejected: 2, stored: 1002 });
    const stored = (key) =>
      ring.texts(`${scratch.keyspace}.t WHERE rowkey = ${key}`, Object.keys(specs));
    expect(await stored(1)).toMatchObject([
      {
        "d:n": "9007199254740993",
        "d:raw": '"0x0000002a"',
        "t:*": JSON.stringify(String.raw`{"b":2,"\\xFF\\x00":0.1}`),
      },
    ]);
    expect(await stored(5001)).toMatchObject([{ "d:listed": '"y"' }]);
    expect(notices).toEqual([
      expect.stringMatching(/"d:raw" is not text.*an int or a float/),
      expect.stringMatching(/1 cell .* first 1,000 rows lack: d:late\./),
      expect.stringMatching(/No row has "d:typo"/),
    ]);
    const reasons = tables.t.findings[0].examples.map(({ reason }) => reason);
    expect(reasons).toEqual([
      expect.stringContaining('"d:n" cannot be read as long: it has 4 bytes, not 8'),
      expect.stringContaining('"d:note" cannot be read as text: it is binary'),
    ]);
  });

  test("a lost answer, an expired scanner and a false end lose and repeat no row", async ({
    scratch,
  }) => {
    // Each strikes the third batch of a new scanner, once the columns have been found.
    const faults = [
      undefined,
      { cutAfter: 50 },
      { status: 404 },
      { status: 410 },
      { status: 503 },
      { status: 204, body: "" },
    ];
    const batches = new Map();
    using gateway = await hbaseGateway(
      { t: counted(3000) },
      {
        after(answer, { pathname }) {
          if (!answer.body?.Row) return undefined;
          batches.set(pathname, (batches.get(pathname) ?? 0) + 1);
          return batches.get(pathname) === 3 ? { ...answer, ...faults.shift() } : undefined;
        },
      },
    );
    const whole = `"d:a" = 'a' || rowkey AND "d:b" = 'b' || rowkey AND "d:c" = 'c' || rowkey`;
    scratch.project(
      { src: { connection: "h", table: "t", cells: { rowkey: "int" } } },
      { t: table("src", ["rowkey"], { rowkey: "int" }, { where: whole }) },
      { h: gateway.connection },
    );
    expect((await scratch.report("check")).tables.t.ledger).toMatchObject({
      read: 3000,
      stored: 3000,
    });
    expect([faults.length, gateway.scanners.size]).toEqual([0, 0]);
  });

  test("a stopped run deletes its scanner", async ({ scratch }) => {
    using gateway = await hbaseGateway(
      { t: counted(10) },
      {
        before: (url, request) =>
          isBatch(url, request) ? new Promise(() => run.child.kill("SIGINT")) : undefined,
      },
    );
    scratch.project(
      { src: { connection: "h", table: "t" } },
      { t: table("src", ["rowkey"], { rowkey: "blob" }) },
      { h: gateway.connection },
    );
    const run = scratch.start(["check", scratch.path, "--json"]);
    expect(JSON.parse((await run.ended).stdout).status).toBe("interrupted");
    expect([gateway.seen.at(-1).method, gateway.scanners.size]).toEqual(["DELETE", 0]);
  });
});
