import { readFileSync } from "node:fs";
import { expect } from "@playwright/test";
import { TEST_AZURE, putInAzure } from "../testing/azure";
import { ANIMALS, hbaseGateway } from "../testing/hbase";
import { PASSWORD, TEST_ORACLE, unique } from "../testing/scratch";
import { inOracle } from "../testing/stores";
import { test } from "../testing/studio";

async function onConnections(launch, scratch) {
  scratch.project({}, {}, { lake: undefined, hr: undefined });
  const opened = await launch([scratch.path]);
  await opened.studio.button("Connect").click();
  await opened.studio.button("Connections").click();
  return opened;
}

const saved = (scratch) => JSON.parse(readFileSync(scratch.path, "utf8"));

test("a pasted connection string opens Azure, and its key stays out of the project", async ({
  launch,
  scratch,
}) => {
  test.skip(!TEST_AZURE);
  const { container, connection, key } = await putInAzure({ "2018/a.csv": "id,city\n1,Delft\n" });
  const { app, studio, page } = await onConnections(launch, scratch);
  await studio.button("Add a connection").first().click();
  await app.evaluate(({ clipboard }, text) => clipboard.writeText(text), TEST_AZURE);
  await studio.field("Address").press("ControlOrMeta+v");
  await expect(studio.field("Account")).toHaveValue(connection.account);
  await studio.field("Container").fill(container);
  await studio.button("Test").click();
  await expect(page.getByRole("dialog").getByRole("status")).toContainText("1 file or folder");
  await studio.inspect("azure-form");
  await studio.button("Save").click();
  await studio.entry("2018").click();
  await studio.entry("a.csv").click();
  await expect(page.getByText("Delft")).toBeVisible();
  expect(saved(scratch).connections.azure).toEqual({ ...connection, container });
  expect(scratch.kept()).not.toContain(key);

  await studio.entry(/^azure/).click();
  await studio.button("Change…").click();
  await studio.field("Endpoint").fill(`${connection.endpoint}2`);
  await studio.button("Test").click();
  await expect(page.getByRole("dialog")).toContainText("needs a key, SAS or connection string");

  await studio.field("Kind").selectOption("cassandra");
  await studio.field("Encrypt with TLS").check();
  await studio.field("Check the server's certificate").uncheck();
  await studio.inspect("cassandra-form");
  await studio.field("Kind").selectOption("hdfs");
  await studio.field("Address").fill("swebhdfs://namenode:9871");
  await studio.field("Login").selectOption("password");
  await page.getByText("Failover and datanodes").click();
  await studio.inspect("hdfs-form");
  await studio.field("Kind").selectOption("oracle");
  await page.getByText("Aliases and wallets").click();
  await studio.field("Wallet folder").fill("wallet");
  await studio.inspect("oracle-form");
});

test("an HBase table gets its encodings, and is migrated", async ({ launch, scratch, ring }) => {
  const rows = [...ANIMALS.rows, ["7", { "name:": "ant", "size:legs": Buffer.of(0, 0, 0, 6) }]];
  using gateway = await hbaseGateway({ animals: { ...ANIMALS, rows } });
  const { studio, page } = await onConnections(launch, scratch);
  await studio.button("Add a connection").first().click();
  await studio.field("Kind").selectOption("hbase");
  await studio.type("Address", gateway.host);
  await studio.entry("default").click();
  await studio.entry("animals").click();
  await expect(page.getByText("0x00000006")).toBeVisible();
  await studio.inspect("hbase");
  await studio.field("size:legs").selectOption("int");
  await expect(page.getByText("0x00000006")).toBeHidden();
  await studio.type("Another column", "name:latin");
  await expect(studio.field("name:latin")).toBeVisible();
  await studio.button("Make a table of it").click();
  await studio.expectLedger("4 read = 4 stored");
  await studio.migrate();
  const [ant] = await ring.rows(`SELECT * FROM ${scratch.keyspace}.animals WHERE rowkey = 7`);
  expect({ ...ant }).toMatchObject({ name: "ant", size_legs: 6, name_latin: null });
});

test("a SELECT becomes a source, once it only reads", async ({ launch, scratch, ring }) => {
  test.skip(!TEST_ORACLE);
  const name = unique("T");
  await inOracle([
    `CREATE TABLE ${name} (id NUMBER(9), pay NUMBER(8,2))`,
    `INSERT INTO ${name} VALUES (1, 10.25)`,
  ]);
  const { studio, page } = await onConnections(launch, scratch);
  await studio.button("Add a connection").first().click();
  await studio.field("Address").fill(`hr/${PASSWORD}@${TEST_ORACLE}`);
  await studio.button("Save").click();
  await studio.button("Add a SELECT…").click();
  await studio.field("Source name").fill("yearly");
  const query = `SELECT id, pay * 12 AS pay\nFROM ${name}`;
  await studio.field("SELECT").fill(`${query} FOR UPDATE`);
  await studio.button("Add").click();
  await expect(page.getByRole("dialog")).toContainText("must not lock rows");
  await studio.inspect("select-form");
  await studio.field("SELECT").fill(`${query};`);
  await studio.button("Add").click();
  await expect(page.getByText("123", { exact: true })).toBeVisible();
  await studio.inspect("select");
  await studio.button("Make a table of it").click();
  await studio.expectLedger("1 read = 1 stored");
  await studio.migrate();
  expect(await ring.texts(`${scratch.keyspace}.yearly`, ["id", "pay"])).toEqual([
    { id: "1", pay: "123" },
  ]);
  expect(saved(scratch).sources.yearly).toEqual({ connection: "oracle", query });
});
