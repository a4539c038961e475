import { figure, listed, plural } from "../../../app/words";
import type { FileColumn } from "../../formats/format";
import { orderKey, parseDecimal } from "../../values/decimal";
import type { Constant, Filter, Request } from "../filter";
import { type Partition, isDay, valuesOf } from "./partitions";
import type { SourceFile } from "./read-files";
import type { Store } from "./store";

const DIGITS = /^-?\d{1,18}$/;

/** Leaves out the files whose `name=value` folders fail a filter. */
export class Pruning {
  constructor(
    private readonly files: readonly SourceFile[],
    private readonly folders: readonly FileColumn[],
  ) {}

  passing(filters: readonly Filter[]): SourceFile[] {
    const tests = filters
      .map((filter) => this.testOf(filter))
      .filter((test) => typeof test !== "string");
    return this.files.filter(({ partition }) => tests.every((test) => test(partition)));
  }

  request(filters: readonly Filter[], store: Store): Request {
    const read = this.passing(filters).map(({ path }) => store.locate(path));
    const all = plural(this.files.length, "file");
    const count = read.length === this.files.length ? all : `${figure(read.length)} of ${all}`;
    const refusals = filters.flatMap((filter) => {
      const test = this.testOf(filter);
      return typeof test === "string" ? [[filter, test] as const] : [];
    });
    return {
      text: read.length > 0 ? `Read ${count}: ${listed(read, 5)}` : `Read ${count}`,
      refusals: new Map(refusals),
    };
  }

  private testOf(filter: Filter) {
    const column = this.folders.find(({ name }) => name === filter.column);
    if (!column) return "only a name=value folder can be left out";
    const partitions = this.files.map(({ partition }) => partition);
    return folderTest(filter, column, partitions);
  }
}

/** Tells whether a folder's rows pass a filter, or else why only the workspace can tell. */
function folderTest(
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
