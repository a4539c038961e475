import type { CqlType } from "../../app/cql/types";
import { certain } from "../../app/failure";
import { bufferOf } from "../formats/bytes";
import { CODECS } from "../values/codecs";
import type { BlockColumn } from "../workspace/blocks";
import { Slab } from "./slab";

/** A column's values in the bytes that Cassandra takes. One that is not present has no length. */
export interface WireColumn {
  readonly present: Uint8Array;
  readonly slab: Slab;
  readonly starts: Uint32Array;
  readonly lengths: Uint32Array;
}

/** No value grows by more than this on being encoded: a duration's three parts take 27 bytes. */
const MOST_GROWTH = 32;
/** So many digits always make a safe integer. */
const SAFE_DIGITS = 15;
const [MINUS, POINT, ZERO] = [0x2d, 0x2e, 0x30];

export function wireColumnOf(type: CqlType, column: BlockColumn): WireColumn {
  const { present, data, starts, lengths } = column;
  if (!starts || !lengths) return fromFixed(type, column);
  const strings = { present, slab: new Slab(bufferOf(data)), starts, lengths };
  return CODECS[type].storage === "BLOB" ? strings : fromText(type, strings);
}

function fromFixed(type: CqlType, { present, data }: BlockColumn): WireColumn {
  const rows = present.length;
  const stride = data.length / rows;
  const width = certain(CODECS[type].width, type);
  const bytes = Buffer.from(data);
  if (stride === 8) bytes.swap64();
  if (stride === 4) bytes.swap32();
  const starts = new Uint32Array(rows);
  const lengths = new Uint32Array(rows);
  for (let row = 0; row < rows; row++) {
    starts[row] = (row + 1) * stride - width;
    lengths[row] = present[row] ? width : 0;
  }
  // Cassandra counts days from the middle of their range.
  if (type === "date") for (const start of starts) bytes[start] = (bytes[start] ?? 0) ^ 0x80;
  return { present, slab: new Slab(bytes), starts, lengths };
}

function fromText(type: CqlType, texts: WireColumn): WireColumn {
  const { present } = texts;
  const rows = present.length;
  const source = texts.slab.bytes;
  const isNumber = type === "decimal" || type === "varint";
  const out = Buffer.allocUnsafe(source.length + rows * MOST_GROWTH);
  const starts = new Uint32Array(rows);
  const lengths = new Uint32Array(rows);
  for (let row = 0, at = 0; row < rows; row++) {
    if (!present[row]) continue;
    const start = texts.starts[row] ?? 0;
    const end = start + (texts.lengths[row] ?? 0);
    const quick = isNumber && writeShortNumber(source, start, end, type === "decimal", out, at);
    const next =
      quick || at + CODECS[type].encode(source.toString("latin1", start, end)).copy(out, at);
    starts[row] = at;
    lengths[row] = next - at;
    at = next;
  }
  return { present, slab: new Slab(out), starts, lengths };
}

/** Encodes plain digits without a BigInt, where they are few enough for that to be exact. */
function writeShortNumber(
  text: Buffer,
  start: number,
  end: number,
  scaled: boolean,
  out: Buffer,
  at: number,
) {
  if (end - start > SAFE_DIGITS) return undefined;
  const negative = text[start] === MINUS;
  let unscaled = 0;
  let scale = 0;
  for (let place = negative ? start + 1 : start; place < end; place++) {
    const code = text[place] ?? 0;
    if (code === POINT && scaled) scale = end - place - 1;
    else if (code >= ZERO && code <= ZERO + 9) unscaled = unscaled * 10 + code - ZERO;
    else return undefined;
  }
  let length = 1;
  for (let limit = 128; (negative ? unscaled - 1 : unscaled) >= limit; limit *= 256) length++;
  const first = scaled ? out.writeInt32BE(scale, at) : at;
  let rest = negative ? -unscaled : unscaled;
  for (let byte = length - 1; byte >= 0; byte--, rest = Math.floor(rest / 256))
    out[first + byte] = rest & 0xff;
  return first + length;
}
