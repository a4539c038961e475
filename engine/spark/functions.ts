import { usualName } from "../expressions/calls";
import type { Expression, NodeOf } from "../expressions/syntax";
import { Untranslatable } from "./refusals";

/** The functions that the job has, each brought to the one form that its runtime takes. */

type Args = readonly Expression[];
type Call = { readonly name: string; readonly args: Args };

const MANY = 1000;

/** The least and the most arguments of each. */
const FUNCTIONS: Readonly<Record<string, readonly [number, number]>> = {
  "+": [1, 2],
  "-": [1, 2],
  "*": [2, 2],
  "/": [2, 2],
  "//": [2, 2],
  "%": [2, 2],
  abs: [1, 1],
  round: [1, 2],
  trunc: [1, 2],
  floor: [1, 1],
  ceil: [1, 1],
  coalesce: [1, MANY],
  nullif: [2, 2],
  greatest: [1, MANY],
  least: [1, MANY],
  "||": [2, 2],
  concat: [1, MANY],
  concat_ws: [2, MANY],
  length: [1, 1],
  lower: [1, 1],
  upper: [1, 1],
  trim: [1, 2],
  ltrim: [1, 2],
  rtrim: [1, 2],
  substring: [2, 3],
  left: [2, 2],
  right: [2, 2],
  lpad: [3, 3],
  rpad: [3, 3],
  replace: [3, 3],
  split_part: [3, 3],
  starts_with: [2, 2],
  ends_with: [2, 2],
  contains: [2, 2],
  strpos: [2, 2],
  like: [2, 2],
  not_like: [2, 2],
  md5: [1, 1],
  sha256: [1, 1],
  md5_number_lower: [1, 1],
  encode: [1, 1],
  decode: [1, 1],
  name_uuid: [1, 1],
  json_extract_string: [2, 2],
  interval: [2, 2],
  date_part: [2, 2],
  date_trunc: [2, 2],
  date_diff: [3, 3],
  time_bucket: [2, 2],
  timezone: [2, 2],
  epoch_ms: [1, 1],
  make_date: [3, 3],
  strftime: [2, 2],
  strptime: [2, 2],
  try_strptime: [2, 2],
};

const AGGREGATES = [
  "count",
  "count_star",
  "sum",
  "avg",
  "min",
  "max",
  "bool_and",
  "bool_or",
  "string_agg",
];

const OTHER_NAMES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    "~~": "like",
    "!~~": "not_like",
    "->>": "json_extract_string",
    substr: "substring",
    instr: "strpos",
    position: "strpos",
    lcase: "lower",
    ucase: "upper",
    prefix: "starts_with",
    suffix: "ends_with",
    char_length: "length",
    character_length: "length",
    datepart: "date_part",
    datediff: "date_diff",
    mean: "avg",
    listagg: "string_agg",
    group_concat: "string_agg",
  }),
);

const FIXED_UNITS = ["millisecond", "second", "minute", "hour", "day", "week"];
const UNITS = [...FIXED_UNITS, "month", "quarter", "year"];
const PARTS = UNITS.slice(1);
const CASTS =
  /^(TINYINT|SMALLINT|INTEGER|BIGINT|HUGEINT|DECIMAL\(\d+,\d+\)|FLOAT|DOUBLE|BOOLEAN|VARCHAR|DATE|TIME|TIMESTAMP( WITH TIME ZONE)?|UUID)$/;

const text = (value: string): Expression => ({ kind: "text", value });
const whole = (digits: string): Expression => ({ kind: "number", digits, type: "INTEGER" });

export function requireType(type: string): void {
  if (!CASTS.test(type)) throw new Untranslatable(`the type ${type}`);
}

function constantText(node: Expression | undefined, what: string): string {
  if (node?.kind === "text") return node.value;
  throw new Untranslatable(`${what} that is not a constant`);
}

function unitOf(written: string, known: readonly string[], where: string): Expression {
  const unit = written.toLowerCase().replace(/s$/, "");
  if (known.includes(unit)) return text(unit);
  throw new Untranslatable(`the unit '${written}' in ${where}`);
}

export function requirePattern(pattern: string): void {
  const directives: string[] = pattern.match(/%-?.?/gs) ?? [];
  const other = directives.find(
    (one, index) => !/^%[YymbdHMSf]$/.test(one) || directives.indexOf(one) < index,
  );
  if (other !== undefined || directives.length === 0)
    throw new Untranslatable(`${other ?? "no directive"} in the pattern '${pattern}'`);
}

/** `INTERVAL '15 minutes'` and `INTERVAL 15 MINUTE`, which the parser writes as `to_minutes(15)`. */
export function intervalOf(node: Expression): Call | undefined {
  if (node.kind === "cast" && node.type === "INTERVAL") {
    const written = constantText(node.args[0], "an interval");
    const [, count, unit] = /^\s*(-?\d{1,9}) *([a-z]+)\s*$/i.exec(written) ?? [];
    if (!count || !unit)
      throw new Untranslatable(`the interval '${written}', which is not one count of one unit`);
    return { name: "interval", args: [unitOf(unit, UNITS, "an interval"), whole(count)] };
  }
  const unit = node.kind === "call" && /^to_(\w+)s$/.exec(node.name)?.[1];
  if (!unit || !UNITS.includes(unit)) return undefined;
  const args = node.args.map((count) => {
    const [inner] = count.kind === "cast" ? count.args : [];
    const plain = inner?.kind === "number" && inner.type === "INTEGER";
    return plain ? inner : count;
  });
  return { name: "interval", args: [text(unit), ...args] };
}

/** Each step as a key and an index, of which either may be null. */
function jsonSteps(path: Expression | undefined): Expression[] {
  const none: Expression = { kind: "null" };
  const written = constantText(path, "a JSON path");
  const isIndex = (step: string) => /^(0|[1-9]\d{0,8})$/.test(step);
  if (written.startsWith("/")) {
    const steps = written
      .slice(1)
      .split("/")
      .map((step) => step.replaceAll("~1", "/").replaceAll("~0", "~"));
    return steps.flatMap((step) => [text(step), isIndex(step) ? whole(step) : none]);
  }
  if (/^[^$"]+$/.test(written)) return [text(written), none];
  const step = /\.(\w+)|\."([^"\\]+)"|\[(\d{1,9})\]/g;
  if (written.replace(step, "") !== "$") throw new Untranslatable(`the JSON path '${written}'`);
  return [...written.matchAll(step)].flatMap(([, bare, inQuotes, index]) =>
    index ? [none, whole(index)] : [text(bare ?? inQuotes ?? ""), none],
  );
}

export function usualCall(node: NodeOf<"call">): Call {
  const written = usualName(node.name);
  const { name, args } =
    intervalOf(node) ??
    (PARTS.includes(written)
      ? { name: "date_part", args: [text(written), ...node.args] }
      : { name: OTHER_NAMES.get(written) ?? written, args: node.args });
  const shown = /^\w/.test(node.name) ? `${node.name}()` : `the operator ${node.name}`;
  const counts = Object.hasOwn(FUNCTIONS, name) && FUNCTIONS[name];
  if (!counts) throw new Untranslatable(shown);
  if (args.length < counts[0] || args.length > counts[1])
    throw new Untranslatable(`${shown} with ${node.args.length} arguments`);
  return { name, args: usualArguments(name, args, shown) };
}

function usualArguments(name: string, args: Args, shown: string): Args {
  const [first, second] = args;
  switch (name) {
    case "round":
    case "trunc":
      if (!second || (second.kind === "number" && /^-?1?\d$/.test(second.digits))) return args;
      throw new Untranslatable(`${shown} to places that are not a constant from -19 to 19`);
    case "date_part":
    case "date_trunc":
    case "date_diff": {
      const known =
        name === "date_part"
          ? PARTS
          : UNITS.filter((one) => name === "date_trunc" || one !== "week");
      return [unitOf(constantText(first, `a unit of ${shown}`), known, shown), ...args.slice(1)];
    }
    case "time_bucket": {
      const [unit, count] = (first && intervalOf(first)?.args) ?? [];
      if (count?.kind !== "number" || !/^[1-9]\d*$/.test(count.digits))
        throw new Untranslatable(`${shown} of a width that is not a positive constant`);
      unitOf(constantText(unit, "a unit"), FIXED_UNITS, shown);
      return args;
    }
    case "timezone":
      requireZone(constantText(first, "a time zone"));
      return args;
    case "strftime":
    case "strptime":
    case "try_strptime":
      requirePattern(constantText(second, `a pattern of ${shown}`));
      return args;
    case "json_extract_string":
      return [...args.slice(0, 1), ...jsonSteps(second)];
    default:
      return args;
  }
}

/** Java reads abbreviations otherwise than ICU does, and minds the case of a name. */
export function requireZone(zone: string): void {
  if (zone === "UTC" || /^[A-Z][A-Za-z]+(\/[A-Z][\w+-]*)+$/.test(zone)) return;
  throw new Untranslatable(`the time zone '${zone}', which is not written as Europe/London is`);
}

export function usualAggregate(node: NodeOf<"aggregate">): Call {
  const name = OTHER_NAMES.get(node.name) ?? node.name;
  const given = node.args.length - Number(node.filtered);
  if (!AGGREGATES.includes(name)) throw new Untranslatable(`the aggregate ${node.name}()`);
  if (node.order.length > 0) throw new Untranslatable(`ORDER BY in ${node.name}()`);
  if (given > (name === "string_agg" ? 2 : 1))
    throw new Untranslatable(`${node.name}() with ${given} arguments`);
  if (given === 2) constantText(node.args[1], "a separator");
  return { name: given === 0 ? "count_star" : name, args: node.args };
}
