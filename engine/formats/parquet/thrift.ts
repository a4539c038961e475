import type { Cursor } from "../bytes";

/** Thrift's compact protocol, read and written without a schema so that nothing in it is lost. */

export const TYPE = {
  true: 1,
  false: 2,
  byte: 3,
  i16: 4,
  i32: 5,
  i64: 6,
  double: 7,
  binary: 8,
  list: 9,
  set: 10,
  struct: 12,
} as const;
const DEEPEST = 32;

export interface Item {
  readonly type: number;
  readonly value: bigint | Buffer | List | Struct | null;
}
export interface List {
  readonly type: number;
  readonly items: readonly Item["value"][];
}
export type Struct = ReadonlyMap<number, Item>;

export function readStruct(cursor: Cursor, depth = 0): Struct {
  const fields = new Map<number, Item>();
  let id = 0;
  for (let header = cursor.byte(); header !== 0; header = cursor.byte()) {
    id = header >> 4 === 0 ? Number(cursor.zigzag()) : id + (header >> 4);
    const type = header & 15;
    // A boolean field is all in its type.
    fields.set(id, { type, value: type <= TYPE.false ? null : readValue(cursor, type, depth) });
  }
  return fields;
}

function readValue(cursor: Cursor, type: number, depth: number): Item["value"] {
  if (depth > DEEPEST) throw new RangeError("its footer is nested too deep");
  switch (type) {
    case TYPE.true:
    case TYPE.false:
    case TYPE.byte:
      return cursor.take(1);
    case TYPE.i16:
    case TYPE.i32:
    case TYPE.i64:
      return cursor.zigzag();
    case TYPE.double:
      return cursor.take(8);
    case TYPE.binary:
      return cursor.take(Number(cursor.varint()));
    case TYPE.list:
    case TYPE.set: {
      const header = cursor.byte();
      const size = header >> 4 === 15 ? Number(cursor.varint()) : header >> 4;
      const items: Item["value"][] = [];
      while (items.length < size) items.push(readValue(cursor, header & 15, depth + 1));
      return { type: header & 15, items };
    }
    case TYPE.struct:
      return readStruct(cursor, depth + 1);
    default:
      throw new RangeError("its footer has a value of no known type");
  }
}

export function writeStruct(struct: Struct): Buffer {
  const out: number[] = [];
  const varint = (value: bigint) => {
    for (; value >= 0x80n; value >>= 7n) out.push(Number(value & 0x7fn) | 0x80);
    out.push(Number(value));
  };
  const zigzag = (value: bigint) => varint((value << 1n) ^ (value >> 63n));
  function write({ type, value }: Item): void {
    if (value === null) return;
    if (typeof value === "bigint") return zigzag(value);
    if (Buffer.isBuffer(value)) {
      if (type === TYPE.binary) varint(BigInt(value.length));
      for (const byte of value) out.push(byte);
    } else if ("items" in value) {
      out.push(0xf0 | value.type);
      varint(BigInt(value.items.length));
      for (const item of value.items) write({ type: value.type, value: item });
    } else {
      for (const [id, field] of value) {
        out.push(field.type);
        zigzag(BigInt(id));
        write(field);
      }
      out.push(0);
    }
  }
  write({ type: TYPE.struct, value: struct });
  return Buffer.from(out);
}

export function numberAt(struct: Struct | undefined, id: number): number | undefined {
  const value = struct?.get(id)?.value;
  return typeof value === "bigint" ? Number(value) : undefined;
}

export function textAt(struct: Struct, id: number): string {
  const value = struct.get(id)?.value;
  return Buffer.isBuffer(value) ? value.toString() : "";
}

export function structAt(struct: Struct | undefined, id: number): Struct | undefined {
  const value = struct?.get(id)?.value;
  return value instanceof Map ? value : undefined;
}

export function structsAt(struct: Struct, id: number): Struct[] {
  const value = struct.get(id)?.value;
  const items = value && typeof value === "object" && "items" in value ? value.items : [];
  return items.filter((item) => item instanceof Map);
}

export const whole = (type: number, value: number): Item => ({ type, value: BigInt(value) });
export const binary = (text: string): Item => ({ type: TYPE.binary, value: Buffer.from(text) });
export const structs = (items: readonly Struct[]): Item => ({
  type: TYPE.list,
  value: { type: TYPE.struct, items },
});

/** A struct with some fields replaced, and those left out whose replacement is undefined. */
export function changed(
  struct: Struct,
  changes: Readonly<Record<number, Item | undefined>>,
): Struct {
  const fields = new Map(struct);
  for (const [id, item] of Object.entries(changes)) {
    if (item) fields.set(Number(id), item);
    else fields.delete(Number(id));
  }
  return fields;
}
