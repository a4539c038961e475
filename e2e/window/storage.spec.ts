import { expect } from "@playwright/test";
import { table } from "../testing/scratch";
import { test } from "../testing/studio";

test("a table gets two levels of nesting and a compaction, and replaces one that does not fit", async ({
  launch,
  scratch,
  ring,
}) => {
  const { keyspace } = scratch;
  await ring.createKeyspace(keyspace);
  await ring.rows(`CREATE TABLE ${keyspace}.customers (other text PRIMARY KEY)`);
  scratch.project(
    {
      customers: scratch.file("customers.csv", "customer_id\n1\n2\n"),
      orders: scratch.file("orders.csv", "order_id,customer_id\n10,1\n11,1\n"),
      lines: scratch.file("lines.csv", "order_id,item,quantity\n10,tea,2\n10,pot,1\n11,cup,4\n"),
    },
    { customers: table("customers", ["customer_id"], { customer_id: "int" }) },
    { hr: undefined },
  );
  const { studio, page } = await launch([scratch.path]);
  await studio.button("Connect").click();
  await studio.expectLedger("2 read = 2 stored");

  for (const [menu, child, key] of [
    ["Add a column", "orders", "customer_id"],
    ["Add a field", "lines", "order_id"],
  ]) {
    await studio.pick(menu, `Rows of ${child}`);
    await expect(studio.field(`Equal to, from ${child}`)).toHaveValue(`${child}.${key}`);
    await studio.button("Nest", page.getByRole("dialog")).click();
    if (child === "orders") await studio.button("Edit the list").click();
  }
  await expect(page.getByRole("cell", { name: /"item":"tea"/ })).toBeVisible();
  await studio.button("Back to customers").click();
  await studio.field("Compaction").selectOption("Leveled");
  await studio.type("Its options", "sstable_size_in_mb = 200");

  await studio.role("tab", "Plan").click();
  await expect(studio.role("article", "Plan of lines")).toContainText("3 of 3 columns read");
  await studio.inspect("plan");

  await studio.migrate("Failed");
  await studio.inspect("run-failed");
  await studio.button("Recreate customers…").click();
  await studio.field("Type customers to confirm").fill("customers");
  await studio.button("Recreate and migrate").click();
  await studio.expectVerdict("Verified");

  const [{ orders }] = await ring.rows(
    `SELECT orders FROM ${keyspace}.customers WHERE customer_id = 1`,
  );
  expect(orders.map(({ lines }) => lines.map(({ item }) => item).sort())).toEqual([
    ["pot", "tea"],
    ["cup"],
  ]);
  const [{ compaction }] = await ring.rows(
    "SELECT compaction FROM system_schema.tables WHERE keyspace_name = ? AND table_name = 'customers'",
    [keyspace],
  );
  expect(compaction).toMatchObject({
    class: expect.stringContaining("Leveled"),
    sstable_size_in_mb: "200",
  });
});
