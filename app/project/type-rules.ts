import { structureOf } from "../cql/layout";
import { type UserTypes, parseType } from "../cql/parse-type";
import { type Structure, allWithin, isMultiCell, leafTypes } from "../cql/structure";
import { cqlName, memberText } from "../cql/type-text";
import { CQL_TYPES, isTypeWord } from "../cql/types";
import { messageOf } from "../failure";
import { isCassandra } from "./connections";
import { type Faults, type Path, repeats } from "./faults";
import { isNested, placedNests } from "./nests";
import type { Project, Table } from "./schema";
import { typeOfNest, typeUsesIn, userTypesIn } from "./user-types";

/** Other systems' words, which are far likelier to be slips than user types of the keyspace. */
const FOREIGN_WORD =
  /^(bool|byte|bytes|bytea|n?char|clob|datetime|float\d+|u?int\d+|integer|json|long|number|numeric|real|short|str|string|timestamptz|n?varchar2)$/;

const UNORDERED = "a set cannot hold a duration, which has no order: use a list";

/** What is wrong with a project's types. `types` may add those of the keyspace to its own. */
export function* typeFaults(project: Project, types: UserTypes = userTypesIn(project)): Faults {
  yield* declarationFaults(project);
  let readable = true;
  for (const { holder, path } of typeUsesIn(project)) {
    const message = faultOfType(holder.type, types);
    if (message) yield { path, message };
    readable &&= !message;
  }
  if (!readable) return;
  for (const [name, table] of Object.entries(project.tables)) {
    yield* keyFaults(table, types, ["tables", name]);
  }
  for (const { nest, path } of placedNests(project)) {
    const unordered = nest.fields.some((field) => holdsDuration(structureOf(field, types)));
    if (nest.collection === "set" && unordered) yield { path, message: UNORDERED };
  }
}

function* declarationFaults(project: Project): Faults {
  const nests = placedNests(project).map(({ nest }) => nest);
  for (const [name, { fields }] of Object.entries(project.types ?? {})) {
    const path = ["types", name];
    if (isTypeWord(name.toLowerCase())) {
      yield { path, message: `"${name}" is one of CQL's own types` };
    }
    const names = fields.map((field) => field.name);
    yield* repeats(names, (index) => [...path, "fields", index, "name"], "is listed twice");
    const own = fields.map((field) => ({ ...field, type: memberText(parseType(field.type)) }));
    const rival = nests.find(({ typeName }) => typeName === name);
    if (rival && JSON.stringify(typeOfNest(rival).fields) !== JSON.stringify(own)) {
      yield {
        path,
        message: `a nested column makes "${name}" of other fields: rename one of them`,
      };
    }
  }
}

function faultOfType(text: string, types: UserTypes): string | undefined {
  try {
    return allWithin(parseType(text, types))
      .map((part) => faultOfPart(part, types))
      .find((fault) => fault !== undefined);
  } catch (error) {
    return messageOf(error);
  }
}

const holdsDuration = (structure: Structure) => leafTypes(structure).includes("duration");

function faultOfPart(part: Structure, types: UserTypes): string | undefined {
  if (part.kind === "set" && holdsDuration(part)) return UNORDERED;
  if (part.kind === "map" && holdsDuration(part.key)) {
    return "a duration cannot be the key of a map";
  }
  if (part.kind !== "record" || part.fields.length > 0) return undefined;
  const { name = "" } = part;
  const meant = Object.keys(types).find((known) => known.toLowerCase() === name);
  if (meant) return `CQL reads a name without quotes in lower case: write ${cqlName(meant)}`;
  if (!FOREIGN_WORD.test(name)) return undefined;
  return `"${name}" is not one of: ${CQL_TYPES.join(", ")}, or of the project's "types"`;
}

/** Plain values and nested columns in a key have rules of their own. */
function* keyFaults(table: Table, types: UserTypes, tablePath: Path): Faults {
  const key = [...table.partitionKey, ...table.clustering.map((part) => part.column)];
  for (const [index, column] of table.columns.entries()) {
    if (isNested(column) || !key.includes(column.name)) continue;
    const path = [...tablePath, "columns", index];
    const structure = parseType(column.type, types);
    if (isMultiCell(structure)) {
      yield { path, message: `must be frozen to be part of a key: ${memberText(structure)}` };
    } else if (structure.kind !== "scalar" && holdsDuration(structure)) {
      yield { path, message: "a duration cannot be part of a key" };
    }
  }
}

export function isInCassandra(source: string, { sources, connections }: Project): boolean {
  return isCassandra(connections[sources[source]?.connection ?? ""]);
}

export function* preserveFaults(project: Project): Faults {
  for (const [name, { preserve, from, ttl, keepParents }] of Object.entries(project.tables)) {
    if (!preserve?.writeTime && !preserve?.ttl) continue;
    const path = ["tables", name, "preserve"];
    if (!isInCassandra(from, project)) {
      yield { path, message: `needs a Cassandra table as "from": only its cells have these times` };
    }
    if (preserve.ttl && ttl) {
      yield {
        path,
        message: `cannot keep the source's TTLs while the table has a "ttl" of its own`,
      };
    }
    if (keepParents) {
      yield {
        path,
        message: `cannot go with "keepParents": such a parent has no cells to take times from`,
      };
    }
  }
}
