import { Failure } from "../../app/failure";
import { cast } from "../expressions/casts";
import {
  INSTANT,
  NULL_TYPE,
  type Operand,
  asText,
  canonicalNumber,
  isExact,
  isFloat,
  isInteger,
  isMoment,
  isText,
} from "../expressions/operand";
import { comparable, meetAsText } from "../expressions/unify";

export interface JoinKeys {
  readonly sides: readonly Operand[];
  /** How they are compared, in words. */
  readonly rule: string;
}

/**
 * Brings the two sides of a join's pair to values that are equal when they should match. Text that
 * is no value of the other side's type matches nothing, as a null would.
 */
export function joinKeys(near: Operand, far: Operand): JoinKeys {
  const both = [near, far];
  const all = (test: (side: Operand) => boolean) =>
    both.every((side) => isText(side) || test(side));
  const each = (convert: (side: Operand) => Operand, rule: string) => ({
    sides: both.map(convert),
    rule,
  });

  if (both.some(({ type }) => type === NULL_TYPE) || meetAsText(both))
    return each(asText, "as text");
  if (both.every(isText)) {
    const padded = both.some((side) => side.padded);
    return {
      sides: comparable(both),
      rule: padded ? "as text, without CHAR's padding" : "as text",
    };
  }
  if (both.every(({ type }) => isInteger(type))) return { sides: both, rule: "as numbers" };
  if (all(isExact)) {
    const rule = both.some(isText) ? "as numbers, so the text 007 matches 7" : "as numbers";
    return each((side) => ({ sql: canonicalNumber(side), type: "VARCHAR", zones: [] }), rule);
  }
  if (all((side) => isExact(side) || isFloat(side.type))) {
    const type = both.some((side) => side.type === "DOUBLE") ? "DOUBLE" : "FLOAT";
    return each((side) => cast(side, type, true), "as floats");
  }
  if (both.every(({ type }) => type === "DATE")) return { sides: both, rule: "as dates" };
  if (all(({ type }) => isMoment(type))) {
    return each((side) => cast(side, INSTANT, true), "as instants, each in its source's time zone");
  }

  const [typed, other] = both.filter((side) => !isText(side));
  const uuids =
    both.some(({ type }) => type === "UUID") && all(({ type }) => /^(UUID|BLOB)$/.test(type));
  const type = uuids ? "UUID" : typed?.type;
  if (type && (uuids || !other || other.type === type)) {
    return each((side) => cast(side, type, true), `as ${type.toLowerCase()} values`);
  }
  if (both.some((side) => side.detected)) return each(asText, "as text");
  const types = both.map((side) => side.type.toLowerCase()).join(" with a ");
  throw new Failure("expression", `A join cannot compare a ${types}.`, {
    hint: "CAST one of them.",
  });
}
