import { certain } from "../failure";
import { isNested } from "../project/nests";
import type { Column, Nest, Table } from "../project/schema";
import { cqlTypeText } from "./type-text";
import type { CqlType } from "./types";

export type Role = "partition" | "clustering" | "static" | "regular";

/** A column, or a field of a collection's elements. */
export interface LaidField {
  readonly name: string;
  /** The type in which the value travels. A collection travels as bytes, so it has `blob` here. */
  readonly type: CqlType;
  /** The type as CQL writes it, such as `frozen<list<int>>`. */
  readonly cql: string;
  readonly collection?: Collection;
}

export interface Collection {
  readonly kind: Nest["collection"];
  readonly frozen: boolean;
  /** The type of a map's keys. */
  readonly key?: CqlType;
  /** Without a user-defined type, the elements are the values of the only field. */
  readonly typeName?: string;
  readonly fields: readonly LaidField[];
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

export function laidField(column: Column): LaidField {
  const named = { name: column.name, cql: cqlTypeText(column) };
  if (!isNested(column)) return { ...named, type: column.type };
  const { collection: kind, frozen, key, typeName, fields } = column.nest;
  const collection = { kind, frozen, key: key?.type, typeName, fields: fields.map(laidField) };
  return { ...named, type: "blob", collection };
}

/** Gives each column of a table its role in Cassandra. */
export function layoutOf(table: Table): Layout {
  const columns = table.columns.map((column, index): LaidColumn => {
    const { name } = column;
    const clustering = table.clustering.find((part) => part.column === name);
    const cell = column.static ? "static" : "regular";
    const role = table.partitionKey.includes(name) ? "partition" : clustering ? "clustering" : cell;
    return { ...laidField(column), role, descending: clustering?.order === "desc", index };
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
  readonly fields: readonly LaidField[];
}

/** The user-defined types that some columns need, each once and after the types that it uses. */
export function userTypesOf(columns: readonly LaidField[]): UserType[] {
  const all = columns.flatMap(({ collection }) => {
    if (!collection) return [];
    const { typeName: name, fields } = collection;
    return [...userTypesOf(fields), ...(name ? [{ name, fields }] : [])];
  });
  return all.filter(({ name }, index) => all.findIndex((type) => type.name === name) === index);
}

export function namesOf(columns: readonly LaidColumn[]): string {
  return columns.map((column) => column.name).join(", ");
}
