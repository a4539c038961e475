import { mkdtempSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { loadProject } from "./project-file";

function written(text) {
  const folder = mkdtempSync(join(tmpdir(), "widerow-unit-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "p.widerow.json"), text);
  return join(folder, "p.widerow.json");
}

test("a file of gigabytes is refused without being read", async () => {
  const path = written("{");
  truncateSync(path, 5 * 2 ** 30);
  await expect(loadProject(path)).rejects.toThrow("The project is over 16 MiB.");
});

test.each(["[", '{"a":'])("a project that nests %s without end is refused", async (opening) => {
  await expect(loadProject(written(opening.repeat(100_000)))).rejects.toThrow(/more than 64 deep/);
});
