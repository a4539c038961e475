import { expect, test } from "vitest";
import { oracleType } from "./types";

// The test server has no fraction past six digits and no year before 1, so these stand alone.
test.each([
  ["TIMESTAMP(9)", " 2024-01-01T10:00:00.123456789", "2024-01-01 10:00:00.123456789"],
  ["TIMESTAMP(9)", " 2024-01-01T10:00:10.000000000", "2024-01-01 10:00:10"],
  ["DATE", "-0001-03-15T00:00:00", "0000-03-15 00:00:00"],
  ["DATE", "-0044-03-15T00:00:00", "-0043-03-15 00:00:00"],
  ["NUMBER", "-.05", "-0.05"],
])("%s %j leaves Oracle as %j", (type, value, text) => {
  expect(oracleType(type).text(value)).toBe(text);
});
