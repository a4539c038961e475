import { listed } from "../words";
import { type KnownColumn, type KnownTable, isSystemKeyspace } from "./catalog";
import type { Access } from "./data-statements";
import type { Marker, Span } from "./editing";
import { type Surroundings, readScript, tableNamed } from "./script";

/** How many statements on either side of the cursor are checked, so that a long script stays quick. */
const CHECKED_AROUND = 300;

/** A script's errors and warnings. One that is still being typed at `cursor` may stop short. */
export function markersOf(text: string, around: Surroundings, cursor = -1): Marker[] {
  const script = readScript(text, around.keyspace);
  const at = script.findLastIndex(({ start }) => start <= cursor);
  return script
    .slice(Math.max(0, at - CHECKED_AROUND), at + CHECKED_AROUND)
    .flatMap(({ parsed, keyspace, closed, start }) => {
      if (parsed.error)
        return parsed.unfinished && !closed && cursor >= start ? [] : [parsed.error];
      return parsed.accesses.flatMap((access) => {
        const table = tableNamed(access.table, { ...around, keyspace });
        const ofKey = table && !access.keyless && access.verb !== "other";
        return [
          ofKey && missingPartitionKey(access, table),
          ofKey && skippedClustering(access, table),
          access.filtering && warning(access.filtering, FILTERING),
        ].filter((marker) => typeof marker === "object");
      });
    });
}

const FILTERING =
  "ALLOW FILTERING lets Cassandra read rows only to discard them, so the query slows as the table grows. A table keyed for this query does not need it.";

function warning({ start, end }: Span, message: string): Marker {
  return { start, end, severity: "warning", message };
}

const names = (columns: readonly KnownColumn[]) => listed(columns.map(({ name }) => name));

function relationsOn({ relations }: Access, column: KnownColumn) {
  return relations.filter(({ columns }) => columns.some(({ name }) => name === column.name));
}

function isGiven(access: Access, column: KnownColumn): boolean {
  if (access.verb === "insert") return access.columns.some(({ name }) => name === column.name);
  return relationsOn(access, column).some(({ kind }) => kind === "exact");
}

function missingPartitionKey(access: Access, table: KnownTable): Marker | undefined {
  const { verb, relations, where, limited } = access;
  const place = where ?? access.table;
  const lacking = table.columns.filter((one) => one.role === "partition" && !isGiven(access, one));
  if (!place || lacking.length === 0) return undefined;
  const lack = `The partition key is not given: ${names(lacking)} ${lacking.length > 1 ? "need" : "needs"}`;
  if (verb === "insert") return warning(place, `${lack} a value.`);
  if (verb !== "select") return warning(place, `${lack} = or IN.`);
  const meant =
    isSystemKeyspace(table.keyspace) ||
    (limited && !where) ||
    relations.some(({ kind, columns }) => kind === "token" || columns.length === 0);
  if (meant) return undefined;
  const indexed = table.columns.some((one) => one.indexed && relationsOn(access, one).length > 0);
  const cost = indexed ? "the index of every node is asked" : "every partition must be read";
  return warning(place, `${lack} = or IN, or else ${cost}.`);
}

function skippedClustering(access: Access, table: KnownTable): Marker | undefined {
  const clustering = table.columns.filter(({ role }) => role === "clustering");
  for (const [index, column] of clustering.entries()) {
    const [relation] = relationsOn(access, column);
    if (!relation || (column.indexed && access.verb === "select")) continue;
    // In (a, b) > (1, 2), a is not skipped.
    const skipped = clustering
      .slice(0, index)
      .filter((one) => !isGiven(access, one) && !relationsOn(access, one).includes(relation));
    if (skipped.length === 0) continue;
    return warning(
      relation,
      `A clustering column is skipped: rows are sorted by ${names(clustering)}, so a condition on ${column.name} needs = or IN on ${names(skipped)}.`,
    );
  }
  return undefined;
}
