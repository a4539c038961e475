import { parseType } from "../cql/parse-type";
import { type Structure, membersOf, scalar } from "../cql/structure";
import { memberText, typeText } from "../cql/type-text";
import { CQL_TYPES, isCqlType } from "../cql/types";

/** A column's type as one of a list of choices: a plain type, a kind that holds others, or a user type. */

const HOLDERS = ["list", "set", "map", "tuple", "vector"] as const;

const userType = (name: string) => typeText({ kind: "record", name, fields: [] });

export function choiceOf(type: string): string {
  const structure = parseType(type);
  if (structure.kind === "record") return userType(structure.name ?? "");
  return structure.kind === "scalar" ? structure.type : structure.kind;
}

export function typeChoices(type: string, userTypes: readonly string[]): string[] {
  return [...new Set([...CQL_TYPES, ...HOLDERS, ...userTypes.map(userType), choiceOf(type)])];
}

/** A new holder is frozen, which leaves no tombstone, and holds what the column had or held. */
export function typeChosen(choice: string, was: string): string {
  if (isCqlType(choice)) return choice;
  const kind = HOLDERS.find((one) => one === choice);
  if (!kind) return memberText(parseType(choice));
  const before = parseType(was);
  const element = before.kind === "record" ? before : (membersOf(before).at(-1) ?? before);
  const holders: Record<typeof kind, Structure> = {
    list: { kind: "list", element },
    set: { kind: "set", element },
    map: { kind: "map", key: scalar("text"), value: element },
    tuple: { kind: "tuple", elements: [element, element] },
    vector: { kind: "vector", element: scalar("float"), size: 3 },
  };
  return memberText(holders[kind]);
}
