import { expect, test } from "vitest";
import { changeOf } from "./half-read";

const before = Object.entries({ a: "1", b: "2" });

test.each([
  [{ a: "1", b: "2" }, undefined],
  [{ a: "1", b: "3" }, "b has changed"],
  [{ b: "2" }, "a has gone"],
  [{ a: "1", c: "1", b: "2" }, "c has been added"],
])("files that are now %j give %s", (now, change) => {
  expect(changeOf(before, Object.entries(now))).toBe(change);
});
