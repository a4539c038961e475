import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { resumed } from "./remote-files";

vi.mock("node:timers/promises", () => ({ setTimeout: async () => {} }));

const content = Buffer.from("abcdefghijklmnopqrstuvwxyz");
const { signal } = new AbortController();

/** Its answers end after the given counts of bytes: by an error if the count is odd, else quietly. */
function faltering(counts, size = content.length) {
  async function* answer({ start, end }, count = Infinity) {
    yield content.subarray(start, Math.min(end, start + count));
    if (count % 2 === 1) throw new Error("aborted");
  }
  const open = async (range) =>
    Readable.from(answer(range ?? { start: 0, end: Infinity }, counts.shift()));
  return { shown: "a.csv", size, open };
}

test("every range arrives whole, however often its answers end early", () => {
  const position = fc.integer({ min: 0, max: content.length });
  const property = fc.asyncProperty(
    position,
    position,
    fc.array(fc.integer({ min: 1, max: 9 })),
    async (a, b, counts) => {
      const [start, end] = [Math.min(a, b), Math.max(a, b)];
      expect(await buffer(resumed(faltering(counts), { start, end }, signal))).toEqual(
        content.subarray(start, end),
      );
    },
  );
  return fc.assert(property, { seed: 1 });
});

test("a file that is still being written is read past its listed size", async () => {
  expect(await buffer(resumed(faltering([], 10), undefined, signal))).toEqual(content);
});

test("answers that bring nothing more end in a failure", async () => {
  const reading = buffer(resumed(faltering([4, ...Array(50).fill(0)]), undefined, signal));
  await expect(reading).rejects.toThrow("Reading a.csv failed after 4 of 26 bytes");
});
