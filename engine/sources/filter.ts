/**
 * A value from a table's `where`: digits, text, `YYYY-MM-DD`, `YYYY-MM-DD HH:MM:SS` without a zone,
 * or `true` or `false`.
 */
export interface Constant {
  readonly kind: "number" | "text" | "date" | "local" | "boolean";
  readonly text: string;
}

/** A condition on one column that a source may apply itself. */
export interface Filter {
  /** The name of the source's column. */
  readonly column: string;
  readonly operator: "=" | "<>" | "<" | "<=" | ">" | ">=" | "in" | "is null" | "is not null";
  /** One for a comparison, one or more for `in`, and none for a test of null. */
  readonly values: readonly Constant[];
}

export interface Request {
  /** The statement or the listing, for a person to read. */
  readonly text: string;
  /**
   * Why each filter that the source leaves to the workspace is left. It takes only those that it
   * judges exactly as the workspace does, so that pushing down never changes a result.
   */
  readonly refusals: ReadonlyMap<Filter, string>;
}

/** Whether text is a real day, with or without a time to the second, in the forms above. */
export function isCalendarText(text: string): boolean {
  const [, day, time = "00:00:00"] = /^(\d{4}-\d\d-\d\d)(?: (\d\d:\d\d:\d\d))?$/.exec(text) ?? [];
  const iso = `${day}T${time}.000Z`;
  return day !== undefined && new Date(iso).toJSON() === iso;
}

/** A filter as SQL and CQL both write it. */
export function conditionText({ operator }: Filter, column: string, values: readonly string[]) {
  const list = operator === "in" ? `(${values.join(", ")})` : values.join();
  return `${column} ${operator.toUpperCase()} ${list}`.trimEnd();
}
