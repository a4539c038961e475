import type { CqlType } from "../../app/cql/types";
import { CODECS } from "./codecs";
import type { Leaf } from "./from-json";

/**
 * Reads the spellings about which there is nothing to decide, many times faster than SQL does.
 * Gives nothing for any other text, and SQL then judges it.
 */
export function plainLeaf(type: CqlType, text: string): Leaf | undefined {
  const codec = CODECS[type];
  switch (type) {
    case "text":
    case "varchar":
      return { bytes: Buffer.from(text) };
    case "boolean":
      return text === "true" || text === "false"
        ? { bytes: codec.encode(text === "true") }
        : undefined;
    case "int":
      return /^-?\d{1,9}$/.test(text) ? { bytes: codec.encode(Number(text)) } : undefined;
    case "bigint":
      return /^-?\d{1,18}$/.test(text) ? { bytes: codec.encode(BigInt(text)) } : undefined;
    case "decimal":
      // Trailing fractional zeros stay or go by the column's role.
      return /^-?(?:0|[1-9]\d*)(?:\.\d*[1-9])?$/.test(text)
        ? { bytes: codec.encode(text) }
        : undefined;
    case "double":
      return isFiniteNumber(text) && String(Number(text)) === text
        ? { bytes: codec.encode(Number(text)) }
        : undefined;
    case "float":
      return isFiniteNumber(text) ? plainFloat(text) : undefined;
    default:
      return undefined;
  }
}

const isFiniteNumber = (text: string) => /^-?\d+(?:\.\d+)?(?:e[+-]?\d\d?)?$/i.test(text);

/** Up to this many digits, two numbers that differ are two doubles. */
const DOUBLE_DIGITS = 15;

function plainFloat(text: string): Leaf | undefined {
  const double = Number(text);
  const float = Math.fround(double);
  if (!Number.isFinite(float) || (float === 0 && text !== "0")) return undefined;
  // Halfway between two floats, rounding by way of a double may choose the wrong one.
  const opposite = 2 * double - float;
  if (opposite !== float && Math.fround(opposite) === opposite) return undefined;
  const bytes = CODECS.float.encode(float);
  const shown = CODECS.float.show(float);
  if (Number(shown) === double)
    return text.length <= DOUBLE_DIGITS || shown === text ? { bytes } : undefined;
  // A short text may be the other of a float's two shortest spellings.
  return text.length > DOUBLE_DIGITS
    ? { bytes, remark: "has more digits than a float holds" }
    : undefined;
}
