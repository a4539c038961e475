import type { LaidColumn } from "../../app/cql/layout";
import { at, certain } from "../../app/failure";
import { condition } from "../expressions/compile";
import { type Operand, firstLoss, sortable } from "../expressions/operand";
import type { Extracted } from "../extract/extract";
import type { PlannedTable } from "../plan/plan";
import type { Run } from "../run";
import { convert } from "./conversion";
import { settleDuplicates } from "./duplicates";
import { groupRows } from "./grouping";
import { joinInputs } from "./joins";
import { rejectUnstorable } from "./limits";
import { type Output, forTarget, isForFloat, outputsOf } from "./outputs";
import { KEPT, type Shaped, cellName, cellNames, idName, idNames } from "./shaped";
import { Shaping } from "./shaping";
import type { Steps } from "./steps";

/** Takes a table's rows through join, filter, group, convert and duplicates, in the workspace. */
export function shape(
  table: PlannedTable,
  sources: ReadonlyMap<string, Extracted>,
  run: Run,
): Promise<Shaped> {
  return at(`tables.${table.name}`, async () => {
    run.progress({ stage: "shape", subject: table.name, rows: 0, finished: false });
    const inputs = table.inputs.map(({ source }) => certain(sources.get(source), source));
    const shaping = new Shaping(table, inputs, run);
    const [results, staged] = [`${table.id}_results`, `${table.id}_staged`];
    const rows = table.grouped ? `${table.id}_rows` : results;

    const { steps, joins, reached } = await joinInputs(shaping);
    await filter(shaping, steps);
    const origin = [...idNames(inputs.length), `${reached} AS reached`];
    const outputs = outputsOf(table);
    const computed = table.grouped
      ? await groupRows(shaping, steps, outputs, { name: rows, columns: origin })
      : { steps, operands: await compileAll(shaping, steps, outputs), groups: [] };

    const { groups } = computed;
    const cells = await convertAll(table, outputs, computed.operands, computed.steps);
    const carried = table.grouped ? [...groups, "members"] : origin;
    await run.workspace.run(
      `CREATE TABLE ${results} AS ${computed.steps.select([...carried, ...cells])}`,
    );
    await settleDuplicates(table, results, run.workspace);
    await run.workspace.run(`
      CREATE TABLE ${staged} AS SELECT ${cellNames(table.layout.columns)} FROM ${results}
      WHERE ${KEPT} ORDER BY ${cellNames(table.layout.key)}`);
    return { table, inputs, joins, rows, results, groups, staged };
  });
}

async function filter(shaping: Shaping, steps: Steps): Promise<void> {
  const { where } = shaping.table;
  if (!where) return;
  const test = await shaping.compile(steps, where.tree, where.place);
  const passes = await at(where.place, () =>
    condition(steps.evaluate(test, `the filter ${where.text}`)),
  );
  steps.exit(`${passes} IS NOT TRUE`, "filtered", "NULL");
  steps.settle();
}

async function compileAll(shaping: Shaping, steps: Steps, outputs: readonly Output[]) {
  const operands: Operand[] = [];
  for (const output of outputs) {
    const { tree, place } = output.formula;
    operands.push(await shaping.compile(steps, tree, place, isForFloat(output)));
  }
  return operands;
}

/** Returns what to select for each candidate: its cells, its `loss`, and its `rank` among duplicates. */
async function convertAll(
  { layout, grouped, duplicates }: PlannedTable,
  outputs: readonly Output[],
  operands: readonly Operand[],
  steps: Steps,
): Promise<string[]> {
  const values = outputs.map((output, index) =>
    steps.evaluate(forTarget(certain(operands[index], "an operand"), output), output.formula.text),
  );
  const readings = [];
  for (const column of layout.columns) {
    const { place } = certain(outputs[column.index], column.name).formula;
    readings.push(
      await at(place, () => convert(certain(values[column.index], column.name), column, steps)),
    );
  }
  const cells = readings.map((reading) => reading.sql);
  const cellOf = (column: LaidColumn) => certain(cells[column.index], column.name);
  rejectUnstorable(layout, cellOf, steps);

  const by = values[layout.columns.length];
  const fileOrder = grouped ? "position" : idName(0);
  return [
    ...layout.columns.map((column) => `${cellOf(column)} AS ${cellName(column)}`),
    `CAST(${firstLoss(...readings.map((reading) => reading.loss)) ?? "NULL"} AS VARCHAR) AS loss`,
    `${by ? sortable(by) : duplicates ? fileOrder : "0"} AS rank`,
  ];
}
