import { expect, test } from "vitest";
import { shaped } from "../testing/harness";

/** Each column's values, the type that it is put into, and the type that they need. */
const COLUMNS = [
  [["-999999999999999999", "0", "7"], "bigint", "integer"],
  [["9223372036854775807", "1", "-1"], "bigint", "integer"],
  [["-0.050", "100", "0.0"], "decimal", "decimal(5,2)"],
  [["1.00", "20.0", "-0.0"], "decimal", "integer"],
  [[`1${"0".repeat(30)}.5`, "0.00000001", "2"], "decimal", "number of over 38 digits"],
  [["0001-01-01", "2024-02-29", "9999-12-31"], "date", "date"],
  [["2024-01-01", "2023-02-29", "2024-01-02"], "text", "text"],
  [
    ["2024-01-01 00:00:00", "1969-12-31 23:59:59", "2024-01-01 24:00:00"],
    "timestamp",
    "time without a zone",
  ],
  [
    ["2024-01-01T10:00:00.120", "1969-12-31 23:59:59.999", "2024-01-01T00:00:00"],
    "timestamp",
    "time without a zone",
  ],
  [
    ["2024-01-01T10:00:00.120Z", "1969-12-31T23:59:59Z", "0001-01-01T00:00:00Z"],
    "timestamp",
    "instant",
  ],
];

async function read(padding) {
  const names = COLUMNS.map((_, index) => `c${index}`);
  const line = (row) => [
    row,
    ...COLUMNS.map(([values, type]) => values[row] + (type === "text" ? "" : padding)),
  ];
  const src = [["id", ...names], line(0), line(1), line(2), [3, ...names.map(() => "")]].join("\n");
  const columns = Object.fromEntries(names.map((name, index) => [name, COLUMNS[index][1]]));
  const { rows, sources } = await shaped(
    { src },
    { columns: { id: "int", ...columns } },
    { src: { timeZone: "Asia/Tokyo" } },
  );
  return { rows, types: sources.src.columns.slice(1).map(({ type }) => type) };
}

test("plain values are read just as the same values with a space after them", async () => {
  const plain = await read("");
  expect(plain.types).toEqual(COLUMNS.map(([, , type]) => type));
  expect(plain).toEqual(await read(" "));
});

test("a value that is not plain counts, however late it comes", async () => {
  const src = [
    "id,n,code",
    ...Array.from({ length: 3000 }, (_, id) => `${id},1,2`),
    "3000,1.5e1,02",
  ].join("\n");
  const { rows } = await shaped(
    { src },
    { columns: { id: "int", n: "int", code: "text trim(code)" } },
  );
  expect(rows.at(-1)).toEqual(["3000", "15", "02"]);
});
