import { type Expression, type InputColumn, inputsIn } from "../expressions/syntax";

/** A parameter is a column of this input, numbered as the query's binds are. */
export const BINDS = -1;

export function withColumns(
  node: Expression,
  change: (column: InputColumn) => Expression,
): Expression {
  if (node.kind === "column") return change(node);
  return "args" in node
    ? { ...node, args: node.args.map((arg) => withColumns(arg, change)) }
    : node;
}

export function contains(node: Expression, test: (node: Expression) => boolean): boolean {
  return test(node) || ("args" in node && node.args.some((arg) => contains(arg, test)));
}

/** The time of asking is as much a parameter as any that is bound. */
export function varies(node: Expression): boolean {
  return inputsIn(node).includes(BINDS) || contains(node, ({ kind }) => kind === "now");
}

export function readsRows(node: Expression): boolean {
  return contains(
    node,
    (one) => one.kind === "aggregate" || (one.kind === "column" && one.input !== BINDS),
  );
}
