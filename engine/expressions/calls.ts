import { Failure } from "../../app/failure";
import { firstOf, onlyIf } from "../workspace/sql";
import {
  asDouble,
  isNumber,
  narrowed,
  narrowedToHalves,
  quotient,
  unlessZero,
  wholeQuotient,
  withFloatNoise,
  withRoom,
} from "./arithmetic";
import type { Binder } from "./binder";
import {
  INSTANT,
  type Operand,
  asText,
  derived,
  firstLoss,
  isExact,
  isInteger,
  isMoment,
  isText,
  retyped,
  sortable,
  withSpelling,
} from "./operand";
import { cast } from "./casts";
import { asFractions } from "./fractions";
import { JSON_READERS, readJson } from "./json";
import { comparable, interchangeable, refuseOrderOfText } from "./unify";

const ALIASES: Readonly<Record<string, string>> = {
  add: "+",
  subtract: "-",
  multiply: "*",
  divide: "//",
  mod: "%",
  ceiling: "ceil",
  datetrunc: "date_trunc",
};

/** By calling one of these, the user consents to losing digits. */
export const ROUNDING = ["round", "trunc", "floor", "ceil", "date_trunc", "time_bucket"];

export function usualName(name: string): string {
  return ALIASES[name] ?? name;
}

/** Compiles a scalar function, in a checked form where DuckDB's own could change a value. */
export async function compileCall(
  name: string,
  args: readonly Operand[],
  binder: Binder,
  forFloat: boolean,
): Promise<Operand> {
  const apply = async (operands: readonly Operand[]) =>
    withFloatNoise(await plainCall(name, operands, binder), operands, forFloat);
  const [first, second] = args;
  if (!first) return apply(args);
  const numbers = second && args.length === 2 && args.every(isNumber);

  if (JSON_READERS.test(name)) return readJson(name, first, args.slice(1), binder);
  if (ROUNDING.includes(name)) {
    // DuckDB has no floor for integers, and would take them through a double.
    if (isInteger(first.type) && !second) return { ...first, loss: undefined };
    const value = first.wide ? forRounding(name, first, second) : first;
    return { ...(await apply([value, ...args.slice(1)])), loss: undefined };
  }
  if (numbers && (name === "+" || name === "-" || name === "*" || name === "/")) {
    const exact = await asFractions(name, first, second, (operator, ...sides) =>
      plainCall(operator, withRoom(sides), binder),
    );
    if (exact) return exact;
  }
  switch (name) {
    case "/":
      return numbers
        ? withFloatNoise(quotient(first, second, forFloat), args, forFloat)
        : apply(args);
    case "//":
    case "%": {
      if (!numbers) return apply(args);
      if (name === "//" && args.every(isExact)) return wholeQuotient(first, second);
      // DuckDB takes the remainder of wide decimals with different scales through a double.
      const result = await apply(withRoom(args.every(isExact) ? comparable(args) : args));
      return { ...result, sql: unlessZero(result.sql, result.type, second, first) };
    }
    case "+":
    case "-":
    case "*":
      if (args.length === 2 && args.every(({ type }) => isMoment(type))) {
        return apply(comparable(args));
      }
      return apply(withRoom(forFloat ? args.map((a) => (a.wide ? asDouble(a) : a)) : args));
    case "||":
    case "concat":
    case "concat_ws":
      return apply(args.map((arg) => (/BLOB|\]$/.test(arg.type) ? arg : asText(arg))));
    case "coalesce":
      return withSpelling(await coalesce(interchangeable(args), binder), args, (sql) =>
        spelledChoice(args, sql),
      );
    case "nullif":
      return second && args.length === 2 ? nullIf(first, second) : apply(args);
    case "greatest":
    case "least":
      refuseOrderOfText(args);
      return apply(comparable(args));
    case "list_value":
      return apply(interchangeable(args));
    case "date_diff":
    case "datediff":
    case "date_sub":
    case "datesub":
      return apply([first, ...comparable(args.slice(1))]);
    case "timezone": {
      const result = await apply(args);
      return first.constant && second ? { ...result, zones: [first.constant] } : result;
    }
    case "epoch":
    case "epoch_ms":
    case "epoch_us":
    case "epoch_ns":
    case "make_timestamp":
    case "make_timestamp_ms":
    case "make_timestamp_ns":
      if (second) return apply(args);
      // A count since the epoch is an instant, whatever the zone of its source.
      if (isMoment(first.type)) return apply([cast(first, INSTANT)]);
      return { ...(await apply(args)), zones: ["UTC"] };
    case "name_uuid":
      if (second)
        throw new Failure("expression", "name_uuid() takes one value; join several with ||.");
      return retyped(
        derived(`wr_name_uuid(encode(${asText(first).sql}))`, "VARCHAR", args),
        "UUID",
      );
    default:
      return apply(args);
  }
}

function forRounding(name: string, wide: Operand, places: Operand | undefined): Operand {
  if (name === "floor" || name === "ceil") return narrowedToHalves(wide);
  return narrowed(wide, Number(places?.constant ?? 0));
}

export function refuseWide(name: string, args: readonly Operand[]): void {
  if (!args.some((arg) => arg.wide)) return;
  throw new Failure("expression", `${name} cannot compute on a column that needs over 38 digits.`, {
    hint: "Such a column can be copied, compared and joined. Apply round(..., n) to it first.",
  });
}

function plainCall(name: string, args: readonly Operand[], binder: Binder): Promise<Operand> {
  refuseWide(name, args);
  return binder.bind((sql) => `"${name}"(${sql.join(", ")})`, args);
}

async function coalesce(args: readonly Operand[], binder: Binder): Promise<Operand> {
  const result = await binder.bind((sql) => `coalesce(${sql.join(", ")})`, args);
  const losses = args.map(({ loss }, index) => {
    const earlier = args.slice(0, index).map(({ sql }) => sql);
    return loss && index > 0 ? onlyIf(`coalesce(${earlier.join(", ")}) IS NULL`, loss) : loss;
  });
  return { ...result, loss: firstLoss(...losses), wide: args.some((arg) => arg.wide) };
}

/** By the values, not their texts: a blank is null as a number. */
function spelledChoice(args: readonly Operand[], texts: readonly string[]): string {
  return firstOf(
    args.map(({ sql }, index) => ({ when: `${sql} IS NOT NULL`, then: texts[index] ?? "NULL" })),
  );
}

function nullIf(value: Operand, unwanted: Operand): Operand {
  const [left = "", right = ""] = comparable([value, unwanted]).map(sortable);
  const kept = (sql: string) => onlyIf(`(${left} = ${right}) IS NOT TRUE`, sql);
  const spelling = value.spelling && !isText(value) ? kept(value.spelling) : undefined;
  return { ...value, sql: kept(value.sql), spelling, constant: undefined };
}
