import { Failure } from "../../app/failure";
import { formatDecimal } from "../values/decimal";
import type { Catalog } from "./catalog";
import type { DuckFunction, DuckNode, DuckType, DuckValue } from "./duckdb-tree";
import type { Syntax } from "./syntax";

/** Turns DuckDB's tree into ours, and refuses all that an expression may not hold. */

const COMPARISONS: Readonly<Record<string, string>> = {
  COMPARE_EQUAL: "=",
  COMPARE_NOTEQUAL: "<>",
  COMPARE_LESSTHAN: "<",
  COMPARE_GREATERTHAN: ">",
  COMPARE_LESSTHANOREQUALTO: "<=",
  COMPARE_GREATERTHANOREQUALTO: ">=",
  COMPARE_DISTINCT_FROM: "IS DISTINCT FROM",
  COMPARE_NOT_DISTINCT_FROM: "IS NOT DISTINCT FROM",
};

const UNSUPPORTED: Readonly<Record<string, string>> = {
  SUBQUERY: "a subquery; join the source instead",
  WINDOW: "a window function",
  STAR: "a *; name each column",
  COLLATE: "COLLATE; compare lower(...) instead",
  PARAMETER: "a parameter",
};

const NOW = ["now", "get_current_timestamp", "transaction_timestamp"];
const TODAY = ["today", "current_date"];
export const TODAY_SYNTAX = {
  kind: "cast",
  type: "DATE",
  lenient: false,
  args: [{ kind: "now" }],
} as const;

export function refusal(what: string): Failure {
  return new Failure("expression", `An expression cannot hold ${what}.`);
}

export function convert(node: DuckNode, catalog: Catalog): Syntax {
  // "first last" would otherwise pass as the column first, named last.
  if (node.alias) throw refusal(`the name "${node.alias}" there; is an operator missing?`);
  const all = (...nodes: DuckNode[]) => nodes.map((child) => convert(child, catalog));
  switch (node.class) {
    case "CONSTANT":
      return constant(node.value);
    case "COLUMN_REF":
      return { kind: "column", path: node.column_names };
    case "FUNCTION":
      return call(node, catalog);
    case "COMPARISON": {
      const operator = COMPARISONS[node.type];
      if (!operator) throw refusal("this comparison");
      return { kind: "compare", operator, args: all(node.left, node.right) };
    }
    case "CONJUNCTION": {
      const operator = node.type === "CONJUNCTION_AND" ? "AND" : "OR";
      return { kind: "logic", operator, args: all(...node.children) };
    }
    case "BETWEEN": {
      const lower: Syntax = { kind: "compare", operator: ">=", args: all(node.input, node.lower) };
      const upper: Syntax = { kind: "compare", operator: "<=", args: all(node.input, node.upper) };
      return { kind: "logic", operator: "AND", args: [lower, upper] };
    }
    case "CASE": {
      const arms = node.case_checks.flatMap((arm) => [arm.when_expr, arm.then_expr]);
      return { kind: "case", args: all(...arms, node.else_expr) };
    }
    case "CAST": {
      const type = typeName(node.cast_type);
      return { kind: "cast", type, lenient: node.try_cast, args: all(node.child) };
    }
    case "OPERATOR":
      return operator(node.type, all(...node.children));
    case "LAMBDA":
      // The parser cannot tell JSON's arrow from a lambda's; a constant after it settles that.
      if (node.expr.class !== "CONSTANT") throw refusal("a lambda");
      return { kind: "call", name: "json_extract", args: all(node.lhs, node.expr) };
    default:
      throw refusal(UNSUPPORTED[node.class] ?? node.class.toLowerCase());
  }
}

function operator(type: string, args: Syntax[]): Syntax {
  switch (type) {
    case "OPERATOR_NOT":
      return { kind: "logic", operator: "NOT", args };
    case "OPERATOR_IS_NULL":
      return { kind: "logic", operator: "IS NULL", args };
    case "OPERATOR_IS_NOT_NULL":
      return { kind: "logic", operator: "IS NOT NULL", args };
    case "COMPARE_IN":
      return { kind: "in", args };
    case "COMPARE_NOT_IN":
      return { kind: "logic", operator: "NOT", args: [{ kind: "in", args }] };
    case "OPERATOR_TRY":
      return { kind: "try", args };
    case "OPERATOR_COALESCE":
      return { kind: "call", name: "coalesce", args };
    case "ARRAY_EXTRACT":
      return { kind: "call", name: "array_extract", args };
    case "ARRAY_SLICE":
      return { kind: "call", name: "array_slice", args };
    case "ARRAY_CONSTRUCTOR":
      return { kind: "call", name: "list_value", args };
    default:
      throw refusal(type.toLowerCase().replaceAll("_", " "));
  }
}

function call(node: DuckFunction, catalog: Catalog): Syntax {
  const name = node.function_name.toLowerCase();
  if (node.schema && node.schema !== "main") {
    throw refusal(`${node.schema}.${name}(); write ${name}(${node.schema})`);
  }
  if (NOW.includes(name)) return { kind: "now" };
  if (TODAY.includes(name)) return TODAY_SYNTAX;

  const { orders } = node.order_bys;
  const extras = [
    ...orders.map((order) => order.expression),
    ...(node.filter ? [node.filter] : []),
  ];
  const kind = catalog.kindOf(name);
  const args = [...node.children, ...extras].map((child) => convert(child, catalog));
  if (kind === "call") {
    if (node.distinct || extras.length > 0) {
      throw refusal(`DISTINCT, ORDER BY or FILTER in ${name}(), which is no aggregate`);
    }
    return { kind, name, args: name.startsWith("to_") ? args.map(withoutCutting) : args };
  }
  const order = orders.map((by) => ({
    descending: by.type === "DESCENDING",
    nullsFirst: /NULLS.FIRST/.test(by.null_order),
  }));
  return { kind, name, args, order, distinct: node.distinct, filtered: node.filter !== null };
}

/** The parser writes `INTERVAL (n) DAY` with a trunc() of its own, to which no user has consented. */
function withoutCutting(count: Syntax): Syntax {
  if (count.kind !== "cast") return count;
  const [cut] = count.args;
  const [float] = cut?.kind === "call" && cut.name === "trunc" ? cut.args : [];
  return float?.kind === "cast" && float.type === "DOUBLE" ? { ...count, args: float.args } : count;
}

function constant({ type, is_null, value }: DuckValue): Syntax {
  if (is_null || value === undefined) return { kind: "null" };
  if (typeof value === "boolean") return { kind: "boolean", value };
  if (type.id === "LIST") throw refusal("a slice with an open end; write both ends, or substr()");
  if (typeof value === "string" && type.id === "VARCHAR") return { kind: "text", value };
  if (typeof value === "string" && type.id === "DOUBLE") {
    return { kind: "number", digits: value, type: type.id };
  }
  const unscaled =
    typeof value === "string" ? BigInt(value) : (BigInt(value.upper) << 64n) + BigInt(value.lower);
  const digits = formatDecimal({ unscaled, scale: Number(type.type_info?.scale ?? 0) });
  return { kind: "number", digits, type: typeName(type) };
}

function typeName({ id, type_info: info }: DuckType): string {
  if (id === "DECIMAL") return `DECIMAL(${info?.width},${info?.scale})`;
  if (id === "LIST" && info?.child_type) return `${typeName(info.child_type)}[]`;
  if (info?.name?.toLowerCase() === "json") return "JSON";
  if (id === "UNBOUND" || /^(STRUCT|MAP|UNION|ENUM|ARRAY)$/.test(id)) {
    throw refusal(`a cast to ${info?.name ?? id}, which is not one of DuckDB's scalar types`);
  }
  return id;
}
