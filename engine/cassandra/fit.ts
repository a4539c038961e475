import type { Layout, Role, UserType } from "../../app/cql/layout";
import { NO_COUNTERS } from "../../app/cql/parse-type";
import { type Structure, scalar, withMembers } from "../../app/cql/structure";
import { memberText, typeText } from "../../app/cql/type-text";
import { listedType } from "../../app/cql/types";
import { type LiveColumn, type LiveField, type LiveTable, liveStructure } from "./live-schema";

function keyText(columns: readonly LiveColumn[]): string {
  const part = (role: Role) =>
    columns
      .filter((column) => column.role === role)
      .map((column) => column.name + (column.descending ? " DESC" : ""));
  return `(${[`(${part("partition").join(", ")})`, ...part("clustering")].join(", ")})`;
}

/** `varchar` is only another word for `text`. */
function listed(structure: Structure): Structure {
  if (structure.kind === "scalar") return scalar(listedType(structure.type));
  return withMembers(structure, listed);
}

/** With `memberText`, it does not tell whether the outermost is frozen. */
function sameType(one: string, other: string, print = typeText): boolean {
  const [a, b] = [liveStructure(one), liveStructure(other)];
  return a !== undefined && b !== undefined && print(listed(a)) === print(listed(b));
}

/** How an existing user-defined type differs. Its values are laid out by position, so order counts. */
export function typeMisfit({ fields }: UserType, live: readonly LiveField[]): string | undefined {
  const fits =
    fields.length === live.length &&
    fields.every(
      ({ name, cql }, i) => live[i]?.name === name && sameType(live[i].type, cql, memberText),
    );
  if (fits) return undefined;
  const found = live.map(({ name, type }) => `${name} ${type}`).join(", ");
  const wanted = fields.map(({ name, cql }) => `${name} ${cql}`).join(", ");
  return `its fields are (${found}), and the project's are (${wanted})`;
}

/** How an existing table differs from the model. Further columns in Cassandra do no harm. */
export function misfits(layout: Layout, live: LiveTable): string[] {
  if (live.columns.some(({ type }) => type === "counter")) {
    return [`it is a table of counters, and ${NO_COUNTERS}`];
  }
  const [wanted, found] = [keyText(layout.key), keyText(live.columns)];
  const key = wanted === found ? [] : [`its key is ${found}, and the project's is ${wanted}`];
  const columns = layout.columns.flatMap(({ name, cql, role }) => {
    const column = live.columns.find((other) => other.name === name);
    if (!column) return [`it has no column "${name}"`];
    if (!sameType(column.type, cql)) {
      return [`"${name}" is ${column.type} there and ${cql} in the project`];
    }
    if ((column.role === "static") === (role === "static")) return [];
    return [`"${name}" is static ${role === "static" ? "in the project" : "there"} only`];
  });
  return [...key, ...columns];
}
