import { DEEPEST_TYPE } from "../cql/parse-type";
import { type Structure, scalar, withMembers } from "../cql/structure";
import { memberText, typeText } from "../cql/type-text";
import type { Edit } from "../edits/edit";
import type { DeclaredType, Project } from "../project/schema";
import { userTypesIn } from "../project/user-types";
import { freeName, singular, snakeCase, typeNameOf } from "./naming";

/** Names the user types that copies of a source's columns need. One that fits is used again. */
export class NewTypes {
  /** They declare those that the project lacks. */
  readonly edits: Edit[] = [];
  private readonly known: Map<string, DeclaredType>;

  constructor(project: Pick<Project, "tables" | "types">) {
    this.known = new Map(Object.entries(userTypesIn(project)));
  }

  get names(): string[] {
    return [...this.known.keys()];
  }

  declare(hint: string, type: DeclaredType): string {
    const others = [...this.known].filter(
      ([, one]) => JSON.stringify(one) !== JSON.stringify(type),
    );
    const name = freeName(
      typeNameOf(hint),
      others.map(([taken]) => taken),
    );
    if (!this.known.has(name)) this.edits.push({ kind: "putType", name, type });
    this.known.set(name, type);
    return name;
  }
}

/**
 * The type for a copy of a nested value. It is frozen, which leaves no tombstone, unless its source
 * says otherwise. A part that CQL has no type for, or that would need `types`, stays JSON text.
 */
export function typeOfCopy(structure: Structure, column: string, types?: NewTypes): string {
  function typed(part: Structure, hint: string, depth: number): Structure {
    if (part.kind === "scalar") return part;
    if (depth >= DEEPEST_TYPE) return scalar("text");
    if (part.kind !== "record") {
      return withMembers(part, (one) => typed(one, singular(snakeCase(hint)), depth + 1));
    }
    if (!types || part.fields.length === 0 || part.fields.some(({ name }) => !name)) {
      return scalar("text");
    }
    const fields = part.fields.map(({ name, structure: one }) => ({
      name,
      type: memberText(typed(one, name, depth + 1)),
    }));
    return { ...part, name: types.declare(part.name?.split(".").at(-1) ?? hint, { fields }) };
  }
  const type = typed(structure, column, 0);
  return "frozen" in type && type.frozen === false ? typeText(type) : memberText(type);
}
