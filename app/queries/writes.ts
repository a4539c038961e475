import { layoutOf } from "../cql/layout";
import { insertRow } from "../cql/text";
import { allInputsOf, inputsOf, keyNamesOf } from "../model/place";
import { referencesIn } from "../model/references";
import { isNested } from "../project/nests";
import type { Column, Project, Table } from "../project/schema";
import { namesOf } from "./question";

/** What the application must write to keep the tables true when a row of a source changes. */

export interface Write {
  readonly table: string;
  readonly duty: string;
  readonly cql: string;
}

const AGGREGATE =
  /\b(count|sum|avg|mean|min|max|median|string_agg|listagg|arg_m\w\w|stddev\w*|var\w+|bool_\w+)\s*\(/i;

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
  const keyNames = keyNamesOf(table);
  const isTotal = (column: Column) => !isNested(column) && AGGREGATE.test(column.value);
  const grouped = table.columns.some(isTotal);
  const isKey = ({ name }: Column) => keyNames.includes(name);
  const own = inputsOf(table).flatMap(({ alias, source: read }, input) => {
    if (read !== source) return [];
    const uses = (column: Column) =>
      !isNested(column) &&
      referencesIn(column.value).some(
        (one) => (one.alias ?? table.from).toLowerCase() === alias.toLowerCase(),
      );
    const columns = table.columns.filter(uses);
    // A group outlives a row that leaves it, so only a total in the key moves its row.
    const key = (grouped ? table.columns.filter(isTotal) : columns).filter(isKey);
    const cells = columns.filter((column) => !isKey(column));
    const role = alias === source ? "" : ` as ${alias}`;
    const write = grouped
      ? "Compute its old and its new group again, and write their rows."
      : input === 0 && key.length > 0
        ? "Write its row."
        : key.length > 0
          ? `Write each row that it is part of${role}.`
          : cells.length === 0
            ? `Add or delete the rows that join it${role}.`
            : cells.every((column) => column.static)
              ? `Write ${namesOf(cells)} once in each partition that has it${role}.`
              : `Write ${namesOf(cells)} in every row that has it${role}.`;
    const moves = key.length > 0;
    return moves
      ? [
          write,
          `If ${namesOf(key).replace(/ and (?!.* and )/, " or ")} changed, delete the old row first.`,
        ]
      : [write];
  });
  const nests = table.columns.filter(
    (column) =>
      isNested(column) && allInputsOf(column.nest).some((input) => input.source === source),
  );
  return nests.length > 0
    ? [...own, `Write ${namesOf(nests)} again in the row of its parent.`]
    : own;
}
