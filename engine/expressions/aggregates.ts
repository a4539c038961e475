import { QUOTIENT_SCALE, quotient, withFloatNoise } from "./arithmetic";
import type { Binder } from "./binder";
import { refuseWide } from "./calls";
import { condition } from "./compile";
import {
  type Operand,
  asText,
  digitsOf,
  isConstant,
  refuseDoubt,
  retyped,
  sortable,
  widestDecimal,
} from "./operand";
import type { NodeOf } from "./syntax";

/** Aggregates whose result cannot depend on the order in which rows arrive. */
const UNORDERED = /^(count|count_star|count_?if|min|max|bool_(and|or)|bit_(and|or|xor))$/;
const TEXTUAL = /^(string_agg|listagg|group_concat)$/;
const INTERPOLATING = /^(median|quantile_cont|mad)$/;
/** Aggregates that return one of their inputs, and so can carry a number of any width. */
const PICKING = /^(min|max|first|last|any_value|arbitrary|mode)$/;

/** Whether repeating a row can change the aggregate's result. */
export function countsRepeats({ name, distinct }: NodeOf<"aggregate">): boolean {
  const indifferent =
    /^(min|max|first|last|any_value|arbitrary|bool_\w+|bit_(and|or)|arg_?m\w+|m\w\w_by)$/;
  return !distinct && !indifferent.test(name);
}

/**
 * Compiles an aggregate over operands that can no longer fail. `emit` puts aggregating SQL into the
 * grouping step and returns the column that holds its result. Anything further, such as the
 * division of an average, is computed on those columns, where a failure can be caught.
 */
export async function compileAggregate(
  node: NodeOf<"aggregate">,
  operands: readonly Operand[],
  context: { binder: Binder; forFloat: boolean; emit(sql: string): string },
): Promise<Operand> {
  const { binder, forFloat, emit } = context;
  const test = node.filtered ? operands.at(-1) : undefined;
  const rest = test ? operands.slice(0, -1) : operands;
  const args = rest.slice(0, rest.length - node.order.length);
  const filter = test ? ` FILTER (WHERE ${condition(test)})` : "";
  const asked = rest.slice(args.length).map((by, index) => {
    const { descending, nullsFirst } = node.order[index] ?? {};
    return `${sortable(by)} ${descending ? "DESC" : "ASC"} NULLS ${nullsFirst ? "FIRST" : "LAST"}`;
  });

  async function aggregate(name: string, inputs: readonly Operand[]): Promise<Operand> {
    const exactSum = name === "sum" && inputs.every(({ type }) => digitsOf(type));
    const call = (sql: readonly string[], order: readonly string[]) =>
      `"${name}"(${node.distinct ? "DISTINCT " : ""}${sql.join(", ")}` +
      `${order.length > 0 ? ` ORDER BY ${order.join(", ")}` : ""})`;
    const { type, zones, operands: taken } = await binder.bind((sql) => call(sql, []), inputs);
    // Sorting by the arguments makes a float's sum, or a "first", the same in every run.
    const ties = taken.filter((input) => !isConstant(input)).map((input) => input.sql);
    const order = UNORDERED.test(name) || exactSum ? [] : [...asked, ...ties];
    const loss = name.startsWith("count") ? undefined : inputs.find((input) => input.loss)?.loss;
    const sql = taken.map((input) => input.sql);
    return {
      sql: emit(call(sql, order) + filter),
      type,
      zones,
      loss: loss && emit(`min(${loss})${filter}`),
    };
  }

  const [value, ...others] = args;
  const { name } = node;
  if (!value) return aggregate(name, args);
  if (name === "min" || name === "max") refuseDoubt(value);
  if (value.wide && (name === "min" || name === "max")) {
    const order = { ...value, sql: sortable(value) };
    return { ...(await aggregate(`arg_${name}`, [value, order])), wide: true };
  }
  if (PICKING.test(name)) return { ...(await aggregate(name, args)), wide: value.wide };
  if (name === "count") return aggregate(name, args);
  if (TEXTUAL.test(name)) return aggregate(name, args.map(asText));
  refuseWide(name, args);

  const digits = digitsOf(value.type);
  if (digits && (name === "avg" || name === "mean")) {
    return quotient(await aggregate("sum", args), await aggregate("count", args), forFloat);
  }
  if (digits && INTERPOLATING.test(name)) {
    // DuckDB cuts a value between two rows to the scale of its input.
    const scale = Math.max(digits.scale + 1, Math.min(digits.scale + 6, QUOTIENT_SCALE));
    return aggregate(name, [retyped(value, widestDecimal(scale)), ...others]);
  }
  return withFloatNoise(await aggregate(name, args), args, forFloat);
}
