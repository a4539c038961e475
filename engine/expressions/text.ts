import { literal } from "../workspace/sql";
import type { Expression, InputColumn } from "./syntax";

/** Writes an expression for a person to read. It is never run. */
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
      return node.digits;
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
    case "call":
    case "aggregate":
      return isInfix(node)
        ? node.args.map(operand).join(` ${LIKES[node.name] ?? node.name} `)
        : `${node.name}(${node.args.map(text).join(", ")})`;
  }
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
