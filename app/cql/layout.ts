import { certain } from "../failure";
import type { Table } from "../project/schema";
import type { CqlType } from "./types";

export type Role = "partition" | "clustering" | "static" | "regular";

export interface LaidColumn {
  readonly name: string;
  readonly type: CqlType;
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

/** Gives each column of a table its role in Cassandra. */
export function layoutOf(table: Table): Layout {
  const columns = table.columns.map((column, index): LaidColumn => {
    const { name, type } = column;
    const clustering = table.clustering.find((part) => part.column === name);
    const cell = column.static ? "static" : "regular";
    const role = table.partitionKey.includes(name) ? "partition" : clustering ? "clustering" : cell;
    return { name, type, role, descending: clustering?.order === "desc", index };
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

export function namesOf(columns: readonly LaidColumn[]): string {
  return columns.map((column) => column.name).join(", ");
}
