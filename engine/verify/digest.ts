import xxhash from "xxhash-wasm";
import type { LaidColumn } from "../../app/cql/layout";
import type { Cluster } from "../cassandra/cluster";
import { type Range, type Scan, pagesOf } from "../cassandra/scan";
import { encodeRows } from "../load/encode";
import type { Block } from "../workspace/blocks";

/** How many rows there are, and the sum of a 64-bit hash of all bytes of each. Order plays no part. */
export interface Digest {
  readonly rows: number;
  readonly sum: bigint;
}

export interface StagedTask {
  readonly block: Block;
  readonly columns: readonly Pick<LaidColumn, "type">[];
}

export interface RangeTask {
  readonly scan: Scan;
  readonly range: Range;
}

let hashing: ReturnType<typeof xxhash> | undefined;

export function together(a: Digest, b: Digest): Digest {
  return { rows: a.rows + b.rows, sum: BigInt.asUintN(64, a.sum + b.sum) };
}

export const NO_ROWS: Digest = { rows: 0, sum: 0n };

/** `endOf` says where the row ends that starts at a place in `bytes`. */
async function digestOf(
  bytes: Buffer,
  rows: number,
  endOf: (start: number, row: number) => number,
) {
  const { h64Raw } = await (hashing ??= xxhash());
  let sum = 0n;
  for (let row = 0, start = 0; row < rows; row++) {
    const end = endOf(start, row);
    sum = BigInt.asUintN(
      64,
      sum + h64Raw(new Uint8Array(bytes.buffer, bytes.byteOffset + start, end - start)),
    );
    start = end;
  }
  return { rows, sum };
}

export function digestOfBlock({ block, columns }: StagedTask): Promise<Digest> {
  const rows = encodeRows(block, columns, "null");
  return digestOf(rows.slab.bytes, block.rows, (_, row) => rows.startOf(row + 1));
}

export async function digestOfRange(
  cluster: Cluster,
  { scan, range }: RangeTask,
  signal: AbortSignal,
): Promise<Digest> {
  let digest = NO_ROWS;
  for await (const { bytes, rows } of pagesOf(cluster, scan, range)) {
    signal.throwIfAborted();
    const endOf = (start: number) => {
      let at = start;
      for (let cells = scan.columns.length; cells > 0; cells--)
        at += 4 + Math.max(0, bytes.readInt32BE(at));
      return at;
    };
    digest = together(digest, await digestOf(bytes, rows, endOf));
  }
  return digest;
}
