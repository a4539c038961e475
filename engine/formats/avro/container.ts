import { Readable } from "node:stream";
import { inflateRawSync } from "node:zlib";
import crc32 from "crc-32";
import snappy from "snappyjs";
import { Failure, messageOf } from "../../../app/failure";
import { type ByteReader, Cursor, Overrun } from "../bytes";
import { type Compression, unpacked } from "../compression/unpack";
import { CUT_SHORT, damaged } from "../format";
import { LARGEST_BLOCK, MIB } from "../limits";

/** Avro's object container. It is our own because the libraries end a truncated file in silence. */

const SYNC_BYTES = 16;

export interface Container {
  readonly schema: string;
  readonly codec: string;
  readonly sync: Buffer;
}

export const damagedAvro = (cause: string) => damaged("Avro file", cause);

const tooLarge = () =>
  new Failure("input", `A block of the Avro file holds over ${LARGEST_BLOCK / MIB} MiB.`, {
    hint: "Unless the file is damaged, write it with a smaller sync interval.",
  });

const CODECS: Readonly<Record<string, (block: Buffer) => Buffer | Promise<Buffer>>> = {
  null: (block) => block,
  deflate: (block) => inflateRawSync(block, { maxOutputLength: LARGEST_BLOCK }),
  snappy(block) {
    if (new Cursor(block).varint() > LARGEST_BLOCK) throw tooLarge();
    const bytes = snappy.uncompress(block.subarray(0, -4));
    if (crc32.buf(bytes) !== block.readInt32BE(block.length - 4))
      throw new Error("a block fails its checksum");
    return bytes;
  },
  zstandard: (block) => whole("zstandard", block),
  bzip2: (block) => whole("bzip2", block),
};

async function whole(compression: Compression, block: Buffer): Promise<Buffer> {
  const pieces: Buffer[] = [];
  let size = 0;
  for await (const piece of unpacked(compression, Readable.from([block]))) {
    if ((size += piece.length) > LARGEST_BLOCK) throw tooLarge();
    pieces.push(piece);
  }
  return Buffer.concat(pieces);
}

/** Reads something whose length shows only as it is read. */
async function take<T>(bytes: ByteReader, read: (cursor: Cursor) => T): Promise<T> {
  for (let size = 32; size <= LARGEST_BLOCK;) {
    const cursor = new Cursor(await bytes.peek(size));
    try {
      const value = read(cursor);
      await bytes.take(cursor.at);
      return value;
    } catch (error) {
      if (!(error instanceof Overrun)) throw damagedAvro(messageOf(error));
      if (cursor.bytes.length < size) throw damagedAvro(CUT_SHORT);
      size = cursor.bytes.length * 2;
    }
  }
  throw tooLarge();
}

export async function readContainer(bytes: ByteReader): Promise<Container> {
  const container = await take(bytes, (cursor) => {
    cursor.take(4);
    const text = () => cursor.take(Number(cursor.zigzag())).toString();
    const entries = new Map<string, string>();
    eachItem(cursor, () => entries.set(text(), text()));
    const [schema = "", codec = "null"] = [entries.get("avro.schema"), entries.get("avro.codec")];
    return { schema, codec, sync: Buffer.from(cursor.take(SYNC_BYTES)) };
  });
  if (Object.hasOwn(CODECS, container.codec)) return container;
  const codec = JSON.stringify(container.codec.slice(0, 40));
  throw new Failure("input", `The Avro file has the codec ${codec}, which Widerow does not read.`, {
    hint: `Write it with one of: ${Object.keys(CODECS).join(", ")}.`,
  });
}

/** Arrays and maps come in counted runs. A negative count is followed by the run's size. */
export function eachItem(cursor: Cursor, read: () => void): void {
  for (let count = Number(cursor.zigzag()); count !== 0; count = Number(cursor.zigzag())) {
    if (count < 0) cursor.zigzag();
    for (let index = Math.abs(count); index > 0; index--) read();
  }
}

export async function* blocksOf(
  bytes: ByteReader,
  { codec, sync }: Container,
): AsyncGenerator<{ count: number; data: Buffer }> {
  while (!(await bytes.ended())) {
    const [count, size] = await take(
      bytes,
      (at) => [Number(at.zigzag()), Number(at.zigzag())] as const,
    );
    if (count < 0 || size < 0) throw damagedAvro("a block has a negative length");
    if (size > LARGEST_BLOCK) throw tooLarge();
    const block = await bytes.take(size + SYNC_BYTES);
    if (block.length < size + SYNC_BYTES) throw damagedAvro(CUT_SHORT);
    if (!block.subarray(size).equals(sync))
      throw damagedAvro("a block does not end with its marker");
    if (size > 0) yield { count, data: await unpack(codec, block.subarray(0, size)) };
    else yield { count, data: Buffer.alloc(0) };
  }
}

async function unpack(codec: string, block: Buffer): Promise<Buffer> {
  try {
    return await (CODECS[codec]?.(block) ?? block);
  } catch (error) {
    if (error instanceof Failure) throw error;
    const { code } = error as NodeJS.ErrnoException;
    throw code === "ERR_BUFFER_TOO_LARGE" ? tooLarge() : damagedAvro(messageOf(error));
  }
}
