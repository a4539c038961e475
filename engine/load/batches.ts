import type { Layout } from "../../app/cql/layout";
import type { Codec } from "../values/codecs";
import { codecOf } from "../values/collections";
import type { Row } from "../workspace/cells";

/** `undefined` is sent as *unset*, which unlike null leaves no tombstone. */
export type EncodedRow = (Buffer | null | undefined)[];

export interface Batch {
  readonly rows: EncodedRow[];
  /** For each row, the time in milliseconds at which it expires, or null if it never does. */
  readonly expiries: (number | null)[];
  bytes: number;
}

export const BATCH = { rows: 100, bytes: 256 * 1024 };

/** Gathers rows, which arrive in partition order, into batches of one partition each. */
export class Batcher {
  private batch: Batch = { rows: [], expiries: [], bytes: 0 };
  private previous: EncodedRow | undefined;
  private readonly codecs: readonly Codec[];

  constructor(
    private readonly layout: Layout,
    private readonly absent: null | undefined,
  ) {
    this.codecs = layout.columns.map(codecOf);
  }

  /**
   * Takes a row's cells and, after them, its expiry if it has one. Returns the batch before it if
   * the row cannot join that one.
   */
  add(row: Row): Batch | undefined {
    const { columns } = this.layout;
    const encoded = this.codecs.map((codec, index) => {
      const cell = row[index] ?? null;
      return cell === null ? this.absent : codec.encode(cell);
    });
    const continues = this.continues(encoded);
    let bytes = 0;
    for (const { role, collection, index } of columns) {
      // Written with every row at one timestamp, a static list that is not frozen would repeat.
      if (continues && collection && role === "static") encoded[index] = undefined;
      bytes += encoded[index]?.length ?? 0;
    }
    const fits = this.batch.rows.length < BATCH.rows && this.batch.bytes + bytes <= BATCH.bytes;
    const full = continues && fits ? undefined : this.finish();
    const expiry = row[columns.length] ?? null;
    this.batch.rows.push(encoded);
    this.batch.expiries.push(expiry === null ? null : Number(expiry));
    this.batch.bytes += bytes;
    this.previous = encoded;
    return full;
  }

  finish(): Batch | undefined {
    const { batch } = this;
    this.batch = { rows: [], expiries: [], bytes: 0 };
    return batch.rows.length > 0 ? batch : undefined;
  }

  private continues(row: EncodedRow): boolean {
    return this.layout.partition.every(({ index }) => {
      const [own, other] = [row[index], this.previous?.[index]];
      return own && other && own.equals(other);
    });
  }
}
