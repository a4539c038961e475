import type { LaidColumn } from "../../app/cql/layout";
import { at, certain } from "../../app/failure";
import { cqlTypeOf } from "../expressions/cql-type";
import { sortable } from "../expressions/operand";
import type { Extracted } from "../extract/extract";
import type { PlannedTable } from "../plan/plan";
import type { Run } from "../run";
import { onlyIf } from "../workspace/sql";
import { keptTimes, noticeLostTimes, stagedTimes } from "./cell-times";
import { compileAll, convertAll, filter } from "./cells";
import { settleDuplicates } from "./duplicates";
import { expiryOf } from "./expiry";
import { groupRows } from "./grouping";
import { joinInputs } from "./joins";
import { rejectUnstorable } from "./limits";
import { attachNests, dropOrphans } from "./nesting";
import { outputsOf } from "./outputs";
import { childlessRows, dropUsedParents, rejectBlankParents, rejectHiddenParents } from "./parents";
import { KEPT, type Shaped, cellName, cellNames, idName, idNames, linkNames } from "./shaped";
import { Shaping } from "./shaping";

/** Takes a table's rows through join, filter, group, convert, nest, duplicates and expiry. */
export function shape(
  table: PlannedTable,
  sources: ReadonlyMap<string, Extracted>,
  run: Run,
): Promise<Shaped> {
  return at(`tables.${table.name}`, async () => {
    const { workspace } = run;
    run.progress({ stage: "shape", subject: table.name, rows: 0, finished: false });
    const shaping = Shaping.of(table, sources, run);
    const shaped = await candidatesOf(shaping);
    if (table.parents?.children) await rejectHiddenParents(shaped, workspace);
    await settle(shaped, shaping);
    await dropOrphans(shaped, workspace);

    const unused = table.parents?.unused;
    const parents = unused && (await candidatesOf(shaping.part(unused.table)));
    if (parents) {
      await dropUsedParents(parents, shaped, certain(unused.inputs[0], "the parent"), workspace);
      await settle(parents, shaping);
    }
    await stage(shaped, parents, shaping);
    await noticeLostTimes(shaped, run);
    return { ...shaped, parents };
  });
}

/** Stores every candidate for Cassandra: its cells, `loss`, `rank` among duplicates and fate. */
async function candidatesOf(shaping: Shaping): Promise<Shaped> {
  const { table, inputs } = shaping;
  const { layout, grouped, duplicates, ttl, preserved } = table;
  const results = `${table.id}_results`;
  const rows = grouped ? `${table.id}_rows` : results;

  const { steps: joined, joins, reached } = await joinInputs(shaping);
  await filter(shaping, joined);
  const origin = [...idNames(inputs.length), `${reached} AS reached`];
  const outputs = outputsOf(table);
  const computed = grouped
    ? await groupRows(shaping, joined, outputs, { name: rows, columns: origin })
    : { steps: joined, operands: await compileAll(shaping, joined, outputs), groups: [] };
  const cells = await convertAll(table, outputs, computed.operands, computed.steps);
  const { steps, nests, cellOf, sizeOf } = await attachNests(shaping, computed.steps, cells);

  const childless = childlessRows(table, cellOf, steps);
  rejectUnstorable(layout, { cellOf, sizeOf, childless }, steps);
  if (table.parents) rejectBlankParents(table, childless, cellOf, steps);
  const expires = ttl && (await expiryOf(ttl, cells, childless, shaping.now, steps));
  const times = preserved && keptTimes(preserved, shaping, expires, steps);

  const ofChild = (column: LaidColumn, sql: string) =>
    table.parents && column.role === "regular" ? onlyIf(`NOT ${childless}`, sql) : sql;
  const fileOrder = grouped ? "position" : idName(0);
  const rank = duplicates?.by ? sortable(cells.valueOf(duplicates.by)) : duplicates && fileOrder;
  const selected = [
    ...(grouped ? [...computed.groups, "members"] : origin),
    ...layout.columns.map((column) => `${ofChild(column, cellOf(column))} AS ${cellName(column)}`),
    ...table.nests.flatMap((nest) =>
      linkNames(nest).map(({ parent }) => `${ofChild(nest.column, parent)} AS ${parent}`),
    ),
    ...(times?.selected ?? (expires ? [`${expires} AS expires`] : [])),
    cells.loss(times?.loss),
    `${rank ?? "0"} AS rank`,
  ];
  await shaping.workspace.run(`CREATE TABLE ${results} AS ${steps.select(selected)}`);
  const { groups } = computed;
  return {
    table,
    inputs,
    joins,
    rows,
    results,
    groups,
    nests,
    staged: `${shaping.root.id}_staged`,
    suitedTypes: computed.operands.map(cqlTypeOf),
  };
}

async function settle({ table, results }: Shaped, { workspace, now }: Shaping): Promise<void> {
  await settleDuplicates(table, results, workspace);
  if (!table.ttl) return;
  await workspace.run(`UPDATE ${results} SET fate = 'expired' WHERE ${KEPT} AND expires <= ${now}`);
}

async function stage(shaped: Shaped, parents: Shaped | undefined, { workspace }: Shaping) {
  const { layout, ttl } = shaped.table;
  const columns = [cellNames(layout.columns), ...stagedTimes(shaped.table)].join(", ");
  const parts = [shaped, ...(parents ? [parents] : [])].map(
    ({ results }) => `SELECT ${columns} FROM ${results} WHERE ${KEPT}`,
  );
  // A static collection is written once, with the first row, and must last as long as any row.
  const byExpiry =
    ttl && layout.cells.some((c) => c.role === "static" && c.structure.kind !== "scalar");
  const order = [
    ...layout.partition.map(cellName),
    ...(byExpiry ? ["expires DESC"] : []),
    ...layout.clustering.map(cellName),
  ];
  await workspace.run(
    `CREATE TABLE ${shaped.staged} AS ${parts.join(" UNION ALL ")} ORDER BY ${order.join(", ")}`,
  );
}
