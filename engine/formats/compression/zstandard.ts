import { Decompress } from "fzstd";
import xxhash from "xxhash-wasm";
import { Failure } from "../../../app/failure";
import { type ByteReader, bufferOf } from "../bytes";
import { CUT_SHORT } from "../format";
import { MIB } from "../limits";

const MAGIC = 0xfd2fb528;
const SKIPPABLE = 0x184d2a5;
/** The decoder cannot reach further back. Only `--long` and `--ultra` ask it to. */
const LARGEST_WINDOW = 32 * MIB;

let hashing: ReturnType<typeof xxhash> | undefined;

/**
 * Unpacks the frames of RFC 8878. It walks their blocks itself, to hand the decoder one at a time
 * and to check the sizes and checksums, which the decoder does not.
 */
export async function* unzstd(input: ByteReader): AsyncGenerator<Buffer> {
  const { create64 } = await (hashing ??= xxhash());
  async function exactly(size: number): Promise<Buffer> {
    const bytes = await input.take(size);
    if (bytes.length < size) throw new Error(CUT_SHORT);
    return bytes;
  }

  while (!(await input.ended())) {
    const magic = await exactly(4);
    if (magic.readUInt32LE() >>> 4 === SKIPPABLE) {
      for (let left = (await exactly(4)).readUInt32LE(); left > 0; left -= MIB) {
        await exactly(Math.min(left, MIB));
      }
      continue;
    }
    if (magic.readUInt32LE() !== MAGIC) throw new Error("other bytes follow a frame");

    const frame = await frameHeader(exactly);
    const unpacked: Buffer[] = [];
    const decoder = new Decompress((bytes) => unpacked.push(bufferOf(bytes)));
    const hash = create64();
    let size = 0;
    let start = [magic, frame.bytes];
    for (let last = false; !last; start = []) {
      const header = await exactly(3);
      const word = header.readUIntLE(0, 3);
      last = (word & 1) === 1;
      const body = await exactly((word & 6) === 2 ? 1 : word >> 3);
      const sum = await exactly(last && frame.summed ? 4 : 0);
      decoder.push(Buffer.concat([...start, header, body, sum]), last);
      for (const bytes of unpacked.splice(0)) {
        hash.update(bytes);
        size += bytes.length;
        yield bytes;
      }
      if (sum.length > 0 && BigInt(sum.readUInt32LE()) !== BigInt.asUintN(32, hash.digest())) {
        throw new Error("a frame fails its checksum");
      }
    }
    if (size !== (frame.size ?? size)) throw new Error("a frame is not of its stated size");
  }
}

async function frameHeader(exactly: (size: number) => Promise<Buffer>) {
  const descriptor = await exactly(1);
  const flags = descriptor.readUInt8();
  const single = (flags & 0x20) !== 0;
  const window = await exactly(single ? 0 : 1);
  const dictionary = await exactly((1 << (flags & 3)) >> 1);
  const content = await exactly(flags >> 6 === 0 ? Number(single) : 1 << (flags >> 6));
  const stated = content.reduceRight((sum, byte) => sum * 256 + byte, 0);
  const size = content.length === 0 ? undefined : stated + (content.length === 2 ? 256 : 0);

  const [scale = 0] = window;
  const reach = single ? (size ?? 0) : 2 ** (10 + (scale >> 3)) * (1 + (scale & 7) / 8);
  if (reach > LARGEST_WINDOW || dictionary.some(Boolean)) {
    const need =
      reach > LARGEST_WINDOW ? `a window of over ${LARGEST_WINDOW / MIB} MiB` : "a dictionary";
    throw new Failure("input", `The zstandard stream needs ${need}.`, {
      hint: "Unpack the file, or compress it without --long, --ultra and -D.",
    });
  }
  const bytes = Buffer.concat([descriptor, window, dictionary, content]);
  return { bytes, size, summed: (flags & 4) !== 0 };
}
