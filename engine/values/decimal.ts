/** Exact decimals. No function here lets a digit pass through a JavaScript `number`. */

export interface Decimal {
  readonly unscaled: bigint;
  /** Digits after the point. Negative for a value such as 1E+5. */
  readonly scale: number;
}

/** The exponent is bounded, so that writing a number out in full cannot exhaust memory. */
export const NUMBER_PATTERN = String.raw`[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,4})?`;
const NUMBER = new RegExp(`^${NUMBER_PATTERN}$`);
const LARGEST_EXPONENT = 9999;

export function parseDecimal(text: string): Decimal | undefined {
  if (!NUMBER.test(text)) return undefined;
  const [mantissa = "", exponent = "0"] = text.split(/e/i);
  const [whole = "", fraction = ""] = mantissa.split(".");
  return { unscaled: BigInt(whole + fraction), scale: fraction.length - Number(exponent) };
}

/** Plain notation, with as many digits after the point as the scale says. */
export function formatDecimal({ unscaled, scale }: Decimal): string {
  if (Math.abs(scale) > LARGEST_EXPONENT) return `${unscaled}E${-scale}`;
  if (scale <= 0) return String(unscaled * 10n ** BigInt(-scale));
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, "0");
  return `${unscaled < 0n ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/** Plain notation without trailing fractional zeros: one text for each value. */
export function formatCanonical(decimal: Decimal): string {
  const text = formatDecimal(decimal);
  return text.includes(".") ? text.replace(/\.?0*$/, "") : text;
}

/** Cuts, toward zero, the digits past `scale`. */
export function cut(decimal: Decimal, scale: number): Decimal {
  if (decimal.scale <= scale) return decimal;
  return { unscaled: decimal.unscaled / 10n ** BigInt(decimal.scale - scale), scale };
}

/** The quotient cut to `scale` digits, and whether that is all of it. */
export function divide(
  dividend: Decimal,
  divisor: Decimal,
  scale: number,
): { quotient: Decimal; exact: boolean } | undefined {
  if (divisor.unscaled === 0n) return undefined;
  const shift = scale + divisor.scale - dividend.scale;
  const top = dividend.unscaled * 10n ** BigInt(Math.max(shift, 0));
  const bottom = divisor.unscaled * 10n ** BigInt(Math.max(-shift, 0));
  return { quotient: { unscaled: top / bottom, scale }, exact: top % bottom === 0n };
}

/** A text whose byte order is the order of the values, however many digits they have. */
export function orderKey(decimal: Decimal): string {
  const [whole = "", fraction = ""] = formatCanonical(decimal).replace("-", "").split(".");
  const magnitude = String(whole.length).padStart(10, "0") + whole + fraction;
  if (decimal.unscaled >= 0n) return `p${magnitude}`;
  return `n${magnitude.replace(/\d/g, (digit) => String(9 - Number(digit)))}~`;
}
