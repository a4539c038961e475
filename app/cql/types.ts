export const CQL_TYPES = [
  "ascii",
  "bigint",
  "blob",
  "boolean",
  "date",
  "decimal",
  "double",
  "duration",
  "float",
  "inet",
  "int",
  "smallint",
  "text",
  "time",
  "timestamp",
  "timeuuid",
  "tinyint",
  "uuid",
  "varchar",
  "varint",
] as const;
export type CqlType = (typeof CQL_TYPES)[number];

export function isCqlType(name: string): name is CqlType {
  return CQL_TYPES.some((type) => type === name);
}

/** Whether CQL has a type of its own by this name, so that no user type should have it. */
export function isTypeWord(name: string): boolean {
  return isCqlType(name) || /^(?:counter|frozen|list|map|set|tuple|vector)$/.test(name);
}

export function isTextType(type: CqlType): boolean {
  return type === "text" || type === "varchar" || type === "ascii";
}

export function isNumberType(type: CqlType): boolean {
  return /int$|^decimal$|^float$|^double$/.test(type);
}

/** The name under which Cassandra lists a type: `varchar` is only another word for `text`. */
export function listedType(type: CqlType): CqlType {
  return type === "varchar" ? "text" : type;
}
