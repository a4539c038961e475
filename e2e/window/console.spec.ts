import { expect } from "@playwright/test";
import { ConsoleDriver } from "../testing/console-driver";
import { PASSWORD } from "../testing/scratch";
import { test } from "../testing/studio";

const REPLICATION = "WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1}";

test("a first lesson in CQL", async ({ launch, scratch, ring }) => {
  scratch.project({}, {});
  const { keyspace } = scratch;
  const { page, studio } = await launch([scratch.path], { WIDEROW_SECRET_HR: PASSWORD });
  await studio.button("Connect").click();
  const cql = await new ConsoleDriver(studio).open();
  await studio.inspect("console-empty");

  await cql.run(`-- A first lesson; with a semicolon in a comment.
CREATE KEYSPACE ${keyspace} ${REPLICATION};
USE ${keyspace};
CREATE TABLE animals (id int PRIMARY KEY, name text, size text);
INSERT INTO animals (id, name, size) VALUES (1, 'cat; tabby', 'small');
SELECT * FROM animals;`);
  await cql.expectRows([["1", "cat; tabby", "small"]]);
  await expect(studio.role("navigation", "Statements")).toContainText("5 of 5 done");
  await expect(studio.field("Keyspace in use")).toHaveValue(keyspace);
  await studio.button("animals").click();
  await studio.inspect("console-script");

  const andLook = (statement) =>
    cql.run(`${statement};\nSELECT * FROM animals WHERE id IN (1, 2);`);
  await andLook("INSERT INTO animals (id, name) VALUES (1, 'lion')");
  await cql.expectRows([["1", "lion", "small"]]);
  await andLook("UPDATE animals SET size = 'large' WHERE id = 1");
  await cql.expectRows([["1", "lion", "large"]]);
  await andLook("INSERT INTO animals (id, name, size) VALUES (2, '', null)");
  await cql.expectRows([
    ["1", "lion", "large"],
    ["2", "empty", "null"],
  ]);
  await andLook("DELETE size FROM animals WHERE id = 1");
  await cql.expectRows([
    ["1", "lion", "null"],
    ["2", "empty", "null"],
  ]);

  await andLook("DELETE name, id FROM animals WHERE id = 1");
  await expect(cql.result.getByRole("alert")).toContainText("Invalid identifier id for deletion");
  await expect(cql.result).toContainText("The statement after it did not run.");
  await cql.expectMarked("error", ["id"]);
  await studio.inspect("console-refused");
  await andLook("DELETE FROM animals WHERE id = 2");
  await cql.expectRows([["1", "lion", "null"]]);

  await cql.write(
    "SELECT * FROM animals WHERE name = 'lion' ALLOW FILTERING;\nSELECT * FORM animals;\n",
  );
  await cql.expectMarked("warning", ["WHERE name = 'lion'", "ALLOW FILTERING"]);
  await cql.expectMarked("error", ["FORM"]);
  await page.keyboard.type("SELECT * FROM an");
  await expect(cql.suggestions).toContainText("animals");
  await page.keyboard.press("Tab");
  await page.keyboard.type(" WHERE ");
  await page.keyboard.press("Control+Space");
  await expect(cql.suggestions.getByRole("option").first()).toContainText("idint, partition key");
  await page.keyboard.press("Tab");
  await page.keyboard.type(" = 1");
  await studio.field("Tracing").check();
  await cql.input.press("Control+Enter");
  await expect(studio.role("navigation", "Statements")).toBeHidden();
  await cql.expectRows([["1", "lion", "null"]]);
  await studio.role("tab", "Trace").click();
  await expect(studio.role("region", "Trace")).toContainText(
    "Executing single-partition query on animals",
  );
  await expect(await cql.hover("id")).toContainText("Partition key of animals.");
  await studio.inspect("console-trace");

  await cql.run("TRACING OFF\nDESCRIBE animals;");
  await expect(new ConsoleDriver(studio, "Description").lines).toContainText("id int PRIMARY KEY");

  await cql.start(
    `INSERT INTO animals (id) VALUES (3);\nDROP TABLE animals;\nDROP KEYSPACE ${keyspace};`,
  );
  await expect(page.getByRole("dialog")).toContainText(
    "2 drop or empty something. None has run yet.",
  );
  await studio.inspect("console-drop");
  await studio.button("Cancel").click();
  expect(await ring.rows(`SELECT id FROM ${keyspace}.animals`)).toHaveLength(1);
  await studio.button("Run script").click();
  await studio.button("Run them all").click();
  await expect(cql.result).toContainText(`Dropped the keyspace ${keyspace}.`);
  expect(await ring.hasKeyspace(keyspace)).toBe(false);

  await studio.button("Runs").click();
  await expect(studio.role("region", "Run")).toBeHidden();
});
