import { INSTANT, MOST_DIGITS } from "../expressions/operand";
import type { ValueKind } from "../sources/source";
import { PLAIN_NUMBER } from "../workspace/functions";
import { matches } from "../workspace/sql";
import type { Workspace } from "../workspace/workspace";

/**
 * Most columns are written just as DuckDB writes their type. One cheap pass over all values proves
 * that, and then a bare cast reads them. It gives the type that the careful reading would.
 */

export interface Plain {
  readonly sql: string;
  readonly type: string;
}

/** Up to here every whole number is a BIGINT. */
const BIGINT_DIGITS = 18;
const MOMENT = String.raw`\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:\.\d{1,6})?`;

/** The first rows of a table, which rule most readings out at little cost. */
export const headOf = (table: string) => `(FROM ${table} LIMIT 2048)`;

/** The narrowest type for numbers with so many digits before and after the point. */
export function exactType(whole: number, scale: number): string {
  return scale > 0
    ? `DECIMAL(${whole + scale},${scale})`
    : whole <= BIGINT_DIGITS
      ? "BIGINT"
      : "HUGEINT";
}

export async function plainly(
  kind: ValueKind,
  text: string,
  table: string,
  workspace: Workspace,
): Promise<Plain | undefined> {
  const cast = (type: string): Plain => ({ sql: `CAST(${text} AS ${type})`, type });
  const returns = (type: string) => `CAST(TRY_CAST(${text} AS ${type}) AS VARCHAR) = ${text}`;
  const isMoment = (pattern: string) =>
    `${matches(text, pattern)} AND TRY_CAST(${text} AS TIMESTAMP) IS NOT NULL`;
  async function holds(test: string, more: Record<string, string> = {}) {
    const others = `count_if(${text} IS NOT NULL AND (${test}) IS NOT TRUE)`;
    if ((await workspace.counts(headOf(table), { others })).others > 0) return undefined;
    const counts: Record<string, number> = await workspace.counts(table, { others, ...more });
    return counts.others === 0 ? counts : undefined;
  }

  const whole = kind === "number" || kind === "integer";
  if (whole && (await holds(`strlen(${text}) <= ${BIGINT_DIGITS} AND ${returns("BIGINT")}`)))
    return cast("BIGINT");
  if (kind === "number") {
    const point = `strpos(${text} || '.', '.')`;
    const { before = Infinity, after = 0 } =
      (await holds(matches(text, PLAIN_NUMBER), {
        before: `max(${point} - 1 - starts_with(${text}, '-')::INTEGER)`,
        after: `greatest(0, max(strlen(rtrim(${text}, '0')) - ${point}))`,
      })) ?? {};
    return before + after <= MOST_DIGITS ? cast(exactType(before, after)) : undefined;
  }
  if (kind === "date" && (await holds(`strlen(${text}) = 10 AND ${returns("DATE")}`)))
    return cast("DATE");
  if (kind === "local") {
    const plain =
      (await holds(`strlen(${text}) = 19 AND ${returns("TIMESTAMP")}`)) ??
      (await holds(isMoment(MOMENT)));
    return plain && cast("TIMESTAMP");
  }
  if (kind === "instant" && (await holds(isMoment(`${MOMENT}Z`)))) {
    return { sql: `make_timestamptz(epoch_us(${cast("TIMESTAMP").sql}))`, type: INSTANT };
  }
  return undefined;
}
