import type { Structure } from "../../app/cql/structure";
import { cqlName, cqlTableName } from "../../app/cql/text";
import type { Cluster } from "./cluster";
import { RAW_ALIAS, type RawPage } from "./frames";
import { InFlight } from "./in-flight";

export interface ScanColumn {
  readonly name: string;
  readonly type: string;
  readonly structure?: Structure;
  /** Asks for this of the cell, in place of its value. */
  readonly ask?: "writetime" | "ttl";
}

export interface Scan {
  readonly keyspace: string;
  readonly table: string;
  readonly partitionKey: readonly string[];
  readonly columns: readonly ScanColumn[];
  /** Conditions that name whole partitions. With them the ring is not scanned. */
  readonly conditions?: readonly string[];
}

export type RawRow = readonly (Buffer | null)[];

/** Its tokens are text, so that it can be handed to another thread. */
export interface Range {
  readonly after?: string;
  readonly upTo?: string;
}

const RANGES_AT_ONCE = 4;
/** Pages are sized by the rows seen so far, so that large rows cannot fill memory. */
const PAGE = { bytes: 4 * 2 ** 20, firstRows: 10, growth: 25, mostRows: 5000 };

function selectorOf({ name, ask }: ScanColumn): string {
  return ask ? `${ask}(${cqlName(name)})` : cqlName(name);
}

/** The server hands over each cell's own bytes, which the driver then leaves alone. */
export function asBytes(column: ScanColumn, index: number): string {
  const { type, structure, ask } = column;
  const selector = selectorOf(column);
  // No function turns a collection into bytes, but a type hint does.
  if (ask || (structure && structure.kind !== "scalar")) return `(blob)${selector} AS c${index}`;
  return `${type === "blob" ? selector : `${type}AsBlob(${selector})`} AS c${index}`;
}

/**
 * Splits the ring at every node's tokens, and further where that makes fewer ranges than `least`.
 * The first and last range are open, so none is missed.
 */
export function rangesOf({ client: { metadata } }: Cluster, least = 1): Range[] {
  const owned = [...metadata.getTokenRanges()];
  const parts = Math.ceil(least / Math.max(1, owned.length));
  const { tokenizer } = metadata as unknown as { tokenizer: { minToken(): unknown } };
  const ends = owned
    .flatMap((range) => (parts > 1 ? range.splitEvenly(parts) : [range]))
    .map(({ end }) => end)
    // To Cassandra the least token is also the ring's end, so a range up to it would be all of it.
    .filter((end) => String(end) !== String(tokenizer.minToken()));
  const texts = ends.sort((a, b) => a.compare(b)).map(String);
  return [undefined, ...texts].map((after, index) => ({ after, upTo: texts[index] }));
}

const positionOf = (partitionKey: readonly string[]) =>
  `token(${partitionKey.map(cqlName).join(", ")})`;

/** What `scan` asks, as a person would write it. */
export function scanText({
  keyspace,
  table,
  partitionKey,
  columns,
  conditions = [],
}: Scan): string {
  const position = positionOf(partitionKey);
  const where = conditions.length > 0 ? conditions : [`${position} > ?`, `${position} <= ?`];
  const selected = columns.map(selectorOf).join(", ");
  return `SELECT ${selected} FROM ${cqlTableName(keyspace, table)} WHERE ${where.join(" AND ")}`;
}

/** The pages of one range, in order, each as the bytes that the server sent. */
export async function* pagesOf(
  cluster: Cluster,
  { keyspace, table, partitionKey, columns, conditions = [] }: Scan,
  { after, upTo }: Range,
): AsyncGenerator<RawPage> {
  const position = positionOf(partitionKey);
  const [first = position, ...others] = columns.map(selectorOf);
  const selected = [`${first} AS ${cqlName(RAW_ALIAS)}`, ...others].join(", ");
  const bounds = [
    ...conditions,
    ...(after ? [`${position} > ?`] : []),
    ...(upTo ? [`${position} <= ?`] : []),
  ];
  const where = bounds.length > 0 ? ` WHERE ${bounds.join(" AND ")}` : "";
  const cql = `SELECT ${selected} FROM ${cqlTableName(keyspace, table)}${where}`;
  const tokens = [after, upTo].flatMap((bound) =>
    bound ? [cluster.client.metadata.newToken(bound)] : [],
  );
  // The driver routes by a token too, though its typings know only of keys.
  const routingKey = tokens.at(-1) as Buffer | undefined;
  const values = tokens.map((bound) => bound.getValue());
  let fetchSize = PAGE.firstRows;
  let pageState: string | undefined;
  do {
    const result = await cluster.query(cql, values, { fetchSize, pageState, keyspace, routingKey });
    const page = result.first() as unknown as RawPage;
    yield page;
    const fitting = Math.ceil((PAGE.bytes / (page.bytes.length + 1)) * page.rows);
    if (page.rows > 0) fetchSize = Math.min(fitting, fetchSize * PAGE.growth, PAGE.mostRows);
    pageState = result.pageState ?? undefined;
  } while (pageState);
}

function rowsOf({ rows, bytes }: RawPage, columns: readonly ScanColumn[]): RawRow[] {
  let at = 0;
  const next = () => {
    const length = bytes.readInt32BE(at);
    at += 4 + Math.max(0, length);
    return length < 0 ? null : bytes.subarray(at - length, at);
  };
  return Array.from({ length: rows }, () => columns.map(next));
}

/** Reads a table by token range, and gives `take` each page with the share of ranges done. */
export async function scan(
  cluster: Cluster,
  request: Scan,
  take: (rows: readonly RawRow[], fraction: number) => void,
): Promise<void> {
  const ranges = request.conditions?.length ? [{}] : rangesOf(cluster);
  const reads = new InFlight({ requests: RANGES_AT_ONCE, bytes: Infinity });
  let done = 0;
  async function read(range: Range): Promise<void> {
    for await (const page of pagesOf(cluster, request, range)) {
      take(rowsOf(page, request.columns), done / ranges.length);
      if (reads.failed) return;
    }
    done++;
  }
  await reads.drive(async () => {
    for (const range of ranges) await reads.add(() => read(range), 0);
  });
}
