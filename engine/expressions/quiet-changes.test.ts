import { expect, test } from "vitest";
import { BAD, lost, outcomes, shaped } from "../testing/harness";

test("a remainder of numbers with different scales is exact", async () => {
  // 9223372036854775807 is 1 more than a multiple of 3, and the nearest double is 2 more.
  expect(await outcomes("text v % 3.0", ["9223372036854775807", "7"])).toEqual(["1", "1"]);
});

test("TRY of a cast that fails is null in a text column too", async () => {
  const tried = await outcomes("text TRY(CAST(v AS DECIMAL(4,2)))", ["1.5", "12345"]);
  expect(tried).toEqual(["1.50", null]);
});

test("TRY of a cast that fails loses no digits", async () => {
  expect(await outcomes("text TRY(CAST(v AS TIMESTAMP))", ["10:00:00.123456789"])).toEqual([null]);
});

test("among thousands of rows that fail, TRY leaves each other row its own value", async () => {
  const ids = Array.from({ length: 6000 }, (_, id) => id);
  const src = ["id,v", ...ids.map((id) => `${id},${id % 2 === 0 ? id : "x"}`)].join("\n");
  const { rows } = await shaped(
    { src },
    { columns: { id: "int", v: "bigint TRY(CAST(v AS BIGINT))" } },
  );
  expect(rows).toEqual(ids.map((id) => [String(id), id % 2 === 0 ? String(id) : null]));
});

const JUST_OVER_ONE = `1.${"0".repeat(41)}1`;

test.each([
  ["ceil", ["2", "-1", "7"]],
  ["floor", ["1", "-2", "7"]],
])("%s heeds the last digit of a number of over 38", async (name, expected) => {
  const inputs = [JUST_OVER_ONE, `-${JUST_OVER_ONE}`, "7.0"];
  expect(await outcomes(`text ${name}(v)`, inputs)).toEqual(expected);
});

test.each([
  ["CAST(string_split(v, ';') AS INTEGER[])", ["1;2", "1.5;2", null], ["[1, 2]", BAD, null]],
  ["CAST(v AS INTEGER[])", ["[1,null]", "[1.5]", "x", "[]"], ["[1, NULL]", BAD, BAD, "[]"]],
  ["TRY_CAST(v AS INTEGER[])", ["[1.5,2]", "x"], ["[NULL, 2]", null]],
  ["CAST(v AS INTEGER[][])", ["[[1],[2]]", "[[1.5]]"], ["[[1], [2]]", BAD]],
  ["CAST(v AS DECIMAL(4,1)[])", ["[1.5]", "[2,1.55]"], ["[1.5]", lost("[2.0, 1.5]")]],
  ["CAST(v AS TIMESTAMP[])", ["[2024-01-01 10:00:00+02]"], ["['2024-01-01 08:00:00']"]],
  ["CAST(v->'a' AS INTEGER[])[2]", ['{"a":[1,2]}', '{"a":[1.5]}'], ["2", BAD]],
  ["CAST(CAST(v AS JSON) AS JSON[])[1]", ['["a"]'], ['"a"']],
])("%s checks each element", async (value, inputs, expected) => {
  expect(await outcomes(`text ${value}`, inputs)).toEqual(expected);
});

test("among thousands of lists that fail a cast, each other keeps its own elements", async () => {
  const ids = Array.from({ length: 6000 }, (_, id) => id);
  const src = ["id,v", ...ids.map((id) => `${id},${id};${id % 2 === 0 ? 1 : "x"}`)].join("\n");
  const columns = { id: "int", v: "bigint TRY(CAST(string_split(v, ';') AS BIGINT[])[1])" };
  const { rows } = await shaped({ src }, { columns }, { src: { delimiter: "," } });
  expect(rows).toEqual(ids.map((id) => [String(id), id % 2 === 0 ? String(id) : null]));
});

test.each([
  ["TIMESTAMP(0)", ["10:00:00", lost("10:00:00"), lost("10:00:00")]],
  ["TIMESTAMP(3)", ["10:00:00", "10:00:00.6", lost("10:00:00.123")]],
])("a cast to %s tells of the digits that it cuts", async (type, expected) => {
  const inputs = ["00", "00.6", "00.1236"].map((seconds) => `2024-01-01 10:00:${seconds}`);
  expect(await outcomes(`text substr(CAST(v AS ${type}) || '', 12)`, inputs)).toEqual(expected);
});
