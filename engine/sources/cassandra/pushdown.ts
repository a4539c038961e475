import { cqlName } from "../../../app/cql/text";
import { listed } from "../../../app/words";
import { type Constant, type Filter, conditionText, isCalendarText } from "../filter";

interface KeyColumn {
  readonly name: string;
  readonly type: string;
  readonly role: string;
}

/** More keys than this in one statement weigh on its coordinator, so the ring is scanned instead. */
const MOST_KEYS = 200;
const LONGEST_TEXT = 1000;
const BITS: Readonly<Record<string, number>> = { tinyint: 8, smallint: 16, int: 32, bigint: 64 };

/**
 * The conditions that Cassandra serves without filtering: the whole partition key by `=` or `IN`,
 * then clustering columns in their order, of which the last may take a range.
 */
export function cassandraConditions(columns: readonly KeyColumn[], filters: readonly Filter[]) {
  const partition = columns.filter(({ role }) => role === "partition");
  const key = [...partition, ...columns.filter(({ role }) => role === "clustering")];
  const literalsOf = (filter: Filter) => {
    const type = key.find(({ name }) => name === filter.column)?.type ?? "";
    const literals = filter.values.map((value) => literalOf(value, type));
    return literals.every((one) => one !== undefined) ? [...new Set(literals)] : undefined;
  };
  const find = ({ name }: KeyColumn, ...operators: Filter["operator"][]) =>
    filters.find(
      (one) => one.column === name && operators.includes(one.operator) && literalsOf(one),
    );

  let taken: Filter[] = [];
  let keys = 1;
  for (const column of key) {
    const equal = find(column, "=", "in");
    keys *= equal ? (literalsOf(equal)?.length ?? 1) : 1;
    if (equal && keys <= MOST_KEYS) {
      taken.push(equal);
      continue;
    }
    const bounds = [find(column, ">", ">="), find(column, "<", "<=")];
    taken = partition.includes(column) ? [] : [...taken, ...bounds.flatMap((one) => one ?? [])];
    break;
  }

  function refusalOf(filter: Filter): string {
    const column = key.find(({ name }) => name === filter.column);
    if (!column) return "Cassandra finds rows only by their key, and this column is not in it";
    if (/null|<>/.test(filter.operator)) return `CQL has no ${filter.operator.toUpperCase()}`;
    if (partition.includes(column) && /[<>]/.test(filter.operator)) {
      return "partitions lie in the order of their tokens, so a range on the partition key cannot be served";
    }
    if (!literalsOf(filter))
      return `Cassandra might compare this value with ${column.type} differently`;
    if (keys > MOST_KEYS) return `it names more than ${MOST_KEYS} keys`;
    if (taken.some((one) => one.column === column.name))
      return "the column has a condition already";
    const needed = partition.includes(column) ? partition : key.slice(0, key.indexOf(column));
    return `Cassandra first needs = or IN on ${listed(needed.map(({ name }) => name))}`;
  }

  const left = filters.filter((filter) => !taken.includes(filter));
  return {
    conditions: taken.map((one) => conditionText(one, cqlName(one.column), literalsOf(one) ?? [])),
    refusals: new Map(left.map((filter) => [filter, refusalOf(filter)])),
  };
}

/** A decimal has none: `1.0` and `1.00` are one value and two keys. */
function literalOf({ kind, text }: Constant, type: string): string | undefined {
  const bits = BITS[type];
  if (bits) {
    const fits = kind === "number" && /^-?\d+$/.test(text);
    return fits && BigInt.asIntN(bits, BigInt(text)) === BigInt(text) ? text : undefined;
  }
  if (type === "boolean") return kind === "boolean" ? text : undefined;
  if (type === "date") return isCalendarText(text) && !text.includes(" ") ? `'${text}'` : undefined;
  const plain = kind === "text" && text !== "" && text.length <= LONGEST_TEXT;
  return plain && type === "text" ? `'${text.replaceAll("'", "''")}'` : undefined;
}
