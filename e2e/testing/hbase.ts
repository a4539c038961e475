import { json } from "node:stream/consumers";
import { httpFront } from "./fronts";

/**
 * A stand-in for HBase's REST gateway, after the reference guide and the gateway's source. It is
 * not HBase. As there, a scanner gives `batch` cells at a time whatever row they are in, gives every
 * version unless told otherwise, and moves on even if its answer is lost.
 *
 * A table is `{ families, rows }`, and a row `[key, { "family:qualifier": value }]`. A value is
 * text, bytes, or a list of versions, newest first. `before` may answer a request in its place, and
 * `after` may change an answer.
 */
export async function hbaseGateway(tables, { before = () => {}, after = () => {}, secure } = {}) {
  const scanners = new Map();
  let made = 0;
  const missing = { status: 404, body: "Not found\r\n" };
  const placed = Object.keys(tables).map((name) =>
    (name.includes(":") ? name : `default:${name}`).split(":"),
  );

  async function answer(url, request) {
    const [first, second, third] = url.pathname
      .replace(/^\/(gateway\/\w+\/hbase\/)?/, "")
      .split("/")
      .map(decodeURIComponent);
    if (request.headers.accept !== "application/json") return { status: 406 };
    if (first === "namespaces") {
      if (!second)
        return {
          body: {
            Namespace: [...new Set(["default", "hbase", ...placed.map(([space]) => space)])],
          },
        };
      return {
        body: { table: placed.filter(([space]) => space === second).map(([, name]) => ({ name })) },
      };
    }
    const table = tables[first];
    if (!table) return missing;
    if (second === "schema")
      return { body: { name: first, ColumnSchema: table.families.map((name) => ({ name })) } };
    if (second !== "scanner") return { status: 405 };
    if (request.method === "PUT") {
      const { batch = 1, startRow = "", maxVersions = Infinity } = await json(request);
      const id = `1700000000000${(made++).toString(16)}`;
      scanners.set(id, {
        batch,
        cells: cellsOf(table, Buffer.from(startRow, "base64"), maxVersions),
      });
      return {
        status: 201,
        headers: { location: `http://inner.invalid:8080/${first}/scanner/${id}` },
      };
    }
    if (request.method === "DELETE") return scanners.delete(third) ? {} : missing;
    const scanner = scanners.get(third);
    if (!scanner) return missing;
    const cells = scanner.cells.splice(0, Number(url.searchParams.get("c")) || scanner.batch);
    const Row = [];
    for (const { key, ...cell } of cells) {
      if (Row.at(-1)?.key !== key) Row.push({ key, Cell: [] });
      Row.at(-1).Cell.push(cell);
    }
    return cells.length > 0 ? { body: { Row } } : { status: 204 };
  }

  const front = await httpFront(async (url, request) => {
    const given = (await before(url, request)) ?? (await answer(url, request));
    return after(given, url) ?? given;
  }, secure);
  return { ...front, scanners, connection: { kind: "hbase", url: `http://${front.host}` } };
}

function cellsOf({ rows }, startRow, maxVersions) {
  const base64 = (value) => Buffer.from(value).toString("base64");
  const inOrder = (pairs) =>
    pairs.toSorted(([a], [b]) => Buffer.compare(Buffer.from(a), Buffer.from(b)));
  return inOrder(rows)
    .filter(([key]) => Buffer.compare(Buffer.from(key), startRow) >= 0)
    .flatMap(([key, cells]) =>
      inOrder(Array.isArray(cells) ? cells : Object.entries(cells)).flatMap(([column, versions]) =>
        [versions]
          .flat()
          .slice(0, maxVersions)
          .map((value, age) => ({
            key: base64(key),
            column: base64(column),
            timestamp: 1.7e12 - age,
            $: base64(value),
          })),
      ),
    );
}

/** The animals of the first lesson, with one column family for each attribute. */
export const ANIMALS = {
  families: ["name", "size"],
  rows: [
    ["1", { "name:": "cat", "size:": "small" }],
    ["3", { "name:": "elephant", "size:": ["huge", "large"] }],
    ["5", { "name:": "whale" }],
  ],
};
