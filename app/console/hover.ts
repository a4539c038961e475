import { plural } from "../words";
import type { KnownColumn, KnownTable } from "./catalog";
import { typedName } from "./complete";
import type { Hover, Span } from "./editing";
import { FUNCTIONS } from "./functions";
import { type Surroundings, readScript, tableNamed } from "./script";
import { spells } from "./tokens";

const declaration = ({ name, type }: { name: string; type: string }) =>
  `${typedName(name)} ${type}`;

function outline({ keyspace, name, columns }: KnownTable): string {
  const of = (role: KnownColumn["role"]) => columns.filter((column) => column.role === role);
  const key = [
    `(${of("partition")
      .map((column) => typedName(column.name))
      .join(", ")})`,
    ...of("clustering").map(
      (column) => typedName(column.name) + (column.descending ? " DESC" : ""),
    ),
  ];
  return [
    `${typedName(keyspace)}.${typedName(name)}`,
    ...columns.map(
      (column) => `  ${declaration(column)}${column.role === "static" ? " STATIC" : ""}`,
    ),
    `  PRIMARY KEY (${key.join(", ")})`,
  ].join("\n");
}

function aboutColumn(column: KnownColumn, table: KnownTable): string {
  const peers = table.columns.filter(({ role }) => role === column.role);
  const rank = peers.length > 1 ? `, ${peers.indexOf(column) + 1} of ${peers.length}` : "";
  const words = {
    partition: `Partition key of ${table.name}${rank}.`,
    clustering: `Clustering column of ${table.name}${rank}, ${column.descending ? "descending" : "ascending"}.`,
    static: `Static column of ${table.name}: one value for each partition.`,
    regular: `Column of ${table.name}.`,
  };
  return words[column.role] + (column.indexed ? " It has an index." : "");
}

/** What the schema says of the name at `offset`. */
export function hoverAt(text: string, offset: number, around: Surroundings): Hover | undefined {
  const covers = (span: Span | undefined) => span && span.start <= offset && offset < span.end;
  const statement = readScript(text, around.keyspace).find(covers);
  const index = statement?.tokens.findIndex(covers) ?? -1;
  const token = statement?.tokens[index];
  if (!statement || !token || (token.kind !== "word" && token.kind !== "quoted")) return undefined;
  const place = { start: token.start, end: token.end };
  const { catalog } = around;

  for (const access of statement.parsed.accesses) {
    const table = tableNamed(access.table, { catalog, keyspace: statement.keyspace });
    if (!table) continue;
    if (covers(access.table)) return { ...place, code: outline(table) };
    const mentions = [...access.columns, ...access.relations.flatMap(({ columns }) => columns)];
    const column = mentions.some(covers) && table.columns.find(({ name }) => name === token.value);
    if (column) return { ...place, code: declaration(column), text: aboutColumn(column, table) };
  }

  const next = statement.tokens[index + 1];
  const called =
    spells(next, "(") && FUNCTIONS.find(({ name }) => name.toLowerCase() === token.value);
  if (called) return { ...place, code: called.usage, text: called.about };
  if (catalog.keyspaces.includes(token.value) && (spells(next, ".") || statement.parsed.use)) {
    const tables = catalog.tables.filter(({ keyspace }) => keyspace === token.value);
    return { ...place, text: `A keyspace of ${plural(tables.length, "table")}.` };
  }
  const type = catalog.types.find(
    (one) => one.name === token.value && one.keyspace === statement.keyspace,
  );
  return (
    type && { ...place, code: [typedName(type.name), ...type.fields.map(declaration)].join("\n  ") }
  );
}
