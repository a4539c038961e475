/** In any letter case. */
export function sameName(a: string | undefined, b: string | undefined): boolean {
  return a?.toLowerCase() === b?.toLowerCase();
}

/** The items that `name` means: those that match it exactly, or else in any letter case. */
export function named<T>(items: readonly T[], name: string, nameOf: (item: T) => string): T[] {
  const exact = items.filter((item) => nameOf(item) === name);
  if (exact.length > 0) return exact;
  return items.filter((item) => sameName(nameOf(item), name));
}

export interface NamePart {
  readonly text: string;
  readonly quoted: boolean;
}

/** Splits `table` or `schema.table`, either part of which may be in double quotes. */
export function splitTableName(name: string): { schema?: NamePart; table: NamePart } | undefined {
  const match = /^(?:("(?:[^"]|"")+"|[^".]+)\.)?("(?:[^"]|"")+"|[^".]+)$/.exec(name.trim());
  if (!match?.[2]) return undefined;
  const part = (text: string): NamePart =>
    text.startsWith('"')
      ? { text: text.slice(1, -1).replaceAll('""', '"'), quoted: true }
      : { text, quoted: false };
  return { schema: match[1] ? part(match[1]) : undefined, table: part(match[2]) };
}
