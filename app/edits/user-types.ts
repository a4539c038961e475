import { parseType } from "../cql/parse-type";
import { type Structure, withMembers } from "../cql/structure";
import { typeText } from "../cql/type-text";
import type { Project } from "../project/schema";
import { typeUsesIn, usersOf } from "../project/user-types";
import { listed } from "../words";
import type { EditOf } from "./edit";
import { renamed, without } from "./entries";
import { refuse } from "./refuse";

/** With `was`, the type gets another name, and all that use it follow. */
export function putType(project: Project, { name, type, was = name }: EditOf<"putType">): void {
  let types = project.types ?? {};
  if (was !== name) {
    types = renamed(types, was, name, "type");
    const follow = (structure: Structure): Structure =>
      structure.kind === "record" && structure.name === was
        ? { ...structure, name }
        : withMembers(structure, follow);
    for (const { holder } of typeUsesIn(project)) {
      holder.type = typeText(follow(parseType(holder.type)));
    }
  }
  project.types = { ...types, [name]: type };
}

export function removeType(project: Project, name: string): void {
  const users = usersOf(name, project);
  if (users.length > 0) refuse(`The type ${name} is used by ${listed(users)}. Change that first.`);
  const types = without(project.types ?? {}, name);
  project.types = Object.keys(types).length > 0 ? types : undefined;
}
