import { expect, test } from "vitest";
import { checkTable, nest, shaped } from "../testing/harness";

const src = "id,name\n1,Board\n2,Shipping\n3,Archive";
const emp =
  "dept,no,last,pay\n2,10,Ito,2600.25\n1,7,Berg,24000\n2,9,Ito,2500.50\n2,11,Ali,\n8,12,Roe,1";
const ON = ["src.id", "emp.dept"];
const staff = (fields, more = {}) => ({ id: "int", staff: nest("emp", ON, fields, more) });
const cells = ({ rows }) => rows.map((row) => JSON.parse(row[1]));

test("children become an ordered list of a type, with exact numbers", async () => {
  const orderBy = [{ value: "last", order: "desc" }];
  const columns = staff({ no: "int", pay: "decimal" }, { typeName: "person", orderBy });
  const result = await shaped({ src, emp }, { columns });
  expect(cells(result)).toEqual([
    [{ no: "7", pay: "24000" }],
    [
      { no: "9", pay: "2500.50" },
      { no: "10", pay: "2600.25" },
      { no: "11", pay: null },
    ],
    null,
  ]);
  expect(result.ledger).toMatchObject({ read: 3, multiplied: 0, stored: 3 });
  expect(result.joins.emp).toMatchObject({
    read: 5,
    rejected: 0,
    unused: 1,
    offered: 3,
    matched: 2,
  });
  expect(result.findings).toMatchObject([{ code: "unused", source: "emp", column: "staff" }]);
});

test("two nests of one parent do not multiply each other", async () => {
  const columns = {
    ...staff({ no: "int" }),
    names: nest("emp", ON, { last: "text" }, { where: "no > 9" }),
  };
  const { rows, joins } = await shaped({ src, emp }, { columns });
  expect(rows[1]).toEqual(["2", '["9","10","11"]', '["Ali","Ito"]']);
  expect([joins.emp.unused, joins["names.emp"].unused]).toEqual([1, 3]);
});

test("equal entries of a set collide, and stop the run", async () => {
  const columns = staff({ last: "text" }, { collection: "set" });
  const result = await shaped({ src, emp }, { columns });
  expect(result).toMatchObject({ status: "blocked", counts: { "key-collision": 1 } });
  expect(result.findings[0].examples.map(({ sources }) => sources.emp.line)).toEqual([2, 4]);
  expect(cells(result)[1]).toEqual(["Ali", "Ito"]);
});

test.each([
  ["first", [], "10"],
  ["last", [], "9"],
  ["first", [{ value: "pay" }], "9"],
  ["last", [{ value: "pay" }], "10"],
])("of two entries of a map, duplicates keeps the %s by %j", async (keep, orderBy, no) => {
  const key = { type: "text", value: "last" };
  const columns = staff({ no: "int" }, { collection: "map", key, orderBy });
  const result = await shaped({ src, emp }, { columns, duplicates: { keep } });
  expect(result.status).toBe("checked");
  expect(cells(result)[1]).toEqual({ Ali: "11", Ito: no });
  expect(result.rejects).toMatchObject([{ code: "key-collision", column: "staff" }]);
});

test("a bad child is rejected and listed, and its parent is stored without it", async () => {
  const files = { src, emp: "dept,no\n1,7\n1,7.5\n1,\n8,0.5\n1,2,3" };
  const result = await shaped(files, { columns: staff({ no: "int" }) });
  expect(cells(result)[0]).toEqual(["7"]);
  expect(result).toMatchObject({ status: "blocked", counts: { "bad-value": 3, unused: 1 } });
  expect(result.joins.emp).toMatchObject({ read: 5, rejected: 3, unused: 1 });
  expect(result.rejects.map(({ sources }) => sources.emp.line)).toEqual([3, 4, 6]);
});

test("what is wrong with the children of a filtered parent stops nothing", async () => {
  const columns = staff({ last: "text" }, { collection: "set" });
  const result = await shaped({ src, emp }, { columns, where: "id <> 2" });
  expect([result.status, result.counts]).toEqual(["checked", { unused: 4 }]);
});

test("a nest takes joins, and a field may be nested again", async () => {
  const files = { src, emp, pay: "no,band\n7,A\n9,B\n10,B", phone: "no,number\n9,x2\n9,x1\n11,x3" };
  const phones = nest("phone", ["emp.no", "phone.no"], { number: "text" }, { collection: "set" });
  const joins = [{ source: "pay", kind: "inner", on: [["emp.no", "pay.no"]] }];
  const columns = staff({ no: "int emp.no", band: "text", phones }, { typeName: "person", joins });
  const result = await shaped(files, { columns });
  expect(cells(result)[1]).toEqual([
    { no: "9", band: "B", phones: ["x1", "x2"] },
    { no: "10", band: "B", phones: [] },
  ]);
  expect(result.counts.unmatched).toBe(1);
  expect(result.joins.phone).toMatchObject({ read: 3, unused: 1, offered: 3, matched: 1 });
});

test("a group takes the children of the value that it is grouped by", async () => {
  const files = { src: "id\n2\n2\n1", emp };
  const { rows } = await shaped(files, { columns: { ...staff({ no: "int" }), n: "int count(*)" } });
  expect(rows).toEqual([
    ["1", '["7"]', "1"],
    ["2", '["9","10","11"]', "2"],
  ]);
});

test("a collection past the limit of a write rejects its row", async () => {
  const columns = staff({ note: "text repeat('x', 6000000)" });
  const result = await shaped({ src, emp }, { columns, accept: ["too-large"] });
  expect(result.rows.map(([id]) => id)).toEqual(["1", "3"]);
  expect(result.rejects).toMatchObject([{ code: "too-large", key: { id: "2" } }]);
});

test.each([
  [{ no: "int max(no)" }, /aggregates/],
  [{ no: "text src.name" }, /"src", which is not a source here/],
])("a fault in a field is reported with its place: %j", async (fields, message) => {
  const { error } = await checkTable({ src, emp }, { columns: staff(fields) });
  expect(error.place).toBe("tables.t.columns[1].nest.fields[0].value");
  expect(error.message).toMatch(message);
});
