import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { DuckDBInstance } from "@duckdb/node-api";
import { nest, table } from "./scratch";

/** Projects on which both engines must agree. */

const csv = (rows) =>
  rows
    .map((row) =>
      row.map((value) => (value === null ? "" : `"${value.replaceAll('"', '""')}"`)).join(),
    )
    .join("\n");

/** Rows of an id and every pair of a value from each list. */
const pairs = (names, left, right) =>
  csv([
    ["id", ...names],
    ...left.flatMap((a) => right.map((b) => [a, b])).map((pair, id) => [String(id), ...pair]),
  ]);

const WHOLE = [
  "0",
  "1",
  "-1",
  "7",
  "-15",
  "2147483648",
  "9223372036854775807",
  "-9223372036854775808",
  null,
];
const FRACTIONS = [
  "0.00",
  "1.005",
  "-2.50",
  "0.0000001",
  "3",
  "1e3",
  "99999999999999999999.5",
  null,
];
const FLOATS = [
  "0",
  "-0.0",
  "2.5",
  "-0.5",
  "0.1",
  "2e23",
  "1.7976931348623157e308",
  "5e-324",
  "NaN",
  "-Infinity",
  "16777217",
  null,
];
const TEXTS = [
  "",
  " a b\u00a0",
  "Straße İΣ ᾳ",
  "😀x😀",
  "a,b,,c",
  "50%_\\",
  "'${spark.master}\"",
  " 007",
  "1.50",
  "-1.5e2",
  "+.5",
  "yes",
  "0xFF00",
  "a\nb",
  "2024-02-29",
  "2023-02-29",
  "2024-3-31T01:30",
  "2024-01-01 10:00:00.1234567+02",
  "2024-01-01 24:00",
  "10:00:00.123456789",
  "3/4/2021 ",
  "17-JUN-03",
  "6BA7B811-9dad-11d1-80b4-00c04fd430c8",
  '{"a":{"b":[1.10,"é\\n",null]},"n":12345678901234567890.10,"t":true}',
  "[1,]",
  null,
];
const TIMES = [
  "2024-03-31 01:30:00",
  "2024-10-27 01:30:00",
  "2024-01-31 23:59:59.999999",
  "1969-12-31 23:59:59.9995",
  "1582-10-10 00:00:00",
  "0002-01-01 12:00:00",
  "2021-01-03",
  "9998-12-31 23:59:59",
  null,
];

/** For each source, the expressions to try on it as `type expression`. */
export const EXPRESSIONS = {
  exact: [
    ...["+", "-", "*", "/", "//", "%"].map((operator) => `text n ${operator} d`),
    "text n // 4",
    "text n * n",
    "text -d",
    "text abs(n)",
    "text abs(d)",
    "double n / d",
    "text d / 3 * 3",
    "text (n / 7) / (d / 2)",
    "text round(d, 2)",
    "text round(d)",
    "text round(n, -1)",
    "text trunc(d, 1)",
    "text floor(d)",
    "text ceil(d)",
    "text coalesce(d, n, 0)",
    "text nullif(d, 3)",
    "text greatest(n, d)",
    "text least(n, d, 2)",
    "text CASE WHEN d <> 0 THEN 1 / d ELSE n END",
    "boolean n < d OR d IS NULL",
    "boolean n IN (1, 7, NULL)",
    "boolean NOT (n BETWEEN -1 AND '7') AND n IS DISTINCT FROM d",
    "int n",
    "tinyint d",
    "varint d",
    "decimal d",
    "double d",
    "float n",
    "text CAST(d AS DECIMAL(8,2))",
    "text TRY_CAST(n AS INTEGER)",
    "decimal wide",
    "text round(wide, 2)",
    "text floor(wide)",
    "text ceil(wide)",
    "boolean wide > d",
    "text epoch_ms(n % 100000000000)",
    "date make_date(2024, 2, n * 4 + 1)",
  ],
  floats: [
    "text f + g",
    "text f * 3",
    "text f / g",
    "double f % g",
    "text round(f, 1)",
    "text round(g)",
    "text trunc(f)",
    "text floor(f)",
    "text ceil(f)",
    "text abs(f)",
    "boolean f < g",
    "text greatest(f, 1)",
    "text CAST(f AS FLOAT)",
    "float f",
    "double g",
    "bigint f",
    "text CAST(f AS DECIMAL(10,1))",
  ],
  texts: [
    "text s || n",
    "text concat(s, NULL, n)",
    "text concat_ws('-', s, n)",
    "int length(s)",
    "text upper(s)",
    "text lower(s)",
    "text trim(s)",
    "text ltrim(s, ' 0')",
    "text rtrim(s)",
    "text substr(s, n)",
    "text substring(s, n, 3)",
    "text substring(s, 3, n)",
    "text left(s, n)",
    "text right(s, n)",
    "text lpad(s, n, '😀b')",
    "text rpad(s, n, '')",
    "text replace(s, ',', '')",
    "text split_part(s, ',', n)",
    "text split_part(s, '', n)",
    "boolean starts_with(s, '20')",
    "boolean ends_with(s, '')",
    "boolean contains(s, '%')",
    "int strpos(s, 'x')",
    "boolean s LIKE '%_\\'",
    "boolean s NOT LIKE 'a_b'",
    "text md5(s)",
    "text sha256(s)",
    "varint md5_number_lower(s)",
    "blob encode(s)",
    "text decode(encode(s))",
    "uuid name_uuid(s)",
    "text s->>'n'",
    "text json_extract_string(s, '$.a.b')",
    "text s->>'/a/b/1'",
    "text s->>'$[0]'",
    ...[
      "ascii",
      "int",
      "decimal",
      "double",
      "boolean",
      "blob",
      "date",
      "timestamp",
      "time",
      "timeuuid",
    ].map((type) => `${type} s`),
    "text CAST(s AS TIMESTAMP)",
    "text strptime(s, '%d/%m/%Y')",
    "text try_strptime(s, '%d-%b-%y')",
    "boolean s = n",
    "boolean s > 'a'",
  ],
  times: [
    "timestamp t",
    "date t",
    "text t + INTERVAL 1 MONTH",
    "text t - INTERVAL '90 minutes'",
    "text t + INTERVAL (n) DAY",
    "text CAST(t AS DATE) + n",
    "int CAST(t AS DATE) - DATE '2000-01-01'",
    ...["year", "quarter", "month", "week", "day", "hour", "minute", "second"].map(
      (part) => `int ${part}(t)`,
    ),
    "int date_part('week', t)",
    ...["year", "week", "hour", "millisecond"].map((unit) => `text date_trunc('${unit}', t)`),
    "text time_bucket(INTERVAL '15 minutes', t)",
    "text time_bucket(INTERVAL 7 DAY, CAST(t AS DATE))",
    ...["month", "day", "second"].map(
      (unit) => `bigint date_diff('${unit}', t, TIMESTAMP '2000-01-01 00:00:00')`,
    ),
    "text t AT TIME ZONE 'America/Chicago'",
    "text CAST(t AS TIMESTAMPTZ) AT TIME ZONE 'Asia/Tokyo'",
    "bigint epoch_ms(t)",
    "bigint epoch_ms(t AT TIME ZONE 'UTC')",
    "text strftime(t, '%d %b %Y, %H:%M:%S.%f')",
    "text CAST(t AS TIME)",
    "boolean t < '2024-01-01T00:00Z'",
    "boolean t < now() - INTERVAL 100 YEAR",
  ],
};

export const AGGREGATIONS = [
  "bigint count(*)",
  "bigint count(DISTINCT d)",
  "decimal sum(d)",
  "decimal sum(n * d) FILTER (WHERE d < 2)",
  "decimal avg(d)",
  "double avg(d)",
  "double sum(CAST(d AS DOUBLE))",
  "decimal min(d)",
  "decimal max(wide)",
  "boolean bool_and(d > 0)",
  "boolean bool_or(d > 0)",
  "text string_agg(d, '; ')",
];

/** One that cannot be computed must not hide the others in its row, so each is tried by itself. */
function tried(spec) {
  const [type, ...words] = spec.split(" ");
  const value = words.join(" ");
  const casts = {
    int: "INTEGER",
    tinyint: "TINYINT",
    bigint: "BIGINT",
    float: "FLOAT",
    double: "DOUBLE",
    boolean: "BOOLEAN",
  };
  return casts[type] ? `${type} TRY(CAST(${value} AS ${casts[type]}))` : `${type} TRY(${value})`;
}

export function edgeValues(scratch) {
  const wide = (id) =>
    id % 3 ? `-${"1234567890".repeat(id % 3)}.${"0987654321".repeat(3)}` : "1.0";
  const exact = pairs(["n", "d"], WHOLE, FRACTIONS)
    .split("\n")
    .map((line, id) => `${line},${id ? wide(id) : "wide"}`)
    .join("\n");
  const sources = {
    exact: scratch.file("exact.csv", exact),
    floats: {
      ...scratch.file("floats.csv", pairs(["f", "g"], FLOATS, ["0", "-3.5", "NaN"])),
      columns: [
        { name: "f", type: "double" },
        { name: "g", type: "float" },
      ],
    },
    texts: scratch.file("texts.csv", pairs(["s", "n"], TEXTS, ["-9", "-2", "0", "2", "7", null])),
    times: {
      ...scratch.file("times.csv", pairs(["t", "n"], TIMES, ["-1", "30"])),
      timeZone: "Europe/London",
    },
  };
  const tables = {};
  const accept = ["bad-value", "lost-precision", "null-key"];
  const named = (specs) =>
    Object.fromEntries(specs.map((spec) => [spec.replaceAll('"', ""), spec]));
  for (const [source, specs] of Object.entries(EXPRESSIONS)) {
    const columns = Object.entries(named(specs)).map(([name, spec]) => [name, tried(spec)]);
    // These have no cast to try, and reject their row where they do not fit.
    const strict = columns.filter(([name]) =>
      /^(varint d|(ascii|decimal|blob|date|timestamp|time|timeuuid) s|timestamp t)$/.test(name),
    );
    tables[source] = table(
      source,
      ["id"],
      { id: "int", ...Object.fromEntries(columns.filter((one) => !strict.includes(one))) },
      { accept },
    );
    if (strict.length === 0) continue;
    // Each row tries one of them, and the rows of a value differ only in which.
    const inTurn = strict.map(([name], turn) => {
      const [type, value] = name.split(" ");
      return [name, `${type} CASE WHEN turn.turn = ${turn} THEN ${value} END`];
    });
    const turns = {
      source: "turn",
      kind: "left",
      on: [[source === "texts" ? "n" : "id * 0 + 2", "turn.two"]],
    };
    tables[`${source}_strict`] = table(
      source,
      ["id", "turn"],
      { id: "int", turn: "int", ...Object.fromEntries(inTurn) },
      { joins: [turns], accept },
    );
  }
  sources.turn = scratch.file(
    "turn.csv",
    `two,turn\n${[0, 1, 2, 3, 4, 5, 6].map((turn) => `2,${turn}`).join("\n")}`,
  );
  tables.grouped = table("exact", ["n"], { n: "text", ...named(AGGREGATIONS) }, { accept });
  tables.failing = table(
    "exact",
    ["id"],
    { id: "int", v: "decimal CASE WHEN n > 0 THEN 1 / d ELSE coalesce(d, 1 // n) END" },
    { where: "CAST(n AS INTEGER) <> 7", accept },
  );
  return { sources, tables };
}

/** Nests two deep, and files with all that is odd about them. */
export function orders(scratch) {
  scratch.file(
    "lines-10.csv",
    'sku,Order,qty,price\r\npot,1,1,9.90\r\n"te""a",2,x,1\r\n\r\n,,,\r\ncup,9,1,1\r\nsku,Order,qty,price\r\n',
  );
  scratch.file(
    "lines-2.csv",
    '\ufeffOrder,sku,qty,price\n1,"two\r\nlines",2,1.10\n1,pot,3,\\N\n1,"",1,1\n2,"bad"x,1,1\n2,short\n3,,4,0.00000001\n2,"never\n2,last,1,2',
  );
  const sources = {
    customers: scratch.file(
      "customers.csv.gz",
      gzipSync(
        "id;name;since\n1;Ada;31/01/2024\n2;Bo;01/02/2099 3:04 PM\n3;Cy;x\n4;Di;01/01/1990\n5;Ed;01/01/2024\n",
      ),
    ),
    orders: scratch.file(
      "orders.csv",
      "order_id,customer,tag\n1,1,b\n2,1,a\n3,2,a\n4,1,b\n5,4,z\n",
    ),
    lines: { connection: "disk", path: "lines-*.csv", columns: [{ name: "qty", type: "int" }] },
  };
  sources.customers.columns = [{ name: "since", pattern: "%d/%m/%Y" }];
  const ofOrder = ["orders.order_id", 'lines."Order"'];
  const lines = nest(
    "lines",
    ofOrder,
    { sku: "text", "Unit Price": "decimal price", qty: "int" },
    { typeName: "line", orderBy: [{ value: "qty", order: "desc" }] },
  );
  const ofCustomer = ["customers.id", "orders.customer"];
  const accept = ["bad-value", "null-key", "fan-out", "unmatched"];
  const tables = {
    customers: table(
      "customers",
      ["id"],
      {
        id: "int",
        since: "timestamp",
        orders: nest("orders", ofCustomer, { order_id: "int", lines }, { typeName: "an_order" }),
        tags: nest("orders", ofCustomer, { tag: "text" }, { collection: "set", frozen: false }),
        latest: nest(
          "orders",
          ofCustomer,
          { order_id: "decimal order_id / 4" },
          { collection: "map", key: { type: "text", value: "tag" } },
        ),
      },
      { accept, duplicates: { keep: "last" }, where: "id <> 4" },
    ),
    totals: table(
      "orders",
      ["customer"],
      { customer: "int", orders: "int count(*)", items: "int sum(qty)" },
      { joins: [{ source: "lines", kind: "inner", on: [ofOrder] }], accept },
    ),
    recent: table(
      "customers",
      ["id"],
      { id: "int", ttl: "text name" },
      { ttl: { seconds: 300_000_000, from: "since" }, accept },
    ),
  };
  return { sources, tables };
}

/** A Cassandra table of every type, and Parquet in folders. A filter is pushed down to each. */
export async function typedSources(scratch, ring) {
  const values = {
    decimal: `1.${"0".repeat(40)}10`,
    varint: "9".repeat(42),
    float: "0.1",
    double: "NaN",
    timestamp: "-62135596800000",
    date: "'1582-10-10'",
    time: "'10:00:00.123456789'",
    uuid: "6ba7b811-9dad-11d1-80b4-00c04fd430c8",
    blob: "0x00ff",
    boolean: "true",
    ascii: "'a\"'",
    text: "'null'",
    tinyint: "-128",
  };
  const types = Object.keys(values);
  const old = `${scratch.keyspace}.old`;
  await ring.createKeyspace(scratch.keyspace);
  await ring.rows(
    `CREATE TABLE ${old} (id int PRIMARY KEY, ${types.map((type) => `a_${type} ${type}`)})`,
  );
  await ring.rows(
    `INSERT INTO ${old} (id, ${types.map((type) => `a_${type}`)}) VALUES (1, ${Object.values(values)})`,
  );
  for (const id of [2, 3]) await ring.rows(`INSERT INTO ${old} (id) VALUES (${id})`);
  const copies = Object.fromEntries(
    types.flatMap((type) => [
      [`a_${type}`, type],
      [`text_${type}`, `text a_${type}`],
    ]),
  );
  delete copies.text_blob;

  const duck = await (await DuckDBInstance.create()).connect();
  for (const day of ["01", "02"]) {
    const folder = join(scratch.folder, `sales/dt=2024-01-${day}`);
    mkdirSync(folder, { recursive: true });
    // Spark refuses the padding that DuckDB gives a short run of nulls or of dictionary entries.
    await duck.run(`COPY (
      SELECT 1 AS id, 0.00000010::DECIMAL(30,8) AS price, TIMESTAMPTZ '1969-12-31 23:59:59.5Z' AS sold_at, DATE '1582-10-10' AS day, 0.1::FLOAT AS weight, 'é' AS note
    ) TO '${folder}/part [0]' (FORMAT parquet, DICTIONARY_SIZE_LIMIT 0)`);
  }
  duck.closeSync();
  const sold = Object.fromEntries(
    ["price", "sold_at", "day", "weight", "note"].map((name) => [name, "text"]),
  );
  return {
    sources: {
      old: { connection: "ring", table: old },
      sales: { connection: "disk", path: "sales" },
    },
    tables: {
      copied: table("old", ["id"], { id: "int", ...copies }, { where: "id IN (1, 2)" }),
      sales: table(
        "sales",
        ["dt", "id"],
        { dt: "date", id: "int", ...sold },
        { where: "dt > '2024-01-01'" },
      ),
    },
  };
}
