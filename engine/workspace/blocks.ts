import { DuckDBTypeId, type DuckDBDataChunk } from "@duckdb/node-api";
import duckdb from "@duckdb/node-bindings";
import { type LargeValues, TICKET_BYTES } from "./large-values";

/** Rows as DuckDB holds them, copied column by column, with no JavaScript value for any cell. */

export interface BlockColumn {
  /** 1 for each row that has a value. */
  readonly present: Uint8Array;
  readonly data: Uint8Array;
  /** Where each value is in `data`. Without them, values are of one width, little-endian. */
  readonly starts?: Uint32Array;
  readonly lengths?: Uint32Array;
}

/** Plain data, which can be handed to another thread. */
export interface Block {
  readonly rows: number;
  readonly columns: readonly BlockColumn[];
}

const WIDTHS: Partial<Record<DuckDBTypeId, number>> = {
  [DuckDBTypeId.BOOLEAN]: 1,
  [DuckDBTypeId.INTEGER]: 4,
  [DuckDBTypeId.FLOAT]: 4,
  [DuckDBTypeId.BIGINT]: 8,
  [DuckDBTypeId.DOUBLE]: 8,
};

/** A string is 16 bytes: its length, and then either itself or 4 bytes of it and a pointer. */
const STRING = { bytes: 16, words: 4, inline: 12 };
/** Less than a page of memory, so that reading across a gap touches nothing that is not there. */
const WIDEST_GAP = 64;
const MOST_BYTES = 4 * 2 ** 20;

interface Vector {
  readonly width: number | undefined;
  readonly data: Uint8Array;
  readonly present: Uint8Array;
  readonly words: Uint32Array;
}

/** Cuts a chunk into blocks of at most `mostRows`, and of a few megabytes unless one row has more. */
export function* blocksOf(chunk: DuckDBDataChunk, mostRows: number): Generator<Block> {
  const vectors = Array.from({ length: chunk.columnCount }, (_, index) => vectorOf(chunk, index));
  const strings = vectors.filter(({ width }) => width === undefined);
  const { rowCount } = chunk;
  for (let from = 0; from < rowCount;) {
    const to = endOfBlock(strings, from, Math.min(rowCount, from + mostRows));
    yield { rows: to - from, columns: vectors.map((vector) => columnOf(vector, from, to)) };
    from = to;
  }
}

function endOfBlock(strings: readonly Vector[], from: number, latest: number): number {
  let row = from;
  for (let bytes = 0; row < latest && bytes < MOST_BYTES; row++) {
    for (const { present, words } of strings) {
      if (present[row]) bytes += words[row * STRING.words] ?? 0;
    }
  }
  return row;
}

function vectorOf({ chunk, rowCount }: DuckDBDataChunk, index: number): Vector {
  const vector = duckdb.data_chunk_get_vector(chunk, index);
  const type: number = duckdb.get_type_id(duckdb.vector_get_column_type(vector));
  const width = WIDTHS[type as DuckDBTypeId];
  if (!width && type !== DuckDBTypeId.VARCHAR && type !== DuckDBTypeId.BLOB) {
    throw new Error(`a ${DuckDBTypeId[type]} is not a staged value`);
  }
  const data = new Uint8Array(duckdb.vector_get_data(vector, rowCount * (width ?? STRING.bytes)));
  const mask: Uint8Array | null = duckdb.vector_get_validity(vector, Math.ceil(rowCount / 64) * 8);
  const present = new Uint8Array(rowCount).fill(1);
  for (let row = 0; mask && row < rowCount; row++) {
    const bits = mask[row >> 3] ?? 0;
    if (bits === 0xff) row += 7;
    else present[row] = (bits >> (row & 7)) & 1;
  }
  return { width, data, present, words: new Uint32Array(data.buffer, 0, data.length >> 2) };
}

function columnOf(vector: Vector, from: number, to: number): BlockColumn {
  const { width, data } = vector;
  const present = vector.present.slice(from, to);
  if (width) return { present, data: data.slice(from * width, to * width) };
  return { present, ...stringsOf(vector, from, to) };
}

/** Long strings mostly lie one after the other, and each such run is fetched in one call. */
function stringsOf({ data, present, words }: Vector, from: number, to: number) {
  const [starts, lengths] = [new Uint32Array(to - from), new Uint32Array(to - from)];
  const runs: { row: number; at: number; address: number; bytes: number }[] = [];
  let size = (to - from) * STRING.bytes;
  let run: (typeof runs)[number] | undefined;
  for (let row = from; row < to; row++) {
    if (!present[row]) continue;
    const word = row * STRING.words;
    const length = (lengths[row - from] = words[word] ?? 0);
    if (length <= STRING.inline) {
      starts[row - from] = (row - from) * STRING.bytes + 4;
      continue;
    }
    const address = (words[word + 3] ?? 0) * 2 ** 32 + (words[word + 2] ?? 0);
    const gap = run ? address - run.address - run.bytes : -1;
    if (!run || gap < 0 || gap > WIDEST_GAP || !Number.isSafeInteger(address)) {
      runs.push((run = { row, at: size, address, bytes: 0 }));
    }
    starts[row - from] = run.at + (address - run.address);
    run.bytes = address - run.address + length;
    size = run.at + run.bytes;
  }

  const copy = new Uint8Array(size);
  copy.set(data.subarray(from * STRING.bytes, to * STRING.bytes));
  for (const { row, at, bytes } of runs) {
    const pointer = row * STRING.bytes + 8;
    copy.set(duckdb.get_data_from_pointer(data.buffer as ArrayBuffer, pointer, bytes), at);
  }
  return { data: copy, starts, lengths };
}

/** A block with the values in place of its tickets, cut again so that none grows too large. */
export function* redeemed(block: Block, large: LargeValues): Generator<Block> {
  if (large.isEmpty || !block.columns.some(({ lengths }) => lengths?.includes(TICKET_BYTES))) {
    return yield block;
  }
  const none = () => block.columns.map((): Uint8Array[] => []);
  let [from, bytes, values] = [0, 0, none()];
  for (let row = 0; row < block.rows; row++) {
    for (const [index, { data, starts, lengths }] of block.columns.entries()) {
      const length = lengths?.[row] ?? data.length / block.rows;
      const start = starts?.[row] ?? row * length;
      const value = large.redeem(data.subarray(start, start + length));
      values[index]?.push(value);
      bytes += value.length;
    }
    const to = row + 1;
    if (to < block.rows && bytes < MOST_BYTES) continue;
    const columns = block.columns.map((column, index) => joined(column, values[index] ?? [], from));
    yield { rows: to - from, columns };
    [from, bytes, values] = [to, 0, none()];
  }
}

function joined(column: BlockColumn, values: readonly Uint8Array[], from: number): BlockColumn {
  const whole = {
    present: column.present.slice(from, from + values.length),
    data: Buffer.concat(values),
  };
  if (!column.starts) return whole;
  const lengths = Uint32Array.from(values, ({ length }) => length);
  let end = 0;
  return { ...whole, lengths, starts: lengths.map((length) => (end += length) - length) };
}
