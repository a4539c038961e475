import { Failure } from "../../app/failure";
import { formatDecimal, parseDecimal } from "../values/decimal";
import { TIME_PATTERNS } from "../workspace/functions";
import { literal } from "../workspace/sql";
import { cast, orFail } from "./casts";
import {
  INSTANT,
  MOST_DIGITS,
  NULL_TYPE,
  type Operand,
  asText,
  canonicalNumber,
  derived,
  digitsOf,
  isConstant,
  isExact,
  isFloat,
  isInteger,
  isMoment,
  isText,
  refuseDoubt,
  retyped,
  widestDecimal,
} from "./operand";

/**
 * Brings values that meet (in a comparison, or as branches of one CASE) to one type. Left to itself
 * DuckDB would round a decimal, read '1.5' as 2, and take every time without a zone for UTC.
 */

const ZONED = new RegExp(`^${TIME_PATTERNS.zoned}$`);
const LOCAL = new RegExp(`^${TIME_PATTERNS.local}$`);

/** For a comparison: text that is no number or time fails the row. */
export function comparable(operands: readonly Operand[]): Operand[] {
  const typed = operands.filter((operand) => !isText(operand) && operand.type !== NULL_TYPE);
  const texts = operands.filter(isText);
  if (typed.length === 0) {
    if (texts.some(({ constant = "" }) => LOCAL.test(constant))) texts.forEach(refuseDoubt);
    return withoutPadding(operands.map((operand) => ({ ...operand, doubt: undefined })));
  }
  if (meetAsText(operands)) return operands.map(asText);
  if (texts.some((text) => misfits(text, typed))) {
    if (typed.every((operand) => operand.detected)) return operands.map(asText);
    const strays = texts.filter((text) => misfits(text, typed)).map((text) => text.sql);
    throw new Failure("expression", `${strays.join(", ")} cannot be read as ${kindOf(typed)}.`);
  }
  return oneType(operands, typed);
}

/** Whether a column such as `31/01/2024` meets a column of text, which may be spelled alike. */
export function meetAsText(operands: readonly Operand[]): boolean {
  const columns = operands.filter((operand) => !isConstant(operand));
  const guessed = ({ respell, detected }: Operand) => respell && detected;
  return (
    columns.some(isText) &&
    columns.some(guessed) &&
    columns.every((one) => isText(one) || guessed(one))
  );
}

/** As text, `31/01/2024` would come after `01/02/2024`. */
export function refuseOrderOfText(operands: readonly Operand[]): void {
  operands.forEach(refuseDoubt);
  const spelled = operands.filter((operand) => operand.respell);
  const strays = operands.filter(isText).some((text) => misfits(text, spelled));
  if (!strays && !meetAsText(operands)) return;
  throw new Failure("expression", `Text cannot be put in order with ${kindOf(spelled)}.`, {
    hint: "Write a value in that form, or CAST one side.",
  });
}

/** For alternatives of which one becomes the result: if any is text of its own, all are. */
export function interchangeable(operands: readonly Operand[]): Operand[] {
  const typed = operands.filter((operand) => !isText(operand) && operand.type !== NULL_TYPE);
  if (typed.length === 0) return [...operands];
  const textual = operands.some(
    (operand) => isText(operand) && (operand.constant === undefined || misfits(operand, typed)),
  );
  return textual ? operands.map(asText) : oneType(operands, typed);
}

function kindOf(typed: readonly Operand[]): string {
  if (typed.some((operand) => isMoment(operand.type))) return "a date such as 2024-01-31";
  return typed.some((operand) => operand.type === "BOOLEAN") ? "true or false" : "a number";
}

/** Whether a text literal is plainly not a value of the type that it meets. */
function misfits({ constant }: Operand, typed: readonly Operand[]): boolean {
  if (constant === undefined) return false;
  const text = constant.trim();
  if (typed.some(isExact)) return !parseDecimal(text);
  if (typed.some(({ type }) => isMoment(type))) return !ZONED.test(text) && !LOCAL.test(text);
  return typed.some(({ type }) => type === "BOOLEAN") && !/^(true|false|t|f)$/i.test(text);
}

function withoutPadding(operands: readonly Operand[]): Operand[] {
  if (!operands.some((operand) => operand.padded)) return [...operands];
  return operands.map((operand) => ({ ...operand, sql: `rtrim(${operand.sql}, ' ')` }));
}

function oneType(operands: readonly Operand[], typed: readonly Operand[]): Operand[] {
  const each = (convert: (operand: Operand) => Operand) =>
    operands.map((operand) => (operand.type === NULL_TYPE ? operand : convert(operand)));
  if (typed.every(isExact)) return numbers(operands, each);
  if (typed.every(({ type }) => isMoment(type))) return moments(operands, each);
  if (typed.every((operand) => isExact(operand) || isFloat(operand.type))) {
    const type = typed.some((operand) => operand.type === "DOUBLE") ? "DOUBLE" : "FLOAT";
    return each((operand) => cast(operand, type));
  }
  const type = typed[0]?.type ?? "VARCHAR";
  return each((operand) => (isText(operand) ? cast(operand, type) : operand));
}

type Each = (convert: (operand: Operand) => Operand) => Operand[];

function numberOf(text: Operand): Operand {
  const decimal = text.constant === undefined ? undefined : parseDecimal(text.constant.trim());
  const digits = decimal && formatDecimal(decimal);
  if (!digits || digits.length > MOST_DIGITS) return text;
  const type = `DECIMAL(${digits.length},${Math.max(decimal.scale, 0)})`;
  return { sql: `CAST(${literal(digits)} AS ${type})`, type, zones: [] };
}

function numbers(operands: readonly Operand[], each: Each): Operand[] {
  const present = operands.filter(({ type }) => type !== NULL_TYPE);
  if (present.every(({ type }) => isInteger(type))) return [...operands];
  const digits = present.map((operand) => digitsOf(numberOf(operand).type));
  const scale = Math.max(...digits.map((of) => of?.scale ?? Infinity));
  // A type of 38 digits says nothing of its values, which are seldom as long as it allows.
  const whole = Math.max(...digits.map((of) => (of && of.whole + of.scale < 38 ? of.whole : 0)));
  if (whole + scale <= MOST_DIGITS) {
    return each((operand) => retyped(numberOf(operand), widestDecimal(scale)));
  }
  return each((operand) => {
    const number = canonicalNumber(operand);
    const sql = isText(operand) ? orFail(number, operand, "VARCHAR") : number;
    return { ...derived(sql, "VARCHAR", [operand]), wide: true };
  });
}

function moments(operands: readonly Operand[], each: Each): Operand[] {
  const zones = [...new Set(operands.flatMap((operand) => operand.zones))];
  const zoned = ({ type, constant }: Operand) =>
    type === INSTANT || (type === "VARCHAR" && !LOCAL.test(constant?.trim() ?? ""));
  if (zones.length <= 1 && !operands.some(zoned)) {
    return each((operand) => (isText(operand) ? cast(operand, "TIMESTAMP") : operand));
  }
  // A literal belongs to no source, so it is read in the zone of the values that it meets.
  return each((operand) => cast(operand.zones.length ? operand : { ...operand, zones }, INSTANT));
}
