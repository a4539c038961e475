import type { CqlType } from "../../app/cql/types";
import { certain } from "../../app/failure";
import { formatDate, formatTime, formatTimestamp } from "./calendar";
import { formatDecimal, parseDecimal } from "./decimal";
import { formatDuration, parseDuration } from "./duration";
import { formatInet } from "./inet";
import { readVarint, readVints, writeVarint, writeVint } from "./integers";
import { formatUuid } from "./uuid";

/** The workspace types that hold converted values, each with the form it takes in JavaScript. */
export interface Stored {
  BLOB: Uint8Array;
  VARCHAR: string;
  BOOLEAN: boolean;
  INTEGER: number;
  BIGINT: bigint;
  FLOAT: number;
  DOUBLE: number;
}
export type Storage = keyof Stored;
export type Cell = Stored[Storage];

/**
 * Turns a staged cell into the bytes of Cassandra's native protocol and back. The driver's own
 * encoders change values in silence, so it is only ever handed bytes.
 */
export interface Codec<Value extends Cell = Cell> {
  readonly storage: Storage;
  /** The encoded length, for a type that has only one. */
  readonly width?: number;
  encode(value: Value): Buffer;
  decode(bytes: Buffer): Value;
  /** Exact text: the value can be read from it again. */
  show(value: Value): string;
}

function fixed<Value extends Cell>(
  storage: Storage,
  width: number,
  write: (bytes: Buffer, value: Value) => unknown,
  read: (bytes: Buffer) => Value,
  show: (value: Value) => string = String,
): Codec<Value> {
  return {
    storage,
    width,
    encode(value) {
      const bytes = Buffer.allocUnsafe(width);
      write(bytes, value);
      return bytes;
    },
    decode(bytes) {
      if (bytes.length !== width)
        throw new RangeError(`${bytes.length} bytes in place of ${width}`);
      return read(bytes);
    },
    show,
  };
}

const small = (width: number) =>
  fixed<number>(
    "INTEGER",
    width,
    (bytes, value) => bytes.writeIntBE(value, 0, width),
    (bytes) => bytes.readIntBE(0, width),
  );

const long = (show?: (value: bigint) => string) =>
  fixed<bigint>(
    "BIGINT",
    8,
    (bytes, value) => bytes.writeBigInt64BE(value),
    (bytes) => bytes.readBigInt64BE(),
    show,
  );

/** Encoding copies, since a cell may be a view of memory that DuckDB frees with its chunk. */
const verbatim = (show: (bytes: Buffer) => string): Codec<Uint8Array> => ({
  storage: "BLOB",
  encode: (value) => Buffer.from(value),
  decode: (bytes) => bytes,
  show: (value) => show(Buffer.from(value.buffer, value.byteOffset, value.byteLength)),
});

const spelled = (encode: (text: string) => Buffer, decode: (bytes: Buffer) => string) =>
  ({ storage: "VARCHAR", encode, decode, show: String }) satisfies Codec<string>;

/** Text is staged as bytes: DuckDB's binding would drop a leading U+FEFF on making a string. */
const text = verbatim((bytes) => bytes.toString("utf8"));

const uuid: Codec<string> = {
  ...spelled((value) => Buffer.from(value.replaceAll("-", ""), "hex"), formatUuid),
  width: 16,
};

function showDouble(value: number): string {
  return Object.is(value, -0) ? "-0" : String(value);
}

/** The fewest digits that still mean this 32-bit float. */
function showFloat(value: number): string {
  // Any six digits survive in a float of full precision, so fewer need no trial of their own.
  const fewest = Math.abs(value) < 2 ** -126 ? 1 : 6;
  for (let digits = fewest; digits <= 9 && value !== 0; digits++) {
    const shorter = Number(value.toPrecision(digits));
    if (Math.fround(shorter) === value) return String(shorter);
  }
  return showDouble(value);
}

const EPOCH_DAY = 2 ** 31;

export const CODECS: Readonly<Record<CqlType, Codec>> = {
  ascii: text,
  text,
  varchar: text,
  blob: verbatim((bytes) => `0x${bytes.toString("hex")}`),
  inet: verbatim(formatInet),
  uuid,
  timeuuid: uuid,
  tinyint: small(1),
  smallint: small(2),
  int: small(4),
  bigint: long(),
  time: long(formatTime),
  timestamp: long(formatTimestamp),
  date: fixed<number>(
    "INTEGER",
    4,
    (bytes, days) => bytes.writeUInt32BE(days + EPOCH_DAY),
    (bytes) => bytes.readUInt32BE() - EPOCH_DAY,
    formatDate,
  ),
  boolean: fixed<boolean>(
    "BOOLEAN",
    1,
    (bytes, value) => bytes.writeUInt8(Number(value)),
    (bytes) => bytes.readUInt8() !== 0,
  ),
  float: fixed<number>(
    "FLOAT",
    4,
    (bytes, value) => bytes.writeFloatBE(value),
    (bytes) => bytes.readFloatBE(),
    showFloat,
  ),
  double: fixed<number>(
    "DOUBLE",
    8,
    (bytes, value) => bytes.writeDoubleBE(value),
    (bytes) => bytes.readDoubleBE(),
    showDouble,
  ),
  varint: spelled(
    (value) => writeVarint(BigInt(value)),
    (bytes) => String(readVarint(bytes)),
  ),
  decimal: spelled(
    (value) => {
      const { unscaled, scale } = certain(parseDecimal(value), "a staged decimal");
      const bytes = Buffer.concat([Buffer.allocUnsafe(4), writeVarint(unscaled)]);
      bytes.writeInt32BE(scale);
      return bytes;
    },
    (bytes) =>
      formatDecimal({ scale: bytes.readInt32BE(), unscaled: readVarint(bytes.subarray(4)) }),
  ),
  duration: spelled(
    (value) => {
      const { months, days, nanos } = certain(parseDuration(value), "a staged duration");
      return Buffer.concat([months, days, nanos].map(writeVint));
    },
    (bytes) => {
      const [months, days, nanos] = readVints(bytes);
      if (months === undefined || days === undefined || nanos === undefined) {
        throw new RangeError("a duration has three parts");
      }
      return formatDuration({ months, days, nanos });
    },
  ),
};

export function showCell(type: CqlType, cell: Cell | null): string | null {
  return cell === null ? null : CODECS[type].show(cell);
}

/** Cassandra lets even a number hold no bytes at all. That gets a text which is no value. */
export function showBytes(type: CqlType, bytes: Buffer | null): string | null {
  try {
    return bytes && showCell(type, CODECS[type].decode(bytes));
  } catch {
    return `(${bytes?.length} bytes)`;
  }
}
