import { expect } from "vitest";
import { test } from "../testing/fixtures";
import { proxyTo } from "../testing/proxy";
import { TEST_CASSANDRA, nest, table } from "../testing/scratch";

const ON = ["dept.id", "emp.dept"];
const staffOf = (scratch) => ({
  dept: scratch.file("dept.csv", "id,name\n1,Board\n2,Archive"),
  emp: scratch.file("emp.csv", "dept,no,last,hired\n1,9,b,2004-01-01\n1,7,a,2003-06-17"),
});
const PERSON = { no: "int", last: "text", hired: "date" };

test("a department holds its employees, and an empty list leaves no tombstone", async ({
  scratch,
  ring,
}) => {
  const orderBy = [{ value: "hired", order: "desc" }];
  const staff = nest("emp", ON, PERSON, { typeName: "Employee", orderBy });
  const none = nest("emp", ON, { no: "int" }, { where: "no < 0", frozen: false });
  scratch.project(staffOf(scratch), { t: table("dept", ["id"], { id: "int", staff, none }) });
  await scratch.migrated();
  const name = `${scratch.keyspace}.t`;
  const expected = [
    { no: 9, last: "b", hired: "2004-01-01" },
    { no: 7, last: "a", hired: "2003-06-17" },
  ];
  const rows = await ring.texts(name, ["id", "staff"]);
  expect(Object.fromEntries(rows.map((row) => [row.id, JSON.parse(row.staff)]))).toEqual({
    1: expected,
    2: null,
  });
  expect(await ring.tombstones(name)).toBe(0);

  const { stdout } = await scratch.cli(["preview", scratch.path, "t", "--json"]);
  expect(JSON.parse(stdout.split("\n")[0]).staff[0]).toEqual({ ...expected[0], no: "9" });

  await ring.rows(`UPDATE ${name} SET staff = [{no: 9}] WHERE id = 1`);
  const report = await scratch.report("verify");
  expect(report.tables.t.differences).toMatchObject([
    {
      kind: "different",
      cells: [{ column: "staff", found: '[{"no":"9","last":null,"hired":null}]' }],
    },
  ]);
});

test("an order holds its lines, and each line its products", async ({ scratch, ring }) => {
  const sources = {
    orders: scratch.file("orders.csv", "id\n1"),
    line: scratch.file("line.csv", "ord,no,kit,price\n1,10,k1,457444.47\n1,2,k2,0.10"),
    product: scratch.file("product.csv", "kit,sku,weight\nk1,nut,1.5\nk1,bolt,20"),
  };
  const products = nest(
    "product",
    ["line.kit", "product.kit"],
    { sku: "text", weight: "decimal" },
    { collection: "set", typeName: "product" },
  );
  const lines = nest(
    "line",
    ["id", "ord"],
    { price: "decimal", products },
    { collection: "map", key: { type: "varint", value: "no" }, typeName: "line", frozen: false },
  );
  scratch.project(sources, {
    t: table("orders", ["id"], { id: "int", lines }, { accept: ["target-not-empty"] }),
  });
  await scratch.migrated();
  await scratch.migrated();
  expect(await ring.texts(`${scratch.keyspace}.t`, ["lines"])).toEqual([
    {
      lines:
        '{"2": {"price": 0.10, "products": []}, "10": {"price": 457444.47, "products": [{"sku": "bolt", "weight": 20}, {"sku": "nut", "weight": 1.5}]}}',
    },
  ]);
});

/** CQL literals, in no order. The quotes are taken off for the file. */
const VALUES = {
  ascii: ["'b'", "'B'", "'ab'"],
  text: ["'😀'", "'ｚ'", "'é'", "'z'"],
  blob: ["0x80", "0x7f00", "0x7f"],
  boolean: ["true", "false"],
  tinyint: ["127", "-128", "0"],
  smallint: ["256", "-1", "1"],
  int: ["2147483647", "-2147483648", "5"],
  bigint: ["9007199254740993", "-9223372036854775808", "0"],
  varint: ["128", "-129", "9", "123456789012345678901234567890123456789012345"],
  decimal: ["10.50", "9.9", "-0.0000123456789123456", "-1", "-1.5", "-1.55", "-10", "0", "10"],
  float: ["NaN", "1.5", "0.0", "-0.0", "-Infinity"],
  double: ["0.1", "-1e300", "0.0", "-0.0", "NaN"],
  date: ["'2016-01-01'", "'1969-12-31'"],
  time: ["'10:00:00.123456789'", "'09:00:00'"],
  timestamp: ["'2024-01-01T08:00:00.001Z'", "'1960-01-01T00:00:00Z'"],
  inet: ["'200.0.0.1'", "'::1'", "'10.0.0.1'"],
  uuid: [
    "f0000000-0000-4000-8000-000000000000",
    "10000000-0000-4000-8000-000000000000",
    "00000000-0001-1000-8000-000000000000",
    "ffffffff-0000-1000-8000-000000000000",
  ],
  timeuuid: [
    "00000000-0001-1000-8000-000000000001",
    "00000000-0001-1000-8000-000000000080",
    "ffffffff-0000-1000-8000-000000000000",
  ],
  duration: ["1mo2d", "3h"],
};

test("a collection of every type is what Cassandra makes of the same literals", async ({
  scratch,
  ring,
}) => {
  const types = Object.keys(VALUES);
  const lines = types.flatMap((type) =>
    VALUES[type].map((v) => `1,${type},${v.replaceAll("'", "")}`),
  );
  const sources = {
    one: scratch.file("one.csv", "id\n1"),
    item: scratch.file("item.csv", ["id,kind,v", ...lines].join("\n")),
  };
  const column = (type) =>
    nest(
      "item",
      ["id", "id"],
      { v: type },
      { where: `kind = '${type}'`, collection: type === "duration" ? "list" : "set" },
    );
  const columns = Object.fromEntries(types.map((type) => [`of_${type}`, column(type)]));
  scratch.project(sources, { t: table("one", ["id"], { id: "int", ...columns }) });
  await scratch.migrated();

  const name = `${scratch.keyspace}.t`;
  const names = Object.keys(columns);
  const literals = types.map((type) =>
    type === "duration" ? `[${VALUES[type]}]` : `{${VALUES[type]}}`,
  );
  await ring.rows(`INSERT INTO ${name} (id, ${names}) VALUES (2, ${literals})`);
  const [ours, theirs] = await ring.texts(name, names);
  expect(ours).toEqual(theirs);
});

test("a list that is not frozen stays [a, b] when it is static, resent or loaded twice", async ({
  scratch,
  ring,
}) => {
  const names = nest("emp", ON, { last: "text" }, { frozen: false });
  const sources = { ...staffOf(scratch), dept: scratch.file("rows.csv", "id,n\n1,1\n1,2") };
  const columns = { id: "int", n: "int", own: names, shared: { ...names, static: true } };
  const tables = { t: table("dept", ["id", "n"], columns, { accept: ["target-not-empty"] }) };
  const BATCH_OPCODE = 0x0d;
  let batches = 0;
  let lost = false;
  using proxy = await proxyTo(TEST_CASSANDRA, {
    toServer(chunk) {
      if (chunk[4] === BATCH_OPCODE) batches++;
    },
    toClient() {
      if (batches === 0 || lost) return undefined;
      lost = true;
      return "cut";
    },
  });
  const lists = async () =>
    (await ring.rows(`SELECT own, shared FROM ${scratch.keyspace}.t`)).flatMap((row) => [
      row.own,
      row.shared,
    ]);

  scratch.project(sources, tables, { ring: { kind: "cassandra", hosts: [proxy.address] } });
  await scratch.migrated();
  expect(batches).toBe(2);
  expect(await lists()).toEqual(Array(4).fill(["a", "b"]));
  await scratch.migrated();
  expect(await lists()).toEqual(Array(4).fill(["a", "b"]));
});

test("an existing type with other fields is named, and nothing is written", async ({
  scratch,
  ring,
}) => {
  await ring.createKeyspace(scratch.keyspace);
  await ring.rows(`CREATE TYPE ${scratch.keyspace}.person (no bigint)`);
  const staff = nest("emp", ON, { no: "int" }, { typeName: "person" });
  scratch.project(staffOf(scratch), { t: table("dept", ["id"], { id: "int", staff }) });
  const { exit, error } = await scratch.report("migrate");
  expect(exit).toBe(2);
  expect(error.message).toContain("its fields are (no bigint), and the project's are (no int)");
});
