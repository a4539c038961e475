import { type Structure, isMultiCell, scalar } from "../../app/cql/structure";
import { type Bytes, split } from "../values/members";
import type { Cluster } from "./cluster";
import type { ScanColumn } from "./scan";

/** When a column's cell was written and when it expires. Of several cells, the latest of each. */
export interface CellTimes {
  /** In microseconds. Null where there is no cell. */
  readonly writeTime: bigint | null;
  /** In milliseconds. Null where there is no cell, or it never expires. */
  readonly expiry: bigint | null;
  /** Whether the members of a value that is not frozen differ in that. */
  readonly unevenWriteTime: boolean;
  readonly unevenExpiry: boolean;
}

/** Before version 5, CQL tells no times of a collection or a user type that is not frozen. */
export function tellsTimes({ client }: Cluster, structure: Structure | undefined): boolean {
  if (!isMultiCell(structure)) return true;
  return client.hosts.values().every((host) => (host.getCassandraVersion()[0] ?? 0) >= 5);
}

/** The two things to scan for, from which `cellTimesOf` makes a column's times. */
export function timeColumns({ name, type }: ScanColumn): ScanColumn[] {
  return [
    { name, type, ask: "writetime" },
    { name, type, ask: "ttl" },
  ];
}

const LIST = { kind: "list", element: scalar("blob") } as const;

function latest(times: readonly bigint[]): bigint | null {
  return times.reduce<bigint | null>((a, b) => (a !== null && a > b ? a : b), null);
}

/** A TTL is what is left of it at `now`, counted from the start of that second. */
export function cellTimesOf(
  structure: Structure | undefined,
  [writeTimes = null, ttls = null]: readonly Bytes[],
  now: number,
): CellTimes {
  const each = (bytes: Bytes) =>
    bytes && isMultiCell(structure) ? split(LIST, bytes).map((member) => member.bytes) : [bytes];
  const left = each(ttls);
  const second = Math.floor(now / 1000);
  // A user type lists its null fields too, without a time.
  const cells = each(writeTimes).flatMap((written, index) => {
    const ttl = left[index]?.readInt32BE();
    const expiry = ttl === undefined ? null : BigInt(second + ttl) * 1000n;
    return written ? [{ writeTime: written.readBigInt64BE(), expiry }] : [];
  });
  const expiries = cells.flatMap(({ expiry }) => expiry ?? []);
  return {
    writeTime: latest(cells.map(({ writeTime }) => writeTime)),
    expiry: expiries.length < cells.length ? null : latest(expiries),
    unevenWriteTime: cells.some(({ writeTime }) => writeTime !== cells[0]?.writeTime),
    unevenExpiry: cells.some(({ expiry }) => expiry !== cells[0]?.expiry),
  };
}
