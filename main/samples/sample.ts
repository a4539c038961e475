import type { CqlType } from "../../app/cql/types";
import type { ProjectFile } from "../../app/project/schema";

export type Rows = readonly (readonly (string | number)[])[];

export interface Sample {
  readonly id: string;
  readonly story: string;
  readonly project: ProjectFile;
  /** Each file beside the project: its bytes, or the rows of a CSV file. */
  files(): Readonly<Record<string, Buffer | Rows>>;
}

/** What every sample shares: it reads files beside it, and writes to the local Cassandra. */
export function sampleProject(
  name: string,
  keyspace: string,
  parts: Pick<ProjectFile, "sources" | "tables">,
): ProjectFile {
  return {
    format: 1,
    name,
    connections: { files: { kind: "files", root: "." }, local: { kind: "local" } },
    sources: parts.sources,
    target: { connection: "local", keyspace },
    tables: parts.tables,
  };
}

/** Target columns that copy the source's columns of the same names. */
export function copied(source: string, types: Readonly<Record<string, CqlType>>) {
  return Object.entries(types).map(([name, type]) => ({ name, type, value: `${source}.${name}` }));
}

/** Whole numbers below a bound, the same ones for a seed on every machine. */
export function dice(seed: number): (bound: number) => number {
  let state = seed;
  return (bound) => {
    state = (state * 48_271) % 2_147_483_647;
    return state % bound;
  };
}

export function isoDay(year: number, daysLater: number): string {
  return new Date(Date.UTC(year, 0, 1 + daysLater)).toISOString().slice(0, 10);
}

export function money(cents: number): string {
  return `${Math.floor(cents / 100)}.${String(cents % 100).padStart(2, "0")}`;
}
