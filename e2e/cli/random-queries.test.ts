import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import fc from "fast-check";
import { expect } from "vitest";
import { test } from "../testing/fixtures";

/** Random queries go through design and migrate. The right answers are plain DuckDB's, to the same SQL. */

const SEED = 20_240_229;
const QUERIES = 16;
const ASKINGS = 4;

const orNull = (values) => fc.constantFrom(...values, ...values, null);
const ITEM = {
  shop: fc.constantFrom(1, 2, 3, 9),
  kind: orNull(["a", "B", "é", "o'x"]),
  size: orNull([-1, 2, 10, 100]),
  price: orNull(["-0.5", "1.25", "9.5", "10.75"]),
  sold: fc.constantFrom(
    "1969-12-31 23:59:59",
    "2024-01-01 00:00:00",
    "2024-01-01 12:30:00",
    "2024-03-01 08:00:00",
  ),
};
const ITEMS = fc
  .sample(fc.record(ITEM), { seed: SEED, numRuns: 150 })
  .map((item, id) => ({ id, ...item }));
const SHOPS = [1, 2, 3, 4].map((id) => ({
  id,
  town: id % 2 ? "Oslo" : "Rome",
  rank: id === 3 ? null : 5 - id,
}));

const JOINS = ["", "JOIN shops s ON s.id = i.shop", "LEFT JOIN shops s ON i.shop = s.id"];
const OWN = [
  "i.shop",
  "i.kind",
  "i.size",
  "i.price",
  "i.sold",
  "coalesce(i.size, 0)",
  "CAST(i.sold AS DATE)",
];
const TOTALS = ["count(*)", "sum(i.price)", "max(i.sold)", "count(DISTINCT i.kind)"];

const queries = fc.constantFrom(...JOINS).chain((joined) => {
  const all = joined ? [...OWN, "s.town", "s.rank"] : OWN;
  return fc.record({
    joined: fc.constant(joined),
    terms: fc.shuffledSubarray(all, { minLength: all.length }),
    equalities: fc.array(fc.constantFrom("=", "=", "IN"), { minLength: 1, maxLength: 2 }),
    range: fc.constantFrom([], [], [">"], ["<="], [">=", "<"]),
    directions: fc.array(fc.constantFrom("ASC", "DESC", "ASC NULLS FIRST", "DESC NULLS LAST"), {
      maxLength: 2,
    }),
    filter: fc.constantFrom(
      undefined,
      undefined,
      "i.id % 5 <> 0",
      "(i.size > 2 OR i.kind IS NULL)",
    ),
    form: fc.constantFrom("rows", "rows", "rows", "distinct", "totals"),
    total: fc.constantFrom(...TOTALS),
    limit: fc.constantFrom(undefined, undefined, 3),
  });
});

/** Servable by construction: the range is on the first column of the order. */
function written({ joined, terms, equalities, range, directions, filter, form, total, limit }) {
  const [given, rest] = [
    terms.slice(0, equalities.length),
    terms.slice(equalities.length).slice(0, 3),
  ];
  const binds = [
    ...given.map((term, index) => ({ term, operator: equalities[index] })),
    ...range.map((operator) => ({ term: rest[0], operator })),
  ].map((bind, index) => ({ ...bind, name: `p${index}` }));
  const shown = [...rest, ...given];
  const outputs = [...shown, ...({ rows: ["i.id"], totals: [total] }[form] ?? [])];
  const conditions = binds.map(({ term, operator, name }) => `${term} ${operator} (:${name})`);
  const sql = [
    `SELECT ${form === "distinct" ? "DISTINCT" : ""} ${outputs.map((term, index) => `${term} AS o${index}`)}`,
    `FROM items i ${joined} WHERE ${[...conditions, ...(filter ? [filter] : [])].join(" AND ")}`,
    form === "totals" && `GROUP BY ${shown}`,
    directions.length > 0 &&
      `ORDER BY ${directions.map((direction, index) => `${rest[index]} ${direction}`)}`,
  ];
  const unlimited = sql.filter(Boolean).join(" ");
  return {
    sql: limit ? `${unlimited} LIMIT ${limit}` : unlimited,
    unlimited,
    binds,
    joined,
    outputs,
    limit,
    sorted: directions.length,
  };
}

const csv = (rows) =>
  [Object.keys(rows[0]), ...rows.map((row) => Object.values(row))]
    .map((row) => row.join(","))
    .join("\n");

/** One text for a value, whichever driver it came through. */
function plain(value) {
  if (value instanceof Date) return value.toISOString().slice(0, 19).replace("T", " ");
  return value === null ? null : String(value).replace(/\.0*$|(\.\d*[1-9])0+$/, "$1");
}

test("Cassandra takes the CQL of random servable queries, and returns what their SQL does", async ({
  scratch,
  ring,
}) => {
  const asked = fc.sample(queries, { seed: SEED, numRuns: QUERIES }).map(written);
  scratch.project(
    { items: scratch.file("items.csv", csv(ITEMS)), shops: scratch.file("shops.csv", csv(SHOPS)) },
    {},
  );
  scratch.file("all.sql", asked.map(({ sql }) => sql).join(";\n"));
  const designed = await scratch.cli([
    "design",
    scratch.path,
    "--file",
    join(scratch.folder, "all.sql"),
    "--json",
  ]);
  expect(designed.exit, designed.stderr).toBe(0);
  const project = JSON.parse(readFileSync(scratch.path, "utf8"));
  writeFileSync(scratch.path, JSON.stringify({ ...project, ...JSON.parse(designed.stdout) }));
  const report = await scratch.migrated();

  const duck = await (await DuckDBInstance.create()).connect();
  const answer = async (sql) =>
    (await duck.runAndReadAll(sql)).getRowsJson().map((row) => row.map(plain));
  await duck.run(`SET default_null_order = 'NULLS_LAST_ON_ASC_FIRST_ON_DESC';
    CREATE TABLE items AS FROM read_csv('${scratch.folder}/items.csv', quote = '', types = {price: 'DECIMAL(9,2)'});
    CREATE TABLE shops AS FROM read_csv('${scratch.folder}/shops.csv')`);

  let compared = 0;
  for (const [
    index,
    { sql, unlimited, binds, joined, outputs, limit, sorted },
  ] of asked.entries()) {
    const { status, cql } = report.queries[`Q${index + 1}`];
    expect(status, sql).toBe("proved");
    const present = binds.map(({ term }) => `${term} IS NOT NULL`).join(" AND ");
    const real = await answer(
      `SELECT ${binds.map(({ term }) => term)} FROM items i ${joined} WHERE ${present} ORDER BY i.id`,
    );
    for (const rows of fc.sample(
      fc.array(fc.constantFrom(...real), { minLength: 3, maxLength: 3 }),
      { seed: SEED + index, numRuns: ASKINGS },
    )) {
      // With an order, the application asks for one value of an IN at a time.
      const values = binds.map(({ name, operator }, at) =>
        cql.includes(`IN :${name}`)
          ? [rows[0][at], rows[1][at]]
          : rows[/[<>]/.test(operator) ? 1 + (at % 2) : 0][at],
      );
      const filled = (text) =>
        text.replace(/:p(\d)/g, (_, at) =>
          [values[at]].flat().map((value) => `'${value.replaceAll("'", "''")}'`),
        );
      const typed = (value) =>
        Array.isArray(value)
          ? value.map(typed)
          : /:\d\d:/.test(value)
            ? new Date(`${value}Z`)
            : value;
      const named = Object.fromEntries(binds.map(({ name }, at) => [name, typed(values[at])]));
      const { rows: found } = await ring.client.execute(cql, named, { prepare: true });
      const given = found.map((row) => outputs.map((_, at) => plain(row[`o${at}`])));
      const whole = await answer(filled(unlimited));

      const order = (some) => some.map((row) => row.slice(0, sorted));
      expect(order(given), filled(sql)).toEqual(order(whole.slice(0, limit)));
      const left = whole.map(String);
      for (const row of given.map(String))
        expect(left.splice(left.indexOf(row), 1), filled(sql)).toEqual([row]);
      compared += given.length;
    }
  }
  duck.closeSync();
  expect(compared).toBeGreaterThan(QUERIES * ASKINGS);
});
