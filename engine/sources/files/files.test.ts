import { existsSync, readFileSync, readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { checkTable, shaped } from "../../testing/harness";

const table = { columns: { id: "int", name: "text" } };
const ROWS = [
  ["1", "Zoë €"],
  ["2", "b"],
];
const clean = "id,name\n1,Zoë €\n2,b\n";

describe("one table reads the same", () => {
  test.each([
    ["with a byte-order mark", `\ufeff${clean}`],
    ["with Windows' line ends", clean.replaceAll("\n", "\r\n")],
    ["with semicolons", clean.replaceAll(",", ";")],
    ["with a space after each comma", clean.replaceAll(",", ", ")],
    ["with tabs", clean.replaceAll(",", "\t")],
    ["under Excel's sep line", `sep=|\n${clean.replaceAll(",", "|")}`],
    ["in UTF-16", Buffer.from(`\ufeff${clean}`, "utf16le")],
    ["with blank lines", `\n${clean.replaceAll("\n", "\n\n")}`],
    ["with a padded header in capitals", clean.replace("id,name", " ID , Name ")],
    ["with every field quoted", '"id","name"\n"1","Zoë €"\n"2","b"'],
  ])("%s", async (_, src) => {
    expect(await shaped({ src }, table)).toMatchObject({ rows: ROWS, findings: [], notices: [] });
  });

  test("in Windows-1252, with a notice", async () => {
    const { rows, notices } = await shaped(
      { src: Buffer.from("id,name\n1,Zo\xeb \x80\n2,b", "latin1") },
      table,
    );
    expect(rows).toEqual(ROWS);
    expect(notices).toEqual([expect.stringContaining("read as windows-1252")]);
  });

  test("under a title, with a notice", async () => {
    const { rows, notices } = await shaped({ src: `Staff list\n\n${clean}` }, table);
    expect(rows).toEqual(ROWS);
    expect(notices).toEqual(["src: line 1 stands above the header and is not read."]);
  });

  test.each([[{ header: false }], [{}]])("without a header, under %j", async (header) => {
    const source = {
      ...header,
      columns: [
        { name: "id", type: "int" },
        { name: "name", type: "text" },
      ],
    };
    expect((await shaped({ src: "1,Zoë €\n2,b" }, table, { src: source })).rows).toEqual(ROWS);
  });

  test("from a folder whose files order their columns differently, past Hadoop's markers", async () => {
    const files = {
      "d/part-0": "id,name\n1,Zoë €",
      "d/part-1": "name,more,id\nb,x,2",
      "d/part-2": "",
      "d/_SUCCESS": "x",
      "d/.part-0.crc": "x",
    };
    for (const path of ["d", "d/part-*", "*/part-?"]) {
      expect(await shaped(files, table, { src: { path } })).toMatchObject({
        rows: ROWS,
        findings: [],
      });
    }
  });
});

describe("types are detected from all of the data", () => {
  test("a postal code stays text", async () => {
    const { sources, rows } = await shaped(
      { src: "zip,n\n01234,1.5\n12345,2" },
      { columns: { zip: "text", n: "decimal" } },
    );
    expect(sources.src.columns).toEqual([
      { name: "zip", type: "text" },
      { name: "n", type: "decimal(2,1)" },
    ]);
    expect(rows[0]).toEqual(["01234", "1.5"]);
  });

  test("n/a on line 500,000 of a column of integers is one bad value", async () => {
    const lines = Array.from({ length: 500_100 }, (_, index) =>
      index === 499_998 ? "n/a" : index,
    );
    const counted = { columns: { all: "int 1", rows: "int count(CAST(n AS INTEGER))" } };
    const { rows, rejects } = await shaped({ src: `n\n${lines.join("\n")}` }, counted);
    expect(rows).toEqual([["1", "500099"]]);
    expect(rejects).toMatchObject([
      { code: "bad-value", sources: { src: { line: 500_000, values: { n: "n/a" } } } },
    ]);
  });
});

test("a field longer than what detection samples is stored whole", async () => {
  const name = "é,".repeat(600_000);
  expect((await shaped({ src: `id,name\n1,"${name}"` }, table)).rows).toEqual([["1", name]]);
});

test("a row with too few or too many fields is rejected with its line", async () => {
  const { ledger, rejects } = await shaped({ src: "id,name\n1,a\n2\n3,c,d\n4,e" }, table);
  expect(ledger).toMatchObject({ read: 4, rejected: 2, stored: 2 });
  expect(rejects.map(({ sources }) => sources.src)).toEqual([
    { file: "src", line: 3, values: { record: "2" } },
    { file: "src", line: 4, values: { record: "3,c,d" } },
  ]);
});

test.each([
  ["a file that is not there", {}, { path: "gone.csv" }, /gone\.csv does not exist/],
  ["a wildcard that matches nothing", {}, { path: "*.csv" }, /matches no file/],
  ["a folder of folders", { "d/e/f": clean }, { path: "d" }, /holds the folder "e"/],
  [
    "a damaged byte",
    { src: Buffer.concat([Buffer.from(clean), Buffer.from([0xff])]) },
    {},
    /Line 4 holds bytes that are not utf-8/,
  ],
  ["a repeated name", { src: "id,name,id\n1,a,2" }, {}, /names "id" twice/],
  [
    "too few listed columns",
    { src: "1,a,b" },
    { header: false, columns: [{ name: "id" }] },
    /lists 1 column, and the file has 3/,
  ],
  [
    "a listed column that is not there",
    { src: clean },
    { header: true, columns: [{ name: "age" }] },
    /does not name age/,
  ],
])("%s is refused with the cause", async (_, files, source, cause) => {
  const { error } = await checkTable(files, table, { src: source });
  expect(error.message).toMatch(cause);
  expect(["input", "not-found"]).toContain(error.code);
});

const SPECTRUM = "../shared/data/csv-spectrum";
for (const file of existsSync(SPECTRUM) ? readdirSync(`${SPECTRUM}/csvs`) : []) {
  test(`csv-spectrum's ${file} reads as its authors say`, async () => {
    const expected = JSON.parse(
      readFileSync(`${SPECTRUM}/json/${file.replace(".csv", ".json")}`, "utf8"),
    );
    const columns = Object.fromEntries(Object.keys(expected[0]).map((name) => [name, "text"]));
    const { rows } = await shaped({ src: readFileSync(`${SPECTRUM}/csvs/${file}`) }, { columns });
    expect(rows.toSorted()).toEqual(expected.map(Object.values).toSorted());
  });
}
