import { expect, test } from "vitest";
import { verdictOf } from "./verdict";

test.each([
  [undefined, undefined, "Nothing was written."],
  [undefined, true, "Cassandra may hold some of the rows."],
  [4, undefined, "had acknowledged 4 of the 9 rows in 1 table. They"],
  [0, true, "had acknowledged 0 of the 9 rows in 1 table, and may hold more."],
])("a failed run with %s rows counted, and uncounted ones %s", (written, uncountedWrites, said) => {
  const tables = { t: { ledger: { stored: 9 }, written } };
  expect(verdictOf({ status: "failed", tables, uncountedWrites })).toContain(said);
});
