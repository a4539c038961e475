import { named, sameName } from "../names";

/** Column references inside expressions, as far as drawing and renaming need them. */

export interface Reference {
  readonly alias?: string;
  readonly column: string;
}

/** DuckDB's keywords that cannot begin a reference. After the dot, any word can stand. */
const RESERVED = new Set(
  `all analyse analyze and anti any array as asc asof asymmetric at authorization between binary both
  by case cast check collate collation column concurrently constraint create cross default deferrable
  desc describe distinct do else end except false fetch for foreign freeze from full glob grant group
  having ilike in initially inner intersect into is isnull join lambda lateral leading left like limit
  natural not notnull null offset on only or order outer overlaps pivot pivot_longer pivot_wider
  placing positional primary qualify references returning right select semi show similar some
  summarize symmetric table tablesample then to trailing true union unique unpack unpivot using
  variadic verbose when where window with`.split(/\s+/),
);

const NAME = String.raw`"(?:[^"]|"")+"|[\p{L}_][\p{L}\d_$]*`;
const TOKEN = new RegExp(String.raw`'(?:[^']|'')*'|(${NAME})(?:\s*\.\s*(${NAME}))?(\s*\()?`, "gu");

const quoted = (name: string) => `"${name.replaceAll('"', '""')}"`;
const isPlain = (name: string) => /^[A-Za-z_]\w*$/.test(name);
const unquoted = (name: string) =>
  name.startsWith('"') ? name.slice(1, -1).replaceAll('""', '"') : name;

export function aliasText(alias: string): string {
  return isPlain(alias) && !RESERVED.has(alias.toLowerCase()) ? alias : quoted(alias);
}

/** Oracle's capitals are written in lower case, unless another column then matches too. */
export function referenceText(
  alias: string,
  column: string,
  siblings: readonly string[] = [],
): string {
  const lower = column.toLowerCase();
  const alone = siblings.every((other) => other === column || other.toLowerCase() !== lower);
  const shown = alone && column === column.toUpperCase() ? lower : column;
  return `${aliasText(alias)}.${isPlain(shown) ? shown : quoted(column)}`;
}

export function referencesIn(expression: string): Reference[] {
  return [...expression.matchAll(TOKEN)].flatMap(([, first, second, call]): Reference[] => {
    if (!first || call) return [];
    if (second) return [{ alias: unquoted(first), column: unquoted(second) }];
    return RESERVED.has(first.toLowerCase()) ? [] : [{ column: unquoted(first) }];
  });
}

export function usesAlias(expression: string, alias: string): boolean {
  return referencesIn(expression).some((one) => sameName(one.alias, alias));
}

/** The reference that an expression is, if it is nothing more. */
export function plainReference(expression: string): Reference | undefined {
  const whole = new RegExp(String.raw`^\s*(${NAME})(\s*\.\s*(${NAME}))?\s*$`, "u");
  return whole.test(expression) ? referencesIn(expression)[0] : undefined;
}

export function means({ alias, column }: Reference, input: string, columns: readonly string[]) {
  if (alias !== undefined && !sameName(alias, input)) return undefined;
  return named(columns, column, String)[0];
}

/** Rewrites the references that `change` gives a new form. Text in quotes is left alone. */
export function rewritten(
  expression: string,
  change: (reference: Reference) => Reference | undefined,
): string {
  return expression.replace(TOKEN, (token, first?: string, second?: string, call?: string) => {
    if (!first || !second || call) return token;
    const before = { alias: unquoted(first), column: unquoted(second) };
    const after = change(before);
    if (!after?.alias) return token;
    return after.column === before.column
      ? `${aliasText(after.alias)}.${second}`
      : referenceText(after.alias, after.column);
  });
}
