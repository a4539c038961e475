import { NO_COUNTERS, parseType } from "../cql/parse-type";
import { memberText } from "../cql/type-text";
import type { Description, TargetView } from "../design";
import type { Edit } from "../edits/edit";
import { Failure } from "../failure";
import type { Project, ScalarColumn, Source, Table } from "../project/schema";
import { freeName, nameOfLocator, snakeCase } from "./naming";
import { type NewTypes, typeOfCopy } from "./new-types";
import { referenceText } from "./references";

/** Turns source columns into target columns. */

export function columnNames({ columns }: Description): string[] {
  return columns.map((column) => column.name);
}

function refuseCounters(table: string, columns: readonly { name: string; type: string }[]): void {
  const counter = columns.find(({ type }) => type === "counter");
  if (!counter) return;
  throw new Failure("usage", `Widerow does not copy ${table}.${counter.name}: ${NO_COUNTERS}.`);
}

/** A target column that copies a source's, under a name that is not taken. */
export function copyOf(
  alias: string,
  description: Description,
  name: string,
  taken: readonly string[],
  types?: NewTypes,
): ScalarColumn {
  const column = description.columns.find((one) => one.name === name);
  refuseCounters(alias, column ? [column] : []);
  if (!column?.cqlType)
    throw new Failure("usage", `${name} has the type ${column?.type}, which Widerow cannot read.`);
  const plain = snakeCase(name);
  return {
    name: freeName(taken.includes(plain) ? snakeCase(`${alias}_${plain}`) : plain, taken),
    type: column.structure ? typeOfCopy(column.structure, name, types) : column.cqlType,
    value: referenceText(alias, name, columnNames(description)),
  };
}

/** Copies of all of a source's readable columns but those in `except`, by the source's names. */
export function copiesOf(
  alias: string,
  description: Description,
  except: readonly string[] = [],
  types?: NewTypes,
) {
  refuseCounters(alias, description.columns);
  const copies = new Map<string, ScalarColumn>();
  for (const { name, cqlType } of description.columns) {
    const taken = [...copies.values()].map((copy) => copy.name);
    if (cqlType && !except.includes(name))
      copies.set(name, copyOf(alias, description, name, taken, types));
  }
  return copies;
}

/** The project's source that reads the same table or path, or else the edit that adds it. */
export function sourceFor(project: Project, source: Source): { name: string; edits: Edit[] } {
  const name = findSource(project, source);
  if (name) return { name, edits: [] };
  const fresh = freeName(nameOfLocator(source), Object.keys(project.sources));
  return { name: fresh, edits: [{ kind: "putSource", name: fresh, source }] };
}

export function findSource(
  project: Project,
  { connection, table, path, query }: Source,
): string | undefined {
  const same = (other: Source) =>
    other.connection === connection &&
    other.path === path &&
    other.query === query &&
    other.table?.toUpperCase() === table?.toUpperCase();
  return Object.entries(project.sources).find(([, other]) => same(other))?.[0];
}

/**
 * A source as it is, keyed by its primary key or, without one, by its first column. A table of
 * Cassandra's keeps its partitions, its order and its static columns.
 */
export function oneToOne(source: string, description: Description, types?: NewTypes): Table {
  const { primaryKey, layout } = description;
  const copies = copiesOf(source, description, [], types);
  const among = (names: readonly string[] = []) => names.flatMap((name) => copies.get(name) ?? []);
  const keyed = among(primaryKey?.columns);
  const key = keyed.length > 0 ? keyed : [...copies.values()].slice(0, 1);
  if (key.length === 0) throw new Failure("usage", `${source} has no column that can be read.`);
  const partition = key.slice(0, among(layout?.partitionKey).length || 1);
  const clustering = key.slice(partition.length);
  for (const column of partition) column.type = memberText(parseType(column.type));
  for (const column of clustering.length > 0 ? among(layout?.statics) : []) column.static = true;
  const descending = among(layout?.descending);
  return {
    from: source,
    joins: [],
    columns: [...copies.values()],
    partitionKey: partition.map(({ name }) => name),
    clustering: clustering.map((column) => ({
      column: column.name,
      order: descending.includes(column) ? "desc" : "asc",
    })),
    accept: [],
  };
}

export type ExistingTable = TargetView["tables"][number];

/** For each column of an existing table, the source's column of the same name, if it has one. */
export function matchByName(
  { columns }: ExistingTable,
  description: Description,
): Map<string, string> {
  const loose = (name: string) => snakeCase(name).replaceAll("_", "");
  const readable = description.columns.filter((column) => column.cqlType);
  return new Map(
    columns.flatMap(({ name }) => {
      const match =
        readable.find((c) => c.name === name) ??
        readable.find((c) => loose(c.name) === loose(name));
      return match ? [[name, match.name] as const] : [];
    }),
  );
}

/** A model with the key and the types of an existing table. Columns without a match are not written. */
export function onto(
  existing: ExistingTable,
  source: string,
  description: Description,
  matches: ReadonlyMap<string, string>,
): Table {
  refuseCounters(existing.name, existing.columns);
  const inRole = (role: string) => existing.columns.filter((column) => column.role === role);
  const columns = existing.columns.flatMap(({ name, type, role }): ScalarColumn[] => {
    const match = matches.get(name);
    if (match !== undefined) {
      return [
        {
          name,
          type,
          value: referenceText(source, match, columnNames(description)),
          static: role === "static",
        },
      ];
    }
    if (role === "regular" || role === "static") return [];
    throw new Failure("usage", `Choose a column of ${source} for the key column ${name}.`);
  });
  return {
    from: source,
    joins: [],
    columns,
    partitionKey: inRole("partition").map(({ name }) => name),
    clustering: inRole("clustering").map(({ name, descending }) => ({
      column: name,
      order: descending ? "desc" : "asc",
    })),
    accept: [],
  };
}
