import type { Gunzip, Inflate, ZlibOptions } from "node:zlib";
import type { ByteReader } from "../bytes";
import { MIB } from "../limits";

type Codec = Gunzip | Inflate;

/**
 * Unpacks every stream of a file, such as `hadoop fs -getmerge` joins. Node's own codec stops at the
 * end of a deflate stream, or at zeros after one of gzip, and drops the rest without a word.
 */
export async function* inflated(
  input: ByteReader,
  create: (options: ZlibOptions) => Codec,
): AsyncGenerator<Buffer> {
  do {
    const codec = create({ chunkSize: MIB / 4 });
    const fed = feed(codec, input).catch((error: Error) => codec.destroy(error));
    yield* codec;
    await fed;
  } while (await goesOnPastZeros(input));
}

/** Takes from `input` only the bytes that the codec uses. */
async function feed(codec: Codec, input: ByteReader): Promise<void> {
  while (!(await input.ended())) {
    const piece = await input.peek(1);
    const before = codec.bytesWritten;
    await written(codec, piece);
    const used = codec.bytesWritten - before;
    await input.take(used);
    if (used < piece.length) return;
  }
  codec.end();
}

/** In Node 18, a write within which the stream ends may never call back. */
function written(codec: Codec, piece: Buffer): Promise<void> {
  return new Promise((resolve) => {
    codec.once("close", resolve).write(piece, () => {
      codec.off("close", resolve);
      resolve();
    });
  });
}

async function goesOnPastZeros(input: ByteReader): Promise<boolean> {
  while (!(await input.ended())) {
    const piece = await input.peek(1);
    const start = piece.findIndex((byte) => byte !== 0);
    await input.take(start < 0 ? piece.length : start);
    if (start >= 0) return true;
  }
  return false;
}
