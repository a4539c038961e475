import type { Layout, Role } from "../../app/cql/layout";
import { listedType } from "../../app/cql/types";
import type { LiveColumn, LiveTable } from "./live-schema";

function keyText(columns: readonly LiveColumn[]): string {
  const part = (role: Role) =>
    columns
      .filter((column) => column.role === role)
      .map((column) => column.name + (column.descending ? " DESC" : ""));
  return `(${[`(${part("partition").join(", ")})`, ...part("clustering")].join(", ")})`;
}

/** How an existing table differs from the model. Further columns in Cassandra do no harm. */
export function misfits(layout: Layout, live: LiveTable): string[] {
  const [wanted, found] = [keyText(layout.key), keyText(live.columns)];
  const key = wanted === found ? [] : [`its key is ${found}, and the project's is ${wanted}`];
  const columns = layout.columns.flatMap(({ name, type, role }) => {
    const column = live.columns.find((other) => other.name === name);
    if (!column) return [`it has no column "${name}"`];
    if (column.type !== listedType(type)) {
      return [`"${name}" is ${column.type} there and ${type} in the project`];
    }
    if ((column.role === "static") === (role === "static")) return [];
    return [`"${name}" is static ${role === "static" ? "in the project" : "there"} only`];
  });
  return [...key, ...columns];
}
