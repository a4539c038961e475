import { expect, test } from "vitest";
import { shaped } from "../testing/harness";

const src = "k,price,qty\na,0.1,1\na,0.2,2\nb,1.01,3\nb,1.02,\n,5,1";

test("rows are grouped by the columns that do not aggregate, with exact sums", async () => {
  const columns = {
    k: "text",
    rows: "int count(*)",
    value: "decimal sum(price * qty)",
    mean: "decimal avg(price)",
    middle: "decimal median(price)",
    dear: "int count(*) FILTER (WHERE price > 0.15)",
    prices: "text string_agg(price, '+' ORDER BY price DESC)",
    label: "text k || max(qty)",
  };
  const { rows, ledger } = await shaped({ src }, { columns });
  expect(rows).toEqual([
    ["a", "2", "0.5", "0.15", "0.15", "1", "0.2+0.1", "a2"],
    ["b", "2", "3.03", "1.015", "1.015", "2", "1.02+1.01", "b3"],
  ]);
  expect(ledger).toMatchObject({ read: 5, grouped: 2, rejected: 1, stored: 2 });
});

test("an average that does not end is a finding, unless it is rounded or a float", async () => {
  const run = (mean) => shaped({ src: "k,v\n1,1\n1,1\n1,2" }, { columns: { k: "int", mean } });
  expect((await run("decimal avg(v)")).counts).toEqual({ "lost-precision": 1 });
  expect(await run("decimal round(avg(v), 2)")).toMatchObject({
    findings: [],
    rows: [["1", "1.33"]],
  });
  expect(await run("double avg(v)")).toMatchObject({ findings: [], rows: [["1", String(4 / 3)]] });
});

test("a row that cannot be computed is rejected, and its group goes on", async () => {
  const { rows, ledger, rejects } = await shaped(
    { src: "k,v\n1,2\n1,0\n1,4" },
    { columns: { k: "int", s: "decimal sum(1 / v)" } },
  );
  expect(rows).toEqual([["1", "0.75"]]);
  expect(ledger).toMatchObject({ read: 3, rejected: 1, grouped: 1, stored: 1 });
  expect(rejects).toMatchObject([{ sources: { src: { line: 3 } } }]);
});

test("a sum past its type rejects the group, by its key", async () => {
  const { ledger, rejects } = await shaped(
    { src: "k,v\n1,100\n1,100\n2,1" },
    { columns: { k: "int", s: "tinyint sum(v)" } },
  );
  expect(ledger).toMatchObject({ grouped: 1, rejected: 1, stored: 1 });
  expect(rejects).toMatchObject([{ key: { k: "1" }, reason: 's: "200" does not fit tinyint' }]);
});

test("floats and first() give one result in whatever order rows come", async () => {
  const lines = ["1,1e16", "1,1", "1,-1e16", "1,1"];
  const table = { columns: { k: "int", s: "double sum(v)", f: "double first(v)" } };
  const sources = { src: { columns: [{ name: "v", type: "double" }] } };
  const run = async (order) =>
    (await shaped({ src: ["k,v", ...order].join("\n") }, table, sources)).rows;
  const rows = await run(lines);
  expect(rows[0][2]).toBe("-10000000000000000");
  expect(await run([lines[0], lines[2], lines[1], lines[3]])).toEqual(rows);
});

test("versions 1.1 and 1.10 are two groups of text, and one of a number", async () => {
  const run = async (k) =>
    (await shaped({ src: "k\n1.1\n1.10" }, { columns: { k, n: "int count(*)" } })).rows;
  expect(await run("text")).toEqual([
    ["1.1", "1"],
    ["1.10", "1"],
  ]);
  expect(await run("decimal")).toEqual([["1.1", "2"]]);
});

test("the greatest of numbers past 38 digits is found by value", async () => {
  const wide = `1${"0".repeat(40)}`;
  const { rows } = await shaped(
    { src: `v\n9\n${wide}` },
    { columns: { k: "text 'all'", most: "varint max(v)" } },
  );
  expect(rows).toEqual([["all", wide]]);
});

test("no rows make no group", async () => {
  const { ledger } = await shaped(
    { src: "v\n" },
    { columns: { n: "int count(*)", s: "decimal sum(v)", a: "double avg(v)" } },
  );
  expect(ledger).toMatchObject({ read: 0, stored: 0 });
});

test("a join that repeats rows must be accepted only where it inflates an aggregate", async () => {
  const files = { src: "id,total\n1,10", lines: "id,qty\n1,2\n1,3\n2,4" };
  const joins = [{ source: "lines", kind: "left", on: [["src.id", "lines.id"]] }];
  const run = (sum) => shaped(files, { columns: { id: "int src.id", sum }, joins });
  const inflated = await run("int sum(total)");
  expect(inflated.status).toBe("blocked");
  expect(inflated.findings.at(-1).message).toContain("more than once in sum");
  expect(await run("int sum(qty)")).toMatchObject({
    status: "checked",
    counts: { unused: 1, "fan-out": 1 },
  });
  expect((await run("int max(total)")).status).toBe("checked");
  for (const sum of [
    "sum(total) FILTER (WHERE qty > 0)",
    "sum(CASE WHEN qty > 0 THEN total END)",
  ]) {
    expect((await run(`int ${sum}`)).status, sum).toBe("blocked");
  }
});
