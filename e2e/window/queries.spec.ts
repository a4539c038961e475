import { readFileSync } from "node:fs";
import { expect } from "@playwright/test";
import { PASSWORD } from "../testing/scratch";
import { test } from "../testing/studio";

const lines = (count, line) => Array.from({ length: count }, (_, n) => line(n)).join("\n");
const READINGS = `id,location,parameter,ts,value
${lines(60, (n) => `${n},${n % 3 ? "Oslo" : "Rome"},${n % 2 ? "no2" : "heat"},2024-01-01 10:${String(n).padStart(2, "0")}:00,${n}.5`)}`;
const LATEST =
  "SELECT ts, value FROM readings WHERE location = :l AND parameter = :p AND ts > :t ORDER BY ts DESC";
const BY_PLACE = "readings_by_location_parameter";

test("queries are pasted, pointed at and read from a file, get their tables, and are proved", async ({
  launch,
  scratch,
  ring,
}) => {
  scratch.project({ readings: scratch.file("readings.csv", READINGS) }, {});
  const { studio, page } = await launch([scratch.path], { WIDEROW_SECRET_HR: PASSWORD });
  const savedQueries = () => JSON.parse(readFileSync(scratch.path, "utf8")).queries;
  const design = studio.role("region", "Design");
  const list = studio.role("navigation", "Saved queries");
  const write = async (label, sql) => {
    await studio.field(label).focus();
    await page.keyboard.press("Control+A");
    await page.keyboard.insertText(sql);
  };
  await studio.button("Connect").click();
  await studio.button("Queries").click();
  await studio.inspect("queries-empty");

  await studio.button("Write or paste SQL").click();
  await write("SQL of the query", LATEST.replace("BY ts", "BY value"));
  await studio.button("Design").click();
  await expect(design).toContainText("has a range on ts and is ordered by value");
  await expect(studio.role("list", "Ways out")).toContainText("Order by ts first");
  await studio.inspect("queries-refused");

  await write("SQL of the query", LATEST);
  await page.keyboard.press("Control+Enter");
  await expect(studio.role("region", "Why this key").getByRole("term")).toHaveText([
    "K location",
    "K parameter",
    "C↓ ts",
    "C↑ id",
  ]);
  await expect(studio.role("region", "The application runs")).toContainText('AND "ts" > :t');
  await studio.inspect("queries-proposed");
  await studio.button("Add the table").click();
  await expect(studio.field("Served by")).toHaveValue(BY_PLACE);
  await studio.button("Undo").click();
  await expect(studio.field("Served by")).toHaveValue("");
  await studio.button("Redo").click();
  await studio.type("Name of the query", "The latest readings of one parameter at one place");

  await studio.button("Point at columns…").click();
  await studio.field("Find readings.value").check();
  await studio.field("Given readings.location").selectOption("equal");
  await studio.field("Given readings.parameter").selectOption("equal");
  await studio.field("Order by readings.ts").selectOption("asc");
  await studio.field("At most").fill("3");
  await studio.inspect("queries-pointing");
  await studio.button("Add the query").click();
  await studio.button("Use the table").click();

  await studio.button("Add a file of queries…").click();
  await page.getByLabel("File", { exact: true }).setInputFiles({
    name: "app.sql",
    mimeType: "text/plain",
    buffer: Buffer.from(
      "-- One reading\nSELECT * FROM readings WHERE id = ?;\n-- <b>All</b>\nSELECT * FROM readings;",
    ),
  });
  await studio.inspect("queries-file");
  await studio.button("Add 2 queries").click();
  await expect(list.getByRole("button")).toHaveText([
    /^The latest.*readings_by_location/,
    `Q2${BY_PLACE}`,
    "One readingreadings_by_id",
    "<b>All</b>no table yet",
  ]);

  await studio.button("Show in the model").click();
  await studio.type("Table name", "readings");
  await expect.poll(() => savedQueries()["One reading"].table).toBe("readings");
  await studio.button("One reading", studio.role("complementary", "Inspector")).click();
  await expect(studio.field("Served by")).toHaveValue("readings");

  await studio.migrate("3 queries proved. 1 query could not be proved");
  const rows = await ring.rows(
    `SELECT id FROM ${scratch.keyspace}.${BY_PLACE} WHERE location = 'Rome' AND parameter = 'no2' LIMIT 2`,
  );
  expect(rows.map(({ id }) => String(id))).toEqual(["57", "51"]);

  await studio.button("Queries").click();
  await list.getByRole("button", { name: /^Q2/ }).click();
  await expect(studio.role("article", "Proof of Q2")).toContainText(
    "the same rows in the same order",
  );
  await studio.inspect("queries-proved");
  await write(
    "SQL of the query",
    "SELECT ts FROM readings WHERE location = :l AND parameter = :p AND value > 50",
  );
  await studio.button("Runs").click();
  await studio.button("Verify now").click();
  await studio.expectVerdict("1 query failed the proof: Q2.");
  await expect(studio.role("article", "Proof of Q2")).toContainText("is not in the SQL's answer");
  await studio.inspect("runs-failed-proof");
});
