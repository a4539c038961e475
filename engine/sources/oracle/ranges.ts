import { Failure } from "../../../app/failure";
import { named } from "../../../app/names";
import type { Source } from "../../../app/project/schema";
import type { SourceKeys } from "../../../app/report";
import { listed } from "../../../app/words";
import { cut, formatDecimal, parseDecimal } from "../../values/decimal";
import type { SourceColumn } from "../source";

/** The column of numbers by which a source is split: its `splitBy`, or the start of its key. */
export function splitColumn(
  { splitBy }: Source,
  columns: readonly SourceColumn[],
  keys: SourceKeys,
): string {
  const numbers = columns.filter(({ kind }) => kind === "number").map(({ name }) => name);
  const [only, other] = named(numbers, splitBy ?? keys.primaryKey?.columns[0] ?? "", String);
  if (only && !other) return only;
  const fault = splitBy
    ? `"splitBy" must name one NUMBER column, and "${splitBy}" does not.`
    : 'Reading in parallel needs "splitBy", since no primary key starts with a NUMBER.';
  throw new Failure("project", fault, {
    hint: `Its NUMBER columns are: ${listed(numbers) || "none"}.`,
  });
}

/**
 * Conditions of which every row meets exactly one, or none if it does not pay to split. The `count`
 * ranges have no outer bounds, so the two ends only decide how even the parts are.
 */
export function rangesOf(
  column: string,
  ends: readonly (string | null)[],
  count: number,
): string[] {
  const [low, high] = ends.map((end) => {
    const decimal = parseDecimal(end ?? "");
    return decimal && BigInt(formatDecimal(cut(decimal, 0)));
  });
  if (low === undefined || high === undefined) return [];
  const steps = Array.from(
    { length: count - 1 },
    (_, step) => low + ((high - low + 1n) * BigInt(step + 1)) / BigInt(count),
  );
  const bounds = [...new Set(steps)].filter((bound) => bound > low);
  if (bounds.length === 0) return [];
  // Nulls are apart, since an OR would keep Oracle from using the column's index.
  return [
    `${column} IS NULL`,
    `${column} < ${bounds[0]}`,
    ...bounds.map((bound, index) => {
      const next = bounds[index + 1];
      return `${column} >= ${bound}${next === undefined ? "" : ` AND ${column} < ${next}`}`;
    }),
  ];
}
