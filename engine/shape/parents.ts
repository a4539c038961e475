import type { LaidColumn } from "../../app/cql/layout";
import { certain } from "../../app/failure";
import type { PlannedTable } from "../plan/plan";
import { allOf, literal } from "../workspace/sql";
import type { Workspace } from "../workspace/workspace";
import { KEPT, type Shaped, cellName, idName, isChildless } from "./shaped";
import type { Steps } from "./steps";

/** Gives SQL that is true for a parent to keep without a child. It must have something to write. */
export function childlessRows(
  { layout, parents }: PlannedTable,
  cellOf: (column: LaidColumn) => string,
  steps: Steps,
): string {
  if (!parents?.children) return "false";
  const isNull = (column: LaidColumn) => `${cellOf(column)} IS NULL`;
  const noChild = parents.children.map((input) => `${idName(input)} IS NULL`);
  return steps.define(allOf([...noChild, ...layout.clustering.map(isNull)]));
}

/** Cassandra has no partition without a cell. */
export function rejectBlankParents(
  { layout }: PlannedTable,
  childless: string,
  cellOf: (column: LaidColumn) => string,
  steps: Steps,
): void {
  const statics = layout.columns.filter(({ role }) => role === "static");
  steps.exit(
    allOf([childless, ...statics.map((column) => `${cellOf(column)} IS NULL`)]),
    "null-key",
    literal("has no child and no static value, so nothing would make its partition"),
  );
}

function samePartition({ table }: Shaped): string {
  return allOf(table.layout.partition.map(cellName).map((cell) => `other.${cell} = own.${cell}`));
}

/** Beside real rows a childless parent would be invisible, and its static values could clash. */
export async function rejectHiddenParents(shaped: Shaped, workspace: Workspace): Promise<void> {
  const { table, results } = shaped;
  const childless = isChildless(table.layout);
  await workspace.run(`
    UPDATE ${results} own SET fate = 'null-key',
      reason = 'has no child, and shares its partition with a parent that has'
    WHERE ${KEPT} AND ${childless} AND EXISTS (
      SELECT 1 FROM ${results} other
      WHERE other.${KEPT} AND NOT other.${childless} AND ${samePartition(shaped)})`);
}

/** Leaves, of a joined source's rows, those that the table reads but has no partition for. */
export async function dropUsedParents(
  parents: Shaped,
  children: Shaped,
  input: number,
  workspace: Workspace,
): Promise<void> {
  const { view } = certain(children.joins[input - 1], "a join");
  const sameRow = `other.${idName(input)} = own.${idName(0)}`;
  await workspace.run(`
    UPDATE ${parents.results} own SET fate = 'filtered', reason = NULL
    WHERE fate = 'unmatched'
      OR EXISTS (SELECT 1 FROM ${view} other WHERE other.fate IS NOT NULL AND ${sameRow})
      OR EXISTS (SELECT 1 FROM ${children.results} other WHERE other.${KEPT} AND ${sameRow})
      OR EXISTS (
        SELECT 1 FROM ${children.results} other WHERE other.${KEPT} AND ${samePartition(parents)})`);
}
