import { unescape } from "node:querystring";
import type { FileColumn } from "../../formats/format";
import { isCalendarText } from "../filter";

/** Hive's `name=value` folders, which are columns of the files below them. */

const HIVE_NULL = "__HIVE_DEFAULT_PARTITION__";
const INTEGER = /^(?:0|-?[1-9]\d{0,17})$/;

export type Partition = ReadonlyMap<string, string | null>;

export const isDay = (text: string) => text.length === 10 && isCalendarText(text);

export function isPartition(folder: string): boolean {
  return /^[^=]+=/.test(folder);
}

export function partitionOf(path: string): Partition {
  const folders = path.split("/").slice(0, -1).filter(isPartition);
  return new Map(
    folders.map((folder) => {
      const at = folder.indexOf("=");
      const value = folder.slice(at + 1);
      return [unescape(folder.slice(0, at)), value === HIVE_NULL ? null : unescape(value)];
    }),
  );
}

export function valuesOf(name: string, partitions: readonly Partition[]): string[] {
  return [...new Set(partitions.flatMap((partition) => partition.get(name) ?? []))];
}

/** Typed by the values of all folders, so that pruning cannot change a type. */
export function folderColumns(partitions: readonly Partition[]): FileColumn[] {
  const names = new Set(partitions.flatMap((partition) => [...partition.keys()]));
  return [...names].map((name) => {
    const values = valuesOf(name, partitions);
    const all = (test: (value: string) => boolean) => values.length > 0 && values.every(test);
    if (all((value) => INTEGER.test(value))) {
      return { name, type: "integer", kind: "integer", cqlType: "bigint", guessed: true };
    }
    if (all(isDay)) return { name, type: "date", kind: "date", cqlType: "date", guessed: true };
    return { name, type: "text", kind: "text", cqlType: "text" };
  });
}
