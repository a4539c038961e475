import oracledb from "oracledb";
import { expect, test } from "vitest";
import { cqlTypeOf, oracleType } from "./types";

// The test server has no fraction past six digits, no year before 1 and no vectors, so these stand alone.
test.each([
  ["TIMESTAMP(9)", " 2024-01-01T10:00:00.123456789", "2024-01-01 10:00:00.123456789"],
  ["TIMESTAMP(9)", " 2024-01-01T10:00:10.000000000", "2024-01-01 10:00:10"],
  ["DATE", "-0001-03-15T00:00:00", "0000-03-15 00:00:00"],
  ["DATE", "-0044-03-15T00:00:00", "-0043-03-15 00:00:00"],
  ["NUMBER", "-.05", "-0.05"],
  ["NUMBER", "-1e126", "-Infinity"],
  ["NUMBER", "1".padEnd(127, "0"), "Infinity"],
  ["NUMBER", "1".padEnd(126, "0"), "1".padEnd(126, "0")],
  ["BINARY_DOUBLE", NaN, "NaN"],
  ["VECTOR", Float32Array.of(0.1, -2, Infinity), '[0.1,-2,"Infinity"]'],
  ["VECTOR", Float64Array.of(0.1 + 0.2), "[0.30000000000000004]"],
  ["VECTOR", Int8Array.of(-128, 127), "[-128,127]"],
  [
    "VECTOR",
    new oracledb.SparseVector({ numDimensions: 3, indices: [1], values: [2.5] }),
    "[0,2.5,0]",
  ],
])("%s %j leaves Oracle as %j", (type, value, text) => {
  expect(oracleType(type).text(value)).toBe(text);
});

// An int ends at 2,147,483,647 and a bigint at 9,223,372,036,854,775,807.
test.each([
  [9, 0, "int"],
  [10, 0, "bigint"],
  [18, 0, "bigint"],
  [19, 0, "decimal"],
  [8, -2, "bigint"],
  [4, 1, "decimal"],
  [undefined, undefined, "decimal"],
])("NUMBER(%s, %s) is given the type %s", (precision, scale, cqlType) => {
  expect(cqlTypeOf({ name: "N", type: "NUMBER", precision, scale })).toBe(cqlType);
});
