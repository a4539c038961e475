import { describe, expect, test } from "vitest";
import { checkTable, shaped } from "../testing/harness";

const files = {
  dept: "id,name,site\n1,Board,a\n2,Shipping,a\n3,Archive,b\n4,Post,a",
  emp: "dept,no,last\n1,7,Berg\n2,9,Ito\n2,10,Ali",
  site: "code,city\na,Oslo\nb,Lima",
};
const join = (source, ...on) => ({ source, kind: "left", on: [on] });
const table = (from, other, id, more = {}) => ({
  from,
  joins: [join(other, "emp.dept", "dept.id"), join("site", "dept.site", "site.code")],
  columns: { id: `int ${id}`, city: "static text", no: "int", last: "text coalesce(last, '?')" },
  clustering: [{ column: "no" }],
  keepParents: true,
  ...more,
});

describe.each([
  ["dept", "emp", "dept.id", { read: 4, multiplied: 1 }],
  ["emp", "dept", "emp.dept", { read: 3, multiplied: 2 }],
])("from %s", (from, other, id, ledger) => {
  test("a parent without children is a partition of static columns", async () => {
    const result = await shaped(files, table(from, other, id));
    expect(result.rows).toEqual([
      ["1", "Oslo", "7", "Berg"],
      ["2", "Oslo", "9", "Ito"],
      ["2", "Oslo", "10", "Ali"],
      ["3", "Lima", null, null],
      ["4", "Oslo", null, null],
    ]);
    expect(result).toMatchObject({ parentsKept: 2, ledger: { ...ledger, stored: 5 } });
    expect([result.status, result.counts.unused]).toEqual(["checked", undefined]);
    expect(result.partitions).toMatchObject({
      count: 4,
      histogram: [
        { upTo: 1, count: 3 },
        { upTo: 2, count: 1 },
      ],
    });
    expect(result.partitions.largest[0]).toMatchObject({ key: { id: "2" }, rows: 2 });
  });

  test("a filter on the parent applies to it", async () => {
    const { rows } = await shaped(files, table(from, other, id, { where: "city = 'Oslo'" }));
    expect(rows.map(([key]) => key)).toEqual(["1", "2", "2", "4"]);
  });

  test("a child with a null clustering key is still rejected", async () => {
    const result = await shaped({ ...files, emp: `${files.emp}\n1,,Roe` }, table(from, other, id));
    expect(result).toMatchObject({ parentsKept: 2, counts: { "null-key": 1 } });
  });

  test("a parent with no static value, or with another's key, is a reported loss", async () => {
    const dept = `${files.dept}\n5,Nowhere,z\n4,Again,a`;
    const result = await shaped({ ...files, dept }, table(from, other, id));
    expect(result).toMatchObject({ parentsKept: 2, counts: { "null-key": 1, "key-collision": 1 } });
    expect(result.rejects.map(({ sources }) => sources.dept.values.id).sort()).toEqual(["4", "5"]);
  });
});

test("a table with no parent to keep says so", async () => {
  const { error } = await checkTable(files, table("emp", "dept", "length(emp.last)"));
  expect(error).toMatchObject({ code: "project", place: "tables.t.keepParents" });
});
