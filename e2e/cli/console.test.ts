import { randomUUID } from "node:crypto";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { placeOfRefusal } from "../../app/console/refusal";
import { proxyTo } from "../testing/proxy";
import { Scratch, TEST_CASSANDRA, TEST_CASSANDRA_HOME } from "../testing/scratch";
import { served } from "../testing/served";
import { cassandraAt } from "../testing/stores";

describe.skipIf(!TEST_CASSANDRA)("the console's calls", () => {
  const scratch = new Scratch();
  const { keyspace } = scratch;
  let ring, studio, proxy;
  /** What the proxy does with a request, and with an answer, that it sees. */
  let meddle = {};

  const request = (cql, settings = {}, more = {}) => ({
    id: randomUUID(),
    cql,
    settings: {
      connection: "ring",
      keyspace,
      consistency: "LOCAL_QUORUM",
      serial: "SERIAL",
      tracing: false,
      ...settings,
    },
    ...more,
  });
  const run = (...args) => studio.call("runCql", request(...args));

  beforeAll(async () => {
    ring = cassandraAt();
    proxy = await proxyTo(TEST_CASSANDRA, {
      toServer: (chunk) => meddle.toServer?.(String(chunk)),
      toClient: (chunk) => meddle.toClient?.(chunk),
    });
    scratch.project({}, {}, { far: { kind: "cassandra", hosts: [proxy.address] } });
    await ring.createKeyspace(keyspace);
    studio = await served(scratch, [scratch.path]);
    await studio.call("start");
    await run("CREATE TABLE t (k int, c int, name text, PRIMARY KEY (k, c))");
    await run("CREATE TABLE hits (k int PRIMARY KEY, n counter)");
  });
  afterAll(async () => {
    await studio.stop();
    proxy.close();
    await ring.client.shutdown();
    scratch.remove();
  });

  test("every type comes back exactly as it was written", async () => {
    const cases = [
      ["ascii", "'a'", "a"],
      ["text", "'\ufeff😀'", "\ufeff😀"],
      ["text", "''", ""],
      ["text", "null", null],
      ["int", "blobAsInt(0x)", "(0 bytes)"],
      ["tinyint", "-128", "-128"],
      ["smallint", "32767", "32767"],
      ["bigint", "9223372036854775807", "9223372036854775807"],
      ["varint", "-123456789012345678901234567890", "-123456789012345678901234567890"],
      ["decimal", "9007199254740993.100", "9007199254740993.100"],
      ["float", "0.1", "0.1"],
      ["double", "NaN", "NaN"],
      ["boolean", "true", "true"],
      ["blob", "0x00ff", "0x00ff"],
      ["inet", "'2001:db8::1'", "2001:db8::1"],
      ["uuid", "f47ac10b-58cc-4372-a567-0e02b2c3d479", "f47ac10b-58cc-4372-a567-0e02b2c3d479"],
      ["timeuuid", "5a1c395e-b41f-11e5-9f22-ba0be0483c18", "5a1c395e-b41f-11e5-9f22-ba0be0483c18"],
      ["date", "'0001-01-01'", "0001-01-01"],
      ["time", "'23:59:59.999999999'", "23:59:59.999999999"],
      ["timestamp", "9223372036854775807", "292278994-08-17T07:12:55.807Z"],
      ["duration", "1y2mo3d4ns", "1y2mo3d4ns"],
      ["list<bigint>", "[9007199254740993]", "[9007199254740993]"],
      ["set<text>", "{'b', 'a'}", '["a","b"]'],
      ["map<int, frozen<list<duration>>>", "{10: [1h], 9: []}", '{"9":[],"10":["1h"]}'],
      ["tuple<int, text, date>", "(1, null, '2024-02-29')", '[1,null,"2024-02-29"]'],
      ["spot", "{x: 1.50}", '{"x":1.50,"Y":null}'],
      ["vector<float, 2>", "[0.1, -2]", "[0.1,-2]"],
      ["vector<text, 2>", "['a', '']", '["a",""]'],
      ["vector<frozen<spot>, 1>", '[{x: 1, "Y": [2]}]', '[{"x":1,"Y":[2]}]'],
      ["vector<frozen<map<date, duration>>, 1>", "[{'2024-02-29': 1d}]", '[{"2024-02-29":"1d"}]'],
      [
        "vector<tuple<tinyint, smallint, varint, inet, blob, timestamp, time, boolean, double>, 1>",
        "[(1, 2, 3, '::1', 0x04, 5, 6, true, 7.5)]",
        '[[1,2,3,"::1","0x04","1970-01-01T00:00:00.005Z","00:00:00.000000006",true,7.5]]',
      ],
      ["list<vector<bigint, 1>>", "[[9007199254740993]]", "[[9007199254740993]]"],
    ];
    const names = cases.map((_, index) => `c${index}`);
    await run('CREATE TYPE spot (x decimal, "Y" vector<int, 1>)');
    const created = await run(
      `CREATE TABLE every (k int PRIMARY KEY, ${cases.map(([type], i) => `c${i} ${type}`)})`,
    );
    expect(created.change).toBe(`Created the table ${keyspace}.every.`);
    expect(
      await run(
        `INSERT INTO every (k, ${names}) VALUES (1, ${cases.map(([, literal]) => literal)})`,
      ),
    ).toMatchObject({ kind: "done" });
    const { columns, rows } = await run(`SELECT ${names} FROM every`);
    expect(columns.map(({ type }, i) => [type, rows[0][i]])).toEqual(
      cases.map(([type, , text]) => [type, text]),
    );

    await run("UPDATE hits SET n = n + 9007199254740993 WHERE k = 0");
    expect(
      await run('SELECT n AS "__proto__", k AS a, n AS a FROM hits WHERE k = 0'),
    ).toMatchObject({
      columns: [
        { name: "__proto__", type: "counter", form: "number" },
        { name: "a" },
        { name: "a" },
      ],
      rows: [["9007199254740993", "0", "9007199254740993"]],
    });
  });

  test("pages follow one another to the last row", async () => {
    const all = Array.from({ length: 700 }, (_, c) => c);
    await run(
      `BEGIN UNLOGGED BATCH ${all.map((c) => `INSERT INTO t (k, c) VALUES (1, ${c});`).join("")} APPLY BATCH`,
    );
    const pages = [];
    do pages.push(await run("SELECT c FROM t WHERE k = 1", {}, { cursor: pages.at(-1)?.next }));
    while (pages.at(-1).next);
    expect(pages.length).toBeGreaterThan(2);
    expect(pages.flatMap(({ rows }) => rows.flat())).toEqual(all.map(String));
  });

  test("a USE reaches no other tab, and a tab whose keyspace has gone still works", async () => {
    const none = { keyspace: undefined };
    expect((await run("USE system", none)).keyspace).toBe("system");
    expect((await run("USE system")).keyspace).toBe("system");
    expect((await run("SELECT key FROM local", none)).message).toContain("No keyspace");
    expect((await run("SELECT key FROM local")).message).toContain("local does not exist");
    expect((await run("SELECT key FROM local", { keyspace: "system" })).rows).toEqual([["local"]]);
    expect((await run("SELECT key FROM system.local", { keyspace: "gone" })).rows).toEqual([
      ["local"],
    ]);
    expect((await run("SELECT key FROM local", { keyspace: "gone" })).hint).toContain("gone");
  });

  test("the consistency is the tab's, a warning is passed on, and a trace is in order", async () => {
    expect((await run("SELECT * FROM t WHERE k = 2", { consistency: "THREE" })).message).toMatch(
      /THREE/,
    );
    const { warnings, trace } = await run("SELECT count(*) FROM hits", { tracing: true });
    expect(warnings).toEqual(["Aggregation query used without partition key"]);
    const { steps, micros } = await studio.call("cqlTrace", { connection: "ring", id: trace });
    expect(steps[0]).toMatchObject({ activity: "Parsing SELECT count(*) FROM hits", from: 0 });
    expect(steps.slice(1).map(({ from }) => from)).toEqual(steps.slice(0, -1).map(({ to }) => to));
    expect(micros).toBeGreaterThan(steps[0].to);
  });

  test("the schema has each key in its order, and knows the indexes", async () => {
    await run(
      'CREATE TABLE s (z int, y int, x int, "M" map<int, int>, PRIMARY KEY ((z, y), x)) WITH CLUSTERING ORDER BY (x DESC)',
    );
    await run('CREATE INDEX ON s (KEYS("M"))');
    const { tables } = await studio.call("cqlCatalog", { connection: "ring" });
    expect(
      tables.find((table) => table.keyspace === keyspace && table.name === "s").columns,
    ).toMatchObject([
      { name: "z", role: "partition" },
      { name: "y", role: "partition", indexed: false },
      { name: "x", role: "clustering", descending: true },
      { name: "M", type: "map<int, int>", indexed: true },
    ]);
    expect((await studio.problem("cqlCatalog", { connection: "disk" })).message).toContain(
      "no Cassandra connection",
    );
  });

  test.each([
    "SELECT name,\n  c FROM t\n  «WERE» k = 1;",
    "SELECT * FROM t WHERE name = '😀😀' «OR» k = 1;",
    "SELECT * FROM t WHERE k «=»",
    "SELECT name, «nope» FROM t;",
    'SELECT name, «"No pe"» FROM t;',
    "SELECT * FROM «nope»;",
    "SELECT * FROM «nope».t;",
    "SELECT «nope»(k) FROM t;",
    "SELECT * FROM t «WHERE name = 'a'»;",
    "INSERT INTO t (k, c, name) VALUES (1, «'two'», 'b');",
    "INSERT INTO t (k, c, «nope») VALUES (1, 2, 3);",
    "DELETE name, «c» FROM t WHERE k = 1 AND c = 1;",
    "DELETE name FROM t WHERE k = 1 AND c = 1 AND «nope» = 1;",
    "UPDATE t SET name = 'k', «k» = 2 WHERE k = 1 AND c = 1;",
    "UPDATE t SET name = 'a' «WHERE c = 1»;",
    "CREATE TABLE «t» (k int PRIMARY KEY);",
    "CREATE TABLE u (k int PRIMARY KEY, a «nope»);",
    "CREATE TABLE u (k int PRIMARY KEY) WITH «nope» = 1;",
    "DROP TABLE «nope»;",
    "USE «nope»;",
  ])("the server's error is placed as in %j", async (marked) => {
    const cql = marked.replace(/[«»]/g, "");
    const { message } = await run(cql);
    const { start, end } = placeOfRefusal(cql, message);
    expect(`${cql.slice(0, start)}«${cql.slice(start, end)}»${cql.slice(end)}`, message).toBe(
      marked,
    );
  });

  const count = async (k) =>
    String((await ring.rows(`SELECT n FROM ${keyspace}.hits WHERE k = ${k}`))[0]?.n);
  const far = { connection: "far" };

  test("a statement whose answer is lost is not sent again, and the next one connects anew", async () => {
    await run("SELECT * FROM hits", far);
    let sent = 0;
    meddle = {
      toServer: (text) => void (sent += Number(text.includes("n + 1"))),
      // A result of the kind "void" ends in these bytes, and the driver's own traffic has none.
      toClient: (chunk) => chunk.toString("hex").endsWith("080000000400000001") && "cut",
    };
    const problem = await studio.problem(
      "runCql",
      request("UPDATE hits SET n = n + 1 WHERE k = 1", far),
    );
    expect(problem).toMatchObject({
      code: "unreachable",
      hint: expect.stringContaining("not sent again"),
    });
    expect((await run("SELECT n FROM hits WHERE k = 1", far)).rows).toEqual([["1"]]);
    expect(sent).toBe(1);
  });

  test("a cancel ends the wait, and says whether the statement was sent", async () => {
    const early = request("UPDATE hits SET n = n + 1 WHERE k = 2", far);
    await studio.call("cancelCql", { id: early.id });
    expect((await studio.problem("runCql", early)).message).toContain(
      "before the statement was sent",
    );
    expect(await count(2)).toBe("undefined");

    const late = request("UPDATE hits SET n = n + 1 WHERE k = 3", far);
    const hold = () => studio.call("cancelCql", { id: late.id }).then(() => new Promise(() => {}));
    meddle = { toServer: (text) => text.includes("k = 3") && hold() };
    expect((await studio.problem("runCql", late)).hint).toContain("may still take effect");
    expect((await run("SELECT n FROM hits WHERE k = 2", far)).rows).toEqual([]);
  });

  test("the local Cassandra is reached like any other", async () => {
    const own = new Scratch();
    own.project({}, {}, { here: { kind: "local" } });
    const local = await served(own, [own.path], { WIDEROW_HOME: TEST_CASSANDRA_HOME });
    await local.call("start");
    const asked = request("SELECT cluster_name FROM system.local", { connection: "here" });
    const answer = await local.call("runCql", asked).finally(local.stop);
    own.remove();
    expect(answer.rows).toEqual([["Widerow local"]]);
  });

  test("tabs and history are kept for the project, and no password with them", async () => {
    const secret = "CREATE ROLE r WITH PASSWORD = 'hunter2';";
    const tab = {
      id: "a",
      kind: "cql",
      title: "A",
      text: `USE a;\n${secret}`,
      settings: request("").settings,
    };
    const past = (text) => ({
      kind: "cql",
      text,
      at: "2026-01-01T00:00:00Z",
      where: "ring",
      failed: false,
    });
    const { path } = scratch;
    await studio.call("saveConsole", {
      path,
      kept: { tabs: [tab], history: [past(secret), past("USE a;")] },
    });
    expect(await studio.call("loadConsole", { path })).toEqual({
      tabs: [{ ...tab, text: "USE a;\n/* A statement with a password was not kept. */" }],
      history: [past("USE a;")],
    });
    expect(await studio.call("loadConsole", { path: "another" })).toEqual({
      tabs: [],
      history: [],
    });
    expect(scratch.kept()).not.toContain("hunter2");
  });
});
