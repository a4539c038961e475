import { Failure, type Problem, failureOf } from "../../app/failure";
import { onlyIf, trimmed } from "../workspace/sql";

/** A compiled expression, with all that must be known to use its value without changing it. */
export interface Operand {
  readonly sql: string;
  /** DuckDB's name for the type of `sql`. */
  readonly type: string;
  /** SQL for the value as its source spelled it, while nothing has been computed from it. */
  readonly spelling?: string;
  /** A `spelling` that is known to be in the usual form, with no space, plus or exponent. */
  readonly plain?: string;
  /** Turns SQL for its spelling into the usual form, where that is `1.234,5` or `31/01/2024`. */
  readonly respell?: (spelling: string) => string;
  /** Why this text, which may be read in two ways, cannot serve as a date or a number. */
  readonly doubt?: Problem;
  /** SQL for the reason why digits were cut on the way here, or null where none were. */
  readonly loss?: string;
  /** The zones in which a time without one is read. More than one leaves it undecided. */
  readonly zones: readonly string[];
  /** A number with more than 38 digits, held as canonical text. */
  readonly wide?: boolean;
  /** Text that its source pads with spaces. */
  readonly padded?: boolean;
  /** The type is a guess from a file's text, so the value may serve as text instead. */
  readonly detected?: boolean;
  /** What a quotient was divided from. It holds only while `sql` is still that quotient. */
  readonly fraction?: { readonly sql: string; readonly top: Operand; readonly bottom: Operand };
  /** The text of a literal. */
  readonly constant?: string;
}

export const INSTANT = "TIMESTAMP WITH TIME ZONE";
export const NULL_TYPE = '"NULL"';
export const MOST_DIGITS = 38;

const INTEGER_DIGITS: Readonly<Record<string, number>> = {
  TINYINT: 3,
  SMALLINT: 5,
  INTEGER: 10,
  BIGINT: 19,
  HUGEINT: MOST_DIGITS,
};

export function isInteger(type: string): boolean {
  return type.replace(/^U/, "") in INTEGER_DIGITS;
}

export function isFloat(type: string): boolean {
  return type === "FLOAT" || type === "DOUBLE";
}

export function isMoment(type: string): boolean {
  return type === "DATE" || type === "TIMESTAMP" || type === INSTANT;
}

export function isConstant(operand: Operand): boolean {
  return operand.constant !== undefined || operand.type === NULL_TYPE;
}

export function isText(operand: Operand): boolean {
  return operand.type === "VARCHAR" && !operand.wide;
}

/** The digits before and after the point of an integer or decimal type; nothing for another. */
export function digitsOf(type: string): { whole: number; scale: number } | undefined {
  const [, width, scale] = /^DECIMAL\((\d+),(\d+)\)$/.exec(type) ?? [];
  if (width) return { whole: Number(width) - Number(scale), scale: Number(scale) };
  const whole = INTEGER_DIGITS[type.replace(/^U/, "")];
  return whole === undefined ? undefined : { whole, scale: 0 };
}

export function isExact(operand: Operand): boolean {
  return operand.wide === true || digitsOf(operand.type) !== undefined;
}

export function widestDecimal(scale: number): string {
  return `DECIMAL(${MOST_DIGITS},${scale})`;
}

export function firstLoss(...losses: readonly (string | undefined)[]): string | undefined {
  const present = losses.filter((loss) => loss !== undefined);
  return present.length > 1 ? `coalesce(${present.join(", ")})` : present[0];
}

/** A value computed from `from`, which passes on their zones and losses. */
export function derived(sql: string, type: string, from: readonly Operand[]): Operand {
  // A number of days added to a time has no say in its zone. An instant is taken apart in UTC.
  const moments = from.filter((operand) => isMoment(operand.type));
  const own = (operand: Operand) =>
    operand.type === INSTANT && type !== INSTANT ? ["UTC"] : operand.zones;
  const zones = [...new Set((moments.length > 0 ? moments : from).flatMap(own))];
  return { sql, type, zones, loss: firstLoss(...from.map((operand) => operand.loss)) };
}

/** For a cast that cannot change the value. It raises an error when the value does not fit. */
export function retyped(operand: Operand, type: string): Operand {
  if (operand.type === type) return operand;
  return derived(`CAST(${operand.sql} AS ${type})`, type, [operand]);
}

export function zoneOf({ zones }: Operand): string {
  if (zones.length <= 1) return zones[0] ?? "UTC";
  const message = `A time without a zone comes from sources in ${zones.join(" and ")}.`;
  throw new Failure("expression", message, { hint: "Say which applies, with AT TIME ZONE '...'." });
}

export function refuseDoubt({ doubt }: Operand): void {
  if (doubt) throw failureOf(doubt);
}

/** The one text of a number's value, or null for text that is no number. */
export function canonicalNumber(operand: Operand): string {
  refuseDoubt(operand);
  if (operand.wide) return operand.sql;
  const text = `CAST(${operand.sql} AS VARCHAR)`;
  return isInteger(operand.type) ? text : `wr_number(trim(${text}))`;
}

/** A value as text: as its source spelled it, or else without digits that say nothing. */
export function asText(operand: Operand): Operand {
  const { sql, type, spelling, zones } = operand;
  if (isText(operand)) return operand;
  if (spelling) return { sql: spelling, type: "VARCHAR", zones };
  if (isExact(operand)) return derived(canonicalNumber(operand), "VARCHAR", [operand]);
  const text = type === "BLOB" ? onlyIf(`${sql} IS NOT NULL`, `decode(${sql})`) : undefined;
  return derived(text ?? `CAST(${sql} AS VARCHAR)`, "VARCHAR", [operand]);
}

/** SQL for a value's text in the form that conversions read. */
export function usualText(operand: Operand): string {
  const { respell, spelling } = operand;
  return respell && spelling ? respell(trimmed(spelling)) : asText(operand).sql;
}

/** Gives a choice among values the spelling of the one that is chosen. */
export function withSpelling(
  result: Operand,
  choices: readonly Operand[],
  choose: (sql: string[]) => string,
): Operand {
  if (result.loss || !(isExact(result) || isMoment(result.type))) return result;
  const detected =
    choices.some((one) => one.detected) && choices.every((one) => one.detected || isConstant(one));
  return { ...result, detected, spelling: choose(choices.map(usualText)) };
}

/** SQL that sorts as the value does. */
export function sortable(operand: Operand): string {
  refuseDoubt(operand);
  return operand.wide ? `wr_order(${operand.sql})` : operand.sql;
}
