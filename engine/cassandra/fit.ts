import type { Layout, Role, UserType } from "../../app/cql/layout";
import type { LiveColumn, LiveField, LiveTable } from "./live-schema";

function keyText(columns: readonly LiveColumn[]): string {
  const part = (role: Role) =>
    columns
      .filter((column) => column.role === role)
      .map((column) => column.name + (column.descending ? " DESC" : ""));
  return `(${[`(${part("partition").join(", ")})`, ...part("clustering")].join(", ")})`;
}

/** The names in a type's text, without quotes. `varchar` is only another word for `text`. */
export function typeWords(type: string): string[] {
  return (type.match(/\w+/g) ?? []).map((word) => (word === "varchar" ? "text" : word));
}

/** Only the outermost `frozen` tells: all that lies inside a collection is frozen anyway. */
function sameType(one: string, other: string): boolean {
  const plain = (type: string) =>
    typeWords(type)
      .filter((word, index) => index === 0 || word !== "frozen")
      .join();
  return plain(one) === plain(other);
}

/** How an existing user-defined type differs. Its values are laid out by position, so order counts. */
export function typeMisfit({ fields }: UserType, live: readonly LiveField[]): string | undefined {
  const fits =
    fields.length === live.length &&
    fields.every(({ name, cql }, i) => live[i]?.name === name && sameType(live[i].type, cql));
  if (fits) return undefined;
  const found = live.map(({ name, type }) => `${name} ${type}`).join(", ");
  const wanted = fields.map(({ name, cql }) => `${name} ${cql}`).join(", ");
  return `its fields are (${found}), and the project's are (${wanted})`;
}

/** How an existing table differs from the model. Further columns in Cassandra do no harm. */
export function misfits(layout: Layout, live: LiveTable): string[] {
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
