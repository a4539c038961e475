import type { LaidColumn } from "../../app/cql/layout";
import { Failure, certain } from "../../app/failure";
import { type Expression, conjunctsOf, identityOf, inputsIn } from "../expressions/syntax";
import { nearSides } from "./columns";
import { nothing } from "./formulas";
import type { Formula, PlannedJoin, PlannedParents, PlannedTable } from "./plan";

const isShared = ({ role }: LaidColumn) => role === "partition" || role === "static";

/** Finds where a table's childless parents come from: a left join, a joined source, or both. */
export function planParents(table: PlannedTable): PlannedParents {
  const { layout, joins } = table;
  const fail = (message: string, hint: string) =>
    new Failure("project", message, { place: `tables.${table.name}.keepParents`, hint });
  if (table.grouped) {
    throw fail("A table that aggregates cannot keep parents.", 'Take "keepParents" away.');
  }
  const ofParent = inputsOf(table, layout.columns.filter(isShared));
  const children = inputsOf(table, layout.clustering).filter(
    (input) => joins[input - 1]?.kind === "left" && !ofParent.includes(input),
  );
  const unused = joins
    .map((_, index) => reachOf(joins, index + 1))
    .filter((inputs) => inputs.some((input) => ofParent.includes(input)))
    .map((inputs) => unusedParents(table, inputs))
    .find((planned) => planned !== undefined);
  if (children.length > 0 || unused) {
    return { children: children.length > 0 ? children : undefined, unused };
  }
  throw fail(
    "There is no parent to keep: no source gives the partition key and all the static columns without a child.",
    'Make the parent the table\'s "from" and add the child with a left join. A static nested column needs this form.',
  );
}

function inputsOf({ values, nests }: PlannedTable, columns: readonly LaidColumn[]): number[] {
  const formulas = [
    ...columns.map(({ index, name }) => certain(values[index], name)),
    ...nearSides(nests.filter(({ column }) => columns.includes(column))),
  ];
  return [...new Set(formulas.flatMap(({ tree }) => inputsIn(tree)))];
}

/** A joined input, and the later ones that hang on it alone. */
function reachOf(joins: readonly PlannedJoin[], first: number): number[] {
  const inputs = [first];
  for (const [index, { pairs }] of joins.entries()) {
    const needed = pairs.flatMap(({ near }) => inputsIn(near.tree));
    if (needed.length > 0 && needed.every((input) => inputs.includes(input)))
      inputs.push(index + 1);
  }
  return inputs;
}

/** The same table made of the parent's inputs alone, if they can give its partitions. */
function unusedParents(table: PlannedTable, inputs: number[]): PlannedParents["unused"] {
  const { layout, nests, where, ttl } = table;
  if (nests.some(({ column }) => isShared(column))) return undefined;
  const [own, ...later] = inputs.map((input) => certain(table.joins[input - 1], "a join"));
  const farSides = new Map(own?.pairs.map(({ near, far }) => [identityOf(near.tree), far.tree]));

  // Takes the child's side of a pair as the parent's. Any other column of the child has no value.
  const moved = (node: Expression): Expression | undefined => {
    const far = inputsIn(node).length > 0 && farSides.get(identityOf(node));
    if (far) return moved(far);
    if (node.kind === "column") {
      const input = inputs.indexOf(node.input);
      return input < 0 ? undefined : { ...node, input };
    }
    if (!("args" in node)) return node;
    const args = node.args.map(moved);
    return args.every((arg) => arg !== undefined) ? { ...node, args } : undefined;
  };
  const move = (formula: Formula | undefined): Formula | undefined => {
    const tree = formula && moved(formula.tree);
    return tree && { ...formula, tree };
  };

  const values = layout.columns.map((column) => {
    const formula = certain(table.values[column.index], column.name);
    return isShared(column) ? move(formula) : nothing(formula.place);
  });
  if (!values.every((value) => value !== undefined)) return undefined;
  const tests = (where ? conjunctsOf(where.tree) : []).flatMap((test) => moved(test) ?? []);
  const filter = { kind: "logic", operator: "AND", args: tests } as const;
  const from = move(ttl?.from);
  const parents: PlannedTable = {
    ...table,
    id: `${table.id}_parents`,
    inputs: inputs.map((input) => certain(table.inputs[input], "an input")),
    joins: later.map(({ kind, pairs }) => ({
      kind,
      pairs: pairs.map(({ near, far }) => ({
        near: certain(move(near), near.text),
        far: certain(move(far), far.text),
      })),
    })),
    where: where && tests.length > 0 ? { ...where, tree: filter } : undefined,
    values,
    nests: [],
    duplicates: table.duplicates && { ...table.duplicates, by: rankOf(table, move) },
    ttl: ttl && { ...ttl, from: ttl.from && (from ?? nothing(ttl.from.place)) },
    parents: { children: [] },
  };
  return { inputs, table: parents };
}

/** Where the child ranks duplicates, parents have no rank and their ties break on the cells. */
function rankOf({ duplicates }: PlannedTable, move: (formula: Formula) => Formula | undefined) {
  const by = duplicates?.by;
  return by && (move(by) ?? nothing(by.place));
}
