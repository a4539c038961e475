import type { PlannedNest } from "../plan/plan";
import { allOf } from "../workspace/sql";
import type { Workspace } from "../workspace/workspace";
import { keepOneOfEach } from "./duplicates";
import { countHex } from "./elements";
import { LARGEST_ROW } from "./limits";
import { cassandraOrder, sortKey } from "./ordering";
import { KEPT, type ShapedNest, cellName, idName, linkNames } from "./shaped";

/** The columns for a nest's `orderBy`, each with its direction. */
function ranks({ order }: PlannedNest, reversed = false) {
  return order.map(({ descending }, o) => ({
    by: `rank${o}`,
    way: `${descending === reversed ? "ASC" : "DESC"} NULLS LAST`,
  }));
}

/** SQL for what makes an entry of a set or map one of its own, among those of every parent. */
export function entryKey({ plan, table }: ShapedNest): string[] {
  const [key] = table.layout.key;
  const within = key ? sortKey(cassandraOrder(key, cellName(key))) : "place";
  return [...linkNames(plan).map(({ child }) => child), within];
}

/** Keeps one of the entries that Cassandra would take for the same. */
export async function settleEntries(nest: ShapedNest, workspace: Workspace): Promise<void> {
  const { plan, table, inputs, results } = nest;
  const keep = table.duplicates?.keep;
  const inFileOrder = plan.order.length === 0 && (inputs[0]?.plan.open.files.length ?? 0) > 0;
  const ties = [...(inFileOrder ? [idName(0)] : []), "place", "element"];
  const order = [
    ...ranks(plan, keep === "last").map(({ by, way }) => `${by} ${way}`),
    ...ties.map((by) => `${by} ${keep === "last" ? "DESC" : "ASC"}`),
  ];
  const what = plan.collection.kind === "map" ? "key" : "value";
  const reason = `another entry of ${plan.path} has this ${what}${keep ? `, and the ${keep} is kept` : ""}`;
  await keepOneOfEach({ results, key: entryKey(nest).join(", "), order, reason }, workspace);
}

/** One row for each parent: the `bytes` and `size` of its collection and, if `inner`, its `place`. */
export async function fold(
  nest: ShapedNest,
  inner: boolean,
  workspace: Workspace,
): Promise<string> {
  const { plan, table, results } = nest;
  const name = `${table.id}_folded`;
  const links = linkNames(plan).map(({ child }) => child);
  const key = links.join(", ");
  const ranked = plan.collection.kind === "list" ? ranks(plan) : [];
  const rank = `create_sort_key(${ranked.map(({ by, way }) => `${by}, '${way}'`).join(", ")})`;
  const entry = `{${ranked.length > 0 ? `rank: ${rank}, ` : ""}place: place, element: element}`;
  const each = (part: string) => `list_transform(entries, lambda entry: entry.${part})`;
  const elements = `(SELECT * FROM ${results}
    WHERE ${allOf([KEPT, ...links.map((link) => `${link} IS NOT NULL`)])})`;
  // A collection past the limit rejects its row, so its bytes are never needed. Sorting each list
  // is several times faster than an aggregate with ORDER BY.
  await workspace.run(`
    CREATE TABLE ${name} AS
    WITH sizes AS (
      SELECT ${key}, CAST(4 + sum(size) AS BIGINT) AS size FROM ${elements} GROUP BY ${key}),
    lists AS (
      SELECT ${key}, list_sort(list(${entry})) AS entries
      FROM ${elements} ANTI JOIN (FROM sizes WHERE size > ${LARGEST_ROW}) USING (${key})
      GROUP BY ${key})
    SELECT ${key}, size, ${inner ? `${each("place")} AS place,` : ""}
      unhex(${countHex("len(entries)")} || array_to_string(${each("element")}, '')) AS bytes
    FROM sizes LEFT JOIN lists USING (${key})`);
  return name;
}
