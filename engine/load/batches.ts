import type { Layout } from "../../app/cql/layout";
import type { EncodedRows } from "./encode";

/** Neighbouring rows of one partition. */
export interface Stretch {
  readonly from: number;
  readonly to: number;
  /** Whether it has the partition's first row. */
  readonly opens: boolean;
}

export interface Batch {
  readonly stretches: Stretch[];
  rows: number;
  /** As the server would weigh it. */
  bytes: number;
}

/** A batch of one partition is one write to the server, and is under none of its limits on batches. */
const ALONE = { rows: 100, bytes: 256 * 1024 };
/** Past either of these the server warns of a batch with several partitions. */
const TOGETHER = { partitions: 10, bytes: 5 * 1024 };
/** What the server adds to the values when it weighs a batch: times, flags and offsets. */
const OVERHEAD = { row: 48, cell: 16 };

export interface Batching {
  readonly layout: Pick<Layout, "partition" | "cells">;
  /** Rows before this one are only there to tell whether it opens a partition. */
  readonly first: number;
  /** Whether row 0 is in the same partition as the row before the block. */
  readonly continues: boolean;
  /** A statement for each cell, as kept times may need, weighs this much more in each row. */
  readonly surcharge: number;
  /** Equal for partitions that are on the same nodes. */
  replicasOf(row: number): string;
}

/** Gathers rows, which are in partition order, into batches that each go to one set of replicas. */
export function batchesOf(rows: EncodedRows, batching: Batching): Batch[] {
  const batches: Batch[] = [];
  const open = new Map<string, Batch>();
  for (const { stretch, bytes } of stretchesOf(rows, batching)) {
    const small = bytes <= TOGETHER.bytes / 2;
    const replicas = small ? batching.replicasOf(stretch.from) : undefined;
    let batch = replicas === undefined ? undefined : open.get(replicas);
    if (
      !batch ||
      batch.stretches.length === TOGETHER.partitions ||
      batch.bytes + bytes > TOGETHER.bytes
    ) {
      batches.push((batch = { stretches: [], rows: 0, bytes: 0 }));
      if (replicas !== undefined) open.set(replicas, batch);
    }
    batch.stretches.push(stretch);
    batch.rows += stretch.to - stretch.from;
    batch.bytes += bytes;
  }
  return batches;
}

function stretchesOf(rows: EncodedRows, { layout, first, continues, surcharge }: Batching) {
  const overhead = OVERHEAD.row + OVERHEAD.cell * layout.cells.length + surcharge;
  const found: { stretch: Stretch & { to: number }; bytes: number }[] = [];
  const key = layout.partition.map(({ index }) => index);
  let last: (typeof found)[number] | undefined;
  for (let row = first; row < rows.block.rows; row++) {
    const opens = row === 0 ? !continues : !rows.sameCells(row, row - 1, key);
    const bytes = rows.startOf(row + 1) - rows.startOf(row) + overhead;
    if (
      last &&
      !opens &&
      row - last.stretch.from < ALONE.rows &&
      last.bytes + bytes <= ALONE.bytes
    ) {
      last.stretch.to++;
      last.bytes += bytes;
    } else {
      found.push((last = { stretch: { from: row, to: row + 1, opens }, bytes }));
    }
  }
  return found;
}
