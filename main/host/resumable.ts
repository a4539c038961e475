import { createHash } from "node:crypto";
import { version } from "../../package.json";
import { type Checkpoint, cannotResume, firstCheckpoint } from "../../app/checkpoint";
import { sourcesOf } from "../../app/project/connections";
import type { Project } from "../../app/project/schema";
import { listed } from "../../app/words";

/** The order of an object's fields means nothing, unlike that of tables and queries. */
function digestOf(value: unknown): string {
  const sorted = (_: string, one: unknown) =>
    one && typeof one === "object" && !Array.isArray(one)
      ? Object.fromEntries(Object.entries(one).sort(([a], [b]) => (a < b ? -1 : 1)))
      : one;
  return createHash("sha256").update(JSON.stringify(value, sorted)).digest("base64url");
}

/**
 * Digests all that decides which rows go where. The way to the target may change, as when a node is
 * lost: the engine makes sure that the cluster is the same.
 */
function partsThatMatter(project: Project): Checkpoint["project"] {
  const { connections, sources, target, types = {}, tables, queries = {} } = project;
  const served = Object.entries(queries).filter(([, { table }]) => table !== undefined);
  // A query may read any source.
  const read = served.length > 0 ? Object.keys(sources) : Object.values(tables).flatMap(sourcesOf);
  const used = Object.entries(sources).filter(([name]) => read.includes(name));
  const reached = Object.entries(connections).filter(
    ([name]) => name !== target.connection && used.some(([, one]) => one.connection === name),
  );
  const placed = (part: string, entries: readonly [string, unknown][]) =>
    entries.map(([name, value]) => [`${part}.${name}`, value] as const);
  const parts = [
    ...placed("connections", reached),
    ...placed("sources", used),
    ["target.keyspace", target.keyspace] as const,
    ...placed("types", Object.entries(types)),
    ...placed("tables", Object.entries(tables)),
    ...placed("queries", served),
  ];
  return Object.fromEntries(parts.map(([place, value]) => [place, digestOf(value)]));
}

export function checkpointFor(
  project: Project,
  start: Pick<Checkpoint, "now" | "writeTime" | "existing">,
): Checkpoint {
  return firstCheckpoint({ version, project: partsThatMatter(project), ...start });
}

/** The checkpoint from which a resume starts, or the reason why there can be none. */
export function resumed(
  checkpoint: Checkpoint,
  project: Project,
  existing: Checkpoint["existing"],
): Checkpoint {
  const [before, now] = [checkpoint.project, partsThatMatter(project)];
  const changed = Object.keys({ ...before, ...now }).filter((at) => before[at] !== now[at]);
  if (changed.length > 0) {
    const reason = `the project has changed since it began, in ${listed(changed, 5)}`;
    throw cannotResume(reason, "Undo that change.", changed[0]);
  }
  const ordered = (parts: object) =>
    Object.keys(parts).filter((at) => /^(tables|queries)\./.test(at));
  if (digestOf(ordered(before)) !== digestOf(ordered(now))) {
    throw cannotResume("the project's tables or queries are in another order", "Undo that change.");
  }
  for (const [table, how] of Object.entries(existing)) {
    if (checkpoint.existing[table] === how) continue;
    throw cannotResume(`it was not asked to ${how} ${table}`, `Leave out --${how}.`);
  }
  return { ...checkpoint, round: checkpoint.round + 1 };
}
