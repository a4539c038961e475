import type { DecimalMark } from "../../app/project/file-settings";
import { firstOf, literal, matches, onlyIf } from "../workspace/sql";
import { type Spelled, type Spelling, anyValue, inDoubt } from "./spelling";

/** Spaces of three kinds, and the Swiss apostrophe. */
const GAPS = " \u00a0\u202f'’";

function written(point: string, mark: string): string {
  const groups = String.raw`[1-9]\d{0,2}(?:(?:${mark}\d{3})+|(?:[${GAPS}]\d{3})+)`;
  const lakhs = String.raw`[1-9]\d?(?:${mark}\d\d)+${mark}\d{3}`;
  const whole = String.raw`0|[1-9]\d*|${groups}${mark === "," ? `|${lakhs}` : ""}`;
  const digits = String.raw`(?:(?:${whole})(?:${point}\d+)?|${point}\d+)(?:[eE][+-]?\d{1,3})?`;
  return String.raw`[-−]?${digits}|${digits}-|\(${digits}\)`;
}

const PATTERNS = { ".": written("\\.", ","), ",": written(",", "\\.") };

function withMark(decimal: DecimalMark): Spelling {
  const marks = literal(`^[-−(]|[-)]$|[${GAPS}${decimal === "." ? "," : "."}]`);
  return {
    respell(text) {
      const sign = `CASE WHEN ${matches(text, "[-−(].*|.*-")} THEN '-' ELSE '' END`;
      const digits = `replace(regexp_replace(${text}, ${marks}, '', 'g'), ',', '.')`;
      // Among decimal commas, `1.5` is no number.
      const other =
        decimal === "." ? text : onlyIf(`NOT contains(${text}, '.')`, `replace(${text}, ',', '.')`);
      return firstOf(
        [{ when: matches(text, PATTERNS[decimal]), then: `${sign} || ${digits}` }],
        other,
      );
    },
  };
}

/** Tells the decimal mark from all of a column's values. Gives nothing if they are no numbers. */
export async function numberSpelling(column: Spelled): Promise<Spelling | undefined> {
  const { text, table, workspace, habits, declared } = column;
  const [point, comma] = [matches(text, PATTERNS["."]), matches(text, PATTERNS[","])];
  if (!declared && (await anyValue(column, `NOT (${point} OR ${comma})`))) return undefined;
  if (habits.decimal) return withMark(habits.decimal);

  const either = `${point} AND ${comma} AND ${matches(text, ".*[.,].*")}`;
  const found = await workspace.counts(table, {
    points: `count_if(${point} AND NOT ${comma})`,
    commas: `count_if(${comma} AND NOT ${point})`,
    open: `count_if(${either})`,
    fractions: `count_if(${matches(text, String.raw`.*[.,](?:\d\d?|\d{4,})\D?`)})`,
    spaced: `count_if(contains(${text}, ' '))`,
    dotted: `count_if(${matches(text, String.raw`.*\..*\..*`)})`,
  });
  if (found.points > 0 && found.commas > 0) return undefined;
  // Telephone numbers and other codes are grouped by spaces and points too.
  const mayBeCodes = !declared && !habits.amongCommas && found.fractions === 0;
  if (mayBeCodes && found.spaced > 0) return undefined;
  if (mayBeCodes && found.dotted > 0) {
    return inDoubt(
      column,
      "has digits in groups between points, as numbers and codes both do",
      "decimal",
      '","',
    );
  }
  if (found.commas > 0) return withMark(",");
  if (found.points > 0 || found.open === 0) return withMark(".");

  const [row] = await workspace.rows(`SELECT min(${text}) FROM ${table} WHERE ${either}`);
  const example = String(row?.[0]);
  const commas =
    example.includes(",") || (await anyValue(column, `${either} AND contains(${text}, ',')`));
  if (!commas && !habits.amongCommas) return withMark(".");
  const cause = `has ${example}, and no value in it tells whether that mark is for decimals or thousands`;
  return inDoubt(column, cause, "decimal", '"." or ","');
}
