import type { Description } from "../design";
import { columnNames, findSource } from "../model/mapping";
import { freeName, snakeCase } from "../model/naming";
import { aliasText, referenceText } from "../model/references";
import type { Project } from "../project/schema";

/** A query that is stated by pointing at columns, and written as SQL. */

/** A column of the source, or of one that a foreign key of it leads to. */
export interface Pointable {
  readonly value: string;
  readonly name: string;
  readonly alias: string;
  /** What must be in the query for this column to be. */
  readonly join?: string;
}

export const GIVEN = {
  equal: "equal to a value",
  list: "one of a list",
  from: "from a value on",
  before: "before a value",
  between: "in a range",
} as const;
export type Given = keyof typeof GIVEN;

export interface Pointed {
  readonly find: readonly Pointable[];
  readonly given: readonly { readonly column: Pointable; readonly how: Given }[];
  readonly order: readonly { readonly column: Pointable; readonly descending: boolean }[];
  readonly limit?: string;
}

export function pointablesOf(
  project: Project,
  source: string,
  descriptions: ReadonlyMap<string, Description>,
): Pointable[] {
  const own = descriptions.get(source);
  const settings = project.sources[source];
  if (!own || !settings) return [];
  const columnsOf = (alias: string, description: Description, join?: string) =>
    description.columns
      .filter(({ cqlType }) => cqlType)
      .map(({ name }) => ({
        value: referenceText(alias, name, columnNames(description)),
        name: snakeCase(name),
        alias,
        join,
      }));

  const aliases = [source];
  const parents = (own.foreignKeys ?? []).flatMap(({ table, columns, references }) => {
    const parent = findSource(project, {
      connection: settings.connection,
      table,
      timeZone: settings.timeZone,
    });
    const description = parent === undefined ? undefined : descriptions.get(parent);
    if (parent === undefined || !description) return [];
    const role = snakeCase(columns.join("_")).replace(/_id$/, "");
    const alias = aliases.includes(parent)
      ? freeName(role, [...aliases, ...Object.keys(project.sources)])
      : parent;
    aliases.push(alias);
    const pairs = columns.map(
      (column, index) =>
        `${referenceText(source, column, columnNames(own))} = ${referenceText(alias, references[index] ?? "", columnNames(description))}`,
    );
    const named = alias === parent ? "" : ` ${aliasText(alias)}`;
    const join = `LEFT JOIN ${aliasText(parent)}${named} ON ${pairs.join(" AND ")}`;
    const others = {
      ...description,
      columns: description.columns.filter(({ name }) => !references.includes(name)),
    };
    return columnsOf(alias, others, join);
  });
  return [...columnsOf(source, own), ...parents];
}

export function pointedSql(source: string, { find, given, order, limit }: Pointed): string {
  const used = [...find, ...[...given, ...order].map(({ column }) => column)];
  const binds: string[] = [];
  const bind = (wanted: string) => `:${binds[binds.push(freeName(wanted, binds)) - 1]}`;
  const conditions = given.map(({ column: { value, name }, how }) => {
    if (how === "equal") return `${value} = ${bind(name)}`;
    if (how === "list") return `${value} IN (${bind(`${name}_list`)})`;
    const bounds = [
      how !== "before" && `${value} >= ${bind(`${name}_from`)}`,
      how !== "from" && `${value} < ${bind(`${name}_to`)}`,
    ];
    return bounds.filter(Boolean).join(" AND ");
  });
  const lines = [
    `SELECT ${find.map(({ value }) => value).join(", ") || `${aliasText(source)}.*`}`,
    `FROM ${aliasText(source)}`,
    ...new Set(used.map(({ join }) => join)),
    conditions.length > 0 && `WHERE ${conditions.join("\n  AND ")}`,
    order.length > 0 &&
      `ORDER BY ${order.map(({ column, descending }) => `${column.value}${descending ? " DESC" : ""}`).join(", ")}`,
    limit && `FETCH FIRST ${limit} ROWS ONLY`,
  ];
  return lines.filter(Boolean).join("\n");
}
