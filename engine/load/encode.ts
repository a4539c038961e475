import type { LaidColumn } from "../../app/cql/layout";
import type { CqlType } from "../../app/cql/types";
import { certain } from "../../app/failure";
import { bufferOf } from "../formats/bytes";
import { CODECS } from "../values/codecs";
import type { Block, BlockColumn } from "../workspace/blocks";

/** The length that stands for a cell without a value. *Unset*, unlike null, leaves no tombstone. */
export const ABSENT = { null: -1, unset: -2 } as const;
export type Absent = keyof typeof ABSENT;

/** A block's rows as Cassandra's protocol carries them: each cell is its length and its bytes. */
export class EncodedRows {
  constructor(
    readonly block: Block,
    readonly width: number,
    readonly bytes: Buffer,
    private readonly starts: Uint32Array,
  ) {}

  /** Where a cell starts in `bytes`. One past a row's last cell is where the next row does. */
  startOf(row: number, column = 0): number {
    return this.starts[row * this.width + column] ?? 0;
  }

  has(row: number, column: number): boolean {
    return this.block.columns[column]?.present[row] === 1;
  }

  isUnset(row: number, column: number): boolean {
    return this.bytes.readInt32BE(this.startOf(row, column)) === ABSENT.unset;
  }

  /** A cell's bytes without its length. */
  valueOf(row: number, column: number): Buffer {
    return this.bytes.subarray(this.startOf(row, column) + 4, this.startOf(row, column + 1));
  }

  /** One of the times that are staged after the cells. */
  timeOf(row: number, position: number): bigint | null {
    const column = this.block.columns[this.width + position];
    return column?.present[row] ? bufferOf(column.data).readBigInt64LE(row * 8) : null;
  }

  sameCell(row: number, other: number, column: number): boolean {
    const [start, end] = [this.startOf(row, column), this.startOf(row, column + 1)];
    const shift = this.startOf(other, column) - start;
    for (let at = start; at < end; at++)
      if (this.bytes[at] !== this.bytes[at + shift]) return false;
    return true;
  }
}

/** Writes the bytes of one row's value at `at`, and gives where they end. */
type CellWriter = (row: number, out: Buffer, at: number) => number;

/** No value grows by more than this on being encoded: a duration's three parts take 27 bytes. */
const MOST_GROWTH = 32;
/** Up to here a loop copies faster than a call. */
const SHORT = 48;
/** So many digits always make a safe integer. */
const SAFE_DIGITS = 15;
const [MINUS, POINT, ZERO] = [0x2d, 0x2e, 0x30];

export function encodeRows(
  block: Block,
  columns: readonly Pick<LaidColumn, "type">[],
  absent: Absent,
): EncodedRows {
  const { rows } = block;
  const staged = block.columns.slice(0, columns.length);
  const writers = columns.map(({ type }, index) => writerOf(type, certain(staged[index], type)));
  const room = staged.reduce((sum, { data }) => sum + data.length + rows * (4 + MOST_GROWTH), 0);
  const bytes = Buffer.allocUnsafe(room);
  const view = new DataView(bytes.buffer, bytes.byteOffset, room);
  const starts = new Uint32Array(rows * columns.length + 1);
  const lacking = ABSENT[absent];
  let [at, cell] = [0, 0];
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < writers.length; column++) {
      const write = staged[column]?.present[row] ? writers[column] : undefined;
      const end = write ? write(row, bytes, at + 4) : at + 4;
      view.setInt32(at, write ? end - at - 4 : lacking);
      starts[++cell] = at = end;
    }
  }
  return new EncodedRows(block, columns.length, bytes, starts);
}

function writerOf(type: CqlType, column: BlockColumn): CellWriter {
  const { data, starts, lengths, present } = column;
  const codec = CODECS[type];
  if (!starts || !lengths) {
    const reversed = fixedWriter(data, data.length / present.length, certain(codec.width, type));
    if (type !== "date") return reversed;
    // Cassandra counts days from the middle of their range.
    return (row, out, at) => {
      const end = reversed(row, out, at);
      out[at] = (out[at] ?? 0) ^ 0x80;
      return end;
    };
  }
  const source = bufferOf(data);
  const isNumber = type === "decimal" || type === "varint";
  return (row, out, at) => {
    const start = starts[row] ?? 0;
    const end = start + (lengths[row] ?? 0);
    if (codec.storage === "BLOB") return copyBytes(source, start, end, out, at);
    const quick = isNumber && writeShortNumber(source, start, end, type === "decimal", out, at);
    return quick || at + codec.encode(source.toString("latin1", start, end)).copy(out, at);
  };
}

function fixedWriter(data: Uint8Array, stride: number, width: number): CellWriter {
  return (row, out, at) => {
    const last = row * stride + width - 1;
    for (let byte = 0; byte < width; byte++) out[at + byte] = data[last - byte] ?? 0;
    return at + width;
  };
}

export function copyBytes(
  from: Buffer,
  start: number,
  end: number,
  out: Buffer,
  at: number,
): number {
  if (end - start > SHORT) return at + from.copy(out, at, start, end);
  for (let byte = start; byte < end; byte++) out[at + byte - start] = from[byte] ?? 0;
  return at + end - start;
}

/** Encodes plain digits without a BigInt, where they are few enough for that to be exact. */
function writeShortNumber(
  text: Buffer,
  start: number,
  end: number,
  scaled: boolean,
  out: Buffer,
  at: number,
) {
  if (end - start > SAFE_DIGITS) return undefined;
  const negative = text[start] === MINUS;
  let [unscaled, scale] = [0, 0];
  for (let place = negative ? start + 1 : start; place < end; place++) {
    const code = text[place] ?? 0;
    if (code === POINT && scaled) scale = end - place - 1;
    else if (code >= ZERO && code <= ZERO + 9) unscaled = unscaled * 10 + code - ZERO;
    else return undefined;
  }
  let length = 1;
  for (let limit = 128; (negative ? unscaled - 1 : unscaled) >= limit; limit *= 256) length++;
  const first = scaled ? out.writeInt32BE(scale, at) : at;
  let rest = negative ? -unscaled : unscaled;
  for (let byte = length - 1; byte >= 0; byte--, rest = Math.floor(rest / 256))
    out[first + byte] = rest & 0xff;
  return first + length;
}
