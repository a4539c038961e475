import type { Layout } from "../../app/cql/layout";
import { CODECS } from "../values/codecs";
import type { Row } from "../workspace/cells";

/** `undefined` is sent as *unset*, which unlike null leaves no tombstone. */
export type EncodedRow = (Buffer | null | undefined)[];

export interface Batch {
  readonly rows: EncodedRow[];
  bytes: number;
}

export const BATCH = { rows: 100, bytes: 256 * 1024 };

/** Gathers rows, which arrive in partition order, into batches of one partition each. */
export class Batcher {
  private batch: Batch = { rows: [], bytes: 0 };

  constructor(
    private readonly layout: Layout,
    private readonly absent: null | undefined,
  ) {}

  /** Takes a row, and returns the batch before it if the row cannot join that one. */
  add(row: Row): Batch | undefined {
    let bytes = 0;
    const encoded = this.layout.columns.map(({ type, index }) => {
      const cell = row[index] ?? null;
      if (cell === null) return this.absent;
      const value = CODECS[type].encode(cell);
      bytes += value.length;
      return value;
    });
    const full = this.fits(encoded, bytes) ? undefined : this.finish();
    this.batch.rows.push(encoded);
    this.batch.bytes += bytes;
    return full;
  }

  finish(): Batch | undefined {
    const { batch } = this;
    this.batch = { rows: [], bytes: 0 };
    return batch.rows.length > 0 ? batch : undefined;
  }

  private fits(row: EncodedRow, bytes: number): boolean {
    const { rows } = this.batch;
    const first = rows[0];
    if (!first) return true;
    if (rows.length >= BATCH.rows || this.batch.bytes + bytes > BATCH.bytes) return false;
    return this.layout.partition.every(({ index }) => {
      const [own, other] = [row[index], first[index]];
      return own && other && own.equals(other);
    });
  }
}
