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
  readonly order_bys: { readonly orders: readonly DuckOrder[] };
}

export interface DuckOrder {
  readonly type: string;
  readonly null_order: string;
  readonly expression: DuckNode;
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
  | {
      class: "STAR";
      relation_name: string;
      columns: boolean;
      exclude_list: unknown[];
      qualified_exclude_list: unknown[];
      replace_list: unknown[];
      rename_list: unknown[];
    }
  | { class: "SUBQUERY" | "WINDOW" | "COLLATE" | "PARAMETER" }
);

export type DuckTable = { readonly alias: string; readonly sample: unknown } & (
  | {
      type: "BASE_TABLE";
      catalog_name: string;
      schema_name: string;
      table_name: string;
      column_name_alias: string[];
      at_clause: unknown;
    }
  | {
      type: "JOIN";
      left: DuckTable;
      right: DuckTable;
      join_type: string;
      ref_type: string;
      condition: DuckNode | null;
      using_columns: string[];
    }
  | { type: "SUBQUERY"; subquery: { node: DuckSelect } }
  | { type: "EMPTY" | "TABLE_FUNCTION" | "PIVOT" | "SHOW_REF" }
);

export type DuckModifier =
  | { readonly type: "DISTINCT_MODIFIER"; readonly distinct_on_targets: readonly unknown[] }
  | { readonly type: "ORDER_MODIFIER"; readonly orders: readonly DuckOrder[] }
  | {
      readonly type: "LIMIT_MODIFIER" | "LIMIT_PERCENT_MODIFIER";
      readonly limit: DuckNode | null;
      readonly offset: DuckNode | null;
    };

export interface DuckSelect {
  readonly type: string;
  readonly select_list: readonly DuckNode[];
  readonly from_table: DuckTable;
  readonly modifiers: readonly DuckModifier[];
  readonly cte_map: { readonly map: readonly unknown[] };
  readonly group_expressions: readonly DuckNode[];
  readonly group_sets: readonly (readonly unknown[])[];
  readonly aggregate_handling: string;
  readonly where_clause: DuckNode | null;
  readonly having: DuckNode | null;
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
