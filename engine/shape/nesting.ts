import type { LaidColumn } from "../../app/cql/layout";
import { at, certain } from "../../app/failure";
import { type Operand, sortable } from "../expressions/operand";
import type { PlannedNest } from "../plan/plan";
import { allOf, anyOf, literal, onlyIf, tried } from "../workspace/sql";
import type { Workspace } from "../workspace/workspace";
import { type Cells, compileAll, convertAll, filter } from "./cells";
import { elementHex, elementSize, writtenSize } from "./elements";
import { fold, settleEntries } from "./folding";
import { joinKeys } from "./join-keys";
import { joinInputs } from "./joins";
import { cassandraOrder, sortKey } from "./ordering";
import { outputsOf } from "./outputs";
import { KEPT, type Shaped, type ShapedNest, cellName, idNames, linkNames } from "./shaped";
import type { Shaping } from "./shaping";
import { EVERYTHING, type Steps } from "./steps";

/** Candidate rows that have their collections. */
export interface Nested {
  readonly steps: Steps;
  readonly nests: readonly ShapedNest[];
  cellOf(column: LaidColumn): string;
  sizeOf(column: LaidColumn): string;
  /** SQL that sorts a cell as Cassandra does. */
  orderOf(column: LaidColumn): string[];
}

/**
 * Gives each candidate row its collections. Every nest is first folded to one row for each parent,
 * so no nest multiplies the rows or another nest.
 */
export async function attachNests(shaping: Shaping, steps: Steps, cells: Cells): Promise<Nested> {
  const nests: ShapedNest[] = [];
  const links: string[] = [];
  const joins: string[] = [];
  const part = (column: LaidColumn, name: string) => `n${column.index}_${name}`;
  for (const plan of shaping.table.nests) {
    const parentSides = plan.links.map(({ near }) => cells.valueOf(near));
    const { nest, parentKeys } = await shapeElements(plan, parentSides, shaping, steps);
    const names = linkNames(plan);
    links.push(...parentKeys.map((key, p) => `${key} AS ${names[p]?.parent}`));
    const folded = await fold(nest, shaping.table !== shaping.root, shaping.workspace);
    joins.push(`LEFT JOIN (SELECT COLUMNS('(.*)') AS '${part(plan.column, "\\1")}' FROM ${folded})
      ON ${allOf(names.map(({ parent, child }) => `${parent} = ${part(plan.column, child)}`))}`);
    nests.push(nest);
  }

  const filled = (column: LaidColumn) => nests.some(({ plan }) => plan.column === column);
  return {
    steps:
      nests.length > 0
        ? shaping.steps(
            `(SELECT * FROM ${steps.select([EVERYTHING, ...links])} ${joins.join("\n")})`,
          )
        : steps,
    nests,
    cellOf: (column) => (filled(column) ? part(column, "bytes") : cells.cellOf(column)),
    sizeOf: (column) =>
      filled(column)
        ? `coalesce(${part(column, "size")}, 4)`
        : writtenSize(column, cells.cellOf(column)),
    orderOf: (column) =>
      filled(column) ? [part(column, "place")] : cassandraOrder(column, cells.cellOf(column)),
  };
}

/** Takes a nest's rows through join, filter, convert and duplicates, as those of a table go. */
async function shapeElements(
  plan: PlannedNest,
  parentSides: readonly Operand[],
  parent: Shaping,
  parentSteps: Steps,
) {
  const { elements: table, collection } = plan;
  const { layout } = table;
  const shaping = parent.part(table);
  const joined = await joinInputs(shaping);
  await filter(shaping, joined.steps);
  const { childKeys, rules, ...linked } = await link(plan, parentSides, shaping, joined.steps);
  const parentKeys = linked.parentKeys.map((key) => parentSteps.attempt(key));

  // Children of no parent leave before they are converted, which a preview of a few parents needs.
  const names = linkNames(plan).map(({ child }) => child);
  const named = (keys: readonly string[]) => keys.map((key, p) => `${key} AS ${names[p]}`);
  const wanted = `(SELECT DISTINCT ${names.join(", ")}, true AS wanted
    FROM ${parentSteps.select(named(parentKeys))} WHERE ${KEPT})`;
  const children = shaping.steps(`(
    SELECT * FROM ${joined.steps.select([EVERYTHING, ...named(childKeys)])}
    LEFT JOIN ${wanted} USING (${names.join(", ")}))`);
  children.exit("wanted IS NULL", "filtered", "NULL");
  children.settle();

  const outputs = [...outputsOf(table), ...plan.order];
  const operands = await compileAll(shaping, children, outputs);
  const cells = await convertAll(table, outputs, operands, children);
  const { steps, nests, cellOf, sizeOf, orderOf } = await attachNests(shaping, children, cells);
  for (const key of layout.key) {
    steps.exit(`${cellOf(key)} IS NULL`, "null-key", literal(`the key in ${plan.path} is null`));
  }
  for (const field of layout.cells.filter((one) => !collection.typeName && !one.collection)) {
    const reason = `${field.name} is null, which a ${collection.kind} cannot hold`;
    steps.exit(`${cellOf(field)} IS NULL`, "bad-value", literal(reason));
  }

  steps.settle();
  const ifKept = (sql: string) => onlyIf(`${steps.fate} IS NULL`, sql);
  const results = `${table.id}_results`;
  const selected = [
    ...idNames(table.inputs.length),
    `${joined.reached} AS reached`,
    ...names,
    ...table.nests.flatMap(linkNames).map((inner) => inner.parent),
    ...layout.key.map((key) => `${cellOf(key)} AS ${cellName(key)}`),
    ...plan.order.map(({ formula }, o) => `${sortable(cells.valueOf(formula))} AS rank${o}`),
    `${ifKept(elementHex(plan, cellOf, (sql) => steps.define(ifKept(sql))))} AS element`,
    `${ifKept(elementSize(plan, sizeOf))} AS size`,
    `${ifKept(sortKey([...layout.key, ...layout.cells].flatMap(orderOf)))} AS place`,
    cells.loss(),
  ];
  await shaping.workspace.run(`CREATE TABLE ${results} AS ${steps.select(selected)}`);

  const { inputs } = shaping;
  const staged = `(SELECT * FROM ${results} WHERE ${KEPT})`;
  const shaped = { table, inputs, joins: joined.joins, rows: results, results, groups: [], staged };
  const nest: ShapedNest = { ...shaped, nests, plan, rules };
  if (collection.kind !== "list") await settleEntries(nest, shaping.workspace);
  return { nest, parentKeys };
}

/** A child's keys are computed whatever its fate, to tell later whether its parent is stored. */
async function link(
  { links }: PlannedNest,
  parentSides: readonly Operand[],
  shaping: Shaping,
  steps: Steps,
) {
  const [parentKeys, childKeys, rules]: [string[], string[], string[]] = [[], [], []];
  for (const [p, { near, far }] of links.entries()) {
    const value = await shaping.compile(steps, far.tree, far.place);
    steps.evaluate(value, far.text);
    const { sides, rule } = await at(near.place, () =>
      joinKeys(certain(parentSides[p], near.text), value),
    );
    parentKeys.push(certain(sides[0], near.text).sql);
    childKeys.push(steps.define(tried(certain(sides[1], far.text).sql)));
    rules.push(`${near.text} = ${far.text}, compared ${rule}`);
  }
  return { parentKeys, childKeys, rules };
}

/**
 * Sets aside the children that no stored row takes. They are unused, so what is wrong with them
 * loses nothing. A child that is unreadable and names no parent stays rejected.
 */
export async function dropOrphans(parent: Shaped, workspace: Workspace): Promise<void> {
  for (const nest of parent.nests) {
    const names = linkNames(nest.plan);
    const unlinked = anyOf(names.map(({ child }) => `${child} IS NULL`));
    await workspace.run(`
      UPDATE ${nest.results} child SET fate = 'filtered', reason = NULL
      WHERE (${KEPT} OR fate = 'overwritten' OR NOT ${unlinked}) AND NOT EXISTS (
        SELECT 1 FROM ${parent.results} parent WHERE parent.${KEPT}
        AND ${allOf(names.map((name) => `parent.${name.parent} = child.${name.child}`))})`);
    await dropOrphans(nest, workspace);
  }
}
