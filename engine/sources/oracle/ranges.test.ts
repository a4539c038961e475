import fc from "fast-check";
import { expect, test } from "vitest";
import { rangesOf } from "./ranges";

/** Judges a condition as SQL does, for a key in tenths. */
function meets(condition, tenths) {
  if (condition === "k IS NULL" || tenths === null)
    return condition === "k IS NULL" && tenths === null;
  return condition.split(" AND ").every((part) => {
    const [, operator, bound] = part.split(" ");
    return tenths < BigInt(bound) * 10n === (operator === "<");
  });
}

test("every key is in exactly one range, wherever the ends were seen", () => {
  const whole = fc.oneof(fc.bigInt(-20n, 20n), fc.bigInt(-(10n ** 40n), 10n ** 40n));
  const property = fc.property(
    whole,
    fc.bigInt(1n, 10n ** 30n),
    fc.integer({ min: 2, max: 40 }),
    fc.option(whole),
    (low, span, count, key) => {
      const ranges = rangesOf("k", [`${low}.5`, `${low + span}`], count);
      expect(ranges.length).toBeGreaterThan(2);
      for (const tenths of [key, low * 10n, (low + span) * 10n + 1n]) {
        expect(ranges.filter((range) => meets(range, tenths))).toHaveLength(1);
      }
    },
  );
  fc.assert(property, { seed: 1 });
});

test.each([[[null, null]], [["7", "7"]], [["-~", "5"]]])("keys from %j are not split", (ends) => {
  expect(rangesOf("k", ends, 8)).toEqual([]);
});
