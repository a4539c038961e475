import fc from "fast-check";
import { expect, test } from "vitest";
import { cellName, columnsOf } from "./columns";
import { ENCODINGS } from "./encodings";

const base64 = (value) => Buffer.from(value).toString("base64");

// The bytes are those of Java's DataOutput, which Bytes.toBytes follows.
test.each([
  ["short", "ff85", "-123"],
  ["int", "80000000", "-2147483648"],
  ["long", "7fffffffffffffff", "9223372036854775807"],
  ["float", "3dcccccd", "0.1"],
  ["double", "c00921fb54442d18", "-3.141592653589793"],
  ["decimal", "00000002cfc7", "-123.45"],
  ["boolean", "ff", "true"],
  ["boolean", "00", "false"],
  ["millis", "000001856aa0c87b", expect.stringMatching(/^2023-01-01.00:00:00\.123Z$/)],
  ["text", "efbbbf00", "\ufeff\0"],
  ["int", "", { fault: "it has 0 bytes, not 4" }],
  ["boolean", "30", { fault: "it is neither true nor false" }],
  ["decimal", "31322e3435", { fault: "it is no BigDecimal" }],
  ["text", "e9", { fault: "it is not UTF-8" }],
])("as %s, the bytes %s are %j", (encoding, hex, expected) => {
  expect(ENCODINGS[encoding].read(Buffer.from(hex, "hex"))).toEqual(expected);
});

test("any bytes give a value or a fault in every encoding", () => {
  const property = fc.property(fc.uint8Array({ maxLength: 9 }), (bytes) => {
    for (const { read } of Object.values(ENCODINGS)) {
      const result = read(Buffer.from(bytes));
      expect(result.fault ?? result).toBeTypeOf("string");
    }
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test("no two qualifiers share a column", () => {
  const qualifiers = ["", "*", "\\x2A", "\0", "\\x00", "é", Buffer.of(0xe9), "a:b"];
  const names = qualifiers.map(
    (one) => cellName(base64(Buffer.concat([Buffer.from("f:"), Buffer.from(one)]))).name,
  );
  expect(names).toEqual([
    "f",
    "f:\\x2A",
    "f:\\x5Cx2A",
    "f:\\x00",
    "f:\\x5Cx00",
    "f:é",
    "f:\\xE9",
    "f:a:b",
  ]);
  expect(cellName(base64("rowkey:")).name).toBe("rowkey:");
});

test("a family whose qualifiers are data becomes one map", () => {
  const Cell = Array.from({ length: 201 }, (_, n) => ({
    column: base64(`t:${n}`),
    $: base64("1"),
  }));
  const notices = [];
  const columns = columnsOf(["t"], [{ key: base64("k"), Cell }], {}, (text) => notices.push(text));
  expect([[...columns.keys()], notices]).toEqual([
    ["rowkey", "t:*"],
    [expect.stringContaining("one map")],
  ]);
});

test("a listed column of an unknown family is refused", () => {
  expect(() => columnsOf(["t"], [], { "T:a": "int" }, () => {})).toThrow('no family "T"');
});
