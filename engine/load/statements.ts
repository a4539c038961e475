import { types } from "cassandra-driver";
import { insertRow } from "../../app/cql/text";
import type { PlannedTable } from "../plan/plan";
import { CODECS } from "../values/codecs";
import type { Batch } from "./batches";

/** The seconds left at `now`. To Cassandra 0 means for ever, so a row that just expired gets 1. */
export function ttlAt(expiry: number | null, now: number): number {
  return expiry === null ? 0 : Math.max(1, Math.ceil((expiry - now) / 1000));
}

/** Makes what is sent for a batch. Each attempt asks again, as its TTL and timestamp may differ. */
export function statementsOf(keyspace: string, table: PlannedTable, writeTime: string) {
  const { name, layout, ttl, parents } = table;
  const shared = layout.columns.filter(({ role }) => role === "partition" || role === "static");
  const forRow = insertRow(keyspace, name, layout, ttl !== undefined);
  const forParent = insertRow(keyspace, name, { columns: shared }, ttl !== undefined);
  const start = types.Long.fromString(writeTime);
  // A list that is not frozen doubles when it is sent twice with one timestamp.
  const doubles = layout.columns.some((c) => c.collection?.kind === "list" && !c.collection.frozen);

  return ({ rows, expiries }: Batch, attempt: number) => {
    const now = Date.now();
    const queries = rows.map((row, i) => {
      const childless = parents && layout.clustering.every(({ index }) => !row[index]);
      const cells = childless ? shared.map(({ index }) => row[index]) : row;
      const params = ttl ? [...cells, CODECS.int.encode(ttlAt(expiries[i] ?? null, now))] : cells;
      return { query: childless ? forParent : forRow, params };
    });
    return { queries, options: { timestamp: doubles ? start.add(attempt) : start, logged: false } };
  };
}
