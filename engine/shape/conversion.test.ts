import { describe, expect, test } from "vitest";
import { BAD, lost, outcomes } from "../testing/harness";

/** Each case is an input, and what must become of it. */
function converts(spec, cases, source = {}) {
  return async () => {
    const inputs = cases.map(([input]) => input);
    const results = await outcomes(spec, inputs, source);
    expect(inputs.map((input, index) => [input, results[index]])).toEqual(cases);
  };
}
const declared = (type) => ({ columns: [{ name: "v", type }] });
const CHICAGO = { timeZone: "America/Chicago" };

describe("integers", () => {
  const limits = { tinyint: 7n, smallint: 15n, int: 31n, bigint: 63n };
  for (const [type, bits] of Object.entries(limits)) {
    const [least, most] = [-(2n ** bits), 2n ** bits - 1n];
    const cases = [
      [`${least}`, `${least}`],
      [`${most}`, `${most}`],
      [`${least - 1n}`, BAD],
      [`${most + 1n}`, BAD],
    ];
    test(`${type} takes its limits and nothing past them`, converts(type, cases));
    test(`${type} does the same from text`, converts(type, cases, declared("text")));
  }

  test(
    "a fraction is never rounded into an integer",
    converts("int", [
      ["1.5", BAD],
      ["2.0", "2"],
      ["-0.4", BAD],
      ["1e3", "1000"],
      [null, null],
    ]),
  );
  test(
    "text that is no number is refused",
    converts("int", [
      ["abc", BAD],
      ["007", "7"],
      [" 12 ", "12"],
      ["", null],
      ["0x1F", BAD],
      ["1_000", BAD],
      ["1,000", BAD],
      ["1.5", BAD],
    ]),
  );
  test(
    "a varint has no limit",
    converts("varint", [
      ["9".repeat(60), "9".repeat(60)],
      ["-5", "-5"],
      ["0.5", BAD],
    ]),
  );
  test(
    "a whole float keeps its exact value",
    converts(
      "bigint",
      [
        ["4611686018427387904", lost("4611686018427387904")],
        ["2.5", BAD],
        ["NaN", BAD],
        ["-0", "0"],
      ],
      declared("double"),
    ),
  );
});

describe("decimals", () => {
  test(
    "every digit arrives, and no zeros are added",
    converts("decimal", [
      ["9007199254740993", "9007199254740993"],
      ["457444.47", "457444.47"],
      ["0.0000123456789123456", "0.0000123456789123456"],
      ["11", "11"],
      ["12.50", "12.50"],
      ["-.5", "-0.5"],
      ["1e5", "100000"],
    ]),
  );
  test(
    "a column that needs over 38 digits loses none",
    converts("decimal", [
      [`1${"0".repeat(40)}`, `1${"0".repeat(40)}`],
      [`0.${"0".repeat(30)}7`, `0.${"0".repeat(30)}7`],
    ]),
  );
  test(
    "what the driver would turn into 0 or 1 is refused",
    converts("decimal", [
      ["abc", BAD],
      ["1,234.5", BAD],
      ["NaN", BAD],
      ["1e-25", `0.${"0".repeat(24)}1`],
    ]),
  );
  test(
    "a computed one drops the zeros of its column's scale",
    converts("decimal v + 0", [
      ["11", "11"],
      ["0.001", "0.001"],
    ]),
  );
});

describe("floats", () => {
  test(
    "a double takes what it can give back",
    converts("double", [
      ["0.1", "0.1"],
      ["9007199254740993", lost("9007199254740992")],
      ["1e400", BAD],
      ["1e-400", lost("0")],
      ["-Infinity", "-Infinity"],
      ["NaN", "NaN"],
      ["12abc", BAD],
      ["-0.0", "-0"],
    ]),
  );
  test(
    "a float does too",
    converts("float", [
      ["0.1", "0.1"],
      ["16777217", lost("16777216")],
      ["1e39", BAD],
    ]),
  );
  test(
    "a double is narrowed in the open",
    converts(
      "float",
      [
        ["0.1", "0.1"],
        ["0.123456789012", lost("0.12345679")],
      ],
      declared("double"),
    ),
  );
});

describe("times", () => {
  test(
    "a date is that date, in any source zone",
    converts(
      "date",
      [
        ["2016-01-01", "2016-01-01"],
        ["0001-01-01", "0001-01-01"],
        ["2016-01-01 00:00:00", "2016-01-01"],
        ["2016-01-01 23:30:00", lost("2016-01-01")],
      ],
      { timeZone: "Asia/Tokyo" },
    ),
  );
  test(
    "a date that does not exist is refused",
    converts("date", [
      ["2023-02-31", BAD],
      ["2024-02-29", "2024-02-29"],
      ["03/04/2021", BAD],
      ["20210515", BAD],
      ["infinity", BAD],
    ]),
  );
  test(
    "a time without a zone is read in the source's",
    converts(
      "timestamp",
      [
        ["2016-01-01", "2016-01-01T06:00:00.000Z"],
        ["2016-07-01 12:00", "2016-07-01T17:00:00.000Z"],
      ],
      CHICAGO,
    ),
  );
  test(
    "an offset is obeyed, whatever the source's zone",
    converts(
      "timestamp",
      [
        ["2024-01-01 10:00:00+02", "2024-01-01T08:00:00.000Z"],
        ["2024-01-01T10:00-03:30", "2024-01-01T13:30:00.000Z"],
        ["2024-01-01 10:00:00 -0030", "2024-01-01T10:30:00.000Z"],
        ["2015-02-13 9:00:01Z", "2015-02-13T09:00:01.000Z"],
        ["2024-01-01 10:00:00", "2024-01-01T16:00:00.000Z"],
      ],
      CHICAGO,
    ),
  );
  test(
    "a time that the clocks skipped is refused",
    converts(
      "timestamp",
      [
        ["2024-03-10 02:30:00", BAD],
        ["2024-11-03 01:30:00", "2024-11-03T07:30:00.000Z"],
      ],
      CHICAGO,
    ),
  );
  test(
    "digits below a millisecond are a finding",
    converts("timestamp", [
      ["2024-01-01 10:00:00.123", "2024-01-01T10:00:00.123Z"],
      ["2024-01-01 10:00:00.123999", lost("2024-01-01T10:00:00.123Z")],
      ["2024-01-01 10:00:00.0000001", lost("2024-01-01T10:00:00.000Z")],
      ["1969-12-31 23:59:59.9995", lost("1969-12-31T23:59:59.999Z")],
      ["0001-01-01", "0001-01-01T00:00:00.000Z"],
    ]),
  );
  test(
    "date_trunc is consent to cut them",
    converts("timestamp date_trunc('millisecond', v)", [
      ["2024-01-01 10:00:00.123456789", "2024-01-01T10:00:00.123Z"],
    ]),
  );
  test("a number is not taken for an epoch", converts("timestamp", [["20210515031117", BAD]]));
  test(
    "a stated pattern reads it",
    converts("timestamp strptime(v, '%Y%m%d%H%M%S')", [
      ["20210515031117", "2021-05-15T03:11:17.000Z"],
      ["20211345031117", BAD],
    ]),
  );
  test(
    "a count since the epoch ignores the source's zone",
    converts("timestamp epoch_ms(v)", [["86400000", "1970-01-02T00:00:00.000Z"]], CHICAGO),
  );
  for (const type of ["text", "time"]) {
    test(
      `a time of day from ${type} keeps its nanoseconds`,
      converts(
        "time",
        [
          ["10:00:00.123456789", "10:00:00.123456789"],
          ["9:05", "09:05:00.000000000"],
          ["24:00:00", BAD],
          ["10:00:00.1234567891", lost("10:00:00.123456789")],
        ],
        declared(type),
      ),
    );
  }
  test(
    "a duration is read in both of CQL's spellings",
    converts("duration", [
      ["1y2mo3d4h5m6s7ms8us9ns", "1y2mo3d4h5m6s7ms8us9ns"],
      ["-P1Y2M3DT4H5M6.5S", "-1y2mo3d4h5m6s500ms"],
      ["2w", "14d"],
      ["90m", "1h30m"],
      ["soon", BAD],
      ["3000000000d", BAD],
      ["P", BAD],
    ]),
  );
  test(
    "an interval becomes a duration",
    converts("duration v - TIMESTAMP '2024-01-02'", [
      ["2024-01-03 01:02:03.5", "1d1h2m3s500ms"],
      ["2024-01-01 23:00:00", "-1h"],
    ]),
  );
});

describe("the other types", () => {
  test(
    "text is stored as the file spells it",
    converts("text", [
      ["1.50", "1.50"],
      [" 7", " 7"],
      ["1e3", "1e3"],
      ["", ""],
      [null, null],
    ]),
  );
  test(
    "text keeps its strangest characters",
    converts("text", [
      ["\ufeffmark", "\ufeffmark"],
      ["a\0b", "a\0b"],
      ["😀\r\n", "😀\r\n"],
    ]),
  );
  test(
    "ascii refuses other letters",
    converts("ascii", [
      ["plain", "plain"],
      ["é", BAD],
    ]),
  );
  test(
    "'false' is false",
    converts("boolean", [
      ["false", false],
      ["TRUE", true],
      ["N", false],
      ["1", true],
      ["2", BAD],
      ["maybe", BAD],
    ]),
  );
  test(
    "a blob is read from hex",
    converts("blob", [
      ["0xCAFE", "0xcafe"],
      ["0x", "0x"],
      ["0xABC", BAD],
      ["cafe", BAD],
    ]),
  );
  const [random, timed] = [
    "f47ac10b-58cc-4372-a567-0e02b2c3d479",
    "c232ab00-9414-11ec-b3c8-9f6bdeced846",
  ];
  test(
    "a uuid has one spelling",
    converts("uuid", [
      [random.toUpperCase(), random],
      [random.replaceAll("-", ""), random],
      ["f47ac10b", BAD],
    ]),
  );
  test(
    "a timeuuid is of version 1",
    converts("timeuuid", [
      [timed, timed],
      [random, BAD],
    ]),
  );
  test(
    "an address has one spelling",
    converts("inet", [
      ["10.0.0.1", "10.0.0.1"],
      ["0:0:0:0:0:0:0:1", "::1"],
      ["::1.2.3.4", "::102:304"],
      ["010.1", BAD],
      ["example.org", BAD],
    ]),
  );
});
