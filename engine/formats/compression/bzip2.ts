import bzip2 from "unbzip2-stream/lib/bzip2.js";
import type { ByteReader } from "../bytes";
import { CUT_SHORT } from "../format";
import { MIB } from "../limits";

/** No block is longer than this before it is unpacked. */
const LONGEST_BLOCK = 2 * MIB;

/** Unpacks one block at a time. Several streams may follow each other, as from pbzip2. */
export async function* bunzip(input: ByteReader): AsyncGenerator<Buffer> {
  let held: Buffer;
  let bit = 0;
  function bits(count: number | null): number {
    let value = 0;
    for (let left = count ?? -bit & 7; left > 0; left--, bit++) {
      const byte = held[bit >> 3];
      if (byte === undefined) throw new RangeError(CUT_SHORT);
      value = (value << 1) | ((byte >> (7 - (bit & 7))) & 1);
    }
    return value;
  }
  async function step<T>(decode: () => T): Promise<T> {
    held = await input.peek(LONGEST_BLOCK);
    try {
      const result = decode();
      await input.take(bit >> 3);
      bit &= 7;
      return result;
    } catch (error) {
      // The decoder's own messages are jokes.
      throw error instanceof RangeError ? error : new Error("a block fails its checks");
    }
  }

  while (!(await input.ended())) {
    const size = 100_000 * (await step(() => bzip2.header(bits)));
    const work = new Int32Array(size);
    for (let checksum: number | null = 0; checksum !== null;) {
      const full: Buffer[] = [];
      let [piece, filled] = [Buffer.allocUnsafe(size), 0];
      const put = (byte: number) => {
        piece[filled++] = byte;
        if (filled < size) return;
        full.push(piece);
        [piece, filled] = [Buffer.allocUnsafe(size), 0];
      };
      const before: number = checksum;
      checksum = await step(() => bzip2.decompress(bits, put, work, size, before));
      yield* [...full, piece.subarray(0, filled)];
    }
  }
}
