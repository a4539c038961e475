import { layoutOf } from "../cql/layout";
import { insertRow } from "../cql/text";
import { type Input, allInputsOf, inputsOf, keyNamesOf } from "../model/place";
import { referencesIn } from "../model/references";
import { sameName } from "../names";
import { isNested } from "../project/nests";
import type { Column, Project, Table } from "../project/schema";
import { namesOf } from "./question";
import { is, tokensOf } from "./tokens";

/** What the application must write to keep the tables true when a row of a source changes. */

export interface Write {
  readonly table: string;
  readonly duty: string;
  readonly cql: string;
}

/** DuckDB's aggregates. The engine asks DuckDB itself, which is out of reach here. */
const AGGREGATE = new RegExp(
  `^(${String.raw`count(_?if|_star)? f?sum kahan_sum sumkahan f?avg mean product min max m(in|ax)_by
    arg_?m(in|ax)\w* first last any_value arbitrary mode median mad quantile\w* string_agg listagg
    group_concat list array_agg histogram bool_(and|or) bit_(and|or|xor) stddev\w* variance sem
    (co)?var_(pop|samp) corr regr_\w+ skewness kurtosis\w* entropy`.replace(/\s+/g, "|")})$`,
  "i",
);

function isTotal(column: Column): boolean {
  const tokens = isNested(column) ? [] : tokensOf(column.value);
  return tokens.some(({ text }, index) => AGGREGATE.test(text) && is(tokens[index + 1], "("));
}

export function writesFor(
  { tables, target }: Pick<Project, "tables" | "target">,
  source: string,
): Write[] {
  return Object.entries(tables)
    .filter(([, table]) => allInputsOf(table).some((input) => input.source === source))
    .map(([name, table]) => ({
      table: name,
      duty: dutiesFor(table, source).join(" "),
      cql: `${insertRow(target.keyspace, name, layoutOf(table), table.ttl && "TTL ?")};`,
    }));
}

function dutiesFor(table: Table, source: string): string[] {
  const own = inputsOf(table).flatMap((input, index) =>
    input.source === source ? dutiesAs(input, index === 0, table) : [],
  );
  const nests = table.columns.filter(
    (column) =>
      isNested(column) && allInputsOf(column.nest).some((input) => input.source === source),
  );
  return nests.length > 0
    ? [...own, `Write ${namesOf(nests)} again in the row of its parent.`]
    : own;
}

/** The duties for one of the parts that a source has in a table. */
function dutiesAs({ alias, source }: Input, isFrom: boolean, table: Table): string[] {
  const isKey = ({ name }: Column) => keyNamesOf(table).includes(name);
  const totals = table.columns.filter(isTotal);
  if (totals.length > 0) {
    // A group outlives a row that leaves it, so only a total in the key moves its row.
    const again = "Compute its old and its new group again, and write their rows.";
    return [again, ...moving(totals.filter(isKey))];
  }
  const columns = table.columns.filter(
    (column) =>
      !isNested(column) &&
      referencesIn(column.value).some((one) => sameName(one.alias ?? table.from, alias)),
  );
  const key = columns.filter(isKey);
  const role = alias === source ? "" : ` as ${alias}`;
  if (key.length > 0) {
    const write = isFrom ? "Write its row." : `Write each row that it is part of${role}.`;
    return [write, ...moving(key)];
  }
  if (columns.length === 0) return [`Add or delete the rows that join it${role}.`];
  const where = columns.every((column) => column.static)
    ? "once in each partition"
    : "in every row";
  return [`Write ${namesOf(columns)} ${where} that has it${role}.`];
}

function moving(key: readonly Column[]): string[] {
  const either = namesOf(key).replace(/ and (?!.* and )/, " or ");
  return key.length > 0 ? [`If ${either} changed, delete the old row first.`] : [];
}
