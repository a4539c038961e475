import type { LaidColumn } from "../../app/cql/layout";
import { certain } from "../../app/failure";
import { bufferOf } from "../formats/bytes";
import type { Block } from "../workspace/blocks";
import { Slab } from "./slab";
import { type WireColumn, wireColumnOf } from "./wire-column";

/** The length that stands for a cell without a value. *Unset*, unlike null, leaves no tombstone. */
export const ABSENT = { null: -1, unset: -2 } as const;
export type Absent = keyof typeof ABSENT;

/** A block's rows as Cassandra's protocol carries them: each cell is its length and its bytes. */
export class EncodedRows {
  constructor(
    readonly block: Block,
    readonly width: number,
    readonly slab: Slab,
    private readonly starts: Uint32Array,
  ) {}

  /** Where a cell starts in the slab. One past a row's last cell is where the next row does. */
  startOf(row: number, column = 0): number {
    return this.starts[row * this.width + column] ?? 0;
  }

  has(row: number, column: number): boolean {
    return this.block.columns[column]?.present[row] === 1;
  }

  isUnset(row: number, column: number): boolean {
    return this.slab.view.getInt32(this.startOf(row, column)) === ABSENT.unset;
  }

  /** A cell's bytes without its length. */
  valueOf(row: number, column: number): Buffer {
    return this.slab.bytes.subarray(this.startOf(row, column) + 4, this.startOf(row, column + 1));
  }

  /** One of the times that are staged after the cells. */
  timeOf(row: number, position: number): bigint | null {
    const column = this.block.columns[this.width + position];
    return column?.present[row] ? bufferOf(column.data).readBigInt64LE(row * 8) : null;
  }

  sameCells(row: number, other: number, columns: readonly number[]): boolean {
    const { bytes } = this.slab;
    for (const column of columns) {
      const start = this.startOf(row, column);
      const shift = this.startOf(other, column) - start;
      for (let at = start, end = this.startOf(row, column + 1); at < end; at++)
        if (bytes[at] !== bytes[at + shift]) return false;
    }
    return true;
  }
}

/** Works a column at a time, in loops that know nothing of types, into just the room it needs. */
export function encodeRows(
  block: Block,
  columns: readonly Pick<LaidColumn, "type">[],
  absent: Absent,
): EncodedRows {
  const width = columns.length;
  const wired = columns.map(({ type }, index) =>
    wireColumnOf(type, certain(block.columns[index], type)),
  );
  const starts = startsOf(wired, block.rows);
  const slab = new Slab(Buffer.allocUnsafe(starts.at(-1) ?? 0));
  for (const [index, column] of wired.entries()) {
    place(column, slab, starts.subarray(index), width, ABSENT[absent]);
  }
  return new EncodedRows(block, width, slab, starts);
}

function startsOf(columns: readonly WireColumn[], rows: number): Uint32Array {
  const starts = new Uint32Array(rows * columns.length + 1);
  for (let row = 0, cell = 0, at = 0; row < rows; row++) {
    for (const { lengths } of columns) starts[++cell] = at += 4 + (lengths[row] ?? 0);
  }
  return starts;
}

/** Puts a column's cells at every `step`th of `places`. */
function place(column: WireColumn, out: Slab, places: Uint32Array, step: number, lacking: number) {
  const { present, slab, starts, lengths } = column;
  for (let row = 0; row < present.length; row++) {
    const at = places[row * step] ?? 0;
    const start = starts[row] ?? 0;
    const length = lengths[row] ?? 0;
    out.view.setInt32(at, present[row] ? length : lacking);
    out.put(at + 4, slab, start, start + length);
  }
}
