import { isNested } from "../../app/project/nests";
import type { Column, Join, Table } from "../../app/project/schema";

interface Written {
  readonly text: string;
  readonly place: string;
}

function one(text: string | undefined, place: string): Written[] {
  return text ? [{ text, place }] : [];
}

function inPairs(on: Join["on"], place: string): Written[] {
  return on.flatMap((pair, p) => pair.flatMap((side, s) => one(side, `${place}.on[${p}][${s}]`)));
}

function inRows({ joins, where }: Pick<Table, "joins" | "where">, place: string): Written[] {
  const pairs = joins.flatMap(({ on }, j) => inPairs(on, `${place}.joins[${j}]`));
  return [...pairs, ...one(where, `${place}.where`)];
}

function inColumns(columns: readonly Column[], list: string): Written[] {
  return columns.flatMap((column, index) => {
    if (!isNested(column)) return one(column.value, `${list}[${index}].value`);
    const { nest } = column;
    const place = `${list}[${index}].nest`;
    return [
      ...inPairs(nest.on, place),
      ...inRows(nest, place),
      ...one(nest.key?.value, `${place}.key.value`),
      ...inColumns(nest.fields, `${place}.fields`),
      ...nest.orderBy.flatMap(({ value }, o) => one(value, `${place}.orderBy[${o}].value`)),
    ];
  });
}

/** Every expression of a table as the user wrote it, with its place. */
export function writtenExpressions(name: string, table: Table): Written[] {
  const place = `tables.${name}`;
  return [
    ...inRows(table, place),
    ...inColumns(table.columns, `${place}.columns`),
    ...one(table.duplicates?.by, `${place}.duplicates.by`),
    ...one(table.ttl?.from, `${place}.ttl.from`),
  ];
}
