import { unescape } from "node:querystring";
import type { FileColumn } from "../../formats/format";
import { orderKey, parseDecimal } from "../../values/decimal";
import { type Constant, type Filter, isCalendarText } from "../filter";

/** Hive's `name=value` folders, which are columns of the files below them. */

const HIVE_NULL = "__HIVE_DEFAULT_PARTITION__";
const INTEGER = /^(?:0|-?[1-9]\d{0,17})$/;
const DIGITS = /^-?\d{1,18}$/;

export type Partition = ReadonlyMap<string, string | null>;

const isDay = (text: string) => text.length === 10 && isCalendarText(text);

export function isPartition(folder: string): boolean {
  return /^[^=]+=/.test(folder);
}

export function partitionOf(path: string): Partition {
  const folders = path.split("/").slice(0, -1).filter(isPartition);
  return new Map(
    folders.map((folder) => {
      const at = folder.indexOf("=");
      const value = folder.slice(at + 1);
      return [unescape(folder.slice(0, at)), value === HIVE_NULL ? null : unescape(value)];
    }),
  );
}

function valuesOf(name: string, partitions: readonly Partition[]): string[] {
  return [...new Set(partitions.flatMap((partition) => partition.get(name) ?? []))];
}

/** Typed by the values of all folders, so that pruning cannot change a type. */
export function folderColumns(partitions: readonly Partition[]): FileColumn[] {
  const names = new Set(partitions.flatMap((partition) => [...partition.keys()]));
  return [...names].map((name) => {
    const values = valuesOf(name, partitions);
    const all = (test: (value: string) => boolean) => values.length > 0 && values.every(test);
    if (all((value) => INTEGER.test(value))) {
      return { name, type: "integer", kind: "integer", cqlType: "bigint", guessed: true };
    }
    if (all(isDay)) return { name, type: "date", kind: "date", cqlType: "date", guessed: true };
    return { name, type: "text", kind: "text", cqlType: "text" };
  });
}

/** Tells whether a folder's rows pass a filter, or else why only the workspace can tell. */
export function folderTest(
  filter: Filter,
  column: FileColumn,
  partitions: readonly Partition[],
): ((partition: Partition) => boolean) | string {
  const { operator, values: constants } = filter;
  const keyOf = orderOf(column, valuesOf(column.name, partitions), constants);
  if (!keyOf) return `${column.name} and the value are not both whole numbers, days or text`;
  const keys = constants.map(({ text }) => keyOf(text));
  return (partition) => {
    const value = partition.get(column.name) ?? null;
    if (value === null) return operator === "is null";
    const signs = keys.map((key) => Buffer.compare(keyOf(value), key));
    const [sign = 0] = signs;
    const outcomes: Record<Filter["operator"], boolean> = {
      "=": sign === 0,
      "<>": sign !== 0,
      "<": sign < 0,
      "<=": sign <= 0,
      ">": sign > 0,
      ">=": sign >= 0,
      in: signs.includes(0),
      "is null": false,
      "is not null": true,
    };
    return outcomes[operator];
  };
}

/** Gives bytes that sort as the workspace compares these values, where no value can be rejected. */
function orderOf(
  { kind, habits }: FileColumn,
  values: readonly string[],
  constants: readonly Constant[],
): ((text: string) => Buffer) | undefined {
  const are = (kinds: RegExp, test: (text: string) => unknown = () => true) =>
    constants.every((constant) => kinds.test(constant.kind) && test(constant.text));
  const asNumber = (text: string) => {
    const number = parseDecimal(text);
    return Buffer.from(number ? orderKey(number) : "");
  };
  if (habits?.pattern || habits?.decimal) return undefined;
  if (kind === "text" && are(/text/)) return (text) => Buffer.from(text);
  if (kind === "date" && values.every(isDay) && are(/text|date/, isDay))
    return (text) => Buffer.from(text);
  if (!values.every((value) => DIGITS.test(value))) return undefined;
  // `month=01` is text, which the workspace compares with a number as a number.
  const numbers = kind === "text" ? /number/ : kind === "integer" ? /number|text/ : undefined;
  return numbers && are(numbers, (text) => DIGITS.test(text)) ? asNumber : undefined;
}
