import { type Structure, membersOf } from "../../app/cql/structure";
import { CODECS } from "./codecs";
import { readUnsignedVint, writeUnsignedVint } from "./integers";

/** How the native protocol lays out a value that holds others. */

export type Bytes = Buffer | null;
export type Holder = Exclude<Structure, { kind: "scalar" }>;

export interface Member {
  readonly structure: Structure;
  readonly bytes: Bytes;
}

const COUNT_BYTES = 4;
/** These have one length, and yet Cassandra writes it before each of them in a vector. */
const MEASURED = ["tinyint", "smallint", "date", "time"];

function widthInVector(structure: Structure): number | undefined {
  if (structure.kind === "scalar") {
    return MEASURED.includes(structure.type) ? undefined : CODECS[structure.type].width;
  }
  if (structure.kind !== "vector") return undefined;
  const width = widthInVector(structure.element);
  return width && width * structure.size;
}

function slice(bytes: Buffer, start: number, length: number): Buffer {
  if (start + length > bytes.length) throw new RangeError("a value ends inside a member");
  return bytes.subarray(start, start + length);
}

/** Splits values that each come after their length, which is negative for null. */
function framed(bytes: Buffer, start: number): Bytes[] {
  const parts: Bytes[] = [];
  for (let offset = start; offset < bytes.length;) {
    const length = bytes.readInt32BE(offset);
    parts.push(length < 0 ? null : slice(bytes, offset + 4, length));
    offset += 4 + Math.max(length, 0);
  }
  return parts;
}

function packed(bytes: Buffer, width: number | undefined): Buffer[] {
  const parts: Buffer[] = [];
  for (let offset = 0; offset < bytes.length;) {
    const { value, end } = width ? { value: width, end: offset } : readUnsignedVint(bytes, offset);
    parts.push(slice(bytes, end, Number(value)));
    offset = end + Number(value);
  }
  return parts;
}

/** A value's members in their order. Those of a map are a key and its value by turns. */
export function split(holder: Holder, bytes: Buffer): Member[] {
  const structures = membersOf(holder);
  if (holder.kind === "tuple" || holder.kind === "record") {
    const parts = framed(bytes, 0);
    if (parts.length > structures.length) throw new RangeError("a value has too many fields");
    // A value that was written before its type got another field ends early.
    return structures.map((structure, index) => ({ structure, bytes: parts[index] ?? null }));
  }
  const isVector = holder.kind === "vector";
  const parts = isVector
    ? packed(bytes, widthInVector(holder.element))
    : framed(bytes, COUNT_BYTES);
  if (parts.length !== (isVector ? holder.size : bytes.readInt32BE() * structures.length)) {
    throw new RangeError("a value has another number of members than it says");
  }
  return parts.map((part, index) => ({
    structure: structures[index % structures.length] as Structure,
    bytes: part,
  }));
}

/** The reverse of `split`. */
export function join(holder: Holder, parts: readonly Bytes[]): Buffer {
  if (holder.kind === "vector") {
    const present = parts.filter((part) => part !== null);
    if (widthInVector(holder.element)) return Buffer.concat(present);
    return Buffer.concat(present.flatMap((one) => [writeUnsignedVint(BigInt(one.length)), one]));
  }
  const counted = holder.kind !== "tuple" && holder.kind !== "record";
  const size = parts.reduce((sum, part) => sum + 4 + (part?.length ?? 0), 0);
  const bytes = Buffer.allocUnsafe(size + (counted ? COUNT_BYTES : 0));
  let offset = counted ? bytes.writeInt32BE(parts.length / membersOf(holder).length) : 0;
  for (const part of parts) {
    offset = bytes.writeInt32BE(part?.length ?? -1, offset);
    offset += part?.copy(bytes, offset) ?? 0;
  }
  return bytes;
}
