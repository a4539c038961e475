import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchDesigner } from "../testing/designer";

const { folder, designer, contextWith } = scratchDesigner();

const lines = (count, line) => Array.from({ length: count }, (_, n) => line(n)).join("\n");
const FILES = {
  readings: `id,location,parameter,ts,value,unit
${lines(24, (n) => `${n},${n % 2 ? "Oslo" : "Rome"},${n % 3 ? "no2" : "heat"},2024-01-01 10:${10 + n}:00,${n}.5,${n % 3 ? "ppm" : "C"}`)}`,
  emp: `id,name,job,dept_id,boss,pay,bonus,hired
1,Ada,BOSS,10,,900,,2003-06-17 09:00:00
2,Bao,CLERK,50,1,250.5,5,2004-01-01 09:00:00
3,Dev,CLERK,50,2,260,,2005-12-31 09:00:00
4,Eze,DRIVER,50,2,300,7,2006-03-12 09:00:00
5,Fay,DRIVER,,1,100,,2007-11-04 09:00:00`,
  dept: "id,title,floor\n10,Board,3\n50,Shipping,1\n60,Archive,1",
  ticks: "symbol,price,agent,seq\nA,1.5,x,1\nA,2.5,x,2\nA,3.5,y,1\nB,4.5,y,1",
  twice: "a,b\n1,2\n1,2\n1,3",
  big: `sensor,ts,a,b,c,d\n${lines(30_000, (n) => `s,${new Date(Date.UTC(2024, 0, 1) + n * 600_000).toISOString()},${n},${n},${n},${n}`)}`,
};
for (const [name, text] of Object.entries(FILES)) writeFileSync(join(folder, name), text);

function designAll(sqls, options = {}, tables = {}) {
  const sources = Object.keys(FILES).map((path) => [path, { connection: "disk", path }]);
  const context = contextWith(Object.fromEntries(sources), tables);
  const queries = sqls.map((sql, index) => ({ name: `Q${index}`, ...(sql.sql ? sql : { sql }) }));
  return designer.answer("designQueries", { queries, ...options }, context);
}

const plain = (cql) => cql?.replaceAll('"', "").replaceAll("\n", " ");

async function design(sql, options) {
  const {
    queries: [query],
    tables,
    checks,
  } = await designAll([sql], options);
  if (query.refusal) throw new Error([query.refusal.message, query.refusal.hint].join("\n"));
  const table = tables[query.table];
  const sorted = table.clustering.map(({ column, order }) =>
    order === "desc" ? `${column} DESC` : column,
  );
  return {
    ...query,
    ...table,
    cql: plain(query.cql),
    key: `(${[`(${table.partitionKey.join(", ")})`, ...sorted].join(", ")})`,
    statics: table.columns.filter((column) => column.static).map(({ name }) => name),
    types: Object.fromEntries(table.columns.map(({ name, type }) => [name, type])),
    stored: checks[query.table].ledger.stored,
    blocking: checks[query.table].findings
      .filter(({ accepted }) => !accepted)
      .map(({ code }) => code),
  };
}

test("equalities, then the range with its order, then the source's id", async () => {
  const made = await design(
    "SELECT * FROM readings WHERE location = :l AND parameter = :p AND ts > :t ORDER BY ts DESC",
  );
  expect(made).toMatchObject({
    table: "readings_by_location_parameter",
    key: "((location, parameter), ts DESC, id)",
    statics: ["unit"],
    stored: 24,
    cql: "SELECT id, location, parameter, ts, value, unit FROM k.readings_by_location_parameter WHERE location = :l AND parameter = :p AND ts > :t ORDER BY ts DESC;",
  });
  expect(made.reasons.map(({ column, reason }) => `${column}: ${reason}`)).toEqual([
    "location: The query gives its value, which names the partition to read.",
    "parameter: The query gives its value, which names the partition to read.",
    "ts: The query takes a range of it and is ordered by it, descending, so its rows lie side by side.",
    "id: No two rows of readings share it, so it keeps rows from overwriting each other.",
    "unit: The data has one value of it in each partition, which stores it once. No key guarantees that.",
  ]);
});

test.each([
  ["SELECT name FROM emp WHERE id = ?", { key: "((id))", stored: 5, table: "emp_by_id" }],
  [
    "select E.Name from EMP e where :lo <= pay and :j = job",
    {
      key: "((job), pay, id)",
      cql: "SELECT name FROM k.emp_by_job WHERE job = :j AND pay >= :lo;",
    },
  ],
  [
    "SELECT name, pay p FROM emp WHERE job = ? AND pay BETWEEN ? AND ? ORDER BY p DESC, 1 FETCH FIRST :n ROWS ONLY",
    {
      key: "((job), p DESC, name, id)",
      cql: "SELECT name, p FROM k.emp_by_job WHERE job = :job AND p >= :pay_from AND p <= :pay_to ORDER BY p DESC, name ASC LIMIT :n;",
    },
  ],
  [
    "SELECT e.name, d.title FROM emp e, dept d WHERE e.dept_id = d.id AND d.id = :d",
    { key: "((dept_id), id)", statics: ["title"], stored: 4, accept: ["unmatched"] },
  ],
  [
    "SELECT e.name, d.title FROM dept d, emp e WHERE e.dept_id = d.id(+) AND e.job = :j",
    { key: "((job), id)", statics: [], stored: 5, from: "emp", joins: [{ kind: "left" }] },
  ],
  [
    "SELECT d.title, e.name FROM dept d LEFT JOIN emp e ON e.dept_id = d.id WHERE d.id = :d",
    { key: "((id), emp_id)", keepParents: true, stored: 5, table: "emp_by_dept" },
  ],
  [
    "SELECT d.title, e.name FROM emp e RIGHT JOIN dept d ON e.dept_id = d.id AND e.pay > 255 WHERE d.floor = :f",
    { key: "((floor), id, emp_id_is_null, emp_id_key)", stored: 4 },
  ],
  [
    "SELECT * FROM dept d RIGHT JOIN emp e ON e.dept_id = d.id WHERE job = :j ORDER BY 2",
    { key: "((job), title_is_null, title_key, id)" },
  ],
  [
    "SELECT e.name, m.name FROM emp e JOIN emp m ON m.id = e.boss WHERE m.id = :m ORDER BY m.name, e.name",
    { key: "((boss), name, id)", statics: ["m_name"], joins: [{ as: "m" }] },
  ],
  [
    "SELECT name FROM emp WHERE job = :j ORDER BY bonus DESC NULLS LAST",
    { key: "((job), bonus_is_null, bonus_key DESC, id)", stored: 5, accept: [] },
  ],
  [
    "SELECT name FROM emp WHERE job = :j AND bonus > :b",
    { key: "((job), bonus, id)", stored: 2, accept: ["null-key"] },
  ],
  [
    "SELECT name FROM emp WHERE job = :j AND (pay > 255 OR bonus = 5) AND name LIKE '%a%'",
    { where: "((emp.pay > 255) OR (emp.bonus = 5)) AND emp.name LIKE '%a%'", stored: 2 },
  ],
  [
    "SELECT name FROM emp WHERE job = 'CLERK' AND pay > 255",
    { key: "((job), id)", where: "emp.pay > 255", duties: ["Bind 'CLERK' to :job."] },
  ],
  [
    "SELECT name FROM emp WHERE job = :j AND hired > SYSDATE - 7",
    { key: "((job), hired, id)", stored: 5, duties: ["Bind now() - 7 to :hired_from."] },
  ],
  [
    "SELECT hired + 1 due, TRUNC(pay), -pay neg FROM emp WHERE TRUNC(hired) = TO_DATE(:d, 'YYYY-MM-DD') AND NVL(boss, 0) = :b",
    { key: "((hired_day, boss), id)", types: { hired_day: "date", due: "timestamp" }, stored: 5 },
  ],
  [
    "SELECT name FROM emp WHERE job IN (:a, :b)",
    { cql: "SELECT name FROM k.emp_by_job WHERE job IN (:a, :b);", duties: [] },
  ],
  [
    "SELECT name FROM emp WHERE job IN (:j) ORDER BY pay DESC LIMIT 2",
    {
      cql: "SELECT name, pay FROM k.emp_by_job WHERE job = :j ORDER BY pay DESC LIMIT 2;",
      duties: [
        "Run it once for each value of job, and merge the answers by pay DESC, up to the limit.",
      ],
    },
  ],
  [
    "SELECT * FROM (SELECT name FROM emp WHERE job = :j ORDER BY hired DESC) WHERE ROWNUM <= 3",
    { cql: "SELECT name FROM k.emp_by_job WHERE job = :j ORDER BY hired DESC LIMIT 3;" },
  ],
  [
    "SELECT job, count(*), avg(pay), sum(pay) total FROM emp WHERE dept_id = :d GROUP BY job ORDER BY total DESC",
    {
      key: "((dept_id), total DESC, job)",
      types: { count: "bigint", avg_pay: "double", total: "decimal" },
      stored: 3,
    },
  ],
  [
    "SELECT job, count(DISTINCT boss) FILTER (WHERE pay > 1) n FROM emp WHERE dept_id = :d GROUP BY 1 HAVING n > 0",
    { key: "((dept_id), n, job)", duties: ["Bind 0 to :count_boss_from."] },
  ],
  ["SELECT DISTINCT job FROM emp WHERE dept_id = :d", { key: "((dept_id), job)", stored: 3 }],
  [
    "SELECT DISTINCT id, title FROM dept",
    { key: "((id))", stored: 3, cql: "SELECT id, title FROM k.dept_by_id;" },
  ],
  [
    "SELECT name FROM emp WHERE hired = :h AND TRUNC(hired) > :d ORDER BY TRUNC(hired), pay",
    { key: "((hired), hired_day, pay, id)" },
  ],
  [
    "SELECT DISTINCT dept_id FROM emp WHERE dept_id > 10",
    { key: "((dept_id))", where: "emp.dept_id > 10", stored: 1 },
  ],
  [
    "SELECT pay * 12, DECODE(job, 'BOSS', 1, 0), NVL(bonus, 0) FROM emp WHERE id = :i",
    { cql: "SELECT pay_value, job_value, bonus FROM k.emp_by_id WHERE id = :i;" },
  ],
  ["SELECT price FROM ticks WHERE symbol = :s", { key: "((symbol), agent, seq)", stored: 4 }],
  ["SELECT * FROM emp JOIN dept USING (id) WHERE id = :i", { key: "((id))", stored: 0 }],
])("%s", async (sql, expected) => {
  expect(await design(sql)).toMatchObject({ ...expected, blocking: [] });
});

test.each([
  [
    "SELECT * FROM emp WHERE job = :j AND pay > :p AND hired < :h",
    /ranges on pay and hired[^]*Keep the range on pay/,
  ],
  [
    "SELECT * FROM emp WHERE job = :j AND pay > :p ORDER BY hired",
    /range on pay and is ordered by hired[^]*Order by pay first/,
  ],
  [
    "SELECT * FROM emp WHERE hired > :h",
    /range on hired and no equality[^]*TRUNC\(emp.hired, 'MM'\)/,
  ],
  ["SELECT name FROM emp", /name of all rows, with no equality/],
  ["SELECT * FROM emp WHERE job = :j OR id = :i", /No key can search by[^]*Write IN/],
  ["SELECT * FROM emp WHERE (id, job) = (:i, :j)", /No key can search by[^]*alone on its side/],
  ["SELECT * FROM emp WHERE job = :j AND name LIKE :n", /emp.name LIKE :n[^]*write a range/],
  ["SELECT * FROM emp WHERE job = :j AND pay > :a AND pay >= :b", /restricts pay with > and >=/],
  [
    "SELECT sum(pay) FROM emp WHERE job = :j AND hired > :h",
    /several values of hired before it groups/,
  ],
  [
    "SELECT name, count(*) FROM emp WHERE job = :j",
    /emp.name uses a column that the rows are not grouped by/,
  ],
  ["SELECT pay * :rate FROM emp WHERE id = :i", /emp.pay \* :rate depends on a parameter/],
  ["SELECT * FROM emp, dept WHERE job = :j", /No equality joins dept/],
  ["SELECT * FROM emp e FULL JOIN dept d ON d.id = e.dept_id", /FULL JOIN/],
  ["SELECT * FROM emp WHERE job = :j OFFSET 5", /OFFSET/],
  ["SELECT id FROM emp UNION SELECT id FROM dept", /UNION/],
  ["SELECT * FROM emp WHERE id IN (SELECT id FROM dept)", /subquery/],
  ["SELECT * FROM read_csv('/etc/hostname') WHERE a = :a", /a function in FROM/],
  ["SELECT getenv('HOME') FROM emp WHERE id = :i", /getenv/],
  ["DELETE FROM emp WHERE id = :i", /Only a SELECT/],
  ["SELECT * FROM staff WHERE id = :i", /no source for the table staff/],
  ["SELECT nmae FROM emp WHERE id = :i", /no column nmae/],
  ["SELECT name FROM emp WHERE id = :i :j", /syntax error at or near ":j"/],
  ["SELECT name FROM emp WHERE job = 'A' AND job > :j", /restricts job with > and =/],
  ["SELECT DISTINCT dept_id FROM emp", /dept_id is null[^]*IS NOT NULL/],
  ["SELECT b FROM twice WHERE a = :a", /1 row of the query is like another[^]*SELECT DISTINCT/],
])("%s is refused", async (sql, explanation) => {
  const refused = await design(sql).catch(({ message }) => message);
  expect(refused).toMatch(explanation);
  expect(refused).not.toMatch(/ALLOW FILTERING/i);
});

const STAFF =
  "SELECT e.name, d.title FROM emp e JOIN dept d ON d.id = e.dept_id WHERE e.dept_id = :d";

test("one table serves several queries, and lists its parents", async () => {
  const { queries, tables } = await designAll([
    "SELECT id, title, floor FROM dept",
    STAFF.replace("e.name", "e.pay"),
    `${STAFF} ORDER BY e.hired`,
    `${STAFF} AND e.hired > :h ORDER BY e.hired DESC`,
  ]);
  expect(Object.keys(tables)).toEqual(["emp_by_dept"]);
  expect(tables.emp_by_dept.keepParents).toBe(true);
  expect(queries.map(({ cql }) => plain(cql))).toEqual([
    "SELECT DISTINCT dept_id, title, floor FROM k.emp_by_dept;",
    "SELECT pay, title, hired FROM k.emp_by_dept WHERE dept_id = :d;",
    "SELECT name, title, hired FROM k.emp_by_dept WHERE dept_id = :d ORDER BY hired ASC;",
    "SELECT name, title FROM k.emp_by_dept WHERE dept_id = :d AND hired > :h ORDER BY hired DESC;",
  ]);
  expect(queries[1].duties).toEqual([
    "A partition without rows comes back as one row whose hired is null: skip it.",
  ]);
});

test.each([
  ["drops rows with a null key", "SELECT name FROM emp WHERE job = :j AND bonus > :b"],
  ["filters", "SELECT name FROM emp WHERE job = :j AND pay > 255 ORDER BY name"],
  [
    "has an inner join",
    "SELECT name FROM emp e JOIN dept d ON d.id = e.dept_id WHERE job = :j ORDER BY name",
  ],
  ["groups", "SELECT name, count(*) FROM emp WHERE job = :j GROUP BY name ORDER BY name"],
])("a table that %s is not shared with a query of all rows", async (_, other) => {
  const { queries } = await designAll([other, "SELECT name FROM emp WHERE job = :j"]);
  expect(queries.map(({ table }) => typeof table)).toEqual(["string", "string"]);
  expect(queries[0].table).not.toBe(queries[1].table);
});

test("no table is offered for reading all the rows of a source", async () => {
  const managed = "SELECT e.name, m.name FROM emp e JOIN emp m ON m.id = e.boss WHERE m.id = :m";
  const { queries } = await designAll([
    "SELECT * FROM emp WHERE id = :i",
    managed,
    "SELECT * FROM emp",
  ]);
  expect(queries.map(({ refusal }) => refusal?.message)).toEqual([
    undefined,
    undefined,
    expect.stringContaining("no equality"),
  ]);
});

test("a query that its table cannot answer is told why, and gets another", async () => {
  const { tables } = await designAll(["SELECT name FROM emp WHERE job = :j ORDER BY pay"]);
  const sql = "SELECT name FROM emp WHERE job = :j ORDER BY name";
  const filtered = "SELECT name FROM emp WHERE job = :j AND bonus > 5";
  const tied = [sql, filtered].map((one) => ({ sql: one, table: "emp_by_job" }));
  const { queries } = await designAll(tied, {}, tables);
  expect(queries[1].notes).toEqual([
    "emp_by_job does not apply emp.bonus > 5, so it may return rows that the query does not.",
  ]);
  expect(queries[0]).toMatchObject({
    table: "emp_by_job_2",
    misfit:
      "emp_by_job cannot answer the query: its rows are sorted by pay and id, and the query asks for the order of name.",
  });
});

test("the real sizes give the coarsest bucket that is small enough", async () => {
  // 30,000 rows of four cells, ten minutes apart: a month of 31 days has 4,464.
  const sql = "SELECT * FROM big WHERE sensor = :s AND ts >= :t ORDER BY ts";
  expect(await design(sql)).toMatchObject({
    key: "((sensor), ts)",
    bucket: expect.stringMatching(/30,000 rows.*each month of ts.*4,464/),
  });
  expect(await design(sql, { bucket: true })).toMatchObject({
    key: "((sensor, month), ts)",
    cql: "SELECT sensor, ts, a, b, c, d FROM k.big_by_sensor WHERE sensor = :s AND ts >= :t AND month = :each_month ORDER BY ts ASC;",
    duties: [
      "Run it once for each month that the query spans, with its start as :each_month, and merge the answers by ts.",
    ],
  });
}, 30_000);

test("on request, a grouped query without an equality is keyed by its groups", async () => {
  const sql = "SELECT symbol, agent, sum(price) FROM ticks WHERE seq = 1 GROUP BY symbol, agent";
  expect(await design(sql, { byGroups: true })).toMatchObject({
    key: "((symbol), agent)",
    where: "ticks.seq = 1",
    stored: 3,
  });
});

test("a field of JSON is named after its last key", async () => {
  writeFileSync(join(folder, "docs"), 'id\tbody\n1\t{"a":{"CustomerId":"x"}}\n');
  const context = contextWith({ docs: { connection: "disk", path: "docs" } });
  const queries = [{ name: "Q", sql: "SELECT id FROM docs WHERE (body->>'$.a.CustomerId') = :c" }];
  const { tables } = await designer.answer("designQueries", { queries }, context);
  expect(tables.docs_by_customer.partitionKey).toEqual(["customer_id"]);
});
