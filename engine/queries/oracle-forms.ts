import { unservable } from "../../app/queries/question";
import { isNumber } from "../expressions/arithmetic";
import { type Operand, isInteger, isMoment } from "../expressions/operand";
import type { Expression } from "../expressions/syntax";

const call = (name: string, ...args: Expression[]): Expression => ({ kind: "call", name, args });
const text = (value: string): Expression => ({ kind: "text", value });
const SECONDS_IN_DAY: Expression = { kind: "number", digits: "86400", type: "INTEGER" };

/** Rewrites what Oracle means by the types of the values: TRUNC, days added to a date, and `||`. */
export async function withOracleForms(
  tree: Expression,
  oracle: boolean,
  operandOf: (tree: Expression) => Promise<Operand>,
): Promise<Expression> {
  if (!("args" in tree)) return tree;
  const args: Expression[] = [];
  const joins = oracle && isCall(tree, "||");
  for (const arg of joins ? partsOf(tree) : tree.args)
    args.push(await withOracleForms(arg, oracle, operandOf));
  if (joins) {
    // Oracle skips a null, and has no empty text.
    const filled = args.some((arg) => arg.kind === "text" && arg.value !== "");
    return filled ? call("concat", ...args) : call("nullif", call("concat", ...args), text(""));
  }

  const node = { ...tree, args };
  const [first, second] = args;
  if (!first || !isCall(node, "trunc", "+", "-")) return node;
  const left = await operandOf(first);
  if (!isMoment(left.type)) return node;
  if (!second) return isCall(node, "trunc") ? call("date_trunc", text("day"), first) : node;

  const right = await operandOf(second);
  if (left.type === "DATE" && isInteger(right.type)) return node;
  if (isNumber(right)) {
    const span = isInteger(right.type)
      ? call("to_days", second)
      : call("to_seconds", call("round", call("*", second, SECONDS_IN_DAY)));
    return { ...node, args: [first, span] };
  }
  if (oracle && isMoment(right.type)) {
    throw unservable(
      "The query subtracts one time from another, which in Oracle gives days or an interval by their types.",
      "Write date_diff('day', earlier, later), or another unit.",
    );
  }
  return node;
}

function isCall(node: Expression, ...names: readonly string[]): boolean {
  return node.kind === "call" && names.includes(node.name);
}

function partsOf(node: Expression): Expression[] {
  return node.kind === "call" && node.name === "||" ? node.args.flatMap(partsOf) : [node];
}
