import type { LaidColumn } from "../../app/cql/layout";
import type { CqlType } from "../../app/cql/types";
import type { SourceColumn, ValueKind } from "../sources/source";
import type { PlannedTable } from "./plan";

/** The types in which a kind of value is stored byte for byte. */
const UNCHANGED_IN: Partial<Record<ValueKind, readonly CqlType[]>> = {
  blob: ["blob"],
  text: ["text", "varchar"],
  detect: ["text", "varchar"],
};

/** The source column of which a table's cell is the very bytes, where nothing else looks at that cell. */
export function copiedInto({ values, inputs, grouped }: PlannedTable, column: LaidColumn) {
  const tree = values[column.index]?.tree;
  const plain = !grouped && column.role === "regular" && column.structure.kind === "scalar";
  return plain && tree?.kind === "column"
    ? { source: inputs[tree.input]?.source, input: tree.input, index: tree.column }
    : undefined;
}

/**
 * The columns of a source that are used for nothing but being copied, so that the workspace need
 * not hold their large values. `used` has a column once for each use of it.
 */
export function onlyCopied(
  name: string,
  columns: readonly SourceColumn[],
  tables: readonly PlannedTable[],
  used: readonly number[],
): number[] {
  const copies = tables.flatMap((table) =>
    table.layout.cells.flatMap((column) => {
      const { source, index = -1 } = copiedInto(table, column) ?? {};
      const kind = source === name ? columns[index]?.kind : undefined;
      return kind && UNCHANGED_IN[kind]?.includes(column.type) ? [index] : [];
    }),
  );
  const times = (all: readonly number[], index: number) =>
    all.filter((one) => one === index).length;
  return [...new Set(copies)].filter((index) => times(copies, index) === times(used, index));
}
