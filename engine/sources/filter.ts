/** A value from a table's `where`: digits, text, `YYYY-MM-DD`, or `true` or `false`. */
export interface Constant {
  readonly kind: "number" | "text" | "date" | "boolean";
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
