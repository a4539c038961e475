import { isNested } from "../project/nests";
import type { Column } from "../project/schema";

/** Always quotes, since the reserved words differ from one Cassandra version to the next. */
export function cqlName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** A column's type as CQL writes it, such as `frozen<list<frozen<"employee">>>`. */
export function cqlTypeText(column: Column): string {
  if (!isNested(column)) return column.type;
  const { collection, frozen, key, typeName, fields } = column.nest;
  const element = typeName ? `frozen<${cqlName(typeName)}>` : fields.map(cqlTypeText).join(", ");
  const type = `${collection}<${key ? `${key.type}, ` : ""}${element}>`;
  return frozen ? `frozen<${type}>` : type;
}
