import { expect, test } from "vitest";
import { outcomes } from "../testing/harness";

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
