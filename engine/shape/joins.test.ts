import { expect, test } from "vitest";
import { checkTable, shaped } from "../testing/harness";

const src = "id,dept,boss\n1,10,\n2,10,1\n3,20,1\n4,,2\n5,99,2";
const dept = "id,name\n10,Sales\n20,Press\n30,Maps";
const join = (kind, on = [["src.dept", "dept.id"]]) => ({ source: "dept", kind, on });
const columns = { id: "int src.id", name: "text dept.name" };

test("a left join keeps rows without a match, and reports the unused", async () => {
  const { rows, joins, counts, status } = await shaped(
    { src, dept },
    { columns, joins: [join("left")] },
  );
  expect(rows.map(([, name]) => name)).toEqual(["Sales", "Sales", "Press", null, null]);
  expect(joins.dept).toMatchObject({ read: 3, rejected: 0, unused: 1, offered: 5, matched: 3 });
  expect([status, counts]).toEqual(["checked", { unused: 1 }]);
});

test("an inner join stops for the rows that it drops, and lists them", async () => {
  const joins = [join("inner", [["dept.id", "src.dept"]])];
  const { status, ledger, rejects } = await shaped({ src, dept }, { columns, joins });
  expect(status).toBe("blocked");
  expect(ledger).toMatchObject({ read: 5, unmatched: 2, stored: 3 });
  expect(rejects.map(({ code, sources }) => [code, sources.src.values.id])).toEqual([
    ["unmatched", "4"],
    ["unmatched", "5"],
  ]);
});

test("a source joins itself, and a dropped row takes no part in later joins", async () => {
  const joins = [
    { source: "src", as: "boss", kind: "inner", on: [["src.boss", "boss.id"]] },
    join("inner"),
  ];
  const result = await shaped(
    { src, dept },
    { columns: { ...columns, boss: "int boss.dept" }, joins },
  );
  expect(result.rows).toEqual([
    ["2", "Sales", "10"],
    ["3", "Press", "10"],
  ]);
  const unmatched = result.findings.filter(({ code }) => code === "unmatched");
  expect(unmatched).toMatchObject([
    { source: "boss", count: 1 },
    { source: "dept", count: 2 },
  ]);
  expect(result.joins.dept).toMatchObject({ offered: 4, matched: 2 });
});

test("a join on several columns needs them all, and counts the rows that it adds", async () => {
  const files = { src: "id,a,b\n1,x,1\n2,x,2", dept: "a,b,name\nx,1,p\nx,1,q\nx,1,r\ny,2,s" };
  const joins = [
    join("left", [
      ["src.a", "dept.a"],
      ["src.b", "dept.b"],
    ]),
  ];
  const table = {
    columns: { ...columns, name: "text coalesce(name, '-')" },
    joins,
    clustering: [{ column: "name" }],
  };
  const { rows, ledger, findings, status } = await shaped(files, table);
  expect(rows.map(String)).toEqual(["1,p", "1,q", "1,r", "2,-"]);
  expect(ledger).toMatchObject({ read: 2, multiplied: 2, stored: 4 });
  expect(findings.at(-1)).toMatchObject({
    code: "fan-out",
    count: 2,
    examples: [{ reason: "matches 3 rows of dept" }],
  });
  expect(status).toBe("checked");
});

test("the text 007 matches the number 7, and the report says so", async () => {
  const files = {
    src: "id,dept\n1,007\n2,7.5\n3,seven\n4,8.0",
    dept: "id,name\n7,Spies\n8,Eights",
  };
  const { rows, joins } = await shaped(files, { columns, joins: [join("left")] });
  expect(rows.map(([, name]) => name)).toEqual(["Spies", null, null, "Eights"]);
  expect(joins.dept).toMatchObject({
    matched: 2,
    rules: ["src.dept = dept.id, compared as numbers, so the text 007 matches 7"],
  });
});

test("numbers of any width and scale match by value", async () => {
  const wide = "1".repeat(45);
  const files = {
    src: `id,dept\n1,${wide}\n2,1.50`,
    dept: `id,name\n${wide}.0,wide\n${wide}1,wider\n1.5,narrow`,
  };
  expect((await shaped(files, { columns, joins: [join("left")] })).rows).toEqual([
    ["1", "wide"],
    ["2", "narrow"],
  ]);
});

test("times match as instants, each read in its own source's zone", async () => {
  const files = {
    src: "id,dept\n1,2024-01-01 09:00",
    dept: "id,name\n2024-01-01 00:00,same\n2024-01-01 09:00,later",
  };
  const { rows } = await shaped(
    files,
    { columns, joins: [join("left")] },
    { src: { timeZone: "Asia/Tokyo" } },
  );
  expect(rows).toEqual([["1", "same"]]);
});

test("a malformed row of a joined source is counted and stops the migration", async () => {
  const { status, joins, rejects } = await shaped(
    { src, dept: `${dept}\n99,Too,many` },
    { columns, joins: [join("left")] },
  );
  expect(status).toBe("blocked");
  expect(joins.dept).toMatchObject({ read: 4, rejected: 1, unused: 1 });
  expect(rejects).toMatchObject([
    { code: "bad-value", sources: { dept: { line: 5, values: { record: "99,Too,many" } } } },
  ]);
});

test("a pair must have one side on each side of the join", async () => {
  const { error } = await checkTable(
    { src, dept },
    { columns, joins: [join("left", [["src.id", "src.dept"]])] },
  );
  expect(error).toMatchObject({ code: "expression", place: "tables.t.joins[0].on[0][0]" });
});
