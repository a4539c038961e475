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
  /** Where times are kept, for each row its write time, and then each cell's with its expiry. */
  readonly times: (readonly (bigint | null)[])[];
  bytes: number;
}

export const BATCH = { rows: 100, bytes: 256 * 1024 };
const UNSET_BYTES = 4;

/** Gathers rows, which arrive in partition order, into batches of one partition each. */
export class Batcher {
  private batch: Batch = { rows: [], expiries: [], times: [], bytes: 0 };
  private previous: EncodedRow | undefined;
  private readonly codecs: readonly Codec[];

  constructor(
    private readonly layout: Layout,
    private readonly absent: null | undefined,
  ) {
    this.codecs = layout.columns.map(codecOf);
  }

  /**
   * Takes a row's cells and, after them, its expiry and its times if it has any. Returns the batch
   * before it if the row cannot join that one.
   */
  add(row: Row): Batch | undefined {
    const { columns } = this.layout;
    const encoded = this.codecs.map((codec, index) => {
      const cell = row[index] ?? null;
      return cell === null ? this.absent : codec.encode(cell);
    });
    const continues = this.continues(encoded);
    const timed = row.length > columns.length + 1;
    // Each cell may need a statement of its own, in which every other is unset.
    let bytes = timed ? UNSET_BYTES * columns.length ** 2 : 0;
    for (const { role, structure, index } of columns) {
      // Written with every row at one timestamp, a static list that is not frozen would repeat.
      if (continues && role === "static" && structure.kind !== "scalar") encoded[index] = undefined;
      bytes += encoded[index]?.length ?? 0;
    }
    const fits = this.batch.rows.length < BATCH.rows && this.batch.bytes + bytes <= BATCH.bytes;
    const full = continues && fits ? undefined : this.finish();
    const expiry = row[columns.length] ?? null;
    this.batch.rows.push(encoded);
    this.batch.expiries.push(expiry === null ? null : Number(expiry));
    if (timed) this.batch.times.push(row.slice(columns.length + 1) as (bigint | null)[]);
    this.batch.bytes += bytes;
    this.previous = encoded;
    return full;
  }

  finish(): Batch | undefined {
    const { batch } = this;
    this.batch = { rows: [], expiries: [], times: [], bytes: 0 };
    return batch.rows.length > 0 ? batch : undefined;
  }

  private continues(row: EncodedRow): boolean {
    return this.layout.partition.every(({ index }) => {
      const [own, other] = [row[index], this.previous?.[index]];
      return own && other && own.equals(other);
    });
  }
}
