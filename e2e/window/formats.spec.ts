import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect } from "@playwright/test";
import { TEST_AZURE, putInAzure } from "../testing/azure";
import { ConsoleDriver } from "../testing/console-driver";
import { METER, captureFiles } from "../testing/meter-data";
import { test } from "../testing/studio";

const ALONE = { hr: undefined, lake: undefined };

test("what was detected in a file is shown, and what is in doubt is settled", async ({
  launch,
  scratch,
  ring,
}) => {
  scratch.file(
    "export",
    gzipSync("Sales of the week\nid;sold;price;weight\n1;03/04/2021;1.234,50;1,250\n"),
  );
  scratch.file("types", readFileSync("engine/testing/files/types.parquet"));
  scratch.file("old", "ORC\0\0");
  scratch.project({}, {}, ALONE);
  const { studio, page } = await launch([scratch.path]);
  await studio.button("Connect").click();
  await studio.button("Connections").click();
  const open = async (name) => {
    await studio.search(name);
    await studio.entry(name).click();
  };
  await studio.entry(/^disk/).click();
  await open("types");
  await expect(page.getByRole("cell", { name: "18446744073709551615" })).toBeVisible();
  await studio.inspect("file-parquet");
  await open("old");
  await expect(page.getByText("The file is an ORC file")).toBeVisible();

  await open("export");
  const shown = (label) => studio.field(label).locator("option:checked");
  await expect(shown("Format, under gzip")).toHaveText("Delimited (detected)");
  await expect(shown("Delimiter")).toHaveText("Semicolon (detected)");
  await expect(shown("Type of column 3")).toHaveText("decimal (detected)");
  await expect(studio.role("region", "Notices")).toContainText(/03\/04\/2021.*1,250.*line 1/);
  await studio.inspect("file-in-doubt");
  await studio.type("Pattern of column 2", "%d/%m/%Y");
  await expect(shown("Type of column 2")).toHaveText("date (detected)");
  await studio.field("Decimal mark of column 4").selectOption(",");
  await expect(shown("Type of column 4")).toHaveText("decimal (detected)");

  await studio.button("Make a table of it").click();
  await studio.migrate();
  const [{ sold, price, weight }] = await ring.rows(`SELECT * FROM ${scratch.keyspace}.export`);
  expect([sold, price, weight].map(String)).toEqual(["2021-04-03", "1234.50", "1.250"]);
});

test("the JSON in Capture files on Azure opens into fields, and its average is drawn", async ({
  launch,
  scratch,
}) => {
  test.skip(!TEST_AZURE);
  const { container, connection, key } = await putInAzure(await captureFiles());
  const path = `wasbs://${container}@${connection.account}.blob.core.windows.net/hub/**`;
  const columns = [
    { name: "n", type: "bigint", value: "events.SequenceNumber" },
    { name: "body", type: "blob", value: "events.Body" },
  ];
  scratch.project(
    { events: { connection: "blob", path } },
    { readings: { from: "events", columns, partitionKey: ["n"] } },
    { ...ALONE, blob: connection },
  );
  const { studio, page } = await launch([scratch.path], { WIDEROW_SECRET_BLOB: key });
  await studio.button("Connect").click();
  await studio.button("readings").click();
  await studio.openColumn("body");
  await studio.button("Open JSON").click();
  await expect(studio.role("menuitem", "ElectricityUsage (bigint)")).toBeVisible();
  await studio.inspect("json-fields");
  await studio.role("menuitem", /^Add all/).click();
  await expect(page.getByRole("columnheader", { name: /electricity_usage/ })).toBeVisible();
  await expect(page.getByRole("cell", { name: "98765", exact: true }).first()).toBeVisible();

  await new ConsoleDriver(studio).open();
  await studio.pick("New tab", "SQL over the sources");
  const sql = new ConsoleDriver(studio, "SQL script");
  await sql.run(`SELECT date_trunc('hour', CAST(decode(Body)->>'Date' AS TIMESTAMP)) AS hour,
avg(CAST(Body->>'ElectricityUsage' AS INTEGER)) AS average FROM events GROUP BY 1`);
  await expect(sql.result.getByRole("gridcell").nth(1)).toHaveText(METER.average);
  await studio.role("tab", "Chart").click();
  await expect(studio.role("img", "Line of average").locator("circle")).toHaveCount(1);
});
