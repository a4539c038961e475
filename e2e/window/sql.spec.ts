import { expect } from "@playwright/test";
import { ConsoleDriver } from "../testing/console-driver";
import { DATA_SETS } from "../testing/job-data";
import { putInHdfs } from "../testing/stores";
import { test } from "../testing/studio";

const data = DATA_SETS.at(-1);
const NAMES = ["location", "year", "month", "day", "temperature", "datestring"];

/** Each month's sum and count of the highs, worked out apart from any engine. */
function months() {
  const totals = new Map();
  for (const line of data.highs.trim().split(/\r?\n/)) {
    const [, year, month, , temperature] = line.split(",").map(Number);
    const [sum, count] = totals.get(`${year}-${month}`) ?? [0, 0];
    totals.set(`${year}-${month}`, [sum + temperature, count + 1]);
  }
  return totals;
}

test("the monthly average of a file on HDFS is drawn, and joined with a Cassandra table", async ({
  launch,
  scratch,
  ring,
}) => {
  const { keyspace } = scratch;
  const totals = months();
  await ring.createKeyspace(keyspace);
  await ring.rows(`CREATE TABLE ${keyspace}.names (month int PRIMARY KEY, name text)`);
  await ring.rows(`INSERT INTO ${keyspace}.names (month, name) VALUES (1, '<b>January')`);
  await ring.rows(`INSERT INTO ${keyspace}.names (month, name) VALUES (7, 'July')`);
  const file = await putInHdfs(`/${keyspace}/sftmax.csv`, data.highs);
  const columns = NAMES.map((name) => ({
    name,
    type: /^(month|day)$/.test(name) ? "int" : undefined,
  }));
  scratch.project(
    {
      highs: { ...file, header: false, columns },
      names: { connection: "ring", table: `${keyspace}.names` },
    },
    {},
    { hr: undefined },
  );
  const { studio, page } = await launch([scratch.path]);
  await studio.button("Connect").click();
  await new ConsoleDriver(studio).open();
  await studio.pick("New tab", "SQL over the sources");
  const sql = new ConsoleDriver(studio, "SQL script");

  await sql.run(`SELECT make_date(year, month, 1) AS month, avg(temperature) AS average
FROM highs GROUP BY 1 ORDER BY 1`);
  await expect(sql.result.getByRole("status")).toContainText(`${totals.size} rows`);
  const [sum, count] = [...totals.values()][0];
  expect(Number(await sql.result.getByRole("gridcell").nth(1).innerText())).toBe(sum / count);
  await studio.role("tab", "Chart").click();
  const dots = studio.role("img", "Line of average").locator("circle");
  await expect(dots).toHaveCount(totals.size);
  const heights = await dots.evaluateAll((all) => all.map((dot) => -dot.cy.baseVal.value));
  const averages = [...totals.values()].map(([sum, count]) => sum / count);
  const peakOf = (values) => values.indexOf(Math.max(...values));
  expect(peakOf(heights)).toBe(peakOf(averages));
  await studio.inspect("sql-line");
  await studio.field("Chart").and(page.getByRole("combobox")).selectOption("Histogram");
  await expect(studio.role("img", "Histogram of average").locator("rect").first()).toBeVisible();
  await studio.inspect("sql-histogram");

  await sql.run(
    "SELECT name, count(*) AS days FROM highs JOIN names USING (month) GROUP BY name ORDER BY 1",
  );
  const daysOf = (month) =>
    [...totals].reduce((all, [key, [, days]]) => all + (key.endsWith(`-${month}`) ? days : 0), 0);
  const named = Object.entries({ "<b>January": daysOf(1), July: daysOf(7) });
  await sql.expectRows(named.flatMap(([name, days]) => (days > 0 ? [[name, String(days)]] : [])));
  await studio.role("tab", "Chart").click();
  await expect(studio.role("img", "Bars of days")).toContainText("<b>January");
  await studio.inspect("sql-bars");

  await sql.run("SELECT year, month, max(temperature) AS high FROM highs GROUP BY year, month");
  await studio.role("tab", "Chart").click();
  await expect(studio.role("img", "Line of high").locator("circle")).toHaveCount(totals.size);
  await studio.inspect("sql-series");

  await studio.button("Make a table of it").click();
  await expect(studio.zone("Partition key")).toContainText("year");
  const name = await studio.field("Table name").inputValue();
  await studio.migrate();
  expect(await ring.rows(`SELECT high FROM ${keyspace}.${name}`)).toHaveLength(totals.size);

  await studio.button("Console").click();
  await sql.run("SELECT * FROM hihgs");
  await expect(sql.result.getByRole("alert")).toContainText("no source hihgs");
});
