import { expect, test } from "vitest";
import { outcomes, shaped } from "../testing/harness";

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
