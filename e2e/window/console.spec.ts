import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "@playwright/test";
import { ConsoleDriver } from "../testing/console-driver";
import { proxyTo } from "../testing/proxy";
import { PASSWORD, TEST_CASSANDRA, table } from "../testing/scratch";
import { test } from "../testing/studio";

const REPLICATION = "WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1}";

test("a first lesson in CQL", async ({ launch, scratch, ring }) => {
  scratch.project({}, {});
  const { keyspace } = scratch;
  const { app, page, studio } = await launch([scratch.path], { WIDEROW_SECRET_HR: PASSWORD });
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
  await studio.role("gridcell", "cat; tabby").click();
  await page.keyboard.press("Control+c");
  await expect.poll(() => app.evaluate(({ clipboard }) => clipboard.readText())).toBe("cat; tabby");
  // Outside the editor too, these keys run the statement and start no migration.
  await page.keyboard.press("Control+Enter");
  await expect(studio.role("navigation", "Statements")).toBeHidden();
  await studio.button("animals").dblclick();
  await expect(cql.lines).toContainText(`SELECT * FROM ${keyspace}.animals LIMIT 100;`);
  await cql.expectRows([["1", "cat; tabby", "small"]]);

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
  await expect(studio.role("region", "Run")).toContainText("No runs yet");
});

test("in a browser, a large result is paged, copied and exported, and tabs outlast a reload", async ({
  served: { page, studio },
  scratch,
  ring,
}) => {
  const { keyspace } = scratch;
  let holding = false;
  const proxy = await proxyTo(TEST_CASSANDRA, {
    toServer: (chunk) => holding && chunk.includes("held") && new Promise(() => {}),
  });
  await ring.createKeyspace(keyspace);
  await ring.rows(
    `CREATE TABLE ${keyspace}.t (k int, c int, big varint, note text, m map<text, decimal>, PRIMARY KEY (k, c))`,
  );
  const all = Array.from({ length: 800 }, (_, c) => c);
  const inserts = all.map(
    (c) =>
      `INSERT INTO ${keyspace}.t (k, c, big, note, m) VALUES (1, ${c}, -9007199254740993${c}, '=1+1', {'<b>': 1.10})`,
  );
  await ring.rows(`BEGIN UNLOGGED BATCH ${inserts.join(";")} APPLY BATCH`);
  await studio.newProject("Zoo");
  await studio.connect("Cassandra", { Name: "ring", Hosts: proxy.address });
  const cql = await new ConsoleDriver(studio).open();
  await expect(page.getByText("Not started")).toBeVisible();
  await studio.field("Connection").selectOption("ring");

  const select = "SELECT c, big, note, m FROM t WHERE k = 1;";
  await cql.run(`USE ${keyspace};\n${select}`);
  await expect(cql.result.getByRole("status")).toContainText("100 rows so far");
  async function download(menu, item) {
    const [file] = await Promise.all([page.waitForEvent("download"), studio.pick(menu, item)]);
    return readFileSync(await file.path(), "utf8");
  }
  expect((await download("Export", "Save all rows as CSV")).split("\r\n")).toEqual([
    "c,big,note,m",
    ...all.map((c) => `${c},-9007199254740993${c},'=1+1,"{""<b>"":1.10}"`),
    "",
  ]);
  const json = await download("Export", "Save all rows as JSON");
  expect(JSON.parse(json)).toHaveLength(800);
  expect(json).toContain('{"c":799,"big":-9007199254740993799,"note":"=1+1","m":{"<b>":1.10}}');

  const grid = studio.role("grid", "Rows");
  await expect(async () => {
    await grid.press("Control+End");
    await expect(studio.role("gridcell", "799")).toBeVisible({ timeout: 500 });
  }).toPass();
  await expect(cql.result.getByRole("status")).toContainText("800 rows,");
  expect(await grid.getByRole("row").count()).toBeLessThan(60);
  await studio.role("gridcell", "798").click();
  for (const key of ["Shift+ArrowDown", "Shift+ArrowRight", "Control+c"]) await grid.press(key);
  await studio.inspect("console-grid");
  await grid.press("End");
  await grid.press("Enter");
  await expect(page.getByRole("dialog")).toContainText('"<b>": 1.10');
  await page.keyboard.press("Escape");

  await studio.pick("New tab", "CQL on a cluster");
  await cql.input.press("Control+v");
  await expect(cql.lines).toHaveText("798 -9007199254740993798799 -9007199254740993799");
  await cql.run(select);
  await expect(cql.result).toContainText("No keyspace has been specified");
  holding = true;
  await cql.start("SELECT key AS held FROM system.local;\nSELECT key FROM system.local;");
  await expect(cql.result).toContainText("Running");
  await page.keyboard.press("Escape");
  await expect(cql.result).toContainText(/Cancelled.*The statement after it did not run/);

  await cql.run("CREATE ROLE zoo WITH PASSWORD = 'hunter2' AND nonsense;");
  const script = "-- kept\r\nSELECT key FROM system.local;\r\n";
  scratch.file("a lesson.cql", script);
  const [chooser] = await Promise.all([
    page.waitForEvent("filechooser"),
    studio.pick("Open, save or rename", "Open a script…"),
  ]);
  await chooser.setFiles(join(scratch.folder, "a lesson.cql"));
  await expect(cql.lines).toContainText("-- kept");
  expect(await download("Open, save or rename", "Save the script…")).toBe(script);
  await expect.poll(() => scratch.kept()).toContain("-- kept");
  expect(scratch.kept()).not.toContain("hunter2");

  await page.reload();
  await cql.open();
  await studio.button("CQL 2").click();
  await expect(cql.lines).toContainText("A statement with a password was not kept.");
  await studio.button("CQL 1").click();
  await expect(studio.field("Keyspace in use")).toHaveValue(keyspace);
  await studio.role("tab", "History").click();
  await studio.button(/AS held/).click();
  await expect(cql.lines).toContainText("AS held");
  await studio.inspect("console-history");
  proxy.close();
});

test("the model follows its CREATE TABLE as one step, and undo follows the focus", async ({
  launch,
  scratch,
}) => {
  const src = scratch.file("a.csv", "k,v,Born On\n1,cat,2020-02-29\n");
  scratch.project({ src }, { t: table("src", ["k"], { k: "int", v: "text" }) });
  const { app, page, studio } = await launch([scratch.path], { WIDEROW_SECRET_HR: PASSWORD });
  await studio.button("Connect").click();
  await studio.expectLedger(/1 stored/);
  await studio.role("tab", "CQL").click();
  const cql = new ConsoleDriver(studio, "CQL of the table");
  const saved = () => JSON.parse(readFileSync(scratch.path, "utf8")).tables;
  const { columns } = saved().t;

  await cql.write("CREATE TABLE pets (k int PRIMARY KEY, v text, colour text);");
  await expect(page.getByText("colour has no source")).toBeVisible();
  await cql.expectMarked("error", ["colour"]);
  await cql.input.press("Control+Enter");
  await studio.inspect("model-cql-refused");
  await app.evaluate(({ Menu }) => Menu.getApplicationMenu().getMenuItemById("undo").click());
  await expect(cql.lines).toContainText('"v" text');

  await cql.write("CREATE TABLE pets (k bigint, kind text, born_on date, PRIMARY KEY (kind, k));");
  await expect(page.getByText("v is renamed kind.")).toBeVisible();
  await cql.input.press("Control+Enter");
  await expect(studio.field("Table name")).toHaveValue("pets");
  await expect(cql.lines).toContainText('PRIMARY KEY (("kind"), "k")');
  await expect.poll(() => saved().pets?.partitionKey).toEqual(["kind"]);
  await studio.role("tab", "Preview").click();
  await expect(studio.role("cell", "2020-02-29")).toBeVisible();

  await page.keyboard.press("Control+z");
  await expect.poll(saved).toMatchObject({ t: { columns, partitionKey: ["k"] } });
  await expect(studio.button("Undo")).toBeDisabled();
});
