import { structureOf, userTypesOf } from "../cql/layout";
import { type UserTypes, parseType } from "../cql/parse-type";
import { allWithin } from "../cql/structure";
import { memberText } from "../cql/type-text";
import { certain } from "../failure";
import type { Path } from "./faults";
import { placedNests } from "./nests";
import type { Column, DeclaredType, Nest, Project } from "./schema";

type Typed = Pick<Project, "tables" | "types">;

export function typeOfNest({ fields }: Nest): DeclaredType {
  return {
    fields: fields.map((field) => ({ name: field.name, type: memberText(structureOf(field)) })),
  };
}

/** The user types that a project defines: those that it declares, and those that its nests make. */
export function userTypesIn(project: Typed): Record<string, DeclaredType> {
  const made = placedNests(project).flatMap(({ nest }) =>
    nest.typeName ? [[nest.typeName, typeOfNest(nest)] as const] : [],
  );
  return { ...Object.fromEntries(made), ...project.types };
}

/** A column or a field, with the path of its `type`. */
export interface TypeUse {
  readonly holder: { type: string };
  readonly path: Path;
}

/** Every place where a project writes a type. */
export function typeUsesIn(project: Typed): TypeUse[] {
  const within = (holders: readonly (Column | TypeUse["holder"])[], list: Path) =>
    holders.flatMap((holder, index) =>
      "type" in holder ? [{ holder, path: [...list, index, "type"] }] : [],
    );
  const { tables, types = {} } = project;
  return [
    ...Object.entries(types).flatMap(([name, t]) => within(t.fields, ["types", name, "fields"])),
    ...Object.entries(tables).flatMap(([name, t]) =>
      within(t.columns, ["tables", name, "columns"]),
    ),
    ...placedNests(project).flatMap(({ nest, path }) => within(nest.fields, [...path, "fields"])),
  ];
}

/** The user types that some columns name, and that are not among `types`. */
export function unknownTypes(columns: readonly Column[], types: UserTypes): string[] {
  const needed = userTypesOf(columns.map((column) => ({ structure: structureOf(column, types) })));
  return needed.filter(({ fields }) => fields.length === 0).map(({ name }) => name);
}

/** The tables and the declared types that name a user type. */
export function usersOf(name: string, project: Typed): string[] {
  const uses = typeUsesIn(project).filter(({ holder }) =>
    allWithin(parseType(holder.type)).some((one) => one.kind === "record" && one.name === name),
  );
  return [...new Set(uses.map(({ path }) => String(path[1])))];
}

/** A project of only one of its tables. That can still use the types which the others' nests make. */
export function aloneIn(project: Project, name: string): Project {
  const table = certain(project.tables[name], name);
  return { ...project, types: userTypesIn(project), tables: { [name]: table } };
}
