import { expect, test } from "vitest";
import { indented, writerOf } from "./export";

function written(format, forms, rows) {
  const columns = forms.map(([name, form]) => ({ name, form, type: "" }));
  const writer = writerOf(format, columns);
  return writer.opening + rows.map(writer.row).join("") + writer.closing;
}

test("CSV keeps null from empty, and nothing in it is a formula", () => {
  const rows = [
    ["=1+1", "-1.50"],
    [" @SUM(A1)", "-Infinity"],
    ["-2", "1e-7"],
    ['a,"b"\nc', null],
    ["", "9223372036854775807"],
    ["a;=1", "NaN"],
  ];
  expect(
    written(
      "csv",
      [
        ["=name", "text"],
        ["n", "number"],
      ],
      rows,
    ).split("\r\n"),
  ).toEqual([
    "'=name,n",
    "'=1+1,-1.50",
    "' @SUM(A1),'-Infinity",
    "'-2,1e-7",
    '"a,""b""\nc",',
    '"",9223372036854775807',
    '"a;=1",NaN',
    "",
  ]);
});

test("JSON keeps every digit and every column", () => {
  const forms = [
    ["a", "number"],
    ["a", "json"],
    ["a_2", "boolean"],
    ['"', "text"],
  ];
  const text = written("json", forms, [
    ["9007199254740993.10", '{"k":[1.0]}', "true", "1"],
    ["NaN", "(3 bytes)", null, "\n"],
  ]);
  expect(text).toBe(`[
{"a":9007199254740993.10,"a_3":{"k":[1.0]},"a_2":true,"\\"":"1"},
{"a":"NaN","a_3":"(3 bytes)","a_2":null,"\\"":"\\n"}
]
`);
  expect(JSON.parse(written("json", forms, []))).toEqual([]);
});

test("JSON is laid out as JavaScript would, but with its own digits", () => {
  const value = { 'a,"[': [1, { b: [] }, "\\"], c: {} };
  expect(indented(JSON.stringify(value))).toBe(JSON.stringify(value, null, 2));
  expect(indented("[9007199254740993]")).toBe("[\n  9007199254740993\n]");
});
