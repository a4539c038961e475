import type { ValueKind } from "../sources/source";
import { TIME_PATTERNS } from "../workspace/functions";
import { firstOf, matches, trimmed } from "../workspace/sql";

const FORMS = { number: 1, day: 2, local: 4, zoned: 8, boolean: 16, other: 32 } as const;

/** A leading zero or plus marks a code, such as a postal code or a telephone number. */
const NUMBER = String.raw`-?(?:(?:0|[1-9]\d*)(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d{1,3})?`;

/** An aggregate that gathers which forms a column's values take. It looks at every value. */
export function formsOf(column: string): string {
  const text = trimmed(column);
  const patterns = {
    number: NUMBER,
    day: TIME_PATTERNS.day,
    local: TIME_PATTERNS.local,
    zoned: TIME_PATTERNS.zoned,
    boolean: "(?i)true|false",
  };
  const branches = (["number", "day", "local", "zoned", "boolean"] as const).map((form) => ({
    when: matches(text, patterns[form]),
    then: String(FORMS[form]),
  }));
  return `bit_or(${firstOf([{ when: `${text} IS NULL`, then: "0" }, ...branches], `${FORMS.other}`)})`;
}

/** The kind that takes every value of a file's column. "empty" when it has none. */
export function kindOfForms(forms: number, quoted = false): ValueKind | "empty" {
  const only = (allowed: number) => (forms & ~allowed) === 0;
  if (forms === 0) return "empty";
  if (quoted && forms & (FORMS.number | FORMS.boolean)) return "text";
  if (only(FORMS.number)) return "number";
  if (only(FORMS.boolean)) return "boolean";
  if (only(FORMS.day)) return "date";
  if (only(FORMS.day | FORMS.local)) return "local";
  return only(FORMS.day | FORMS.local | FORMS.zoned) ? "instant" : "text";
}

/** For a column that the project calls a timestamp: one offset makes all its values instants. */
export function kindOfMoment(forms: number): ValueKind {
  return forms & FORMS.zoned ? "instant" : "local";
}
