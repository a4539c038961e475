import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { binWidth, suggestChart } from "../../app/sql/chart";
import { scratchDesigner } from "../testing/designer";

const { folder, designer, contextWith } = scratchDesigner();

const files = {
  orders:
    "id,shop,total,at\n9007199254740993,1,0.10,2024-01-01 10:00:00+02\n2,1,0.20,\n3,2,0.30,\n",
  shops: 'id,Shop Name\n1,"=1+1"\n2,\n3,""\n',
  events: "body,raw\n0x7b2261223a317d,0xff\n",
  torn: "n,day\n1,2024-01-01\nx,2024-01-02\n3,4,5\n",
};
for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
const source = (path, more) => [path, { connection: "disk", path, ...more }];
const context = contextWith(
  Object.fromEntries([
    source("orders"),
    source("shops"),
    source("events", { columns: ["body", "raw"].map((name) => ({ name, type: "blob" })) }),
    source("torn", { header: true, columns: [{ name: "n", type: "int" }] }),
  ]),
);
const call = (name, input) => designer.answer(name, { id: "tab", ...input }, context);

async function run(sql) {
  const result = await call("runSql", { sql });
  return { ...result, rows: await call("sqlRows", { offset: 0, count: 100 }) };
}

test("a join across sources gives exact values in the order asked for", async () => {
  const { columns, rows } = await run(
    `SELECT o.id, s.id, "Shop Name", NVL(total, 0) AS total, o.at FROM shops s, orders o
     WHERE s.id = o.shop (+) ORDER BY o.id DESC NULLS LAST;`,
  );
  expect(columns.map(({ name, scale }) => `${name} ${scale}`)).toEqual([
    "id number",
    "id number",
    "Shop Name label",
    "total number",
    "at time",
  ]);
  expect(rows).toEqual([
    ["9007199254740993", "1", "=1+1", "0.1", "2024-01-01 08:00:00Z"],
    ["3", "2", null, "0.3", null],
    ["2", "1", "=1+1", "0.2", null],
    [null, "3", "", "0.0", null],
  ]);
});

test("bytes that all hold JSON are text, so that their fields can be reached", async () => {
  expect((await run("SELECT body->>'a', raw FROM events")).rows).toEqual([["1", "0xff"]]);
});

test("TRY around a COALESCE that fails for half the rows keeps the others", async () => {
  const value = "coalesce(CASE WHEN n % 2 = 0 THEN n END, CAST('x' || n AS BIGINT))";
  const { rows } = await run(`SELECT sum(try(${value})) FROM range(6000) AS t(n)`);
  expect(rows).toEqual([[String(2999 * 3000)]]);
});

test("a result is paged from any place, and is gone once closed", async () => {
  expect((await call("runSql", { sql: "FROM range(300000) ORDER BY 1 DESC" })).total).toBe(300_000);
  expect(await call("sqlRows", { offset: 299_998, count: 5 })).toEqual([["1"], ["0"]]);
  await call("closeSql", {});
  await expect(call("sqlRows", { offset: 0, count: 1 })).rejects.toThrow("no longer held");
});

test("closing cancels a query that still runs", async () => {
  const endless = call("runSql", { sql: "SELECT max(hash(range)) FROM range(1000000000000)" });
  const ended = expect(endless).rejects.toThrow("cancelled");
  await call("closeSql", {});
  await ended;
});

test("what cannot be read is named beside the result", async () => {
  const { rows, notices } = await run("SELECT n FROM torn");
  expect(rows).toEqual([["1"], [null]]);
  expect(notices).toEqual([
    "torn: left out 1 record that cannot be read.",
    'torn: null stands for 1 unreadable value, as in n: "x" cannot be read as int.',
  ]);
});

test.for([
  ["DELETE FROM orders", "Only one SELECT"],
  ["DESCRIBE orders", "Only one SELECT"],
  ["SELECT 1; SELECT 2", /one (SELECT|statement|query)/i],
  ["SELECT * FROM oders", "no source oders"],
  ["SELECT * FROM orders WHERE id = :id", "values for :id"],
  ["SELECT FROM WHERE", "syntax error"],
  [`SELECT * FROM read_text('${join(folder, "shops")}')`, /disabled/],
])("%s is refused", async ([sql, message]) => {
  await expect(run(sql)).rejects.toThrow(message);
});

test("a histogram counts every row, and puts a value on an edge into the bin that starts there", async () => {
  await run("SELECT range * 0.1 FROM range(40) UNION ALL VALUES (0.3), (NULL)");
  const { points, notices } = await call("sqlChart", { chart: { kind: "histogram", x: 0, y: 0 } });
  expect(points).toHaveLength(40);
  expect(points.filter(({ y }) => y !== 1)).toEqual([{ x: 0.3, end: 0.4, y: 2, series: "" }]);
  expect(notices).toEqual(["1 row without a finite value cannot be drawn."]);
});

test("the bins of large numbers that lie close together hold them between their edges", async () => {
  await run("SELECT 1700000000000000 + range FROM range(3)");
  const { points } = await call("sqlChart", { chart: { kind: "histogram", x: 0, y: 0 } });
  expect(points).toMatchObject([{ x: 1700000000000000, y: 3 }]);
  expect(points[0].end).toBeGreaterThan(1700000000000002);
});

test("a histogram spans more than the largest number", async () => {
  await run("VALUES (-1e308), (1e308)");
  const { points } = await call("sqlChart", { chart: { kind: "histogram", x: 0, y: 0 } });
  expect(points.map(({ x }) => x)).toEqual([-1e308, 1e308]);
});

test("a label that spells no finite number has its bar", async () => {
  await run("VALUES ('Nan', 1), ('Inf', 2), (NULL, 3)");
  const { points, notices } = await call("sqlChart", { chart: { kind: "bar", x: 0, y: 1 } });
  expect([points.map(({ x }) => x), notices]).toEqual([["Nan", "Inf", "null"], []]);
});

test("a line has its times and series, and bars that would hide each other are refused", async () => {
  await run("SELECT DATE '1970-01-02', shop, total FROM orders ORDER BY total");
  const { points } = await call("sqlChart", { chart: { kind: "line", x: 0, y: 2, by: 1 } });
  expect(points.at(-1)).toEqual({ x: 86_400_000, y: 0.3, series: "2" });
  const bars = call("sqlChart", { chart: { kind: "bar", x: 1, y: 2 } });
  await expect(bars).rejects.toThrow("Several rows have the same shop");
});

test("the chart that is offered suits the columns", () => {
  expect(suggestChart(["label"])).toBeUndefined();
  expect(suggestChart(["number"])).toMatchObject({ kind: "histogram", y: 0 });
  expect(suggestChart(["label", "number"])).toEqual({ kind: "bar", x: 0, y: 1 });
  expect(suggestChart(["label", "time", "number"])).toEqual({ kind: "line", x: 1, y: 2, by: 0 });
  expect(suggestChart(["number", "number", "number"])).toEqual({ kind: "line", x: 1, y: 2, by: 0 });
  expect([binWidth(498, 40, true), binWidth(3, 40, true), binWidth(0, 40, false)]).toEqual([
    20, 1, 1,
  ]);
});
