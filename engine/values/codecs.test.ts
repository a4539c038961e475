import { Encoder, types } from "cassandra-driver";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { CODECS } from "./codecs";
import { formatCanonical, orderKey, parseDecimal } from "./decimal";

/** The driver's decoders are the independent party here. */
const driver = new Encoder(4, { encoding: { copyBuffer: true } });
const decoded = (type, value) =>
  driver.decode(CODECS[type].encode(value), types.dataTypes.getByName(type));
const SEEDED = { seed: 1997, numRuns: 500 };

const signed = (bits) => fc.bigInt({ min: -(2n ** (bits - 1n)), max: 2n ** (bits - 1n) - 1n });
const nearPowerOfTwo = fc
  .tuple(
    fc.bigInt({ min: 0n, max: 200n }),
    fc.bigInt({ min: -2n, max: 2n }),
    fc.constantFrom(1n, -1n),
  )
  .map(([power, offset, sign]) => sign * 2n ** power + offset);
const anyInteger = fc.oneof(nearPowerOfTwo, signed(300n));
const decimalText = fc
  .tuple(anyInteger, fc.stringMatching(/^(\.[0-9]{1,45})?$/))
  .map((parts) => parts.join(""));
const bytes = (constraints = {}) => fc.uint8Array(constraints).map((array) => Buffer.from(array));

describe("the driver reads back what we encode, and so do we", () => {
  test.each([
    ["tinyint", signed(8n).map(Number), Number],
    ["smallint", signed(16n).map(Number), Number],
    ["int", signed(32n).map(Number), Number],
    ["bigint", signed(64n), (long) => BigInt(long.toString())],
    ["varint", anyInteger.map(String), String],
    ["decimal", decimalText, String],
    ["float", fc.float(), Number],
    ["double", fc.double(), Number],
    ["boolean", fc.boolean(), Boolean],
    [
      "text",
      fc.string({ unit: "binary" }).map((text) => Buffer.from(text)),
      (text) => Buffer.from(text),
    ],
    ["blob", bytes(), (buffer) => buffer],
    ["uuid", fc.uuid(), String],
    ["timeuuid", fc.uuid({ version: 1 }), String],
    [
      "inet",
      fc.constantFrom(4, 16).chain((n) => bytes({ minLength: n, maxLength: n })),
      (inet) => inet.getBuffer(),
    ],
    ["timestamp", signed(53n), (date) => BigInt(date.getTime())],
    ["date", fc.integer({ min: -9e7, max: 9e7 }), ({ date }) => date.getTime() / 86_400_000],
    [
      "time",
      fc.bigInt({ min: 0n, max: 86_399_999_999_999n }),
      (time) => BigInt(time.getTotalNanoseconds().toString()),
    ],
  ])("%s", (type, values, plain) => {
    const property = fc.property(values, (value) => {
      expect(plain(decoded(type, value))).toEqual(value);
      expect(CODECS[type].decode(CODECS[type].encode(value))).toEqual(value);
    });
    fc.assert(property, SEEDED);
  });

  test("duration", () => {
    const count = (bits) =>
      fc.bigInt({ min: 0n, max: bits }).chain((n) => fc.bigInt({ min: 0n, max: 2n ** n - 1n }));
    const property = fc.property(
      fc.constantFrom(1n, -1n),
      count(31n),
      count(31n),
      count(63n),
      (sign, months, days, nanos) => {
        const encoded = CODECS.duration.encode(
          `${sign < 0n ? "-" : ""}${months}mo${days}d${nanos}ns`,
        );
        const read = types.Duration.fromBuffer(encoded);
        expect([read.months, read.days, read.nanoseconds].map((n) => BigInt(String(n)))).toEqual(
          [months, days, nanos].map((n) => n * sign),
        );
        expect(CODECS.duration.encode(CODECS.duration.decode(encoded))).toEqual(encoded);
      },
    );
    fc.assert(property, SEEDED);
  });
});

test("a varint has the bytes that the native protocol's specification lists", () => {
  const listed = {
    0: "00",
    1: "01",
    127: "7f",
    128: "0080",
    129: "0081",
    "-1": "ff",
    "-128": "80",
    "-129": "ff7f",
  };
  for (const [value, hex] of Object.entries(listed))
    expect(CODECS.varint.encode(value).toString("hex")).toBe(hex);
});

test("a timestamp is shown as Date shows it, and beyond Date's range too", () => {
  const dates = fc.date({
    min: new Date("0000-01-01Z"),
    max: new Date("9999-12-31Z"),
    noInvalidDate: true,
  });
  fc.assert(
    fc.property(
      dates,
      (date) => CODECS.timestamp.show(BigInt(date.getTime())) === date.toISOString(),
    ),
    SEEDED,
  );
  // Java: Instant.ofEpochMilli(Long.MAX_VALUE)
  expect(CODECS.timestamp.show(2n ** 63n - 1n)).toBe("292278994-08-17T07:12:55.807Z");
});

test("a float is shown with digits that mean it", () => {
  fc.assert(
    fc.property(fc.float(), (value) =>
      Object.is(Math.fround(Number(CODECS.float.show(value))), value),
    ),
    SEEDED,
  );
});

test("decimals sort, and are equal, as the driver's BigDecimal says", () => {
  const short = fc.stringMatching(/^-?[019]{1,2}(\.[019]{1,3})?$/);
  const property = fc.property(
    fc.oneof(short, decimalText),
    fc.oneof(short, decimalText),
    (a, b) => {
      const order = types.BigDecimal.fromString(a).compare(types.BigDecimal.fromString(b));
      const [x, y] = [a, b].map(parseDecimal);
      expect(Number(orderKey(x) > orderKey(y)) - Number(orderKey(x) < orderKey(y))).toBe(order);
      expect(formatCanonical(x) === formatCanonical(y)).toBe(order === 0);
    },
  );
  fc.assert(property, SEEDED);
});
