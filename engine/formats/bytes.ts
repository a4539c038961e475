/** Reads a stream in pieces of the sizes that a format asks for. */
export class ByteReader {
  private readonly pieces: AsyncIterator<Buffer>;
  private held: Buffer = Buffer.alloc(0);

  constructor(stream: AsyncIterable<Buffer>) {
    this.pieces = stream[Symbol.asyncIterator]();
  }

  /** At least `size` of the next bytes, or all that are left. They stay to be read. */
  async peek(size: number): Promise<Buffer> {
    const pieces = this.held.length > 0 ? [this.held] : [];
    for (let length = this.held.length; length < size;) {
      const next = await this.pieces.next();
      if (next.done) break;
      pieces.push(next.value);
      length += next.value.length;
    }
    this.held = pieces.length > 1 ? Buffer.concat(pieces) : (pieces[0] ?? this.held);
    return this.held;
  }

  /** The next `size` bytes, or fewer at the end. */
  async take(size: number): Promise<Buffer> {
    const bytes = (await this.peek(size)).subarray(0, size);
    this.held = this.held.subarray(size);
    return bytes;
  }

  async ended(): Promise<boolean> {
    return (await this.peek(1)).length === 0;
  }

  /** The bytes that are left, in pieces of at most `size`. */
  async *rest(size = Infinity): AsyncGenerator<Buffer> {
    while (!(await this.ended())) yield this.take(Math.min(size, this.held.length));
  }

  async close(): Promise<void> {
    await this.pieces.return?.();
  }
}

/** Lends `work` a reader, and lets go of the stream however far it was read. */
export async function withBytes<T>(
  stream: AsyncIterable<Buffer>,
  work: (bytes: ByteReader) => Promise<T>,
): Promise<T> {
  const bytes = new ByteReader(stream);
  try {
    return await work(bytes);
  } finally {
    await bytes.close();
  }
}

export function bufferOf(bytes: Uint8Array): Buffer {
  if (Buffer.isBuffer(bytes)) return bytes;
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Reads the values of a binary format from bytes that are all at hand. */
export class Cursor {
  at = 0;

  constructor(readonly bytes: Buffer) {}

  get left(): number {
    return this.bytes.length - this.at;
  }

  take(size: number): Buffer {
    if (size < 0) throw new RangeError("a length is negative");
    if (size > this.left) throw new Overrun();
    return this.bytes.subarray(this.at, (this.at += size));
  }

  byte(): number {
    const byte = this.bytes[this.at++];
    if (byte === undefined) throw new Overrun();
    return byte;
  }

  /** Seven bits to a byte, with the lowest first. */
  varint(): bigint {
    let low = 0;
    for (let shift = 0; shift < 28; shift += 7) {
      const byte = this.byte();
      low |= (byte & 0x7f) << shift;
      if (byte < 0x80) return BigInt(low);
    }
    let value = BigInt(low);
    for (let shift = 28n; shift < 70n; shift += 7n) {
      const byte = this.byte();
      value |= BigInt(byte & 0x7f) << shift;
      if (byte < 0x80 && value >> 64n === 0n) return value;
    }
    throw new RangeError("a number has more than 64 bits");
  }

  /** A varint whose lowest bit is its sign. */
  zigzag(): bigint {
    const value = this.varint();
    return (value >> 1n) ^ -(value & 1n);
  }
}

export class Overrun extends RangeError {
  constructor() {
    super("a value runs past the end of its bytes");
  }
}
