import { literal } from "../workspace/sql";
import type { Expression, InputColumn, NodeOf } from "./syntax";

/** Writes an expression as a project would. The text parses to the same tree, and is never run. */
export function expressionText(node: Expression, nameOf: (column: InputColumn) => string): string {
  const text = (child: Expression) => expressionText(child, nameOf);
  const operand = (child: Expression) => (isInfix(child) ? `(${text(child)})` : text(child));
  switch (node.kind) {
    case "column":
      return nameOf(node);
    case "null":
      return "NULL";
    case "now":
      return "now()";
    case "boolean":
      return String(node.value);
    case "text":
      return literal(node.value);
    case "number":
      return node.type === "DOUBLE" && !/e/i.test(node.digits) ? `${node.digits}e0` : node.digits;
    case "compare":
      return node.args.map(operand).join(` ${node.operator} `);
    case "logic": {
      const args = node.args.map(operand);
      if (node.operator === "NOT") return `NOT ${args}`;
      return args.length > 1 ? args.join(` ${node.operator} `) : `${args} ${node.operator}`;
    }
    case "in": {
      const [value, ...list] = node.args.map(operand);
      return `${value} IN (${list.join(", ")})`;
    }
    case "cast":
      return `${node.lenient ? "TRY_" : ""}CAST(${node.args.map(text)} AS ${node.type})`;
    case "case": {
      const word = (index: number) =>
        index === node.args.length - 1 ? "ELSE" : index % 2 === 0 ? "WHEN" : "THEN";
      return `CASE ${node.args.map((arg, index) => `${word(index)} ${text(arg)}`).join(" ")} END`;
    }
    case "try":
      return `TRY(${node.args.map(text)})`;
    case "call": {
      if (isInfix(node)) return node.args.map(operand).join(` ${LIKES[node.name] ?? node.name} `);
      const name = /^(position|overlay)$|__postfix$/.test(node.name) ? `"${node.name}"` : node.name;
      return `${name}(${node.args.map(text).join(", ")})`;
    }
    case "aggregate":
      return aggregateText(node, node.args.map(text));
  }
}

function aggregateText(node: NodeOf<"aggregate">, texts: readonly string[]): string {
  const own = texts.length - node.order.length - Number(node.filtered);
  const order = node.order.map(
    ({ descending, nullsFirst }, index) =>
      `${texts[own + index]}${descending ? " DESC" : ""}${nullsFirst ? " NULLS FIRST" : ""}`,
  );
  const args = `${node.distinct ? "DISTINCT " : ""}${texts.slice(0, own).join(", ")}`;
  const call =
    node.name === "count_star"
      ? "count(*)"
      : `${node.name}(${args}${order.length > 0 ? ` ORDER BY ${order.join(", ")}` : ""})`;
  return node.filtered ? `${call} FILTER (WHERE ${texts.at(-1)})` : call;
}

const LIKES: Readonly<Record<string, string>> = {
  "~~": "LIKE",
  "!~~": "NOT LIKE",
  "~~*": "ILIKE",
  "!~~*": "NOT ILIKE",
};

function isInfix(node: Expression): boolean {
  if (node.kind === "call") return node.args.length === 2 && !/^\w/.test(node.name);
  return node.kind === "compare" || node.kind === "logic" || node.kind === "in";
}
