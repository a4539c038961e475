import { readFileSync } from "node:fs";
import { expect } from "@playwright/test";
import { DATA_SETS } from "../testing/job-data";
import { TEST_HDFS } from "../testing/scratch";
import { putInHdfs } from "../testing/stores";
import { test } from "../testing/studio";

const data = DATA_SETS.at(-1);
const grouped = (count) => count.toLocaleString("en");

async function fill(ring, table, names, rows) {
  const query = `INSERT INTO ${table} (${names}) VALUES (${names.map(() => "?")})`;
  for (let at = 0; at < rows.length; at += 100) {
    await ring.client.batch(
      rows.slice(at, at + 100).map((params) => ({ query, params })),
      { prepare: true, logged: false },
    );
  }
}

async function openKeyspace(studio, keyspace) {
  await studio.search(keyspace);
  await studio.entry(keyspace).last().click();
}

test("a headerless file on HDFS gets its names, and is joined with a Cassandra table", async ({
  launch,
  scratch,
  ring,
}) => {
  const { keyspace } = scratch;
  const names = ["location", "year", "month", "day", "temperature", "datestring"];
  await ring.createKeyspace(keyspace);
  await ring.rows(
    `CREATE TABLE ${keyspace}.sftmin (location text, year int, month int, day int, temperature int, datestring text, PRIMARY KEY ((location), year, month, day))`,
  );
  await fill(ring, `${keyspace}.sftmin`, names, data.lows);
  await putInHdfs(`/${keyspace}_lake/sftmax.csv`, data.highs);

  const { studio, page } = await launch();
  await studio.newProject("Weather");
  await studio.aimAt(keyspace);
  await openKeyspace(studio, keyspace);
  await studio.connect("HDFS", { Address: TEST_HDFS, User: "hdfs" });
  await studio.button("Connections").click();
  await studio.search(keyspace);
  await studio.entry(`${keyspace}_lake`).click();
  await studio.search("sft");
  await studio.entry("sftmax.csv").click();
  await expect(page.getByLabel("Has a header")).not.toBeChecked();
  for (const [index, name] of names.entries()) {
    await studio.type(`Name of column ${index + 1}`, name);
    await expect(studio.field(`Name of column ${index + 1}`)).toHaveValue(name);
  }
  for (const index of [3, 4]) await studio.field(`Type of column ${index}`).selectOption("int");
  await expect(studio.field("Type of column 4")).toHaveValue("int");
  await studio.inspect("file");

  await studio.button("Make a table of it").click();
  await studio.type("Table name", "sftdelta");
  for (const name of ["year", "month", "day"]) {
    await studio.column(studio.table("sftdelta"), name).dragTo(studio.zone("Clustering"));
    await studio.button(`${name} is ascending. Reverse it`).click();
  }
  await expect(studio.zone("Clustering")).toHaveText(/year.*month.*day/);
  await studio.search("sftmin");
  await studio.dragInAsSource("sftmin");
  await studio
    .column(studio.source("sftmax"), "datestring")
    .dragTo(studio.column(studio.source("sftmin"), "datestring"));
  await studio.button(/^Left join sftmin/).click();
  await studio.field("Kind").selectOption("inner");
  await studio.inspect("join");
  await studio.button("Join").click();
  await studio.pick("Add a column", "An expression");
  await studio.type("Name", "delta");
  await studio.type("Value", "sftmax.temperature - sftmin.temperatur");
  await expect(page.getByRole("alert")).toContainText("There is no column sftmin.temperatur");
  await studio.inspect("model-error");
  await studio.type("Value", "sftmax.temperature - sftmin.temperature");
  const retype = studio.button("Store as bigint, not as text");
  await retype.waitFor();
  await studio.inspect("better-type");
  await retype.click();
  await studio.field("Type").selectOption("int");

  const right = data.weather;
  await studio.migrate("Blocked");
  await expect(studio.finding("unmatched")).toContainText(`drops ${right.unmatched} row`);
  await studio.inspect("run-blocked");
  await studio.button("Accept this loss").click();
  await studio.button("Run again").click();
  await studio.expectVerdict(`Verified. ${grouped(right.joined)} rows`);
  const rows = await ring.rows(`SELECT * FROM ${keyspace}.sftdelta`);
  expect([rows.length, rows.reduce((sum, row) => sum + row.delta, 0)]).toEqual([
    right.joined,
    right.deltas,
  ]);
  expect(rows.at(-1)).toMatchObject({ month: 1, day: 1, delta: 72 });
});

test("trades in Cassandra are rolled up, and the table is emptied and reloaded by name", async ({
  launch,
  scratch,
  ring,
}) => {
  const { keyspace } = scratch;
  await ring.createKeyspace(keyspace);
  await ring.rows(
    `CREATE TABLE ${keyspace}.trades (symbol text, date_hour text, time text, agent text, price decimal, quantity int, PRIMARY KEY ((symbol, date_hour), time, agent))`,
  );
  const lines = data.ticks
    .trim()
    .split(/\r?\n/)
    .map((line) =>
      line
        .split(",")
        .map((field) => field.trim())
        .toSpliced(4, 2),
    );
  const lastOfEachKey = new Map(lines.map((fields) => [fields.slice(0, 4).join(), fields]));
  await fill(
    ring,
    `${keyspace}.trades`,
    ["symbol", "date_hour", "time", "agent", "price", "quantity"],
    [...lastOfEachKey.values()],
  );

  const { studio, page } = await launch();
  await studio.newProject("Trades");
  await studio.aimAt(keyspace);
  await openKeyspace(studio, keyspace);
  await studio.search("trades");
  await studio.dragIn("trades");
  await expect(
    studio.role("group", "Partition key"),
    "the source's own partition key is kept",
  ).toContainText(/symbol.*date_hour/);
  await studio.type("Table name", "rollup");
  await studio.pick("Add to the partition key", "date_hour");
  await studio.pick("Add to the partition key", "symbol");
  await studio.openColumn("time");
  await studio.button("Remove time").click();
  await studio.openColumn("quantity");
  await studio.pick("Compute", "Sum");
  await studio.openColumn("price");
  await studio.type("Name", "turnover");
  await studio.type("Value", "trades.price * trades.quantity");
  await studio.pick("Compute", "Sum");
  const right = data.trades;
  await studio.expectLedger(
    `${right.keys} read - ${right.keys - right.groups} grouped = ${right.groups} stored`,
  );
  await studio.migrate();
  const totals = async () => {
    const [row] = await ring.rows(
      `SELECT count(*) AS groups, sum(turnover) AS turnover, sum(quantity) AS quantity FROM ${keyspace}.rollup`,
    );
    return [row.groups, row.turnover, row.quantity].map((value) => Number(String(value)));
  };
  expect(await totals()).toEqual([right.groups, ...right.kept.map(Number)]);

  await ring.rows(
    `INSERT INTO ${keyspace}.rollup (date_hour, symbol, agent) VALUES ('x', 'y', 'z')`,
  );
  await studio.migrate("Blocked");
  await studio.button("Empty and reload…").click();
  await expect(studio.button("Empty and migrate")).toBeDisabled();
  await studio.type("Type rollup to confirm", "rollup");
  await expect(page.getByRole("dialog"), "Enter presses the safe button").toBeHidden();
  await studio.expectVerdict("Blocked");
  await studio.button("Empty and reload…").click();
  await studio.field("Type rollup to confirm").fill("rollup");
  await studio.inspect("empty-dialog");
  await studio.button("Empty and migrate").click();
  await studio.expectVerdict("Verified");
  expect(await totals()).toEqual([right.groups, ...right.kept.map(Number)]);
});

test("edits are undone and redone, and are there when the project is opened again", async ({
  launch,
  scratch,
  ring,
}) => {
  const long = "readings_of_every_sensor_in_the_northern_plant";
  scratch.file(
    `${long}.csv`,
    "Sensor,Taken At,A value with a rather long name indeed\na,2024-01-01 10:00,1.5\na,2024-02-01 11:00,2\n",
  );
  const first = await launch();
  let { studio } = first;
  await studio.newProject("Sensors of the northern plant, with a name that goes on for some time");
  await studio.inspect("model-empty");
  await studio.connect("Files", { Folder: scratch.folder });
  await studio.aimAt(scratch.keyspace);
  await studio.dragIn(`${long}.csv`);
  await studio.expectLedger("2 read - 1 overwritten = 1 stored");
  await studio.column(studio.table(long), "taken_at").dragTo(studio.zone("Clustering"));
  await studio.expectLedger("2 read = 2 stored");
  await studio.inspect("model-long-names");

  await studio.button("Split…").click();
  await studio.field("Bucket").selectOption("By month of taken_at");
  await expect(studio.role("region", "Now")).toContainText("1 partition, of at most 2 rows");
  await expect(studio.role("region", "With the bucket")).toContainText(
    "2 partitions, of at most 1 row",
  );
  await studio.inspect("bucket");
  await studio.button("Add the bucket").click();
  await expect(studio.zone("Partition key")).toContainText("month");

  for (let steps = 0; steps < 2; steps++) await first.page.keyboard.press("Control+z");
  await studio.expectLedger("2 read - 1 overwritten = 1 stored");
  await studio.button("Redo").click();
  await expect(studio.zone("Clustering")).toContainText("taken_at");
  await expect(studio.zone("Partition key")).not.toContainText("month");
  await studio.type("Rows expire after", "2 days");
  await expect(first.page.getByText("Saved", { exact: true })).toBeVisible();
  await first.app.close();

  ({ studio } = await launch());
  await expect(studio.button(/^Sensors of the northern plant/)).toBeVisible();
  await studio.inspect("welcome");
  await studio.button(/^Sensors of the northern plant/).click();
  await expect(studio.zone("Clustering")).toContainText("taken_at");
  await studio.inspect("model-unconnected");
  await studio.migrate();
  const rows = await ring.rows(
    `SELECT TTL(a_value_with_a_rather_long_name_indeed) AS left FROM ${scratch.keyspace}.${long} WHERE sensor = 'a'`,
  );
  expect(rows.map(({ left }) => Math.ceil(left / 86_400))).toEqual([2, 2]);
});

test("a source is mapped onto a table that exists, and the report and diagram are saved", async ({
  served,
  scratch,
  ring,
}) => {
  const { studio, page } = served;
  const { keyspace } = scratch;
  await ring.createKeyspace(keyspace);
  await ring.rows(
    `CREATE TABLE ${keyspace}.orders (customer text, order_no bigint, total decimal, other text, PRIMARY KEY (customer, order_no)) WITH CLUSTERING ORDER BY (order_no DESC)`,
  );
  scratch.file("export.csv", "Order No,CUSTOMER,Total,<b>\n1,a,9.50,x\n2,a,3,x\n");
  await studio.newProject("Orders");
  await studio.connect("Files", { Folder: scratch.folder });
  await studio.aimAt(keyspace);
  await studio.dragInAsSource("export.csv");
  await studio.pick("Add a table", "Map onto an existing table…");
  await expect(studio.field("C↓ order_no (bigint)")).toHaveValue("Order No");
  await studio.inspect("existing");
  await studio.button("Map").click();
  await studio.expectLedger("2 read = 2 stored");

  const saved = async (act) => {
    const [download] = await Promise.all([page.waitForEvent("download"), act()]);
    return readFileSync(await download.path(), "latin1");
  };
  expect(await saved(() => studio.pick("Save the diagram", "Save as SVG"))).toMatch(
    /^<svg.*&#60;b&#62;.*order_no/s,
  );
  expect(await saved(() => studio.pick("Save the diagram", "Save as PNG"))).toMatch(/^\x89PNG/);
  await studio.migrate();
  expect(await saved(() => studio.button("Save the report").click())).toMatch(/<html.*orders/s);
  expect(await ring.texts(`${keyspace}.orders`, ["order_no", "total"])).toEqual([
    { order_no: "2", total: "3" },
    { order_no: "1", total: "9.50" },
  ]);
});
