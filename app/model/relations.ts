import type { Description, Relation } from "../design";
import type { Edit } from "../edits/edit";
import { certain } from "../failure";
import type { Join, Project, Source } from "../project/schema";
import { sourceFor } from "./mapping";
import { freeName } from "./naming";
import { type Input, type Place, allInputsOf, holderAt, inputsOf, tableAt } from "./place";
import { referenceText } from "./references";

/** One foreign key, walked in one direction. */
export interface Hop {
  readonly near: readonly string[];
  readonly table: string;
  readonly far: readonly string[];
  /** Toward a parent each row has one partner. Toward a child it may have many. */
  readonly toward: "parent" | "child";
}

export interface Route {
  readonly from: Input;
  readonly hops: readonly Hop[];
}

const MOST_HOPS = 6;

/** A source may leave out its schema, and name its table in any case. */
export function isTable(written: string | undefined, locator: string): boolean {
  const [short, full] = [written?.toUpperCase(), locator.toUpperCase()];
  return short !== undefined && (full === short || full.endsWith(`.${short}`));
}

function hopsFrom(table: string | undefined, relations: readonly Relation[]): Hop[] {
  const up = relations.filter((r) => isTable(table, r.table));
  const down = relations.filter((r) => isTable(table, r.parent));
  return [
    ...up.map((r): Hop => ({
      near: r.columns,
      table: r.parent,
      far: r.references,
      toward: "parent",
    })),
    ...down.map((r): Hop => ({
      near: r.references,
      table: r.table,
      far: r.columns,
      toward: "child",
    })),
  ];
}

/** The shortest way along foreign keys from any of the inputs to a source. */
export function findRoute(
  project: Project,
  inputs: readonly Input[],
  goal: Source,
  relations: readonly Relation[],
  toward?: Hop["toward"],
): Route | undefined {
  let routes = inputs
    .filter(({ source }) => project.sources[source]?.connection === goal.connection)
    .map((from): Route => ({ from, hops: [] }));
  const seen = new Set<string>();
  for (let length = 0; length < MOST_HOPS; length++) {
    routes = routes.flatMap(({ from, hops }) =>
      hopsFrom(hops.at(-1)?.table ?? project.sources[from.source]?.table, relations)
        .filter(
          (hop) =>
            (toward ?? hop.toward) === hop.toward && !seen.has(hop.table) && seen.add(hop.table),
        )
        .map((hop) => ({ from, hops: [...hops, hop] })),
    );
    const found = routes.find(({ hops }) => isTable(goal.table, hops.at(-1)?.table ?? ""));
    if (found) return found;
  }
  return undefined;
}

/** The tables that the inputs' foreign keys point at, and that are not yet sources of the project. */
export function parentsToAdd(
  project: Project,
  inputs: readonly Input[],
  descriptions: ReadonlyMap<string, Description>,
): Source[] {
  const known = Object.values(project.sources);
  const parents: Source[] = [];
  for (const { source } of inputs) {
    const { connection, timeZone } = certain(project.sources[source], source);
    for (const { table } of descriptions.get(source)?.foreignKeys ?? []) {
      const isSame = (one: Source) => one.connection === connection && isTable(one.table, table);
      if (![...known, ...parents].some(isSame)) parents.push({ connection, table, timeZone });
    }
  }
  return parents;
}

export function pairsOf(
  nearAlias: string,
  hop: Pick<Hop, "near" | "far">,
  farAlias: string,
): Join["on"] {
  return hop.near.map((near, index) => [
    referenceText(nearAlias, near),
    referenceText(farAlias, hop.far[index] ?? ""),
  ]);
}

/** `as` for a source that a table already knows under its own name, and nothing otherwise. */
export function aliasIn(project: Project, table: string, source: string): { as?: string } {
  const alias = freeName(
    source,
    allInputsOf(tableAt(project, table)).map((input) => input.alias),
  );
  return alias === source ? {} : { as: alias };
}

/** Left joins along a route, with any table on the way added as a source. The last alias is the goal's. */
export function joinsAlong(
  project: Project,
  place: Place,
  { from, hops }: Route,
  goal: string,
): { edits: Edit[]; alias: string } {
  const edits: Edit[] = [];
  const sources = { ...project.sources };
  const connection = sources[from.source]?.connection ?? "";
  let alias = from.alias;
  for (const hop of hops) {
    const between: Source = {
      connection,
      table: hop.table,
      timeZone: sources[from.source]?.timeZone ?? "UTC",
    };
    const step =
      hop === hops.at(-1) ? { name: goal, edits: [] } : sourceFor({ ...project, sources }, between);
    sources[step.name] ??= between;
    const naming = aliasIn(project, place.table, step.name);
    const on = pairsOf(alias, hop, naming.as ?? step.name);
    edits.push(...step.edits, {
      kind: "putJoin",
      place,
      join: { source: step.name, ...naming, kind: "left", on },
    });
    alias = naming.as ?? step.name;
  }
  return { edits, alias };
}

/** A join on one pair of columns, by hand. If both sources are there already, their join gets the pair. */
export function joinByHand(
  project: Project,
  place: Place,
  ends: readonly { source: string; column: string }[],
): Edit[] | undefined {
  const holder = holderAt(project, place);
  const inputs = inputsOf(holder);
  // A source that is not joined yet comes after all that are.
  const rank = ({ source }: { source: string }) => {
    const at = inputs.findIndex((input) => input.source === source);
    return at < 0 ? inputs.length : at;
  };
  const [near, far] = [...ends].sort((a, b) => rank(a) - rank(b));
  const nearInput = near && inputs[rank(near)];
  if (!near || !far || !nearInput) return undefined;

  const index = far.source === near.source ? -1 : rank(far) - 1;
  const existing = holder.joins[index];
  const join = existing ?? {
    source: far.source,
    ...aliasIn(project, place.table, far.source),
    kind: "left" as const,
    on: [],
  };
  const pair = pairsOf(
    nearInput.alias,
    { near: [near.column], far: [far.column] },
    join.as ?? join.source,
  );
  const on = [...join.on.filter((old) => old.join() !== pair.join()), ...pair];
  return [{ kind: "putJoin", place, join: { ...join, on }, index: existing && index }];
}
