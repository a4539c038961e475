import type { LaidColumn } from "../../app/cql/layout";
import { Failure, certain } from "../../app/failure";
import type { Project, Table } from "../../app/project/schema";
import { listed } from "../../app/words";
import { columnsIn } from "../expressions/syntax";
import type { OpenSource, SourceColumn } from "../sources/source";
import type { PlannedTable } from "./plan";

type Told = NonNullable<SourceColumn["about"]>["tells"];

/** A column of the `from` source, with the positions of the columns that tell its cells' times. */
export interface TimedColumn {
  readonly name: string;
  readonly positions: Readonly<Partial<Record<Told, number>>>;
}

/** Where a table's cells get their write times and expiries from. */
export interface Preserved {
  readonly writeTime: boolean;
  readonly ttl: boolean;
  /** The columns whose latest times are the row's own. */
  readonly row: readonly TimedColumn[];
  /** For each column of the layout, those that it is computed from. */
  readonly cells: readonly (readonly TimedColumn[])[];
  /** What cannot be kept. */
  readonly notices: readonly string[];
}

function preserves({ preserve }: Table): boolean {
  return Boolean(preserve?.writeTime || preserve?.ttl);
}

/** Gives a source the columns that tell its cells' times, if a table is to keep them. */
export function withCellTimes(name: string, open: OpenSource, { tables }: Project): OpenSource {
  if (!Object.values(tables).some((table) => table.from === name && preserves(table))) return open;
  return { ...open, columns: [...open.columns, ...(open.cellTimes ?? [])] };
}

/** Sent twice with one timestamp, such a list has each element twice. */
export function doublesWhenResent({ structure }: LaidColumn): boolean {
  return structure.kind === "list" && !structure.frozen;
}

export function planPreserved(
  table: Table,
  { name, layout, values, grouped }: PlannedTable,
  source: OpenSource,
): Preserved | undefined {
  if (!preserves(table)) return undefined;
  const { writeTime = false, ttl = false } = table.preserve ?? {};
  if (grouped) {
    const message = "A table that aggregates cannot keep times: a group has no cells of its own.";
    const hint = 'Take "preserve" away.';
    throw new Failure("project", message, { place: `tables.${name}.preserve`, hint });
  }

  const timed = new Map<string, TimedColumn>();
  const row = new Set<string>();
  for (const [position, { about }] of source.columns.entries()) {
    if (!about) continue;
    const positions = { ...timed.get(about.column)?.positions, [about.tells]: position };
    timed.set(about.column, { name: about.column, positions });
    if (!about.static) row.add(about.column);
  }
  const used = values.map(({ tree }) => {
    const own = columnsIn(tree).filter(({ input }) => input === 0);
    return [...new Set(own.map(({ column }) => certain(source.columns[column], "a column").name))];
  });
  const timesOf = (names: Iterable<string>) => [...names].flatMap((one) => timed.get(one) ?? []);

  const key = source.keys.primaryKey?.columns ?? [];
  const untold = ({ index }: LaidColumn) =>
    Boolean(used[index]?.some((one) => !timed.has(one) && !key.includes(one)));
  const notice = (applies: (column: LaidColumn) => boolean, text: string) => {
    const names = layout.cells.filter(applies).map((column) => column.name);
    return names.length > 0 ? [`In ${name}, ${text}: ${listed(names)}.`] : [];
  };
  return {
    writeTime,
    ttl,
    row: timesOf(row),
    cells: used.map(timesOf),
    notices: [
      ...notice(
        untold,
        "these take the times of their row, since Cassandra before 5.0 tells none of a value that is not frozen",
      ),
      ...notice(
        (column) => !untold(column) && timesOf(used[column.index] ?? []).length === 0,
        "these take the times of their row, since they come from no cell of it",
      ),
      ...notice(
        (column) => writeTime && doublesWhenResent(column),
        "these get the run's write time, since a list that is not frozen doubles when it is written twice with one",
      ),
    ],
  };
}

/** The positions of all the columns of `from` that the times are read from. */
export function timePositions({ row, cells }: Preserved): number[] {
  return [...row, ...cells.flat()].flatMap(({ positions }) => Object.values(positions));
}
