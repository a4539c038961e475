import { certain } from "../../app/failure";
import type { Example } from "../../app/findings";
import { clipped } from "../../app/words";
import { rawName } from "../extract/column-types";
import { type Shaped, cellName, idName } from "../shape/shaped";
import { type Cell, showCell } from "../values/codecs";
import { showField } from "../values/collections";
import type { Workspace } from "../workspace/workspace";

const EXAMPLES = 5;
const LONGEST_EXAMPLE_VALUE = 200;

/** Some rows of a shaped table, and what can be said about each. */
export interface Selection {
  /** A relation with `fate`, `reason`, the ids of `inputs` and, if `keyed`, the key's cells. */
  readonly from: string;
  readonly where: string;
  readonly inputs: readonly number[];
  readonly keyed: boolean;
  /** SQL for the reason, where it is not the row's own. */
  readonly reason?: string;
  /** Puts rows with one key side by side. */
  readonly byKey?: boolean;
}

/** Joined rows, before any grouping. */
export function rowsWhere({ table, inputs, rows }: Shaped, where: string): Selection {
  return { from: rows, where, inputs: [...inputs.keys()], keyed: !table.grouped };
}

/** Candidates for Cassandra. A group has a key, but no one source row behind it. */
export function resultsWhere({ table, inputs, results }: Shaped, where: string): Selection {
  return { from: results, where, inputs: table.grouped ? [] : [...inputs.keys()], keyed: true };
}

/** Every row and group that met a fate. */
export function allWhere(shaped: Shaped, where: string): Selection[] {
  const results = resultsWhere(shaped, where);
  return shaped.table.grouped ? [rowsWhere(shaped, where), results] : [results];
}

export function joinedWhere(shaped: Shaped, input: number, where: string): Selection {
  const { view } = certain(shaped.joins[input - 1], "a join");
  return { from: view, where, inputs: [input], keyed: false };
}

export function countOf({ from, where }: Selection, workspace: Workspace): Promise<number> {
  return workspace.count(`${from} WHERE ${where}`);
}

/** Yields the selected rows in chunks, each traced back to the source rows that it came from. */
export async function* recordsOf(
  shaped: Shaped,
  selection: Selection,
  workspace: Workspace,
  limit?: number,
): AsyncGenerator<Iterable<Example & { readonly fate: string }>> {
  const key = selection.keyed ? shaped.table.layout.key : [];
  const [cells, ids] = [key.map(cellName), selection.inputs.map(idName)];
  const order = (selection.byKey ? [...cells, ...ids] : [...ids, ...cells]).join(", ") || "1";
  const sources = selection.inputs.map((input) => ({
    ...certain(shaped.inputs[input], "an input"),
    alias: certain(shaped.table.inputs[input], "an input").alias,
    input,
    as: `source${input}`,
  }));
  const traced = sources.flatMap(({ as, columns }) => [
    ...["id", "file", "line"].map((name) => `${as}.${name}`),
    ...["record", ...[...columns.keys()].map(rawName)].map((name) => `encode(${as}.${name})`),
  ]);
  const sql = `
    SELECT ${["fate", "why", ...cells, ...traced].join(", ")}
    FROM (
      SELECT ${["fate", `${selection.reason ?? "reason"} AS why`, ...cells, ...ids].join(", ")}
      FROM ${selection.from} WHERE ${selection.where}
      ${limit ? `ORDER BY ${order} LIMIT ${limit}` : ""})
    ${sources.map(({ view, as, input }) => `LEFT JOIN ${view} ${as} ON ${as}.id = ${idName(input)}`).join("\n")}
    ORDER BY ${order}`;

  function record(row: readonly (Cell | null)[]) {
    let position = 0;
    const next = () => row[position++] ?? null;
    const [fate, reason] = [String(next()), String(next())];
    const keyValues = key.map((column) => [column.name, showField(column, next())] as const);
    const origins = sources.flatMap(({ alias, plan, columns }) => {
      const [id, file, line, malformed] = [next(), next(), next(), showCell("text", next())];
      const all = [...columns.values()].map(
        ({ name }) => [name, showCell("text", next())] as const,
      );
      const values = malformed === null ? Object.fromEntries(all) : { record: malformed };
      const place =
        line === null ? {} : { file: plan.open.files[Number(file)], line: Number(line) };
      return id === null ? [] : [[alias, { ...place, values }] as const];
    });
    // A row that left before its key was computed has none to show.
    const keyed = fate === "null-key" || keyValues.some(([, value]) => value !== null);
    const shownKey = keyed && fate !== "unmatched" ? Object.fromEntries(keyValues) : undefined;
    return { fate, reason, key: shownKey, sources: Object.fromEntries(origins) };
  }
  function* records(chunk: Iterable<readonly (Cell | null)[]>) {
    for (const row of chunk) yield record(row);
  }
  for await (const chunk of workspace.stream(sql)) yield records(chunk);
}

function clippedValues(values: Readonly<Record<string, string | null>>) {
  const entries = Object.entries(values);
  return Object.fromEntries(entries.map(([name, value]) => [name, clippedValue(value)]));
}

export function clippedValue(value: string | null): string | null {
  return value === null ? null : clipped(value, LONGEST_EXAMPLE_VALUE);
}

/** The first few of the selected rows, with long values cut short. */
export async function examplesOf(
  shaped: Shaped,
  selections: readonly Selection[],
  workspace: Workspace,
  limit = EXAMPLES,
): Promise<Example[]> {
  const examples: Example[] = [];
  for (const selection of selections) {
    for await (const chunk of recordsOf(shaped, selection, workspace, limit)) {
      for (const { reason, key, sources } of chunk) {
        const origins = Object.entries(sources).map(
          ([alias, source]) =>
            [alias, { ...source, values: clippedValues(source.values) }] as const,
        );
        examples.push({
          reason,
          key: key && clippedValues(key),
          sources: Object.fromEntries(origins),
        });
      }
    }
  }
  return examples.slice(0, limit);
}
