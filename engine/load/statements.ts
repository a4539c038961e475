import { types } from "cassandra-driver";
import type { LaidColumn } from "../../app/cql/layout";
import { insertRow, updateRow } from "../../app/cql/text";
import type { PlannedTable } from "../plan/plan";
import { doublesWhenResent } from "../plan/preserved";
import { hasExpiries } from "../shape/cell-times";
import { CODECS } from "../values/codecs";
import type { Batch, EncodedRow } from "./batches";

interface Query {
  readonly query: string;
  readonly params: EncodedRow;
}
type Writer = (batch: Batch, now: number) => Query[];

/** The seconds left at `now`. To Cassandra 0 means for ever, so a row that just expired gets 1. */
export function ttlAt(expiry: number | null, now: number): number {
  return expiry === null ? 0 : Math.max(1, Math.ceil((expiry - now) / 1000));
}

const isShared = ({ role }: LaidColumn) => role === "partition" || role === "static";

/** Makes what is sent for a batch. Each attempt asks again, as its TTL and timestamp may differ. */
export function statementsOf(keyspace: string, table: PlannedTable, writeTime: string) {
  const write = table.preserved ? byCells(keyspace, table) : byRows(keyspace, table);
  const start = types.Long.fromString(writeTime);
  const doubles = table.layout.columns.some(doublesWhenResent);
  return (batch: Batch, attempt: number) => ({
    queries: write(batch, Date.now()),
    options: { timestamp: doubles ? start.add(attempt) : start, logged: false },
  });
}

function byRows(keyspace: string, { name, layout, ttl, parents }: PlannedTable): Writer {
  const shared = layout.columns.filter(isShared);
  const using = ttl && "TTL ?";
  const forRow = insertRow(keyspace, name, layout, using);
  const forParent = insertRow(keyspace, name, { columns: shared }, using);
  return ({ rows, expiries }, now) =>
    rows.map((row, i) => {
      const childless = parents && layout.clustering.every(({ index }) => !row[index]);
      const cells = childless ? shared.map(({ index }) => row[index]) : row;
      const params = ttl ? [...cells, CODECS.int.encode(ttlAt(expiries[i] ?? null, now))] : cells;
      return { query: childless ? forParent : forRow, params };
    });
}

/** The cells of a row that can go in one statement. */
interface Group {
  readonly written: bigint | null;
  readonly expiry: number | null;
  readonly isStatic: boolean;
  readonly cells: EncodedRow;
}

/**
 * Sends a statement for each pair of write time and expiry in a row. Only that with the row's own
 * is an INSERT, which makes the row exist: any other could keep it alive for too long.
 */
function byCells(keyspace: string, table: PlannedTable): Writer {
  const { name, layout } = table;
  const shared = layout.columns.filter(isShared);
  const regular = layout.cells.filter((column) => !isShared(column));
  const using = "TIMESTAMP ? AND TTL ?";
  const forRow = insertRow(keyspace, name, layout, using);
  const forStatics = insertRow(keyspace, name, { columns: shared }, using);
  const forCells = updateRow(keyspace, name, { cells: regular, key: layout.key }, using);

  function groupsOf({ rows, expiries, times }: Batch, i: number): Group[] {
    const [row = [], [rowWritten = null, ...ofCells] = []] = [rows[i], times[i]];
    const groups = new Map<string, Group>();
    const groupOf = (written: bigint | null, expiry: number | null, isStatic: boolean) => {
      const id = `${written} ${expiry} ${isStatic}`;
      const group = groups.get(id) ?? { written, expiry, isStatic, cells: [] };
      if (!groups.has(id)) for (const { index } of layout.key) group.cells[index] = row[index];
      groups.set(id, group);
      return group;
    };
    groupOf(rowWritten, expiries[i] ?? null, false);
    for (const [c, { index, role }] of layout.cells.entries()) {
      // A batch is of one partition, so its static cells need go only once.
      if (row[index] === undefined || (role === "static" && i > 0)) continue;
      const [written = null, expiry = null] = ofCells.slice(2 * c, 2 * c + 2);
      const group = groupOf(written, expiry === null ? null : Number(expiry), role === "static");
      group.cells[index] = row[index];
    }
    return [...groups.values()];
  }

  function queryOf({ written, expiry, isStatic, cells }: Group, order: number, now: number): Query {
    const of = (columns: readonly LaidColumn[]) => columns.map(({ index }) => cells[index]);
    // Left unset, these are the run's timestamp and the table's default TTL.
    const bound = [
      written === null ? undefined : CODECS.bigint.encode(written),
      hasExpiries(table) ? CODECS.int.encode(ttlAt(expiry, now)) : undefined,
    ];
    if (order === 0) return { query: forRow, params: [...of(layout.columns), ...bound] };
    if (isStatic) return { query: forStatics, params: [...of(shared), ...bound] };
    return { query: forCells, params: [...bound, ...of(regular), ...of(layout.key)] };
  }

  return (batch, now) =>
    batch.rows.flatMap((_, i) => groupsOf(batch, i).map((one, order) => queryOf(one, order, now)));
}
