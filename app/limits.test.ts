import { expect, test } from "vitest";
import { parseMemory, parseRate, parseThreads } from "./limits";

test("memory is read in megabytes or gigabytes", () => {
  const sizes = ["1GB", "1.5 GiB", "512m", "128MB"];
  expect(sizes.map((text) => parseMemory(text, "--memory"))).toEqual([1024, 1536, 512, 128]);
});

test.each([
  [parseMemory, ["1000", "127MB", "1TB", "-1GB", ""]],
  [parseRate, ["0", "1.5", "1e3", "fast"]],
  [parseThreads, ["0", "65", "two"]],
])("a limit that makes no sense is refused by its name", (parse, texts) => {
  for (const text of texts) expect(() => parse(text, "LIMIT")).toThrow(/^LIMIT must be/);
});
