import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { Workspace } from "../workspace/workspace";
import { RawTable } from "./raw-table";

test("any text reaches the workspace as it is, in order, and null stays apart from empty", async () => {
  const folder = mkdtempSync(join(tmpdir(), "widerow-unit-[a=1]-"));
  const workspace = await Workspace.openInMemory(folder, new AbortController().signal);
  onTestFinished(() => {
    workspace.close();
    rmSync(folder, { recursive: true, force: true });
  });
  const unit = fc.constantFrom(...'",\r\n\0 \t\\#aé', "\ufeff", "😀", "NULL");
  const value = fc.option(fc.string({ unit, maxLength: 5 }));
  const rows = fc.sample(fc.tuple(value, value), { seed: 3, numRuns: 5000 });
  rows[2500] = ['"é\n'.repeat(2 ** 20), null];

  const raw = new RawTable("raw", [0, 1], workspace);
  await raw.create();
  for (const [line, values] of rows.entries()) {
    raw.add({ file: 0, line }, values);
    if (line % 1000 === 0) raw.commit();
  }
  await raw.end();
  const found = await workspace.rows("SELECT line, hex(c0), hex(c1) FROM raw ORDER BY rowid");
  const hex = (text) => text && Buffer.from(text).toString("hex").toUpperCase();
  expect(found).toEqual(rows.map((values, line) => [line, ...values.map(hex)]));
  expect(readdirSync(folder)).toEqual([]);
});
