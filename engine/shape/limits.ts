import type { LaidColumn, Layout } from "../../app/cql/layout";
import { figure } from "../../app/words";
import { CODECS } from "../values/codecs";
import { literal } from "../workspace/sql";
import { total } from "./shaped";
import type { Steps } from "./steps";

const LONGEST_KEY = 65_535;
/** Cassandra takes a write of 16 MiB. The margin is for what it adds to the cells. */
export const LARGEST_ROW = 16 * 2 ** 20 - 2 ** 16;
/** Each part of a partition key of several is framed by its length and an end byte. */
const FRAMING = 3;

interface Candidate {
  cellOf(column: LaidColumn): string;
  sizeOf(column: LaidColumn): string;
  /** SQL that is true for a parent that is kept without a child, and so needs no clustering key. */
  readonly childless: string;
}

/** Rejects the rows that Cassandra would refuse, each of which would fail its whole batch. */
export function rejectUnstorable(
  { columns, partition, clustering, key }: Layout,
  { cellOf, sizeOf, childless }: Candidate,
  steps: Steps,
): void {
  for (const column of key) {
    const needed = column.role === "clustering" ? ` AND NOT ${childless}` : "";
    const reason = literal(`the key column ${column.name} is null`);
    steps.exit(`${cellOf(column)} IS NULL${needed}`, "null-key", reason);
  }
  const [only, second] = partition;
  if (only && !second && CODECS[only.type].storage === "BLOB") {
    const reason = literal(`the partition key ${only.name} is empty`);
    steps.exit(`octet_length(${cellOf(only)}) = 0`, "null-key", reason);
  }

  const limit = (what: string, parts: readonly LaidColumn[], extra: number, most: number) => {
    if (parts.every(({ type }) => CODECS[type].width)) return;
    const size = steps.define(total([`${extra}`, ...parts.map(sizeOf)]));
    const reason = `'${what} has ' || ${size} || ' bytes, and Cassandra takes ${figure(most)}'`;
    steps.exit(`${size} > ${most}`, "too-large", reason);
  };
  limit("the partition key", partition, second ? partition.length * FRAMING : 0, LONGEST_KEY);
  limit("the clustering key", clustering, 0, LONGEST_KEY);
  limit("the row", columns, 0, LARGEST_ROW);
}
