import type { Path } from "./faults";
import type { Column, Nest, NestedColumn, Project } from "./schema";

export const DEEPEST_NESTING = 2;

export function isNested(column: Column): column is NestedColumn {
  return "nest" in column;
}

/** Every nest among some columns, each before those inside it. */
export function nestsIn(columns: readonly Column[]): Nest[] {
  return columns.filter(isNested).flatMap(({ nest }) => [nest, ...nestsIn(nest.fields)]);
}

export interface PlacedNest {
  readonly nest: Nest;
  readonly path: Path;
  readonly level: number;
}

/** Every nest of a project, with its place in the file. */
export function placedNests({ tables }: Pick<Project, "tables">): PlacedNest[] {
  const within = (columns: readonly Column[], list: Path, level: number): PlacedNest[] =>
    columns.flatMap((column, index) => {
      if (!isNested(column)) return [];
      const { nest } = column;
      const path = [...list, index, "nest"];
      return [{ nest, path, level }, ...within(nest.fields, [...path, "fields"], level + 1)];
    });
  return Object.entries(tables).flatMap(([name, { columns }]) =>
    within(columns, ["tables", name, "columns"], 1),
  );
}
