import { describe, expect, test } from "vitest";
import { BAD, NOW, checkTable, lost, outcomes, shaped } from "../testing/harness";

const WIDE = `0.${"3".repeat(40)}`;

describe("no value changes in silence", () => {
  test.each([
    ["decimal 1 / v", ["0", "8", "3", null], [BAD, "0.125", lost("0.333333333333333333"), null]],
    ["decimal round(2 / v, 2)", ["3", "16"], ["0.67", "0.13"]],
    ["decimal v / 1", ["9007199254740993"], ["9007199254740993"]],
    ["double 1 / v", ["3", "0"], ["0.3333333333333333", BAD]],
    ["int 7 // v", ["2", "0"], ["3", BAD]],
    ["int 7 // v", ["2.5"], ["2"]],
    ["int 7 % v", ["4", "0"], ["3", BAD]],
    [
      "decimal CASE WHEN v > 2 THEN 1 ELSE v / 3 END",
      ["4", "1"],
      ["1", lost("0.333333333333333333")],
    ],
    ["decimal CASE WHEN v = 0 THEN NULL ELSE 1 / v END", ["0", "2"], [null, "0.5"]],
    ["decimal coalesce(v, 1 / 3)", ["1", null], ["1", lost("0.333333333333333333")]],
    ["int CAST(v AS INTEGER)", ["1.5", "2.0"], [BAD, "2"]],
    ["int TRY_CAST(v AS INTEGER)", ["1.5", "x", "2"], [null, null, "2"]],
    ["decimal CAST(v AS DECIMAL(8,2))", ["1.005", "1.5", "1e9"], [lost("1.00"), "1.50", BAD]],
    ["varint v * v", ["9000000000000"], ["81000000000000000000000000"]],
    ["decimal v * v", ["99999999.99"], ["9999999998000000.0001"]],
    ["bigint floor(v)", ["9007199254740993"], ["9007199254740993"]],
    ["decimal coalesce(v / 8, CAST(1 AS DECIMAL(38,0)))", ["1"], ["0.125"]],
    ["boolean v = '1.5'", ["2", "1"], [false, false]],
    ["boolean v > 5", ["007", "10", "x"], [true, true, BAD]],
    ["text 'n' || v", ["1.5", "0.001"], ["n1.5", "n0.001"]],
    ["text coalesce(v, 'none')", ["1.50", null], ["1.50", "none"]],
    [
      "timestamp CAST(v AS TIMESTAMP)",
      ["2024-01-01 10:00:00+02", "x"],
      ["2024-01-01T08:00:00.000Z", BAD],
    ],
    ["date CAST(v AS DATE)", ["2024-01-01 10:00:00"], ["2024-01-01"]],
    ["boolean v >= '2024-01-01 10:00+02'", ["2024-01-01 09:00", "2024-01-01 07:00"], [true, false]],
    ["text coalesce(v, '00000')", ["94110", "1.10", null, ""], ["94110", "1.10", "00000", "00000"]],
    ["text CASE WHEN v > 2 THEN '007' ELSE try(v) END", ["3", "1.10"], ["007", "1.10"]],
    ["int coalesce(v, '0') + 1", ["2", null], ["3", "1"]],
    ["decimal trunc(v / 3 * 3, 2)", ["19.99"], ["19.99"]],
    ["boolean v / 3 * 3 = v", ["19.99"], [true]],
    ["decimal 1 / 3 + v / 6", ["1", null], ["0.5", null]],
    ["decimal round(v * (1 - 10 / 100) * (1 + 20 / 100), 2)", ["19.99", "250"], ["21.59", "270"]],
    ["decimal (v / 3) * (v / 7) * (v / 2)", ["42"], ["1764"]],
    ["decimal (1 / 2) / (3 / v)", ["6", "0"], ["1", BAD]],
    ["decimal v * power(10, 2)", ["19.99", "2"], [lost("1998.9999999999998"), "200"]],
    ["bigint v + 0e0", ["9007199254740993"], [lost("9007199254740992")]],
    ["double sqrt(v)", ["2"], [String(Math.SQRT2)]],
    ["duration INTERVAL (v) HOUR", ["1.5", "2"], [BAD, "2h"]],
    ["int year(v)", [null], [null]],
    ["decimal round(v, 2)", [WIDE, "5"], ["0.33", "5"]],
    ["boolean v BETWEEN 0.3 AND 9", [WIDE, "10", "-4"], [true, false, false]],
    ["decimal v / 3", [`${"3".repeat(19)}.${"0".repeat(19)}3`], [lost("1".repeat(19))]],
  ])("%s", async (spec, inputs, expected) => {
    expect(await outcomes(spec, inputs)).toEqual(expected);
  });
});

test.each([
  ["make_timestamp(year(v), month(v), day(v), hour(v), 0, 0)", "2024-01-01T08:00:00.000Z"],
  ["strptime(strftime(v, '%Y-%m-%d %H'), '%Y-%m-%d %H')", "2024-01-01T08:00:00.000Z"],
  ["CAST(v AS TIMESTAMP) + to_days(id + 1)", "2024-01-02T08:00:00.000Z"],
  ["make_timestamp(2024, 1, id + 1, 0, 0, 0)", "2024-01-01T06:00:00.000Z"],
])("from a source in Chicago, %s is not shifted twice", async (value, expected) => {
  const source = { timeZone: "America/Chicago" };
  expect(await outcomes(`timestamp ${value}`, ["2024-01-01 08:00:00Z"], source)).toEqual([
    expected,
  ]);
});

describe("ordinary SQL works", () => {
  test.each([
    ["text substr(v, 1, 4)", ["20030101"], ["2003"]],
    ["text lpad(v, 5, '0')", ["42"], ["00042"]],
    ["text upper(trim(v))", [" é "], ["É"]],
    ["text split_part(v, '-', 2)", ["a-b"], ["b"]],
    ["text string_split(v, ' ')[2]", ["a b"], ["b"]],
    ["text v[1:2]", ["abc"], ["ab"]],
    ["text v->>'a'", ['{"a": "b"}', "{"], ["b", BAD]],
    ["date DATE '2024-02-28' + v", ["2"], ["2024-03-01"]],
    ["date v + INTERVAL 1 MONTH", ["2024-01-31"], ["2024-02-29"]],
    ["int extract(year FROM v)", ["2024-01-31"], ["2024"]],
    ["int date_diff('day', v, '2024-02-01')", ["2024-01-31"], ["1"]],
    ["date make_date(v, 1, 2)", ["2020"], ["2020-01-02"]],
    ["text strftime(v, '%Y-%m')", ["2024-01-31"], ["2024-01"]],
    ["boolean v IN ('a', 'b') AND NOT v LIKE 'b%'", ["a", "b", null], [true, false, null]],
    ["boolean v NOT IN (1, 2.5)", ["2.5", "3"], [false, true]],
    ["int nullif(v, 0)", ["0", "1"], [null, "1"]],
    ["int greatest(v, 2) - -1", ["1", "5"], ["3", "6"]],
    ["text CASE v WHEN 1 THEN 'one' ELSE 'it''s more' END", ["1", "2"], ["one", "it's more"]],
    ["int v + 1 -- a comment", [null], [null]],
    ["bigint 9007199254740993", ["x"], ["9007199254740993"]],
    ["boolean true", ["x"], [true]],
    ["int md5_number_lower(v) % 1", ["x"], ["0"]],
    ["timestamp now()", ["x"], [NOW]],
    ["date current_date", ["x"], ["2026-02-03"]],
    ["timestamp v AT TIME ZONE 'Asia/Tokyo'", ["2024-01-01 09:00"], ["2024-01-01T00:00:00.000Z"]],
    // Python: uuid.uuid5(uuid.NAMESPACE_URL, "python.org")
    ["uuid name_uuid(v)", ["python.org"], ["7af94e2b-4dd9-50f0-9c9a-8a48519bdef0"]],
  ])("%s", async (spec, inputs, expected) => {
    expect(await outcomes(spec, inputs)).toEqual(expected);
  });
});

describe("an expression is refused, with its place and the cause", () => {
  test.each([
    ["a +", /syntax error/],
    ["a b", /is an operator missing/],
    ["nope", /no column nope/],
    ["other.a", /"other", which is not a source/],
    ["nope(a)", /no function nope/],
    ["b * 2", /\* does not apply to text, integer/],
    ["uuid()", /another result in each run/],
    ["random()", /another result in each run/],
    ["sum(a) + a", /not grouped by/],
    ["sum(max(a))", /aggregate inside an aggregate/],
    ["row_number() OVER ()", /window function/],
    ["(SELECT content FROM read_text('/etc/passwd'))", /subquery/],
    ["a FROM read_csv('/etc/passwd')", /not one expression/],
    ["1; SELECT 2", /not one expression/],
    ["1; DROP TABLE s0_raw", /Only SELECT/],
    ["1) AS x, (2", /syntax error/],
    ["read_text('/etc/passwd')", /no function read_text/],
    ["getenv('HOME')", /getenv/],
    ["current_setting('temp_directory')", /cannot be used/],
    ["pg_get_viewdef(1)", /cannot be used/],
    ["get_block_size('workspace')", /cannot be used/],
    ["ago(INTERVAL 1 DAY)", /cannot be used/],
    ["wr_plain(b)", /cannot be used/],
    ["sleep_ms(100000)", /sleep_ms/],
  ])("%s", async (value, cause) => {
    const table = { columns: { k: "int 1", v: `text ${value}` } };
    const { error } = await checkTable({ src: "a,b\n1,x" }, table);
    expect(error).toMatchObject({ code: "expression", place: "tables.t.columns[1].value" });
    expect(error.message).toMatch(cause);
  });

  test("a filter that is no condition", async () => {
    const { error } = await checkTable({ src: "a\n1" }, { columns: { a: "int" }, where: "a" });
    expect(error).toMatchObject({ place: "tables.t.where", message: /must be true or false/ });
  });
});

describe("names", () => {
  const src = 'Id,ID,Order Total,order,"a""b; --"\n1,2,3,4,5';

  test("match in any case, and only exactly where that is ambiguous", async () => {
    const columns = {
      a: "int Id",
      b: "int SRC.ID",
      c: 'int "order total"',
      d: 'int src."ORDER"',
      e: 'int "a""b; --"',
    };
    expect((await shaped({ src }, { columns })).rows).toEqual([["1", "2", "3", "4", "5"]]);
  });

  test("that could mean two columns are refused", async () => {
    const { error } = await checkTable({ src }, { columns: { a: "int id" } });
    expect(error.message).toBe('id could mean src."Id" or src."ID".');
  });
});

test("a column of an empty file is refused, and the file's emptiness named", async () => {
  const { error } = await checkTable({ src: "" }, { columns: { k: "int id" } });
  expect(error.hint).toBe("src is empty, and has no columns.");
});
