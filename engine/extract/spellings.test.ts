import { describe, expect, test } from "vitest";
import { BAD, checkTable, lost, outcomes, shaped } from "../testing/harness";

/** A file with a column for each list of values, and what each is stored as. */
async function stored(cases, type, source = {}) {
  const rows = cases[0].map((_, row) => [row, ...cases.map((values) => values[row])].join(";"));
  const names = cases.map((_, index) => `v${index}`);
  const columns = { id: "int", ...Object.fromEntries(names.map((name) => [name, type])) };
  const src = [["id", ...names].join(";"), ...rows].join("\n");
  const result = await shaped({ src }, { columns }, { src: source });
  expect(result.findings).toEqual([]);
  return names.map((_, index) => result.rows.toSorted().map((row) => row[index + 1]));
}
const listed = (more) => ({ columns: [{ name: "v", ...more }] });
const file = (...values) => ({ src: ["id;v", ...values.map((v, id) => `${id};${v}`)].join("\n") });
async function refusal(spec, values, source = {}, more = {}) {
  const table = { columns: { id: "int", v: spec }, ...more };
  const { error } = await checkTable(file(...values), table, { src: source });
  return `${error.message} ${error.hint}`;
}

describe("dates", () => {
  test("are read in the usual spellings, where one value settles the order", async () => {
    const spellings = [
      ["03/04/2021", "31/01/2024"],
      ["4/3/2021", "1/31/2024"],
      ["03.04.2021", "31.01.2024"],
      ["2021/04/03", "2024/1/31"],
      ["3 Apr 2021", "31-JAN-2024"],
      ["April 3, 2021", "Jan 31, 2024"],
      ["2021-04-03", "31/01/2024"],
    ];
    expect(await stored(spellings, "date")).toEqual(
      spellings.map(() => ["2021-04-03", "2024-01-31"]),
    );
  });

  test("keep a time of day in any spelling", async () => {
    const spellings = [
      ["12/9/2022 4:51:25 PM", "12/31/2022 12:05 AM"],
      ["09.12.2022 16:51:25,000", "31.12.2022 00:05"],
      ["09-DEC-2022 06.51.25.000000 PM +02:00", "31-DEC-2022 12.05.00 AM UTC"],
      ["Fri, 09 Dec 2022 16:51:25 GMT", "30/Dec/2022:17:05:00 -0700"],
    ];
    expect(await stored(spellings, "timestamp")).toEqual(
      spellings.map(() => ["2022-12-09T16:51:25.000Z", "2022-12-31T00:05:00.000Z"]),
    );
  });

  test("digits below a millisecond are still a finding", async () => {
    expect(await outcomes("timestamp", ["31/01/2024 10:00:00.1230001"])).toEqual([
      lost("2024-01-31T10:00:00.123Z"),
    ]);
  });

  test("the order is settled by a value far past any sample", async () => {
    const values = [...Array(30_000).fill("03/04/2021"), "04/13/2021"];
    const { rows } = await shaped(file(...values), { columns: { k: "int 1", v: "date min(v)" } });
    expect(rows).toEqual([["1", "2021-03-04"]]);
  });

  test.each([
    ["date", {}, {}],
    ["timestamp", listed({ type: "timestamp" }), {}],
    ["int year(v)", {}, {}],
    ["text max(v)", {}, {}],
    ["text", {}, { where: "v > '2021-01-01'" }],
    ["text", {}, { where: "v = '2021-04-03'" }],
    ["text", {}, { duplicates: { keep: "last", by: "v" } }],
  ])("03/04/2021 alone asks for the pattern, as %s under %j %j", async (spec, source, more) => {
    expect(await refusal(spec, ["03/04/2021", "05/05/2021"], source, more)).toMatch(
      /"v" has 03\/04\/2021, .*"pattern" such as "%d\/%m\/%Y" or "%m\/%d\/%Y"/,
    );
  });

  test("as text they need no pattern, and keep their spelling", async () => {
    const src = "open,settled\n03/04/2021,31/01/2024";
    const columns = {
      open: "text",
      settled: "text",
      a: "date strptime(open, '%m/%d/%Y')",
      b: "date strptime(settled, '%d/%m/%Y')",
      c: "text substr(settled, 1, 2)",
    };
    const where = "open = '03/04/2021' AND settled = '31/01/2024' AND settled > '2024-01-30'";
    expect((await shaped({ src }, { columns, where })).rows).toEqual([
      ["03/04/2021", "31/01/2024", "2021-03-04", "2024-01-31", "31"],
    ]);
  });

  test("both orders in one column, or a year without its century, ask too", async () => {
    expect(await refusal("date", ["13/04/2021", "04/13/2021"])).toMatch(/both 13\/04.* and 04\/13/);
    expect(await refusal("date", ["17-JUN-03"])).toMatch(/the century.*"%d-%b-%y"/);
  });

  test.each([
    [
      "%d/%m/%Y",
      ["03/04/2021 1:02 PM", "03/04/21", "04/13/2021"],
      ["2021-04-03T13:02:00.000Z", BAD, BAD],
    ],
    [
      "%d-%b-%y",
      ["17-JUN-03", "01-JAN-69"],
      ["2003-06-17T00:00:00.000Z", "1969-01-01T00:00:00.000Z"],
    ],
    ["%Y%m%d%H%M%S", ["20210515031117", "epoch"], ["2021-05-15T03:11:17.000Z", BAD]],
    ["%Y%m%d %H%M %z", ["20210515 0311 +02"], ["2021-05-15T01:11:00.000Z"]],
    ["%Y%m%d", ["no date"], [BAD]],
  ])("the stated pattern %s is obeyed", async (pattern, values, expected) => {
    expect(await outcomes("timestamp", values, listed({ pattern }))).toEqual(expected);
  });

  test("a pattern that strptime does not know is refused by name", async () => {
    expect(await refusal("date", ["1"], listed({ pattern: "%Y%Q" }))).toMatch(/"pattern" of "v"/);
  });

  test("in a declared column, a stray value spoils only its own row", async () => {
    const values = ["03/04/2021", "n/a", "31/01/2024", "31/02/2024"];
    expect(await outcomes("date", values, listed({ type: "date" }))).toEqual([
      "2021-04-03",
      BAD,
      "2024-01-31",
      BAD,
    ]);
  });
});

describe("numbers", () => {
  test("are read with any marks, and keep their digits", async () => {
    const spellings = [
      ["1,234,567.50", "-1,234"],
      ["1234567,50", "-1234"],
      ["1.234.567,50", "-1.234"],
      ["1\u00a0234\u00a0567,50", "−1 234"],
      ["1'234'567.50", "1'234-"],
      ["12,34,567.50", "(1,234)"],
    ];
    expect(await stored(spellings, "decimal")).toEqual(
      spellings.map(() => ["1234567.50", "-1234"]),
    );
  });

  test("with a decimal comma they are summed and compared as numbers", async () => {
    const columns = { k: "int 1", v: "decimal sum(coalesce(v, 0))" };
    const { rows } = await shaped(file("10,5", "9,25", "1,125", ""), { columns, where: "v > 2" });
    expect(rows).toEqual([["1", "19.75"]]);
  });

  test.each([["decimal"], ["int"], ["decimal v * 2"]])(
    "1,234 alone asks for the mark, as %s",
    async (spec) => {
      expect(await refusal(spec, ["1,234", "12"])).toMatch(
        /has 1,234, .*"decimal" such as "\." or ","/,
      );
    },
  );

  test("1.234 is what it seems, unless its file has decimal commas", async () => {
    expect(await stored([["1.234"]], "decimal")).toEqual([["1.234"]]);
    const { error } = await checkTable(
      { src: "v;price\n1.234;2,5" },
      { columns: { v: "decimal" } },
    );
    expect(error.message).toMatch(/has 1\.234, and no value in it tells/);
  });

  test("a stated mark settles it", async () => {
    const both = [["1,234"], ["1.234"]];
    expect(await stored(both, "decimal", { decimal: "," })).toEqual([["1.234"], ["1234"]]);
    expect(await stored(both, "decimal", { decimal: "." })).toEqual([["1234"], ["1.234"]]);
  });

  test("codes in groups stay text", async () => {
    const src = "phone,host,version\n555 123 456,192.168.100.200,1.2.10";
    const columns = { phone: "text", host: "inet CAST(host AS VARCHAR)", version: "text" };
    const { sources } = await shaped({ src }, { columns });
    expect(sources.src.columns.map(({ type }) => type)).toEqual(["text", "text", "text"]);
  });

  test("one comma among points is a bad value", async () => {
    expect(await outcomes("decimal", ["1.5", "2,5"], listed({ type: "decimal" }))).toEqual([
      "1.5",
      BAD,
    ]);
  });
});

test("a field of JSON in text or bytes keeps every digit", async () => {
  const json =
    '{"n":0.12345678901234567890123,"s":"a \\"1.10\\" b","e":"","o":{"l":[1.10,-2e3,null]}}';
  const src = `t\tb\n${json}\t0x${Buffer.from(`\ufeff${json}`).toString("hex")}`;
  const columns = {
    n: "decimal json_extract_string(b, '/n')",
    s: "text t->>'s'",
    e: "text t->>'e'",
    o: "text json_extract(t, '$.o')",
    chained: "decimal t->'o'->'l'->>0",
  };
  const source = { columns: [{ name: "b", type: "blob" }] };
  expect((await shaped({ src }, { columns }, { src: source })).rows).toEqual([
    ["0.12345678901234567890123", 'a "1.10" b', "", '{"l":[1.10,-2e3,null]}', "1.10"],
  ]);
});
