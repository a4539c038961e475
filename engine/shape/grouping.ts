import { at } from "../../app/failure";
import { compileAggregate } from "../expressions/aggregates";
import { type Scope, compile, passesFloat } from "../expressions/compile";
import { type Operand, isConstant } from "../expressions/operand";
import { type Expression, type NodeOf, identityOf } from "../expressions/syntax";
import { aggregates } from "../plan/formulas";
import { type Output, forTarget, isForFloat } from "./outputs";
import { KEPT, idName } from "./shaped";
import type { Shaping } from "./shaping";
import type { Steps } from "./steps";

export interface Grouping {
  /** The steps that go on from the groups. */
  readonly steps: Steps;
  readonly operands: readonly Operand[];
  /** The columns that rows are grouped by. */
  readonly groups: readonly string[];
}

/**
 * Stores the joined rows as `rows`, and groups them by the outputs that do not aggregate. All that
 * can fail for one row is computed before, so that such a row is rejected and its group goes on.
 */
export async function groupRows(
  shaping: Shaping,
  rowSteps: Steps,
  outputs: readonly Output[],
  rows: { readonly name: string; readonly columns: readonly string[] },
): Promise<Grouping> {
  const kept = new Set(rows.columns);
  const keep = (sql: string) => {
    const name = rowSteps.define(`(${sql})`);
    kept.add(name);
    return name;
  };
  const stored = (operand: Operand): Operand => ({
    ...operand,
    sql: keep(operand.sql),
    spelling: operand.spelling && keep(operand.spelling),
    loss: operand.loss && keep(operand.loss),
    constant: undefined,
  });
  const emitted: string[] = [];
  const emit = (sql: string) => {
    const name = shaping.newName();
    emitted.push(`${sql} AS ${name}`);
    return name;
  };

  const groups: string[] = [];
  const groupBy = (operand: Operand): Operand => {
    const { sql, spelling, loss, ...rest } = stored(operand);
    groups.push(sql);
    const least = (column: string | undefined) => column && emit(`min(${column})`);
    return { ...rest, sql, spelling: least(spelling), loss: least(loss) };
  };

  const known = new Map<string, Operand>();
  const grouped = new Map<Output, Operand>();
  for (const output of outputs.filter(({ formula, type }) => type && !aggregates(formula))) {
    const { tree, place, text } = output.formula;
    const compiled = await shaping.compile(rowSteps, tree, place, isForFloat(output));
    const value = rowSteps.evaluate(compiled, text);
    const operand = groupBy(value);
    const target = forTarget(value, output);
    // 1.1 and 1.10 are one number and two texts.
    grouped.set(output, target === value ? operand : groupBy(rowSteps.evaluate(target, text)));
    if (value.constant === undefined) known.set(identityOf(tree), operand);
  }

  const scopes = new Map<Output, Scope>();
  for (const output of outputs.filter((one) => !grouped.has(one))) {
    const { tree, place, text } = output.formula;
    const results = new Map(known);
    for (const { node, forFloat } of aggregatesOf(tree, isForFloat(output))) {
      const args: Operand[] = [];
      for (const arg of node.args) {
        const value = rowSteps.evaluate(
          await shaping.compile(rowSteps, arg, place, forFloat),
          text,
        );
        args.push(isConstant(value) ? value : stored(value));
      }
      const context = { binder: shaping.scope.binder, forFloat, emit };
      results.set(identityOf(node), await at(place, () => compileAggregate(node, args, context)));
    }
    scopes.set(output, { ...shaping.scope, known: (node) => results.get(identityOf(node)) });
  }

  await shaping.workspace.run(`CREATE TABLE ${rows.name} AS ${rowSteps.select([...kept])}`);
  const position = `${shaping.table.duplicates?.keep === "last" ? "max" : "min"}(${idName(0)})`;
  const selected = [...groups, ...emitted, "count(*) AS members", `${position} AS position`];
  const steps = shaping.steps(`(
    SELECT ${selected.join(", ")}, NULL AS fate, NULL AS reason FROM ${rows.name} WHERE ${KEPT}
    ${groups.length > 0 ? `GROUP BY ${groups.join(", ")}` : ""} HAVING count(*) > 0)`);

  const operands: Operand[] = [];
  for (const output of outputs) {
    const { tree, place } = output.formula;
    const scope = scopes.get(output) ?? shaping.scope;
    operands.push(
      grouped.get(output) ?? (await at(place, () => compile(tree, scope, isForFloat(output)))),
    );
  }
  return { steps, operands, groups };
}

/** The aggregates in an expression, each with whether its result is bound for a float. */
export function aggregatesOf(
  node: Expression,
  forFloat: boolean,
): { node: NodeOf<"aggregate">; forFloat: boolean }[] {
  if (node.kind === "aggregate") return [{ node, forFloat }];
  const args = "args" in node ? node.args : [];
  return args.flatMap((arg) => aggregatesOf(arg, passesFloat(node, forFloat)));
}
