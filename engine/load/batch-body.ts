import { ABSENT, type EncodedRows, copyBytes } from "./encode";

const UNLOGGED = 1;
const PREPARED = 1;

/** Writes the statements of a BATCH request, up to its consistency. It is used again and again. */
export class BatchBody {
  private bytes = Buffer.allocUnsafe(2 ** 16);
  private length = 0;
  private statements = 0;

  begin(): void {
    this.bytes[0] = UNLOGGED;
    this.length = 3;
    this.statements = 0;
  }

  /** Starts a prepared statement, to which `values` values must follow. */
  statement(id: Buffer, values: number): void {
    const bytes = this.room(id.length + 5);
    bytes[this.length] = PREPARED;
    const end = copyBytes(id, 0, id.length, bytes, bytes.writeUInt16BE(id.length, this.length + 1));
    this.length = bytes.writeUInt16BE(values, end);
    this.statements++;
  }

  /** Adds the cells of a row from one column up to another. */
  cells(rows: EncodedRows, row: number, from: number, to = from + 1): void {
    const [start, end] = [rows.startOf(row, from), rows.startOf(row, to)];
    this.length = copyBytes(rows.bytes, start, end, this.room(end - start), this.length);
  }

  /** Adds a value, or without one *unset*. */
  value(value?: Buffer): void {
    const bytes = this.room(4 + (value?.length ?? 0));
    this.length = bytes.writeInt32BE(value?.length ?? ABSENT.unset, this.length);
    this.length += value?.copy(bytes, this.length) ?? 0;
  }

  /** The bytes hold only until the next `begin`. */
  end(): Buffer {
    this.bytes.writeUInt16BE(this.statements, 1);
    return this.bytes.subarray(0, this.length);
  }

  private room(more: number): Buffer {
    if (this.length + more > this.bytes.length) {
      this.bytes = Buffer.concat([this.bytes], 2 * (this.length + more));
    }
    return this.bytes;
  }
}
