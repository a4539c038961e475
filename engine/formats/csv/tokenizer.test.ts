import fc from "fast-check";
import { expect, test } from "vitest";
import { Tokenizer } from "./tokenizer";

function tokenize(text, chunk = Infinity) {
  const records = [];
  const tokenizer = new Tokenizer(",", (record) => records.push(record));
  for (let at = 0; at < text.length; at += chunk) tokenizer.write(text.slice(at, at + chunk));
  tokenizer.end();
  return records;
}

const awkward = fc.string({
  unit: fc.constantFrom("a", ",", '"', "\n", "\r", " ", "é"),
  maxLength: 30,
});
const chunk = fc.integer({ min: 1, max: 9 });

test("whatever is written by RFC 4180's rules is read back, however it is cut into chunks", () => {
  const table = fc.array(fc.array(fc.option(awkward), { minLength: 2, maxLength: 4 }));
  const write = (field) =>
    field === null ? "" : /^[aé]+$/.test(field) ? field : `"${field.replaceAll('"', '""')}"`;
  const property = fc.property(
    table,
    fc.constantFrom("\n", "\r\n", "\r"),
    chunk,
    (rows, end, size) => {
      const text = rows.map((row) => row.map(write).join(",")).join(end);
      expect(tokenize(text, size).map(({ fields }) => fields)).toEqual(rows);
    },
  );
  fc.assert(property, { seed: 4180, numRuns: 500 });
});

test("no character of any text goes unreported, and chunks make no difference", () => {
  const property = fc.property(awkward, chunk, (text, size) => {
    const records = tokenize(text, size);
    expect(records).toEqual(tokenize(text));
    const withoutLineEnds = (whole) => whole.replace(/[\r\n]/g, "");
    expect(withoutLineEnds(records.map((record) => record.text).join(""))).toBe(
      withoutLineEnds(text),
    );
  });
  fc.assert(property, { seed: 4181, numRuns: 3000 });
});

test("a record knows its line, past line ends inside quotes", () => {
  expect(tokenize('1,"a\r\nb"\r\n2,c').map(({ line }) => line)).toEqual([1, 3]);
});

test("a stray quote spoils its own line and no other", () => {
  expect(tokenize('1,"open\n2,b\n3,"c"\n4,"d"x\n5,6" nail\n6,"never')).toMatchObject([
    { line: 1, text: '1,"open', fault: "a quote is not closed" },
    { fields: ["2", "b"] },
    { fields: ["3", "c"] },
    { line: 4, fault: "text follows a closing quote" },
    { fields: ["5", '6" nail'] },
    { line: 6, fault: "a quote is never closed" },
  ]);
});
