import { type Structure, isMultiCell, membersOf } from "./structure";
import { isTypeWord } from "./types";

/** Always quotes, since the reserved words differ from one Cassandra version to the next. */
export function cqlName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** The name of a user type, in quotes only where it would mean something else without them. */
function typeName(name: string): string {
  return /^[a-z][a-z\d_]*$/.test(name) && !isTypeWord(name) ? name : cqlName(name);
}

/** A type as a project writes it, such as `list<frozen<address>>`. With `cqlName`, as a statement does. */
export function typeText(structure: Structure, spell = typeName): string {
  if (structure.kind === "scalar") return structure.type;
  const members = () => membersOf(structure).map((member) => memberText(member, spell));
  if (structure.kind === "tuple") return `tuple<${members().join(", ")}>`;
  if (structure.kind === "vector") return `vector<${members().join()}, ${structure.size}>`;
  const text =
    structure.kind === "record"
      ? spell(structure.name ?? "record")
      : `${structure.kind}<${members().join(", ")}>`;
  return structure.frozen ? `frozen<${text}>` : text;
}

/** The type of what lies inside another value, and so is frozen. */
export function memberText(structure: Structure, spell = typeName): string {
  const text = typeText(structure, spell);
  return isMultiCell(structure) ? `frozen<${text}>` : text;
}
