import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect } from "@playwright/test";
import { table } from "../testing/scratch";
import { test } from "../testing/studio";

test("a stopped migration is resumed, and a repair shows what it will change first", async ({
  launch,
  scratch,
  ring,
}) => {
  const rows = (count) =>
    ["k,v", ...Array.from({ length: count }, (_, k) => `${k},v${k}`)].join("\n");
  const name = "readings_of_every_meter_by_day_and_by_hour";
  const tables = { [name]: table("src", ["k"], { k: "int", v: "text" }) };
  scratch.project({ src: scratch.file("a.csv", rows(3000)) }, tables, {}, { rate: 20 });
  const stored = `${scratch.keyspace}.${name}`;
  const { studio } = await launch([scratch.path]);
  const run = studio.role("region", "Run");

  await studio.button("Migrate").click();
  await expect(run).toContainText(/Loading · \d+ rows/);
  await studio.button(/^Stop/).click();
  await studio.expectVerdict("Interrupted");
  await studio.inspect("resumable");
  await studio.button("Discard…").click();
  await studio.inspect("discard");
  await studio.button("Cancel").click();

  await studio.button("Model").click();
  await studio.button(/^Target:/).click();
  await studio.inspect("rate");
  await studio.type("Most rows to write in a second, to spare a live cluster", "");
  await studio.button("Runs").click();
  await studio.button("Resume").click();
  await studio.expectVerdict("Verified. 3,000 rows");
  await expect(studio.button(/^Resumed migration/)).toBeVisible();
  expect(readdirSync(join(scratch.home, "workspaces")).join()).not.toContain("migration");

  await ring.rows(`DELETE FROM ${stored} WHERE k = 1`);
  await ring.rows(`UPDATE ${stored} SET v = 'theirs' WHERE k = 2`);
  scratch.file("a.csv", rows(2998));
  await studio.button("Verify now").click();
  await studio.expectVerdict("1 row missing, 1 row different, 2 rows extra");
  await studio.button("Repair…").click();
  await expect(run).toContainText("Will write 1 missing row.");
  await expect(run).toContainText("Will leave 2 extra rows that Widerow wrote.");
  await studio.field("Delete extra rows, of which there are 2").check();
  await studio.inspect("repair");
  await studio.field("Also change what someone else wrote, in 1 row").check();
  expect(await ring.rows(`SELECT k FROM ${stored}`)).toHaveLength(2999);
  await studio.button("Repair and delete 2 rows").click();
  await studio.expectVerdict("Verified. Repaired. 2,998 rows");
  await studio.inspect("repaired");
  expect(await ring.rows(`SELECT v FROM ${stored} WHERE k IN (1, 2, 2999)`)).toMatchObject([
    { v: "v1" },
    { v: "v2" },
  ]);
});
