import { describe, expect } from "vitest";
import { test } from "../testing/fixtures";
import { TEST_ORACLE, table, unique } from "../testing/scratch";
import { inOracle } from "../testing/stores";

/**
 * Migrates one table for each `[where, ids, rows read]`, each from a source of its own. Fewer rows
 * are read than the source holds only where the condition is pushed down.
 */
async function expectFiltered(scratch, ring, source, cases) {
  const each = (make) => Object.fromEntries(cases.map(([where], n) => [`t${n}`, make(where, n)]));
  scratch.project(
    each(() => source),
    each((where, n) => table(`t${n}`, ["id"], { id: "int" }, { where })),
  );
  const { tables } = await scratch.migrated();
  const outcomes = [];
  for (const [n, [where]] of cases.entries()) {
    const rows = await ring.rows(`SELECT id FROM ${scratch.keyspace}.t${n}`);
    outcomes.push([where, rows.map(({ id }) => id).sort(), tables[`t${n}`].ledger.read]);
  }
  expect(outcomes).toEqual(cases);
}

async function inCassandra(ring, definition, rows) {
  const keyspace = unique("from");
  await ring.createKeyspace(keyspace);
  await ring.rows(`CREATE TABLE ${keyspace}.t (${definition})`);
  for (const row of rows)
    await ring.rows(`INSERT INTO ${keyspace}.t JSON ?`, [JSON.stringify(row)]);
  return { connection: "ring", table: `${keyspace}.t` };
}

const explained = async (scratch) =>
  JSON.parse((await scratch.cli(["explain", scratch.path, "--json"])).stdout).sources;

test("the plan pushes = and IN on a partition key, and says why not a range", async ({
  scratch,
  ring,
}) => {
  const animals = await inCassandra(ring, "id int PRIMARY KEY, name text, size text", []);
  const filtered = (from, where) => table(from, ["id"], { id: "int", name: "text" }, { where });
  scratch.project(
    { one: animals, two: animals, range: animals },
    {
      one: filtered("one", "id = 3"),
      two: filtered("two", "id IN (3, 5) AND lower(name) LIKE 'c%'"),
      range: filtered("range", "id > 3"),
    },
  );
  const { exit, stdout } = await scratch.cli(["explain", scratch.path]);
  const from = `FROM "${animals.table.replace(".", '"."')}"`;
  expect(exit).toBe(0);
  expect(stdout.split("\n")).toEqual([
    "one (ring), for one",
    `  Asks for     SELECT "id", "name" ${from} WHERE "id" = 3`,
    "  Columns      id, name",
    "  Not used     size",
    "  Pushed down  one.id = 3",
    "",
    "two (ring), for two",
    `  Asks for     SELECT "id", "name" ${from} WHERE "id" IN (3, 5)`,
    "  Columns      id, name",
    "  Not used     size",
    "  Pushed down  two.id IN (3, 5)",
    "  Not pushed   lower(two.name) LIKE 'c%': it does not compare one column with constants",
    "",
    "range (ring), for range",
    `  Asks for     SELECT "id", "name" ${from} WHERE token("id") > ? AND token("id") <= ?`,
    "  Columns      id, name",
    "  Not used     size",
    expect.stringMatching(/^ {2}Not pushed {3}range.id > 3: .*range on the partition key/),
    "",
  ]);
});

test("only a condition that every user of a source shares is pushed", async ({ scratch, ring }) => {
  const source = await inCassandra(ring, "id int PRIMARY KEY", []);
  const filtered = (from, where, more) =>
    table(from, ["id"], { id: `int ${from}.id` }, { where, ...more });
  const joins = [{ source: "joined", kind: "inner", on: [["own.id", "joined.id"]] }];
  scratch.project(
    { shared: source, split: source, own: source, joined: source },
    {
      a: filtered("shared", "id = 1"),
      b: filtered("shared", "1 = id"),
      c: filtered("split", "id = 1"),
      d: filtered("split", "id = 2"),
      e: filtered("own", "own.id = 1 AND joined.id = 1", { joins }),
    },
  );
  const fates = Object.values(await explained(scratch)).flatMap(({ filters }) => filters);
  expect(fates.map(({ table, pushed, reason }) => [table, pushed || reason])).toEqual([
    ["a", true],
    ["b", true],
    ["c", "d reads the source without this condition"],
    ["d", "c reads the source without this condition"],
    ["e", true],
    ["e", expect.stringContaining("joins the source")],
  ]);
});

test("what is pushed to Cassandra changes no result", async ({ scratch, ring }) => {
  const source = await inCassandra(
    ring,
    "shop text, day date, id int, price decimal, PRIMARY KEY ((shop, day), id)",
    [
      { shop: "O'Neil", day: "2024-01-01", id: 1, price: "1.0" },
      { shop: "O'Neil", day: "2024-01-01", id: 2, price: "1.00" },
      { shop: "O'Neil", day: "2024-01-01", id: 3 },
      { shop: "O'Neil", day: "2024-01-02", id: 4, price: "2" },
      { shop: "", day: "2024-01-01", id: 5, price: "2" },
    ],
  );
  const first = "shop = 'O''Neil' AND day = DATE '2024-01-01'";
  await expectFiltered(scratch, ring, source, [
    [first, [1, 2, 3], 3],
    [`${first} AND id BETWEEN 2 AND 9 AND price = 1`, [2], 2],
    [`${first} AND id > 1.5 AND id < 99999999999`, [2, 3], 3],
    ["shop IN ('O''Neil', 'O''Neil') AND day IN ('2024-01-02', '2024-01-03')", [4], 1],
    ["shop = 'O''Neil' AND id = 4", [4], 5],
    ["shop = '' AND day = '2024-01-01'", [5], 5],
  ]);
});

describe.skipIf(!TEST_ORACLE)("from Oracle", () => {
  test("what is pushed changes no result, and is in the report", async ({ scratch, ring }) => {
    const name = unique("T").toUpperCase();
    const rows = [
      "1, 9007199254740993, 'it''s', 'AB', DATE '2016-01-01'",
      "2, 9007199254740992, 'Zoë', 'ABC', TIMESTAMP '2016-01-01 12:00:00'",
      "3, NULL, NULL, NULL, NULL",
      "4, -0.5, 'a', 'AB', DATE '0001-01-01'",
    ];
    await inOracle([
      `CREATE TABLE ${name} (id NUMBER, n NUMBER, s VARCHAR2(9), c CHAR(4), d DATE)`,
      ...rows.map((row) => `INSERT INTO ${name} VALUES (${row})`),
    ]);
    const source = { connection: "hr", table: `HR.${name}`, timeZone: "America/Chicago" };
    await expectFiltered(scratch, ring, source, [
      ["n = 9007199254740993", [1], 1],
      ["-0.5 >= n", [4], 1],
      ["n IS NULL", [3], 1],
      ["s IN ('it''s', ''') OR 1=1 --')", [1], 1],
      ["s = 'Zoë'", [2], 4],
      ["s < 'a'", [2], 4],
      ["c = 'AB '", [1, 4], 2],
      ["d > DATE '2016-01-01'", [2], 1],
      ["d <= '2016-01-01 12:00:00' AND d > '1000-01-01'", [1, 2], 3],
      ["d = '2016-01-01 06:00:00Z'", [1], 4],
      ["n = 1 OR s = 'a'", [4], 4],
    ]);
    const { sources, notices } = await scratch.report("check");
    expect(sources.t2).toMatchObject({ read: 1, pushed: ["t2.N IS NULL"] });
    expect(notices).toContainEqual(expect.stringMatching(/^t2: .*t2.N IS NULL/));
  });
});
