import { parseType } from "../cql/parse-type";
import { memberText } from "../cql/type-text";
import { certain } from "../failure";
import { type Holder, aliasOf, columnsOf, isNest } from "../model/place";
import { usesAlias } from "../model/references";
import { isNested } from "../project/nests";
import type { Column, Table } from "../project/schema";
import type { EditOf } from "./edit";
import { refuse } from "./refuse";

function indexOf(holder: Holder, name: string): number {
  const index = columnsOf(holder).findIndex((column) => column.name === name);
  return index < 0 ? refuse(`There is no column "${name}".`) : index;
}

export function putColumn(holder: Holder, name: string, column: Column): void {
  const columns = columnsOf(holder);
  if (column.name !== name && columns.some((other) => other.name === column.name)) {
    refuse(`There is a column "${column.name}" already.`);
  }
  columns[indexOf(holder, name)] = column;
  if (isNest(holder)) return;
  holder.partitionKey = holder.partitionKey.map((part) => (part === name ? column.name : part));
  for (const part of holder.clustering) if (part.column === name) part.column = column.name;
}

export function moveColumn(holder: Holder, name: string, by: number): void {
  const index = indexOf(holder, name);
  const columns = columnsOf(holder);
  columns.splice(Math.max(0, index + by), 0, ...columns.splice(index, 1));
}

export function removeColumn(holder: Holder, name: string): void {
  if (columnsOf(holder).length === 1) refuse(`"${name}" is the only column. Add another first.`);
  columnsOf(holder).splice(indexOf(holder, name), 1);
  if (!isNest(holder)) takeFromKey(holder, name);
}

export function takeFromKey(table: Table, name: string): void {
  table.partitionKey = table.partitionKey.filter((part) => part !== name);
  table.clustering = table.clustering.filter((part) => part.column !== name);
}

export function putInKey(table: Table, edit: EditOf<"putInKey">): void {
  const { column, part } = edit;
  const own = certain(table.columns[indexOf(table, column)], column);
  if (isNested(own)) return refuse("A nested column cannot be part of a key.");
  // Only a frozen value can be in a key.
  own.type = memberText(parseType(own.type));
  const partNames = () =>
    part === "partition" ? table.partitionKey : table.clustering.map((c) => c.column);
  const order = edit.order ?? table.clustering.find((c) => c.column === column)?.order ?? "asc";
  // A change of direction alone leaves the column where it is.
  const stays = edit.order || edit.before === column ? partNames().indexOf(column) : -1;
  takeFromKey(table, column);
  const wanted = stays < 0 ? partNames().indexOf(edit.before ?? "") : stays;
  const at = wanted < 0 ? partNames().length : wanted;
  if (part === "partition") table.partitionKey.splice(at, 0, column);
  else table.clustering.splice(at, 0, { column, order });
}

export function removeJoin(holder: Holder, index: number): void {
  const alias = aliasOf(certain(holder.joins.splice(index, 1)[0], "a join"));
  const needy = holder.joins.find((join) => join.on.flat().some((side) => usesAlias(side, alias)));
  if (needy)
    refuse(`The join with ${aliasOf(needy)} goes through ${alias}. Remove that one first.`);
  for (const column of [...columnsOf(holder)]) {
    const expressions = isNested(column)
      ? column.nest.on.map(([parent]) => parent)
      : [column.value];
    if (expressions.some((expression) => usesAlias(expression, alias)))
      removeColumn(holder, column.name);
  }
}
