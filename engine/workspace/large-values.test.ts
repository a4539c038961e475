import { mkdtempSync, rmSync, statSync, truncateSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { shaped } from "../testing/harness";
import { LargeValues } from "./large-values";

test("a resumed run redeems the tickets of the one before, and gets over a half-written value", () => {
  const folder = mkdtempSync(join(tmpdir(), "widerow-unit-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const values = [1, 2, 3].map((fill) => Buffer.alloc(40_000, fill));
  const before = new LargeValues(folder);
  const tickets = values.slice(0, 2).map((value) => before.deposit(value));
  before.close();
  const path = join(folder, "large-values");
  truncateSync(path, statSync(path).size - 5);

  const after = new LargeValues(folder);
  const again = values
    .toReversed()
    .map((value) => after.deposit(value))
    .toReversed();
  expect(again.slice(0, 2)).toEqual(tickets);
  expect(again.map((ticket, n) => values[n].equals(after.redeem(ticket)))).toEqual([
    true,
    true,
    true,
  ]);
  after.close();
});

test("a large value that an expression looks at is there whole", async () => {
  const body = "x".repeat(50_000);
  const src = `id,seen,copied\n1,${body},${body}`;
  const { rows } = await shaped(
    { src },
    { columns: { id: "int", seen: "text", size: "int length(seen)", copied: "text" } },
  );
  expect(rows).toEqual([["1", body, "50000", body]]);
});
