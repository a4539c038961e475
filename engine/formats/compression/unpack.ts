import { createGunzip, createInflate } from "node:zlib";
import { Failure, messageOf } from "../../../app/failure";
import { ByteReader } from "../bytes";
import { CUT_SHORT, damaged } from "../format";
import { LARGEST_BLOCK, MOST_EXPANSION } from "../limits";
import { bunzip } from "./bzip2";
import { inflated } from "./zlib";
import { unzstd } from "./zstandard";

const CODECS = {
  gzip: { start: /^1f8b/, unpack: (input) => inflated(input, createGunzip) },
  // Hadoop's default codec, whose files end in .deflate.
  deflate: { start: /^789c/, unpack: (input) => inflated(input, createInflate) },
  bzip2: { start: /^425a683.(314159|177245)/, unpack: bunzip },
  zstandard: { start: /^(28b52ffd|5.2a4d18)/, unpack: unzstd },
} satisfies Record<string, { start: RegExp; unpack(input: ByteReader): AsyncIterable<Buffer> }>;

export type Compression = keyof typeof CODECS;

export function compressionOf(head: Buffer): Compression | undefined {
  const start = head.toString("hex", 0, 8);
  return (Object.keys(CODECS) as Compression[]).find((name) => CODECS[name].start.test(start));
}

/** The content of a compressed stream. It fails where the stream is damaged or cut short. */
export async function* unpacked(
  compression: Compression,
  stream: AsyncIterable<Buffer>,
): AsyncGenerator<Buffer> {
  let [packed, size] = [0, 0];
  let unreadable: unknown;
  async function* counted() {
    try {
      for await (const bytes of stream) {
        packed += bytes.length;
        yield bytes;
      }
    } catch (error) {
      throw (unreadable = error);
    }
  }

  const input = new ByteReader(counted());
  try {
    for await (const bytes of CODECS[compression].unpack(input)) {
      size += bytes.length;
      if (size > LARGEST_BLOCK && size > packed * MOST_EXPANSION) {
        const message = `The ${compression} stream unpacks to over ${MOST_EXPANSION} times its size.`;
        throw new Failure("input", message, { hint: "If it is sound, unpack the file first." });
      }
      yield bytes;
    }
  } catch (error) {
    if (error instanceof Failure || error === unreadable) throw error;
    const cause = messageOf(error).replace("unexpected end of file", CUT_SHORT);
    throw damaged(`${compression} stream`, cause);
  } finally {
    await input.close();
  }
}
