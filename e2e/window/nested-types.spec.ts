import { expect } from "@playwright/test";
import { test } from "../testing/studio";

test("a Cassandra table is copied with its types and times, and its types are edited", async ({
  served: { studio, page },
  scratch,
  ring,
}) => {
  const { keyspace } = scratch;
  const long = "postal_address_of_a_customer_who_lives_far_away";
  await ring.createKeyspace(keyspace);
  await ring.rows(`CREATE TYPE ${keyspace}.${long} (street text, zip int)`);
  await ring.rows(`CREATE TYPE ${keyspace}.theirs (street text, zip bigint)`);
  await ring.rows(`CREATE TABLE ${keyspace}.people (id int PRIMARY KEY, tags set<text>,
    home frozen<${long}>, homes map<text, frozen<${long}>>, taste vector<float, 2>)`);
  await ring.rows(`INSERT INTO ${keyspace}.people (id, tags, home, taste)
    VALUES (1, {'b', 'a'}, {street: 'High St', zip: 7}, [0.1, 2]) USING TIMESTAMP 42`);

  await studio.newProject("People");
  await studio.aimAt(keyspace);
  await studio.search(keyspace);
  await studio.entry(keyspace).last().click();
  await studio.search("people");
  await studio.dragIn("people");
  await studio.type("Table name", "copy");
  await studio.expectLedger("1 read = 1 stored");
  await expect(page.getByText('{"street":"High St","zip":"7"}')).toBeVisible();

  const inspector = studio.role("complementary", "Inspector");
  await studio.button("tags set<text>", inspector).click();
  await studio.field("Type").selectOption("list");
  await expect(studio.field("Type in CQL")).toHaveValue("frozen<list<text>>");
  await studio.inspect("nested-types");

  await studio.button(`${long} street, zip`).click();
  await studio.field("Name of the type").fill("address");
  await studio.button("Add a field").click();
  await studio.field("Name of field 3").fill("phones");
  await studio.field("Type of field 3").fill("set<text");
  await studio.button("Save").click();
  await expect(page.getByRole("dialog")).toContainText("> is missing at its end");
  await studio.inspect("user-type");
  await studio.field("Type of field 3").fill("set<text>");
  await studio.button("Save").click();

  await studio.button("home frozen<address>", inspector).click();
  await studio.type("Type in CQL", "frozen<theirs>");
  await studio.expectLedger("1 read = 1 stored");
  await studio.button(/^theirs Looked up/).click();
  await expect(studio.field("Type of field 2")).toHaveValue("bigint");
  await studio.button("Cancel").click();

  await studio.field("Keep each cell's write time").check();
  await studio.inspect("kept-times");
  await studio.migrate();
  const [row] = await ring.rows(
    `SELECT toJson(tags) AS tags, toJson(home) AS home, writetime(taste) AS at FROM ${keyspace}.copy`,
  );
  expect([row.tags, row.home, String(row.at)]).toEqual([
    '["a", "b"]',
    '{"street": "High St", "zip": 7}',
    "42",
  ]);
});
