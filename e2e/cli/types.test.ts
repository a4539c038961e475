import { expect } from "vitest";
import { test } from "../testing/fixtures";
import { table } from "../testing/scratch";

/** For each type, CQL literals at its edges. Cassandra's own parser is the reference for them. */
const EDGES = {
  ascii: ["''", "'~ \x7f'", "'a'"],
  bigint: ["-9223372036854775808", "9223372036854775807", "0"],
  blob: ["0x", "0x00ff", "0x80"],
  boolean: ["true", "false", "true"],
  date: ["'0001-01-01'", "'9999-12-31'", "'1969-12-31'"],
  decimal: [
    "-0.000000000000000000000000000000000000000001",
    "12345678901234567890123456789012345678901234567890.50",
    "0.00",
  ],
  double: ["4.9e-324", "1.7976931348623157e308", "NaN"],
  duration: ["-1y2mo3d4h5m6s7ms8us9ns", "2147483647d9223372036854775807ns", "0s"],
  float: ["1.17549435e-38", "3.4028235e38", "-Infinity"],
  inet: ["'0.0.0.0'", "'2001:db8::ff00:42:8329'", "'255.255.255.255'"],
  int: ["-2147483648", "2147483647", "-1"],
  smallint: ["-32768", "32767", "-1"],
  text: ["''", "'\ufeff😀 \"quoted\", \n two lines'", "' '"],
  time: ["'00:00:00'", "'23:59:59.999999999'", "'10:00:00.000000001'"],
  timestamp: ["'1601-01-01T00:00:00Z'", "'9999-12-31T23:59:59.999Z'", "'1969-12-31T23:59:59.999Z'"],
  timeuuid: [
    "c232ab00-9414-11ec-b3c8-9f6bdeced846",
    "00000000-0000-1000-8000-000000000000",
    "ffffffff-ffff-1fff-bfff-ffffffffffff",
  ],
  tinyint: ["-128", "127", "-1"],
  uuid: [
    "00000000-0000-0000-0000-000000000000",
    "ffffffff-ffff-ffff-ffff-ffffffffffff",
    "f47ac10b-58cc-4372-a567-0e02b2c3d479",
  ],
  varchar: ["'a'", "'é'", "'null'"],
  varint: ["-128", "128", `-${"9".repeat(70)}`],
};
const TYPES = Object.keys(EDGES);
const NAMES = TYPES.map((type) => `a_${type}`);
const ROWS = [0, 1, 2].map((row) => TYPES.map((type) => EDGES[type][row]));

test("every scalar type has the bytes that Cassandra gives it, from a file and from a table", async ({
  scratch,
  ring,
}) => {
  const { keyspace } = scratch;
  await ring.createKeyspace(keyspace);
  await ring.rows(
    `CREATE TABLE ${keyspace}.wanted (id int PRIMARY KEY, ${TYPES.map((type) => `a_${type} ${type}`)})`,
  );
  for (const [id, row] of ROWS.entries())
    await ring.rows(`INSERT INTO ${keyspace}.wanted (id, ${NAMES}) VALUES (${id}, ${row})`);
  await ring.rows(`INSERT INTO ${keyspace}.wanted (id) VALUES (3)`);

  const field = (literal) => `"${literal.replace(/^'|'$/g, "").replaceAll('"', '""')}"`;
  const lines = [
    `id,${NAMES}`,
    ...ROWS.map((row, id) => `${id},${row.map(field)}`),
    `3${",".repeat(TYPES.length)}`,
  ];
  // Cassandra reads these two as the nearest float, and so would we, but as a loss of digits.
  const file = scratch.file(
    "edges.csv",
    lines.join("\n").replace("4.9e-324", "5e-324").replace("1.17549435e-38", "1.1754944e-38"),
  );
  const specs = { id: "int", ...Object.fromEntries(TYPES.map((type) => [`a_${type}`, type])) };
  const declared = { ...file, columns: TYPES.map((type) => ({ name: `a_${type}`, type })) };
  const sources = {
    detected: file,
    declared,
    copied: { connection: "ring", table: `${keyspace}.wanted` },
  };
  scratch.project(
    sources,
    Object.fromEntries(Object.keys(sources).map((name) => [name, table(name, ["id"], specs)])),
  );
  await scratch.migrated({ TZ: "America/Chicago" });

  const asBytes = TYPES.map((type) =>
    type === "blob" ? "a_blob" : `${type}AsBlob(a_${type}) AS a_${type}`,
  );
  const bytesOf = async (name) => {
    const rows = await ring.rows(`SELECT id, ${asBytes} FROM ${keyspace}.${name}`);
    return rows.map((row) =>
      Object.fromEntries(NAMES.map((column) => [column, row[column]?.toString("hex") ?? null])),
    );
  };
  const wanted = await bytesOf("wanted");
  expect(wanted).toHaveLength(4);
  for (const name of Object.keys(sources)) expect(await bytesOf(name), name).toEqual(wanted);
});

test("keys that are empty, equal by value or as large as allowed are stored", async ({
  scratch,
  ring,
}) => {
  const src = scratch.file("keys.csv", 'n,part,c,size\n1.0,"","",1\n1.00,"",x,15000000');
  const specs = { n: "decimal", part: "text", c: "text", big: "blob encode(repeat('x', size))" };
  const longest = {
    k: "text repeat('k', 65535)",
    c: "text repeat(coalesce(nullif(c, ''), 'y'), 65535)",
  };
  scratch.project(
    { src },
    { t: table("src", [["n", "part"], "c"], specs), longest: table("src", ["k", "c"], longest) },
  );
  await scratch.migrated();
  const rows = await ring.rows(
    `SELECT c, big FROM ${scratch.keyspace}.t WHERE n = 1 AND part = ''`,
  );
  expect(rows.map(({ c, big }) => [c, big.length])).toEqual([
    ["", 1],
    ["x", 15_000_000],
  ]);
  expect(await ring.rows(`SELECT c FROM ${scratch.keyspace}.longest`)).toHaveLength(2);
});

test("a source column of a type that cannot be read is refused only when it is used", async ({
  scratch,
  ring,
}) => {
  const { keyspace } = scratch;
  await ring.createKeyspace(keyspace);
  await ring.rows(
    `CREATE TABLE ${keyspace}."Odd" (id int PRIMARY KEY, n int, tags 'LexicalUUIDType')`,
  );
  await ring.rows(`INSERT INTO ${keyspace}."Odd" (id, n) VALUES (1, blobAsInt(0x))`);
  const run = (specs) => {
    scratch.project(
      { src: { connection: "ring", table: `${keyspace}."Odd"` } },
      { t: table("src", ["id"], { id: "int", ...specs }) },
    );
    return scratch.report("check");
  };
  expect(await run({ tags: "text" })).toMatchObject({
    exit: 2,
    error: { message: expect.stringContaining("LexicalUUIDType") },
  });
  expect((await run({ n: "int" })).tables.t.findings).toMatchObject([
    { code: "bad-value", count: 1 },
  ]);
});
