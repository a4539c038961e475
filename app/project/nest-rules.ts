import { isTypeWord } from "../cql/types";
import { type Faults, type Path, repeats, unknown } from "./faults";
import { DEEPEST_NESTING, type PlacedNest, placedNests } from "./nests";
import type { Join, Nest, Project } from "./schema";
import { typeOfNest } from "./user-types";

/** What is wrong with the joins of a table or a nest whose own source goes by `first`. */
export function* joinFaults(
  first: string,
  joins: readonly Join[],
  sources: readonly string[],
  path: Path,
): Faults {
  for (const [index, join] of joins.entries()) {
    yield* unknown(join.source, sources, "sources", [...path, "joins", index, "source"]);
  }
  yield* repeats(
    [first, ...joins.map((join) => join.as ?? join.source)],
    (index) => [...path, "joins", index - 1],
    'is used twice: give this join another name with "as"',
  );
}

export function* nestFaults(project: Project): Faults {
  const sources = Object.keys(project.sources);
  const nests = placedNests(project);
  for (const one of nests) {
    const { nest, path } = one;
    yield* unknown(nest.source, sources, "sources", [...path, "source"]);
    yield* joinFaults(nest.as ?? nest.source, nest.joins, sources, path);
    yield* collectionFaults(one);
    yield* fieldFaults(one);
    yield* typeNameFaults(one, nests);
  }
}

function* collectionFaults({ nest, path, level }: PlacedNest): Faults {
  const { collection, key } = nest;
  if (level > DEEPEST_NESTING) yield { path, message: "nesting goes two levels deep at most" };
  if (level > 1 && !nest.frozen) {
    yield { path: [...path, "frozen"], message: "a collection inside another is always frozen" };
  }
  if (collection === "map" && !key) yield { path, message: 'a map needs a "key"' };
  if (collection !== "map" && key) {
    yield { path: [...path, "key"], message: `does not apply to a ${collection}` };
  }
  if (key?.type === "duration") {
    yield { path: [...path, "key", "type"], message: "a duration cannot be the key of a map" };
  }
}

function* fieldFaults({ nest, path }: PlacedNest): Faults {
  const names = nest.fields.map((field) => field.name);
  yield* repeats(names, (index) => [...path, "fields", index, "name"], "is listed twice");
  if (!nest.typeName && names.length > 1) {
    yield { path, message: 'needs a "typeName" for elements of several fields' };
  }
  for (const [index, field] of nest.fields.entries()) {
    if (field.static) {
      yield { path: [...path, "fields", index, "static"], message: "a field cannot be static" };
    }
  }
}

function* typeNameFaults({ nest, path }: PlacedNest, all: readonly PlacedNest[]): Faults {
  const { typeName } = nest;
  if (!typeName) return;
  const here = [...path, "typeName"];
  if (isTypeWord(typeName.toLowerCase())) {
    yield { path: here, message: `"${typeName}" is one of CQL's own types` };
  }
  const definition = (one: Nest) => JSON.stringify(typeOfNest(one));
  const first = all.find((other) => other.nest.typeName === typeName);
  if (first && definition(first.nest) !== definition(nest)) {
    const table = String(first.path[1]);
    yield { path: here, message: `"${typeName}" has other fields in ${table}: rename one of them` };
  }
}
