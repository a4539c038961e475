/** A column as an expression writes it: `salary` or `emp.salary`. */
export interface WrittenColumn {
  readonly kind: "column";
  readonly path: readonly string[];
}

/** A column of one of a table's inputs: 0 is its `from` source, and its joins follow. */
export interface InputColumn {
  readonly kind: "column";
  readonly input: number;
  readonly column: number;
}

export interface Ordering {
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** Every node with children keeps them all in `args`, so that one walk serves every kind. */
export type Branch =
  | { readonly kind: "call"; readonly name: string }
  | { readonly kind: "compare"; readonly operator: string }
  | { readonly kind: "logic"; readonly operator: "AND" | "OR" | "NOT" | "IS NULL" | "IS NOT NULL" }
  | { readonly kind: "cast"; readonly type: string; readonly lenient: boolean }
  /** The value sought, then the list. */
  | { readonly kind: "in" }
  /** Condition and result in turn, then the ELSE. */
  | { readonly kind: "case" }
  | { readonly kind: "try" }
  /** The arguments, then what it orders by, then the FILTER if it has one. */
  | {
      readonly kind: "aggregate";
      readonly name: string;
      readonly distinct: boolean;
      readonly order: readonly Ordering[];
      readonly filtered: boolean;
    };

export type Constant =
  | { readonly kind: "null" }
  | { readonly kind: "now" }
  | { readonly kind: "boolean"; readonly value: boolean }
  | { readonly kind: "text"; readonly value: string }
  | { readonly kind: "number"; readonly digits: string; readonly type: string };

export type Tree<Column> =
  Column | Constant | (Branch & { readonly args: readonly Tree<Column>[] });
export type Syntax = Tree<WrittenColumn>;
export type Expression = Tree<InputColumn>;
export type NodeOf<Kind> = Extract<Expression, { kind: Kind }>;

function find<Kind extends Expression["kind"]>(node: Expression, kind: Kind): NodeOf<Kind>[] {
  if (node.kind === kind) return [node as NodeOf<Kind>];
  return "args" in node ? node.args.flatMap((arg) => find(arg, kind)) : [];
}

export function columnsIn(expression: Expression): InputColumn[] {
  return find(expression, "column");
}

export function inputsIn(expression: Expression): number[] {
  return [...new Set(columnsIn(expression).map((column) => column.input))];
}

/** The inputs whose values an expression gives, without those that only decide which or when. */
export function valueInputsIn(node: Expression): number[] {
  if (!("args" in node)) return inputsIn(node);
  const { args } = node;
  const deciding = (index: number) =>
    node.kind === "case"
      ? index % 2 === 0 && index < args.length - 1
      : node.kind === "aggregate" &&
        index >= args.length - node.order.length - Number(node.filtered);
  return [...new Set(args.filter((_, index) => !deciding(index)).flatMap(valueInputsIn))];
}

/** The conditions that must all hold for this one to. */
export function conjunctsOf(node: Expression): Expression[] {
  return node.kind === "logic" && node.operator === "AND" ? node.args.flatMap(conjunctsOf) : [node];
}

/** The outermost aggregates. */
export function aggregatesIn(expression: Expression): NodeOf<"aggregate">[] {
  return find(expression, "aggregate");
}

/** Equal for two expressions that say the same, however they were spaced, cased or qualified. */
export function identityOf(expression: Expression): string {
  return JSON.stringify(expression);
}
