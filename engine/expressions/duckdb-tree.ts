/** The parts that Widerow reads of the syntax tree that `json_serialize_sql` returns. */

export interface DuckType {
  readonly id: string;
  readonly type_info: {
    readonly width?: string;
    readonly scale?: string;
    readonly name?: string;
    readonly child_type?: DuckType;
  } | null;
}

export interface DuckValue {
  readonly type: DuckType;
  readonly is_null: boolean;
  readonly value?: string | boolean | { readonly upper: string; readonly lower: string };
}

export interface DuckFunction {
  readonly class: "FUNCTION";
  readonly function_name: string;
  readonly schema: string;
  readonly children: readonly DuckNode[];
  readonly distinct: boolean;
  readonly filter: DuckNode | null;
  readonly order_bys: {
    readonly orders: readonly { type: string; null_order: string; expression: DuckNode }[];
  };
}

export type DuckNode = { readonly type: string; readonly alias: string } & (
  | DuckFunction
  | { class: "CONSTANT"; value: DuckValue }
  | { class: "COLUMN_REF"; column_names: string[] }
  | { class: "COMPARISON"; left: DuckNode; right: DuckNode }
  | { class: "CONJUNCTION" | "OPERATOR"; children: DuckNode[] }
  | { class: "BETWEEN"; input: DuckNode; lower: DuckNode; upper: DuckNode }
  | { class: "CAST"; child: DuckNode; cast_type: DuckType; try_cast: boolean }
  | { class: "LAMBDA"; lhs: DuckNode; expr: DuckNode }
  | {
      class: "CASE";
      case_checks: { when_expr: DuckNode; then_expr: DuckNode }[];
      else_expr: DuckNode;
    }
  | { class: "SUBQUERY" | "WINDOW" | "STAR" | "COLLATE" | "PARAMETER" }
);

export interface DuckSelect {
  readonly type: string;
  readonly select_list: readonly DuckNode[];
  readonly from_table: { readonly type: string };
  readonly modifiers: readonly unknown[];
  readonly group_sets: readonly unknown[];
  readonly aggregate_handling: string;
  readonly where_clause: unknown;
  readonly having: unknown;
  readonly qualify: unknown;
  readonly sample: unknown;
}

export type DuckParse =
  | { readonly error: true; readonly error_message: string }
  | { readonly error: false; readonly statements: readonly { node: DuckSelect }[] };

/** Every number becomes text first, since a literal may have more digits than a double holds. */
export function readTree(json: string): DuckParse {
  const quoted = json.replace(/"(?:[^"\\]|\\.)*"|-?(?:\d[\d.eE+-]*|Infinity)/g, (token) =>
    token.startsWith('"') ? token : `"${token}"`,
  );
  return JSON.parse(quoted) as DuckParse;
}
