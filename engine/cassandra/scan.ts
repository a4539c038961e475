import type { token } from "cassandra-driver";
import type { Structure } from "../../app/cql/structure";
import { cqlName, cqlTableName } from "../../app/cql/text";
import type { Cluster } from "./cluster";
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

interface Range {
  readonly after?: token.Token;
  readonly upTo?: token.Token;
}

const RANGES_AT_ONCE = 4;
/** Pages are sized by the rows seen so far, so that large rows cannot fill memory. */
const PAGE = { bytes: 4 * 2 ** 20, firstRows: 10, mostRows: 5000 };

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

/** Splits the ring at every node's tokens. The first and last range are open, so none is missed. */
function rangesOf(cluster: Cluster): Range[] {
  const ends = [...cluster.client.metadata.getTokenRanges()].map((range) => range.end);
  ends.sort((a, b) => a.compare(b));
  return [undefined, ...ends].map((after, index) => ({ after, upTo: ends[index] }));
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

/** Reads a table by token range, and gives `take` each page with the share of ranges done. */
export async function scan(
  cluster: Cluster,
  { keyspace, table, partitionKey, columns, conditions = [] }: Scan,
  take: (rows: readonly RawRow[], fraction: number) => void,
): Promise<void> {
  const position = positionOf(partitionKey);
  const selected = columns.map(asBytes).join(", ") || position;
  const select = `SELECT ${selected} FROM ${cqlTableName(keyspace, table)}`;
  const aliases = columns.map((_, index) => `c${index}`);
  const ranges = conditions.length > 0 ? [{}] : rangesOf(cluster);
  const reads = new InFlight({ requests: RANGES_AT_ONCE, bytes: Infinity });
  let fetchSize = PAGE.firstRows;
  let done = 0;

  async function read({ after, upTo }: Range): Promise<void> {
    const bounds = [...conditions, after && `${position} > ?`, upTo && `${position} <= ?`].filter(
      Boolean,
    );
    const cql = bounds.length > 0 ? `${select} WHERE ${bounds.join(" AND ")}` : select;
    const tokens = [after, upTo].flatMap((bound) => (bound ? [bound.getValue()] : []));
    let pageState: string | undefined;
    do {
      const page = await cluster.query(cql, tokens, {
        fetchSize,
        pageState,
      });
      const rows = page.rows.map((row): RawRow => aliases.map((alias) => row[alias]));
      fetchSize = nextPageSize(rows, fetchSize);
      take(rows, done / ranges.length);
      pageState = page.pageState ?? undefined;
    } while (pageState && !reads.failed);
    done++;
  }

  await reads.drive(async () => {
    for (const range of ranges) await reads.add(() => read(range), 0);
  });
}

function nextPageSize(rows: readonly RawRow[], current: number): number {
  if (rows.length === 0) return current;
  let bytes = 1;
  for (const row of rows) for (const cell of row) bytes += cell?.length ?? 0;
  const fitting = Math.ceil((PAGE.bytes / bytes) * rows.length);
  return Math.min(fitting, current * 8, PAGE.mostRows);
}
