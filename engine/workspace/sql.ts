/** The pieces of DuckDB's SQL. Users' text enters a statement only through `literal`. */

export function literal(text: string): string {
  // A NUL would end the statement where it stands.
  const parts = text.split("\0").map((part) => `'${part.replaceAll("'", "''")}'`);
  return parts.length > 1 ? `(${parts.join(" || chr(0) || ")})` : parts.join("");
}

export interface Branch {
  readonly when: string;
  readonly then: string;
}

export function firstOf(branches: readonly Branch[], otherwise = "NULL"): string {
  if (branches.length === 0) return otherwise;
  const arms = branches.map(({ when, then }) => `WHEN ${when} THEN ${then}`);
  return `CASE ${arms.join(" ")} ELSE ${otherwise} END`;
}

export function onlyIf(when: string, then: string): string {
  return firstOf([{ when, then }]);
}

export function anyOf(conditions: readonly string[]): string {
  return conditions.length > 0 ? `(${conditions.join(" OR ")})` : "false";
}

export function allOf(conditions: readonly string[]): string {
  return conditions.length > 0 ? `(${conditions.join(" AND ")})` : "true";
}

export function matches(text: string, pattern: string): string {
  return `regexp_full_match(${text}, ${literal(pattern)})`;
}

/** Text without the spaces around it, and null when nothing else is left. */
export function trimmed(text: string): string {
  return `nullif(trim(${text}), '')`;
}

/** Raises an error for the row at hand. `TRY` can catch this one, which it cannot with `error()`. */
export function failure(type: string): string {
  return `CAST(CAST('no value' AS INTEGER) AS ${type})`;
}

/**
 * Gives null where `sql` raises an error. `least` changes nothing, and must be there: with a CASE or
 * a COALESCE directly inside TRY, DuckDB 1.5 writes past a buffer, and gives wrong values or crashes.
 */
export function tried(sql: string): string {
  return `TRY(least(${sql}))`;
}
