import fc from "fast-check";
import { expect, test } from "vitest";
import { Failure } from "../failure";
import { parseType } from "./parse-type";
import { typeText } from "./type-text";

test.each([
  ["MAP < Text,INT >", "map<text, int>"],
  ["list<Address>", "list<frozen<address>>"],
  ['frozen<"A ""b"", c>">', 'frozen<"A ""b"", c>">'],
  ['"list"', '"list"'],
  ["frozen<tuple<int,set<int>>>", "tuple<int, frozen<set<int>>>"],
  ["vector<vector<float,2>,3>", "vector<vector<float, 2>, 3>"],
])("%s is written %s", (given, written) => {
  expect(typeText(parseType(given))).toBe(written);
});

const deep = (levels) => `${"list<".repeat(levels)}int${">".repeat(levels)}`;

test.each([
  ["list<int", "> is missing at its end"],
  ["map<int>", ", is missing before >"],
  ["vector<float, 0>", "size is missing"],
  ["int; DROP TABLE t", "; is out of place"],
  ["frozen<int>", "int cannot be frozen"],
  ["list<counter>", "would count twice"],
  [deep(33), "32 levels"],
  ["frozen<".repeat(50_000), "frozen stands twice"],
])("refusal %# says why", (given, why) => {
  expect(() => parseType(given)).toThrow(why);
});

test("user types may not hold themselves, nor multiply without bound", () => {
  const holding = (...types) => ({ fields: types.map((type, i) => ({ name: `f${i}`, type })) });
  expect(() => parseType("a", { a: holding("list<b>"), b: holding("a") })).toThrow("hold itself");
  const doubling = Array.from({ length: 30 }, (_, i) => [
    `t${i}`,
    holding(`t${i + 1}`, `t${i + 1}`),
  ]);
  expect(() => parseType("t0", Object.fromEntries(doubling))).toThrow("too many types");
  expect(parseType(deep(32)).kind).toBe("list");
});

test("any text is refused clearly, or gives a type that reads back as it is written", () => {
  const token = fc.constantFrom(
    ...'list< set< map< tuple< vector< frozen< > > , int text 2 " "A" constructor é'.split(" "),
  );
  const check = (tokens) => {
    let written;
    try {
      written = typeText(parseType(tokens.join(" ")));
    } catch (error) {
      return error instanceof Failure;
    }
    return typeText(parseType(written)) === written;
  };
  fc.assert(fc.property(fc.array(token, { maxLength: 7 }), check), { seed: 1, numRuns: 5000 });
});
