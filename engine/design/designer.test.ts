import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { livePreviewSchema } from "../../app/design";
import { scratchDesigner } from "../testing/designer";
import { columns } from "../testing/harness";

const { folder, designer, contextWith } = scratchDesigner();

const sources = {};
function file(name, header, count, line) {
  const lines = Array.from({ length: count }, (_, index) => line(index));
  writeFileSync(join(folder, name), [header, ...lines].join("\n"));
  sources[name] = { connection: "disk", path: name };
}

// The first orders belong to the last customers, so the starts of the two files share nothing.
// Order 5 has no customer, and customers 0 to 999 have no order.
file(
  "orders",
  "id,customer,region",
  8000,
  (n) => `${n},${n === 5 ? 99999 : 4999 - (n >> 1)},${n % 2}`,
);
file("customers", "id,name", 5000, (n) => `${n},name ${n}`);
file("regions", "id,name", 2, (n) => `${n},region ${n}`);

function contextOf({ nested = [], ...table }) {
  const t = { partitionKey: ["id"], ...table, columns: [...columns(table.columns), ...nested] };
  return contextWith(sources, { t });
}

async function preview(table, whole = false) {
  const result = await designer.answer("preview", { table: "t", whole }, contextOf(table));
  const { table: report, ...rest } = livePreviewSchema.parse(result);
  const counts = Object.fromEntries(report.findings.map(({ code, count }) => [code, count]));
  return { ...report, ...rest, counts };
}

const inner = (source, near, far, as = undefined) => ({
  source,
  as,
  kind: "inner",
  on: [[near, far]],
});
const ordersWithNames = {
  from: "orders",
  joins: [inner("customers", "orders.customer", "customers.id")],
  columns: { id: "int orders.id", name: "text customers.name" },
};

test("a sample finds its matches anywhere in the joined source, and calls none of it unused", async () => {
  const { rows, counts, joins, sample } = await preview(ordersWithNames);
  expect(rows[0]).toEqual(["0", "name 4999"]);
  expect(rows).toHaveLength(200);
  expect(counts).toEqual({ unmatched: 1 });
  expect(joins.customers).toMatchObject({ offered: 2000, matched: 1999 });
  expect(sample).toContain("2,000 of the 8,000 rows of orders, matched against all 5,000 rows");
});

test("a whole preview counts on all rows", async () => {
  const { ledger, counts, sample } = await preview(ordersWithNames, true);
  expect(ledger).toMatchObject({ read: 8000, unmatched: 1, stored: 7999 });
  expect(counts).toEqual({ unmatched: 1, unused: 1000 });
  expect(sample).toBeUndefined();
});

test("a small table joined to a large one keeps each of its rows, and says what it left out", async () => {
  const { joins, sample, ledger } = await preview({
    from: "regions",
    joins: [
      inner("orders", "regions.id", "orders.region"),
      inner("customers", "orders.customer", "customers.id"),
    ],
    columns: { id: "int orders.id", name: "text customers.name" },
  });
  expect(joins.orders).toMatchObject({ offered: 2, matched: 2 });
  expect(ledger).toMatchObject({ unmatched: 1, stored: 499 });
  expect(sample).toContain("shows only the first of them");
});

test("a source joined to itself is matched against all its rows", async () => {
  const { rows, counts } = await preview({
    from: "customers",
    joins: [inner("customers", "4999 - customers.id", "mirror.id", "mirror")],
    columns: { id: "int customers.id", name: "text mirror.name" },
  });
  expect([rows[0], counts]).toEqual([["0", "name 4999"], {}]);
});

const ordersOf = (on, more = {}) => ({
  name: "orders",
  nest: {
    source: "orders",
    on: [on],
    collection: "list",
    fields: columns({ id: "int orders.id" }),
    ...more,
  },
});

test("a sampled parent has all its nested children, wherever they are in their source", async () => {
  const { rows, counts, joins } = await preview({
    from: "customers",
    where: "customers.id >= 999",
    columns: { id: "int" },
    nested: [ordersOf(["customers.id", "orders.customer"])],
  });
  expect(rows[1][0]).toBe("1000");
  expect(String(rows[1][1]).match(/\d+/g)).toEqual(["7998", "7999"]);
  expect(joins.orders).toMatchObject({ read: 8000, offered: 1001, matched: 1000 });
  expect(counts).toEqual({});
});

test("a join inside a nest is matched against all its rows", async () => {
  const joins = [inner("customers", "orders.customer", "customers.id")];
  const { counts } = await preview({
    from: "regions",
    columns: { id: "int" },
    nested: [ordersOf(["regions.id", "orders.region"], { joins })],
  });
  expect(counts).toEqual({ unmatched: 1 });
});

test("a second level of nesting keeps a child for each parent, and stays small", async () => {
  file("shops", "id,region", 400, (n) => `${n},${n % 2}`);
  file("sales", "id,shop", 40_000, (n) => `${n},${Math.floor(n / 100)}`);
  const list = (source, on, fields) => ({
    name: source,
    nest: { source, on: [on], collection: "list", fields },
  });
  const sales = list("sales", ["shops.id", "sales.shop"], columns({ id: "int" }));
  const shops = list("shops", ["regions.id", "shops.region"], [...columns({ id: "int" }), sales]);
  const nested = [{ ...shops, nest: { ...shops.nest, typeName: "shop" } }];
  const { joins, sample } = await preview({ from: "regions", columns: { id: "int" }, nested });
  expect(joins.sales).toMatchObject({ offered: 400, matched: 400 });
  expect(sample).toContain("shows only the first of them");
});

test("a join on two columns is matched on both", async () => {
  const on = [
    ["orders.customer", "twin.customer"],
    ["1 - orders.region", "twin.region"],
  ];
  const { rows, counts } = await preview({
    from: "orders",
    joins: [{ source: "orders", as: "twin", kind: "inner", on }],
    columns: { id: "int orders.id", twin: "int twin.id" },
  });
  expect([rows[0], counts]).toEqual([["0", "1"], { unmatched: 2 }]);
});

test("only a preview of all rows calls a joined parent childless", async () => {
  const table = {
    ...ordersWithNames,
    columns: { id: "int customers.id", name: "static text customers.name", item: "int orders.id" },
    clustering: [{ column: "item" }],
    keepParents: true,
  };
  expect((await preview(table)).parentsKept).toBe(0);
  expect((await preview(table, true)).parentsKept).toBe(1000);
});

test("a later preview overtakes an earlier one", async () => {
  const [earlier, later] = await Promise.allSettled([
    preview(ordersWithNames),
    preview(ordersWithNames),
  ]);
  expect(earlier).toMatchObject({ reason: { problem: { code: "interrupted" } } });
  expect(later.status).toBe("fulfilled");
});

test("a source is read once, until it is sampled again", async () => {
  const table = { from: "notes", columns: { id: "int" } };
  file("notes", "id", 1, () => "1");
  expect((await preview(table)).rows).toEqual([["1"]]);
  file("notes", "id", 1, () => "2");
  expect((await preview(table)).rows).toEqual([["1"]]);
  await designer.answer("resample", {}, contextOf(table));
  expect((await preview(table)).rows).toEqual([["2"]]);
});

test("where a joined source is cut off, no row is said to lack a match", async () => {
  file("long", "id", 1_200_010, String);
  file("picks", "id", 2, (n) => ["7", "1200005"][n]);
  const table = {
    from: "picks",
    joins: [inner("long", "picks.id", "long.id")],
    columns: { id: "int long.id" },
  };
  for (const whole of [false, true]) {
    const { rows, counts, sample } = await preview(table, whole);
    expect([rows, counts]).toEqual([[["7"]], {}]);
    expect(sample).toContain("the first 1,200,000 rows of long");
  }
});

test("all rows of a long source stay while other files are tried out", async () => {
  file("vast", "id", 1_200_010, String);
  const context = contextWith(sources);
  const count = async () =>
    (await designer.answer("runSql", { id: "tab", sql: "SELECT 1 FROM vast" }, context)).total;
  expect(await count()).toBe(1_200_010);
  file("vast", "id", 1, String);
  for (const skipLines of [1, 2, 3]) {
    const from = { ...context.project.sources.customers, skipLines };
    await designer.answer("proposeJoins", { from, to: from }, context);
  }
  expect(await count()).toBe(1_200_010);
});

test("a number that is computed into text is offered its type, and a plain copy is not", async () => {
  const { betterTypes } = await preview({
    from: "regions",
    columns: { id: "text id", half: "text CAST(id AS DOUBLE) / 2", loud: "text upper(name)" },
  });
  expect(betterTypes).toEqual([{ column: "half", type: "double" }]);
});
