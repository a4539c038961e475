import type { Collection, LaidField } from "../../app/cql/layout";
import { CODECS, type Cell, type Codec } from "./codecs";

/**
 * A collection is staged as the bytes of Cassandra's native protocol, with one difference: a value
 * that SQL cannot encode (a varint, a decimal, a duration) is there as its exact text.
 */

type Typed = Pick<LaidField, "type" | "collection">;
type Part = Buffer | null;

export function codecOf({ type, collection }: Typed): Codec {
  if (!collection) return CODECS[type];
  const codec: Codec<Uint8Array> = {
    storage: "BLOB",
    // Encoding copies, since a cell may be a view of memory that DuckDB frees with its chunk.
    encode: (staged) => recode(collection, Buffer.from(staged), (of, text) => of.encode(`${text}`)),
    decode: (bytes) => recode(collection, bytes, (of, own) => Buffer.from(of.show(of.decode(own)))),
    show: (staged) => collectionJson(collection, Buffer.from(staged)),
  };
  return codec;
}

/** A cell as exact text. For a collection that is JSON, with numbers and times as strings. */
export function showField(field: Typed, cell: Cell | null): string | null {
  return cell === null ? null : codecOf(field).show(cell);
}

function isSpelled({ type, collection }: Typed): boolean {
  if (!collection) return CODECS[type].storage === "VARCHAR" && !CODECS[type].width;
  const { key, fields } = collection;
  return (key !== undefined && isSpelled({ type: key })) || fields.some(isSpelled);
}

/** Splits values that each come after their length, which is negative for null. */
function split(bytes: Buffer): Part[] {
  const parts: Part[] = [];
  for (let offset = 0; offset < bytes.length;) {
    const length = bytes.readInt32BE(offset);
    const end = offset + 4 + Math.max(length, 0);
    if (end > bytes.length) throw new RangeError("a collection ends inside a value");
    parts.push(length < 0 ? null : bytes.subarray(offset + 4, end));
    offset = end;
  }
  return parts;
}

function joined(parts: readonly Part[]): Buffer {
  const bytes = Buffer.allocUnsafe(parts.reduce((sum, part) => sum + 4 + (part?.length ?? 0), 0));
  let offset = 0;
  for (const part of parts) {
    offset = bytes.writeInt32BE(part?.length ?? -1, offset);
    offset += part?.copy(bytes, offset) ?? 0;
  }
  return bytes;
}

function recode(
  collection: Collection,
  bytes: Buffer,
  change: (codec: Codec, value: Buffer) => Buffer,
): Buffer {
  if (!isSpelled({ type: "blob", collection })) return bytes;
  const { key, typeName, fields } = collection;
  const value = (field: Typed | undefined, part: Part): Part => {
    if (!field || !part || !isSpelled(field)) return part;
    return field.collection
      ? recode(field.collection, part, change)
      : change(CODECS[field.type], part);
  };
  const parts = split(bytes.subarray(4)).map((part, index) => {
    if (key && index % 2 === 0) return value({ type: key }, part);
    if (!typeName || !part) return value(fields[0], part);
    return joined(split(part).map((inner, field) => value(fields[field], inner)));
  });
  return Buffer.concat([bytes.subarray(0, 4), joined(parts)]);
}

function valueJson(field: Typed | undefined, part: Part | undefined): string {
  if (!field || !part) return "null";
  if (field.collection) return collectionJson(field.collection, part);
  if (isSpelled(field)) return JSON.stringify(part.toString());
  const codec = CODECS[field.type];
  // Cassandra lets even a number hold no bytes at all.
  if (codec.width && part.length !== codec.width) return `"(${part.length} bytes)"`;
  const cell = codec.decode(part);
  return JSON.stringify(typeof cell === "boolean" ? cell : codec.show(cell));
}

/** Written as text, because an object would put a map's whole-number keys in its own order. */
function collectionJson({ key, typeName, fields }: Collection, bytes: Buffer): string {
  const element = (part: Part | undefined) => {
    if (!typeName || !part) return valueJson(fields[0], part);
    const values = split(part);
    const members = fields.map((f, i) => `${JSON.stringify(f.name)}:${valueJson(f, values[i])}`);
    return `{${members.join(",")}}`;
  };
  const parts = split(bytes.subarray(4));
  if (!key) return `[${parts.map(element).join(",")}]`;
  const entries = parts.flatMap((part, index) => {
    if (index % 2 === 1) return [];
    const name = valueJson({ type: key }, part);
    return `${key === "boolean" ? JSON.stringify(name) : name}:${element(parts[index + 1])}`;
  });
  return `{${entries.join(",")}}`;
}
