import { certain } from "../../app/failure";
import { named } from "../../app/names";
import type { Project } from "../../app/project/schema";
import { unservable } from "../../app/queries/question";
import { sourceNamed } from "../../app/queries/table-names";
import type { DuckNode, DuckTable } from "../expressions/duckdb-tree";
import { type Expression, inputsIn } from "../expressions/syntax";
import type { OpenSource } from "../sources/source";
import { unsupported } from "./select";
import { varies } from "./trees";

export interface WrittenInput {
  /** What the query calls it. */
  readonly alias: string;
  readonly source: string;
  readonly open: OpenSource;
  /** How many tables the query names before it. A right join takes them in another order. */
  readonly place: number;
  readonly optional: boolean;
  readonly on?: DuckNode;
  readonly using: readonly string[];
}

/** The tables of a FROM clause, each with the condition that joins it to those before. */
export async function inputsOf(
  table: DuckTable,
  project: Project,
  open: (source: string) => Promise<OpenSource>,
  place = 0,
): Promise<WrittenInput[]> {
  if (table.sample) throw unsupported("a sample");
  if (table.type === "EMPTY") throw unservable("The query reads no table.");
  if (table.type === "BASE_TABLE") {
    if (table.at_clause || table.column_name_alias.length > 0)
      throw unsupported("AT, or renamed columns in FROM");
    const path = [table.catalog_name, table.schema_name, table.table_name].filter(Boolean);
    const source = sourceNamed(project, path);
    const alias = table.alias || table.table_name;
    return [{ alias, source, open: await open(source), place, optional: false, using: [] }];
  }
  if (table.type !== "JOIN") {
    throw unsupported(
      "a subquery or a function in FROM",
      "Write its joins and conditions in the query itself.",
    );
  }

  const { join_type: kind, ref_type: form } = table;
  if (form !== "REGULAR" && form !== "CROSS")
    throw unsupported(`a ${form} JOIN`, "Write JOIN with ON.");
  if (!/^(INNER|LEFT|RIGHT)$/.test(kind))
    throw unsupported(`a ${kind} JOIN`, "Write an inner or a left join.");
  const left = await inputsOf(table.left, project, open, place);
  const right = await inputsOf(table.right, project, open, place + left.length);
  const twice = right.find(({ alias }) => named(left, alias, (input) => input.alias).length > 0);
  if (twice)
    throw unservable(
      `Two tables of the query are called ${twice.alias}.`,
      "Give one another alias.",
    );
  if (form === "CROSS") return [...left, ...right];
  const [kept, [joined, more]] = kind === "RIGHT" ? [right, left] : [left, right];
  if (more) {
    throw unsupported(
      kind === "RIGHT" ? "a RIGHT JOIN after another join" : "a join in parentheses",
      "Start from the table whose rows are all kept, and join the others to it one by one.",
    );
  }
  const join = {
    optional: kind !== "INNER",
    on: table.condition ?? undefined,
    using: table.using_columns,
  };
  return [...kept, { ...certain(joined, "a joined table"), ...join }];
}

export type Pair = readonly [near: Expression, far: Expression];

export interface Step {
  readonly input: number;
  readonly pairs: readonly Pair[];
}

/**
 * Orders the inputs so that each is tied by equalities to those before it. `own` has the conditions
 * of each left join, and `pool` all others; those of them that join nothing are the `rest`.
 */
export function joinOrder(
  inputs: readonly WrittenInput[],
  own: readonly (readonly Expression[])[],
  pool: readonly Expression[],
  text: (node: Expression) => string,
): { steps: Step[]; rest: Expression[] } {
  const steps: Step[] = [{ input: 0, pairs: [] }];
  let rest = [...pool];
  const isPlaced = (input: number) => steps.some((step) => step.input === input);

  function pairOf(condition: Expression, input: number): Pair | undefined {
    if (condition.kind !== "compare" || condition.operator !== "=" || varies(condition))
      return undefined;
    const far = condition.args.find((side) => inputsIn(side).join() === String(input));
    const near = condition.args.find(
      (side) => inputsIn(side).length > 0 && inputsIn(side).every(isPlaced),
    );
    return near && far && [near, far];
  }

  function ofLeftJoin(condition: Expression, input: number): Pair {
    const pair = pairOf(condition, input);
    if (pair) return pair;
    if (inputsIn(condition).join() === String(input) && !varies(condition)) {
      return [{ kind: "boolean", value: true }, condition];
    }
    throw unsupported(
      `${text(condition)} in a left join`,
      "A left join can have equalities between its tables, and conditions without parameters on the joined one.",
    );
  }

  const isReady = (input: number) =>
    inputs[input]?.optional
      ? own[input]?.flatMap(inputsIn).every((one) => one < 0 || one === input || isPlaced(one))
      : rest.some((condition) => pairOf(condition, input));

  while (steps.length < inputs.length) {
    const waiting = [...inputs.keys()].filter((input) => !isPlaced(input));
    const input = waiting.find(isReady);
    const tying = (inputs[input ?? 0]?.optional ? own[input ?? 0] : rest) ?? [];
    if (input === undefined || !tying.some((condition) => pairOf(condition, input))) {
      const alias = inputs[input ?? waiting[0] ?? 0]?.alias;
      throw unservable(
        `No equality joins ${alias} to the other tables, so each of its rows would be paired with all of theirs.`,
        `Add a condition that finds a column of ${alias} equal to one of another table.`,
      );
    }
    if (inputs[input]?.optional) {
      steps.push({ input, pairs: tying.map((condition) => ofLeftJoin(condition, input)) });
    } else {
      const pairs = rest.map((condition) => pairOf(condition, input));
      rest = rest.filter((_, index) => !pairs[index]);
      steps.push({ input, pairs: pairs.filter((pair) => pair !== undefined) });
    }
  }
  return { steps, rest };
}
