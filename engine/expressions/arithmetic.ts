import { failure } from "../workspace/sql";
import {
  type Operand,
  canonicalNumber,
  derived,
  digitsOf,
  firstLoss,
  isExact,
  isFloat,
  isInteger,
  retyped,
  widestDecimal,
} from "./operand";
import { lossIf } from "./readings";

/** How many digits a quotient keeps after the point. */
export const QUOTIENT_SCALE = 18;

export function isNumber(operand: Operand): boolean {
  return isExact(operand) || isFloat(operand.type);
}

/** Gives `+`, `-`, `*` and `%` room: DuckDB would overflow at 64 bits what fits the target well. */
export function withRoom(operands: readonly Operand[]): Operand[] {
  const digits = operands.map(({ type }) => digitsOf(type));
  if (digits.includes(undefined)) return [...operands];
  const integers = operands.every(({ type }) => isInteger(type));
  return operands.map((operand, index) =>
    retyped(operand, integers ? "HUGEINT" : widestDecimal(digits[index]?.scale ?? 0)),
  );
}

/** `sql`, unless the divisor is zero: DuckDB would give null or infinity without a word. */
export function unlessZero(sql: string, type: string, divisor: Operand, dividend: Operand): string {
  const zero = divisor.wide ? "'0'" : "0";
  const fails = `${divisor.sql} = ${zero} AND ${dividend.sql} IS NOT NULL`;
  return `CASE WHEN ${fails} THEN ${failure(type)} ELSE ${sql} END`;
}

/** The nearest double, without a finding: whoever computes in floats has accepted their digits. */
export function asDouble(operand: Operand): Operand {
  const direct = isInteger(operand.type) || isFloat(operand.type);
  const sql = direct ? operand.sql : `CAST(${operand.sql} AS VARCHAR)`;
  return derived(`CAST(${sql} AS DOUBLE)`, "DOUBLE", [operand]);
}

function exactQuotient(dividend: Operand, divisor: Operand, scale: number) {
  const type = widestDecimal(scale);
  const args = `${canonicalNumber(dividend)}, ${canonicalNumber(divisor)}, ${scale}`;
  const sql = unlessZero(`CAST(wr_quotient(${args}) AS ${type})`, type, divisor, dividend);
  return { quotient: derived(sql, type, [dividend, divisor]), exact: `wr_divides(${args})` };
}

/** Exact numbers divide exactly, unless the result is bound for a float anyway. */
export function quotient(dividend: Operand, divisor: Operand, forFloat: boolean): Operand {
  if (forFloat || isFloat(dividend.type) || isFloat(divisor.type)) {
    const sql = `(${asDouble(dividend).sql} / ${asDouble(divisor).sql})`;
    return derived(unlessZero(sql, "DOUBLE", divisor, dividend), "DOUBLE", [dividend, divisor]);
  }
  const { quotient, exact } = exactQuotient(dividend, divisor, QUOTIENT_SCALE);
  const reason = `is a quotient with more than ${QUOTIENT_SCALE} digits after the point`;
  const loss = firstLoss(quotient.loss, lossIf(`NOT ${exact}`, reason));
  return { ...quotient, loss, fraction: { sql: quotient.sql, top: dividend, bottom: divisor } };
}

/** A double holds 15 digits for certain. More than that, outside a float column, may be its noise. */
export function withFloatNoise(
  result: Operand,
  args: readonly Operand[],
  forFloat: boolean,
): Operand {
  if (forFloat || !isFloat(result.type) || !args.some(isExact)) return result;
  const digits = `trim(replace(${canonicalNumber(result)}, '.', ''), '-0')`;
  const noisy = lossIf(`strlen(${digits}) > 15`, "was computed in floating point");
  return { ...result, loss: firstLoss(result.loss, noisy) };
}

/** `//` of two exact numbers. */
export function wholeQuotient(dividend: Operand, divisor: Operand): Operand {
  if (!isInteger(dividend.type) || !isInteger(divisor.type)) {
    return exactQuotient(dividend, divisor, 0).quotient;
  }
  const sql = `(${retyped(dividend, "HUGEINT").sql} // ${divisor.sql})`;
  return derived(unlessZero(sql, "HUGEINT", divisor, dividend), "HUGEINT", [dividend, divisor]);
}

/** A number of more than 38 digits, cut to just enough of them for rounding to `places`. */
export function narrowed(wide: Operand, places: number): Operand {
  const scale = Math.min(Math.max(places, 0) + 1, 37);
  const type = widestDecimal(scale);
  return derived(`CAST(wr_cut(${wide.sql}, ${scale}) AS ${type})`, type, [wide]);
}

/** The same for a floor or a ceiling, which any digit after the point decides, however far out. */
export function narrowedToHalves(wide: Operand): Operand {
  const type = widestDecimal(1);
  return derived(`CAST(regexp_replace(${wide.sql}, '\\.\\d+', '.5') AS ${type})`, type, [wide]);
}
