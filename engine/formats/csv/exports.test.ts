import { describe, expect, test } from "vitest";
import { shaped } from "../../testing/harness";
import { readSource, recordsIn } from "../../testing/read-source";

const ROWS = [
  ["1", 'Ada "A", B', "10"],
  ["2", null, "20"],
];
const HEADER = "id,name,pay";
const BODY = '1,"Ada ""A"", B",10\n2,,20\n';
const CLEAN = `${HEADER}\n${BODY}`;

const SPOOL = `SQL> select id, name, pay
  2  from staff;

\tID NAME\t\t     PAY
---------- ---------- ----------
\t 1 Ada "A", B\t      10

\tID NAME\t\t     PAY
---------- ---------- ----------
\t 2\t\t      20

2 rows selected.

SQL> spool off
`;
const CQLSH = `
 id | name       | pay
----+------------+-----
  1 | Ada "A", B |  10

---MORE---
 id | name | pay
----+------+-----
  2 | null |  20

(2 rows)
`;
const BOXED = `+----+------------+-----+
| id | name       | pay |
+----+------------+-----+
|  1 | Ada "A", B |  10 |
|  2 | NULL       |  20 |
+----+------------+-----+
2 rows in set (0.00 sec)
`;

describe("one table reads the same", () => {
  test.each([
    ["under a title with its cells", `Staff,,\n,,\n${CLEAN}`],
    ["under an underlined title", `Staff\n-----\n${CLEAN}`],
    ["under details of the export", `Report,Staff\nMade,2024-01-31\n\n${CLEAN}`],
    ["under comments", `# made by a, b, c, d\n${CLEAN}`],
    ["under names of groups", `Person,,Money\n${CLEAN}`],
    ["among rows of bare delimiters", `${CLEAN.replace("\n2", "\n,,\n2")},,\n , ,\n`],
    ["with its header again", CLEAN.replace("\n2", `\n${HEADER}\n2`)],
    ["with a delimiter after each row", `${HEADER}\n${BODY.replaceAll("\n", ",\n")}`],
    ["with a space after each comma but before a quote", CLEAN.replace(/,(?![" ])/g, ", ")],
    ["in a fence", `\`\`\`csv\n${CLEAN}\`\`\`\n`],
    [
      "from SQL*Plus as CSV",
      `SQL> select * from staff;\n\n${CLEAN}\n2 rows selected.\n\nSQL> spool off\n`,
    ],
    ["from SQL*Plus in pages", SPOOL],
    ["from cqlsh's SELECT", CQLSH],
    ["from cqlsh's COPY", `${HEADER}\r\n1,"Ada \\"A\\", B",10\r\n2,,20\r\n`],
    ["in a box", BOXED],
    ["with \\N for null", CLEAN.replace(",,", ",\\N,")],
    [
      "with stated quotes and null",
      `${HEADER}\n1,'Ada "A", B',10\n2,NULL,20`,
      { quote: "'", nullText: "NULL" },
    ],
    [
      "with stated lines above and below",
      `a,b,c\n${CLEAN}x,y,z\nbye\n`,
      { skipLines: 1, footerLines: 2 },
    ],
  ])("%s", async (_, src, source = {}) => {
    const { rows, names, malformed, error } = await readSource({ src }, source, { piece: 5 });
    expect({ rows, malformed, error }).toEqual({ rows: ROWS, malformed: [] });
    expect(names.join().toLowerCase()).toBe(HEADER);
  });
});

test("lines that are no rows are counted in a notice", async () => {
  expect((await readSource({ src: `${CLEAN},,\n,,\n3 rows selected.` })).notices).toEqual([
    "src: a file says that it has 3 rows, and 2 were read.",
    "src: 2 empty rows are not read, the first on line 4 of src.",
    "src: 1 remark is not read, on line 6 of src.",
  ]);
});

test("a last line of totals is rejected until the project says what it is", async () => {
  const src = `${CLEAN}Total,,30\n`;
  expect((await readSource({ src })).malformed).toMatchObject([
    { line: 4, reason: expect.stringContaining('"footerLines"') },
  ]);
  expect(await recordsIn(src, { footerLines: 1 })).toHaveLength(2);
  expect(await recordsIn(src, { footerLines: 0 })).toHaveLength(3);
  expect(await recordsIn(`${src}3,c,5`)).toHaveLength(4);
});

test.each([
  [
    "lines that SQL*Plus wrapped",
    "ID NAME\n-- ----\nPAY\n---\n 1 Ada\n 10\n",
    /Line 3 is the header of other/,
  ],
  ["fewer rows than it says", SPOOL.replace("2 rows", "3 rows"), /has 3 rows, and 2 were read/],
])("aligned text with %s is refused", async (_, src, message) => {
  expect((await readSource({ src })).error.message).toMatch(message);
});

test("Hive text has nulls, empty text, and no quoting", async () => {
  const src = '1\x01\\N\n2\x01\n3\x01"a\n4\x01"b"\n';
  const { rows, notices } = await shaped({ src }, { columns: { column1: "int", column2: "text" } });
  expect(rows.toSorted()).toEqual([
    ["1", null],
    ["2", ""],
    ["3", '"a'],
    ["4", '"b"'],
  ]);
  expect(notices).toEqual([]);
});

test.each([
  [
    "a quote that cqlsh escapes in a bare field",
    'a,b\n1,say \\"hi\\" \\\\',
    [["1", 'say "hi" \\']],
  ],
  ["a path that ends in a backslash", 'a,b\n"C:\\dir\\",1', [["C:\\dir\\", "1"]]],
  ["a quoted \\N", 'a,b\n1,"\\N"', [["1", "\\N"]]],
  [
    "dashes as values",
    "a,b\n-,-\n1,2",
    [
      ["-", "-"],
      ["1", "2"],
    ],
  ],
  [
    "a header with a gap over words",
    ",name,city\nx,Ada,Oslo\ny,Bao,Rome",
    [
      ["x", "Ada", "Oslo"],
      ["y", "Bao", "Rome"],
    ],
  ],
  [
    "decimal commas without a header",
    "1,5;2,5\n3,5;4,5",
    [
      ["1,5", "2,5"],
      ["3,5", "4,5"],
    ],
  ],
  ["one column of decimal commas", "price\n1,5\n2\n2,25", [["1,5"], ["2"], ["2,25"]]],
])("%s is not taken for something else", async (_, src, rows) => {
  expect(await readSource({ src })).toMatchObject({ rows, malformed: [] });
});

describe("text that is not UTF-8", () => {
  const file = (hex, lead = "") =>
    Buffer.concat([Buffer.from(`id,name\n${lead}1,`), Buffer.from(hex, "hex")]);

  test.each([
    ["windows-1252", "Größe Müller café", "4772f6df65204dfc6c6c657220636166e9"],
    ["windows-1250", "Wałęsa i Białystok", "5761b3ea7361206920426961b37973746f6b"],
    ["windows-1251", "Иван Петров из Москвы", "c8e2e0ed20cfe5f2f0eee220e8e720cceef1eae2fb"],
    ["shift_jis", "これは日本語のテストです", "82b182ea82cd93fa967b8cea82cc83658358836782c582b7"],
    ["gb18030", "我们是中国的一个公司", "ced2c3c7cac7d6d0b9fab5c4d2bbb8f6b9abcbbe"],
    ["euc-kr", "이것은 한국어 입니다", "c0ccb0cdc0ba20c7d1b1b9beee20c0d4b4cfb4d9"],
  ])("is read as %s, with a notice", async (encoding, text, hex) => {
    expect(await readSource({ src: file(hex) })).toMatchObject({
      rows: [["1", text]],
      notices: [expect.stringContaining(`is read as ${encoding}.`)],
    });
  });

  test("is found even where its first accent comes late", async () => {
    const { rows, notices } = await readSource({ src: file("e9", "0,a\n".repeat(300_000)) });
    expect(rows.at(-1)).toEqual(["1", "é"]);
    expect(notices).toEqual([expect.stringContaining("is read as windows-1252.")]);
  });
});

test("the header of a joined file is no row, though it starts with a byte-order mark", async () => {
  const { rows, notices } = await readSource({ src: "\ufeffa,b\n1,2\n\ufeffa,b\n3,4\n" });
  expect(rows).toEqual([
    ["1", "2"],
    ["3", "4"],
  ]);
  expect(notices).toEqual(["src: 1 repeated header is not read, on line 3 of src."]);
});
