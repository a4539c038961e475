import { ABSENT, type EncodedRows } from "./encode";
import { Slab } from "./slab";

const UNLOGGED = 1;
const PREPARED = 1;

/** Writes the statements of a BATCH request, up to its consistency. It is used again and again. */
export class BatchBody {
  private slab = new Slab(Buffer.allocUnsafe(2 ** 16));
  private length = 0;
  private statements = 0;

  begin(): void {
    this.slab.view.setUint8(0, UNLOGGED);
    this.length = 3;
    this.statements = 0;
  }

  /** Starts a prepared statement, to which `values` values must follow. */
  statement(id: Slab, values: number): void {
    const { length } = id.bytes;
    const slab = this.room(length + 5);
    slab.view.setUint8(this.length, PREPARED);
    slab.view.setUint16(this.length + 1, length);
    const end = slab.put(this.length + 3, id, 0, length);
    slab.view.setUint16(end, values);
    this.length = end + 2;
    this.statements++;
  }

  /** Adds the cells of a row from one column up to another. */
  cells(rows: EncodedRows, row: number, from: number, to = from + 1): void {
    const start = rows.startOf(row, from);
    const end = rows.startOf(row, to);
    this.length = this.room(end - start).put(this.length, rows.slab, start, end);
  }

  /** Adds a value, or without one *unset*. */
  value(value?: Buffer): void {
    const { bytes } = this.room(4 + (value?.length ?? 0));
    this.length = bytes.writeInt32BE(value?.length ?? ABSENT.unset, this.length);
    this.length += value?.copy(bytes, this.length) ?? 0;
  }

  /** The bytes hold only until the next `begin`. */
  end(): Buffer {
    const { bytes } = this.slab;
    bytes.writeUInt16BE(this.statements, 1);
    return bytes.subarray(0, this.length);
  }

  private room(more: number): Slab {
    const { bytes } = this.slab;
    if (this.length + more > bytes.length) {
      this.slab = new Slab(Buffer.concat([bytes], 2 * (this.length + more)));
    }
    return this.slab;
  }
}
