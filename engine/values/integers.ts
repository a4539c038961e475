/** The integers of no fixed length in Cassandra's native protocol. */

/** `[varint]`: two's complement, most significant byte first, in as few bytes as hold it. */
export function writeVarint(value: bigint): Buffer {
  const bits = (value < 0n ? ~value : value).toString(2).length + 1;
  const length = Math.ceil(bits / 8);
  const hex = BigInt.asUintN(length * 8, value).toString(16);
  return Buffer.from(hex.padStart(length * 2, "0"), "hex");
}

export function readVarint(bytes: Buffer): bigint {
  if (bytes.length === 0) throw new RangeError("a number has no bytes");
  return BigInt.asIntN(bytes.length * 8, BigInt(`0x${bytes.toString("hex")}`));
}

/** `[unsigned vint]`: one leading 1 bit for each byte that follows the first. */
export function writeUnsignedVint(value: bigint): Buffer {
  const extra = Math.min(8, Math.floor((value.toString(2).length - 1) / 7));
  const marker = BigInt((0xff00 >> extra) & 0xff) << BigInt(extra * 8);
  return Buffer.from((value | marker).toString(16).padStart(2 + extra * 2, "0"), "hex");
}

export function readUnsignedVint(bytes: Buffer, offset: number): { value: bigint; end: number } {
  const first = bytes.readUInt8(offset);
  const extra = Math.clz32(~first & 0xff) - 24;
  let value = BigInt(first & (0xff >> extra));
  for (let i = 1; i <= extra; i++) value = (value << 8n) | BigInt(bytes.readUInt8(offset + i));
  return { value, end: offset + 1 + extra };
}

/** `[vint]`: the same, zig-zag encoded. */
export function writeVint(value: bigint): Buffer {
  return writeUnsignedVint(value < 0n ? ~(value << 1n) : value << 1n);
}

export function readVints(bytes: Buffer): bigint[] {
  const values: bigint[] = [];
  for (let offset = 0; offset < bytes.length;) {
    const { value: zigzag, end } = readUnsignedVint(bytes, offset);
    values.push(zigzag & 1n ? ~(zigzag >> 1n) : zigzag >> 1n);
    offset = end;
  }
  return values;
}
