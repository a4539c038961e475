import { Failure, certain } from "../../app/failure";
import { type Branch, firstOf, literal, onlyIf, tried } from "../workspace/sql";
import type { Binder } from "./binder";
import { ROUNDING, compileCall, usualName } from "./calls";
import { cast } from "./casts";
import { INSTANT, NULL_TYPE, type Operand, isFloat, sortable, withSpelling } from "./operand";
import type { Constant, Expression, NodeOf } from "./syntax";
import { comparable, interchangeable, refuseOrderOfText } from "./unify";

export interface Scope {
  readonly binder: Binder;
  /** What `now()` means, in ISO 8601. */
  readonly now: string;
  /** Supplies columns and, once rows are grouped, aggregates and the values grouped by. */
  known(node: Expression): Operand | undefined;
}

/**
 * Writes an expression as SQL. Where a row's value cannot be computed the SQL raises an error, for
 * the caller to catch with TRY. `forFloat` says that the result goes into a float.
 */
export async function compile(node: Expression, scope: Scope, forFloat = false): Promise<Operand> {
  const known = scope.known(node);
  if (known) return known;
  if (node.kind === "column" || node.kind === "aggregate") {
    throw new Error(`the plan left a ${node.kind} where none can stand`);
  }
  if (!("args" in node)) return constant(node, scope.now);

  const args: Operand[] = [];
  for (const arg of node.args) args.push(await compile(arg, scope, passesFloat(node, forFloat)));
  const first = () => certain(args[0], "an operand");
  switch (node.kind) {
    case "call":
      return compileCall(usualName(node.name), args, scope.binder, forFloat);
    case "cast":
      return cast(first(), node.type, node.lenient);
    case "try": {
      const { sql, spelling, loss } = first();
      const caught = { sql: tried(sql), spelling: spelling && tried(spelling) };
      const lost = loss && onlyIf(`${caught.sql} IS NOT NULL`, loss);
      return { ...first(), ...caught, loss: lost, constant: undefined };
    }
    case "case":
      return choice(args, scope.binder);
    case "compare":
      if (/^[<>]=?$/.test(node.operator)) refuseOrderOfText(args);
      return test(([left, right]) => `(${left} ${node.operator} ${right})`, args, scope.binder);
    case "in":
      return test(([value, ...list]) => `(${value} IN (${list.join(", ")}))`, args, scope.binder);
    case "logic":
      return logic(node, args);
  }
}

/** Whether the children of a node are bound for a float. */
export function passesFloat(node: Expression, forFloat: boolean): boolean {
  if (node.kind === "cast") return isFloat(node.type);
  if (node.kind === "call") return forFloat && !ROUNDING.includes(usualName(node.name));
  return forFloat && (node.kind === "case" || node.kind === "try");
}

function constant(node: Constant, now: string): Operand {
  switch (node.kind) {
    case "null":
      return { sql: "NULL", type: NULL_TYPE, zones: [] };
    case "now":
      return { sql: `CAST(${literal(now)} AS ${INSTANT})`, type: INSTANT, zones: [] };
    case "boolean":
      return { sql: String(node.value), type: "BOOLEAN", zones: [] };
    case "text":
      return { sql: literal(node.value), type: "VARCHAR", zones: [], constant: node.value };
    case "number": {
      const { digits, type } = node;
      const sql = `CAST(${literal(digits)} AS ${type})`;
      return { sql, type, zones: [], constant: digits, spelling: literal(digits) };
    }
  }
}

export function condition(operand: Operand): string {
  if (operand.type === "BOOLEAN" || operand.type === NULL_TYPE) return operand.sql;
  const type = operand.type === "VARCHAR" ? "text" : operand.type.toLowerCase();
  throw new Failure("expression", `A condition must be true or false, and this one is ${type}.`);
}

function truth(sql: string): Operand {
  return { sql, type: "BOOLEAN", zones: [] };
}

async function test(
  render: (args: readonly string[]) => string,
  args: readonly Operand[],
  binder: Binder,
): Promise<Operand> {
  const sides = comparable(args).map((side) => ({ ...side, sql: sortable(side) }));
  return truth((await binder.bind(render, sides)).sql);
}

function logic({ operator }: NodeOf<"logic">, args: readonly Operand[]): Operand {
  switch (operator) {
    case "AND":
    case "OR":
      return truth(`(${args.map(condition).join(` ${operator} `)})`);
    case "NOT":
      return truth(`(NOT ${args.map(condition).join()})`);
    case "IS NULL":
    case "IS NOT NULL":
      return truth(`(${args.map((arg) => arg.sql).join()} ${operator})`);
  }
}

async function choice(args: readonly Operand[], binder: Binder): Promise<Operand> {
  const isCondition = (index: number) => index % 2 === 0 && index < args.length - 1;
  const conditions = args.filter((_, index) => isCondition(index)).map(condition);
  const choices = args.filter((_, index) => !isCondition(index));
  const results = interchangeable(choices);
  const choose = (sql: readonly string[]) =>
    firstOf(
      conditions.map((when, index): Branch => ({ when, then: sql[index] ?? "NULL" })),
      sql.at(-1),
    );
  const { type, zones } = await binder.bind((sql) => `coalesce(${sql.join(", ")})`, results);
  const lossy = results.some((result) => result.loss);
  const chosen = {
    sql: choose(results.map((result) => result.sql)),
    type,
    zones,
    loss: lossy ? choose(results.map((result) => result.loss ?? "NULL")) : undefined,
    wide: results.some((result) => result.wide),
  };
  return withSpelling(chosen, choices, choose);
}
