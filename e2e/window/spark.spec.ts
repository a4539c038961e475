import { expect } from "@playwright/test";
import { sparkForTests } from "../servers/spark";
import { table } from "../testing/scratch";
import { test } from "../testing/studio";

test("a project is mended for Spark, submitted, and its report shown under Runs", async ({
  launch,
  scratch,
  ring,
}) => {
  test.setTimeout(600_000);
  const people = scratch.file("people.csv", "id,name\n1,ada\n2,bo\n,cy\n");
  const columns = { id: "int", name: "text reverse(name)" };
  scratch.project(
    { people },
    { people: table("people", ["id"], columns, { accept: ["null-key"] }) },
    { hr: undefined },
  );
  const { studio, page } = await launch([scratch.path], sparkForTests(scratch.folder).env);
  await studio.button("Connect").click();
  const openDialog = async () => {
    await page.keyboard.press("ControlOrMeta+K");
    await page.keyboard.type("Run on Spark");
    await page.keyboard.press("Enter");
  };

  await openDialog();
  await expect(studio.role("list", "Refused")).toHaveText(
    "tables.people.columns[1].value: reverse()",
  );
  await expect(studio.button("Submit")).toBeDisabled();
  await studio.inspect("spark-refused");
  await studio.button("Cancel").click();

  await studio.openColumn("name");
  await studio.type("Value", "upper(name)");
  await expect(page.getByRole("cell", { name: "ADA" })).toBeVisible();
  await openDialog();
  await expect(
    page.getByText(/^spark-submit --master yarn --packages com\.datastax/),
  ).toBeVisible();
  await studio.inspect("spark");
  await studio.field("Master").fill("local[1]");
  await studio.field("Fetch the jars from Maven").uncheck();
  await studio.button("Submit").click();

  const run = studio.role("region", "Run");
  await expect(run.getByText("Verified").first()).toBeVisible({ timeout: 500_000 });
  await expect(studio.finding("null-key")).toContainText("1 row cannot be stored");
  const rows = await ring.rows(`SELECT name FROM ${scratch.keyspace}.people`);
  expect(rows.map(({ name }) => name).sort()).toEqual(["ADA", "BO"]);
});
