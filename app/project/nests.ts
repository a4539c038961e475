import type { Column, Nest, NestedColumn } from "./schema";

export const DEEPEST_NESTING = 2;

export function isNested(column: Column): column is NestedColumn {
  return "nest" in column;
}

/** Every nest among some columns, each before those inside it. */
export function nestsIn(columns: readonly Column[]): Nest[] {
  return columns.filter(isNested).flatMap(({ nest }) => [nest, ...nestsIn(nest.fields)]);
}
