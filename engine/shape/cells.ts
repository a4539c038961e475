import type { LaidColumn } from "../../app/cql/layout";
import { at, certain } from "../../app/failure";
import { condition } from "../expressions/compile";
import { type Operand, firstLoss } from "../expressions/operand";
import type { Formula, PlannedTable } from "../plan/plan";
import { convert } from "./conversion";
import { convertJson } from "./json-conversion";
import { type Output, forTarget, isForFloat } from "./outputs";
import type { Shaping } from "./shaping";
import type { Steps } from "./steps";

/** What is known of a candidate row once its values are converted. */
export interface Cells {
  /** SQL for a column's staged cell. */
  cellOf(column: LaidColumn): string;
  valueOf(formula: Formula): Operand;
  /** What to select for the reason why digits were cut, or else for a further loss. */
  loss(further?: string): string;
}

export async function filter(shaping: Shaping, steps: Steps): Promise<void> {
  const { where } = shaping.table;
  if (!where) return;
  const test = await shaping.compile(steps, where.tree, where.place);
  const passes = await at(where.place, () =>
    condition(steps.evaluate(test, `the filter ${where.text}`)),
  );
  steps.exit(`${passes} IS NOT TRUE`, "filtered", "NULL");
  steps.settle();
}

export async function compileAll(shaping: Shaping, steps: Steps, outputs: readonly Output[]) {
  const operands: Operand[] = [];
  for (const output of outputs) {
    const { tree, place } = output.formula;
    operands.push(await shaping.compile(steps, tree, place, isForFloat(output)));
  }
  return operands;
}

/** Computes every output, and converts those that are columns. A nested column is null so far. */
export async function convertAll(
  table: PlannedTable,
  outputs: readonly Output[],
  operands: readonly Operand[],
  steps: Steps,
): Promise<Cells> {
  const values = new Map(
    outputs.map((output, index) => {
      const operand = forTarget(certain(operands[index], "an operand"), output);
      return [output.formula, steps.evaluate(operand, output.formula.text)];
    }),
  );
  const valueOf = (formula: Formula) => certain(values.get(formula), formula.place);
  const cells: string[] = [];
  const losses: (string | undefined)[] = [];
  for (const column of table.layout.columns) {
    const formula = certain(table.values[column.index], column.name);
    const conversion =
      column.structure.kind === "scalar" || column.collection ? convert : convertJson;
    const { sql, loss } = await at(formula.place, () =>
      conversion(valueOf(formula), column, steps),
    );
    cells.push(sql);
    losses.push(loss);
  }
  return {
    cellOf: (column) => certain(cells[column.index], column.name),
    valueOf,
    loss: (further) => `CAST(${firstLoss(...losses, further) ?? "NULL"} AS VARCHAR) AS loss`,
  };
}
