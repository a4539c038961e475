import { certain } from "../failure";
import { isNested } from "../project/nests";
import type { Column, Nest, Table } from "../project/schema";
import { type UserTypes, parseType } from "./parse-type";
import { type Structure, allWithin, scalar } from "./structure";
import { cqlName, memberText, typeText } from "./type-text";
import type { CqlType } from "./types";

export type Role = "partition" | "clustering" | "static" | "regular";

/** A column, or a field of a collection's elements. */
export interface LaidField {
  readonly name: string;
  /** The type in which the value travels: `blob` for one that holds others. */
  readonly type: CqlType;
  /** The type as CQL writes it, such as `frozen<list<int>>`. */
  readonly cql: string;
  readonly structure: Structure;
  /** Set on a nested column, whose elements are rows of a source. */
  readonly collection?: Collection;
}

export interface Collection {
  readonly kind: Nest["collection"];
  readonly frozen: boolean;
  /** Without a user-defined type, the elements are the values of the only field. */
  readonly typeName?: string;
}

export interface LaidColumn extends LaidField {
  readonly role: Role;
  readonly descending: boolean;
  /** The column's position in the project's table. */
  readonly index: number;
}

export interface Layout {
  /** In the project's order. */
  readonly columns: readonly LaidColumn[];
  readonly partition: readonly LaidColumn[];
  readonly clustering: readonly LaidColumn[];
  readonly key: readonly LaidColumn[];
  /** Every column outside the key. */
  readonly cells: readonly LaidColumn[];
}

export function structureOf(column: Column, types?: UserTypes): Structure {
  if (!isNested(column)) return parseType(column.type, types);
  const { collection: kind, frozen, key, typeName } = column.nest;
  const fields = column.nest.fields.map((field) => ({
    name: field.name,
    structure: structureOf(field, types),
  }));
  const element: Structure = typeName
    ? { kind: "record", name: typeName, fields }
    : certain(fields[0], "a field").structure;
  if (kind !== "map") return { kind, element, frozen };
  return { kind, key: scalar(key?.type ?? "text"), value: element, frozen };
}

export function laidField(column: Column, types?: UserTypes): LaidField {
  const structure = structureOf(column, types);
  const type = structure.kind === "scalar" ? structure.type : "blob";
  const laid = { name: column.name, type, cql: typeText(structure, cqlName), structure };
  if (!isNested(column)) return laid;
  const { collection: kind, frozen, typeName } = column.nest;
  return { ...laid, collection: { kind, frozen, typeName } };
}

/** Gives each column of a table its role in Cassandra. Without `types`, those have only names. */
export function layoutOf(table: Table, types?: UserTypes): Layout {
  const columns = table.columns.map((column, index): LaidColumn => {
    const { name } = column;
    const clustering = table.clustering.find((part) => part.column === name);
    const cell = column.static ? "static" : "regular";
    const role = table.partitionKey.includes(name) ? "partition" : clustering ? "clustering" : cell;
    return { ...laidField(column, types), role, descending: clustering?.order === "desc", index };
  });
  const find = (name: string) =>
    certain(
      columns.find((column) => column.name === name),
      `key column ${name}`,
    );
  const partition = table.partitionKey.map(find);
  const clustering = table.clustering.map((part) => find(part.column));
  const key = [...partition, ...clustering];
  return { columns, partition, clustering, key, cells: columns.filter((c) => !key.includes(c)) };
}

export interface UserType {
  readonly name: string;
  readonly fields: readonly { readonly name: string; readonly cql: string }[];
}

/**
 * The user-defined types that some columns need, each once and after the types that it uses. One
 * that is known only by its name has no fields.
 */
export function userTypesOf(columns: readonly Pick<LaidField, "structure">[]): UserType[] {
  const types = new Map<string, UserType>();
  for (const one of columns.flatMap(({ structure }) => allWithin(structure))) {
    if (one.kind !== "record" || !one.name || types.get(one.name)?.fields.length) continue;
    const fields = one.fields.map(({ name, structure }) => ({
      name,
      cql: memberText(structure, cqlName),
    }));
    types.set(one.name, { name: one.name, fields });
  }
  return [...types.values()];
}

export function namesOf(columns: readonly LaidColumn[]): string {
  return columns.map((column) => column.name).join(", ");
}
