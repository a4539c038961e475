import { certain } from "../failure";
import { isNested, nestsIn } from "../project/nests";
import type { Column, Join, Nest, Project, Table } from "../project/schema";

/** A table, or a nested column inside it: the names of the nested columns lead there. */
export interface Place {
  readonly table: string;
  readonly nest: readonly string[];
}

/** What has columns, joins and a filter. */
export type Holder = Table | Nest;

export interface Input {
  /** The name by which expressions know the source. */
  readonly alias: string;
  readonly source: string;
}

export function isNest(holder: Holder): holder is Nest {
  return "fields" in holder;
}

export function columnsOf(holder: Holder): Column[] {
  return isNest(holder) ? holder.fields : holder.columns;
}

export function aliasOf(joined: Pick<Join, "source" | "as">): string {
  return joined.as ?? joined.source;
}

/** The holder's own source, and then the joined ones. */
export function inputsOf(holder: Holder): Input[] {
  const own = isNest(holder) ? holder : { source: holder.from };
  return [own, ...holder.joins].map((input) => ({ alias: aliasOf(input), source: input.source }));
}

/** The inputs of a holder and of all that is nested in it. */
export function allInputsOf(holder: Holder): Input[] {
  return [holder, ...nestsIn(columnsOf(holder))].flatMap(inputsOf);
}

export function findHolder(project: Project, { table, nest }: Place): Holder | undefined {
  let holder: Holder | undefined = Object.hasOwn(project.tables, table)
    ? project.tables[table]
    : undefined;
  for (const name of nest) {
    const column: Column | undefined = holder && columnsOf(holder).find((one) => one.name === name);
    holder = column && isNested(column) ? column.nest : undefined;
  }
  return holder;
}

export function holderAt(project: Project, place: Place): Holder {
  return certain(findHolder(project, place), [place.table, ...place.nest].join("."));
}

export function tableAt(project: Project, table: string): Table {
  return certain(project.tables[table], table);
}

export function inside(place: Place, column: string): Place {
  return { table: place.table, nest: [...place.nest, column] };
}

export function keyNamesOf(table: Table): string[] {
  return [...table.partitionKey, ...table.clustering.map((part) => part.column)];
}
