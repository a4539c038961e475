import { type Structure, scalar } from "../../../app/cql/structure";
import type { CqlType } from "../../../app/cql/types";
import { TIME_PATTERNS } from "../../workspace/functions";
import { Digits, type Value } from "./value";

const DAY = new RegExp(`^${TIME_PATTERNS.day}$`);
const MOMENT = new RegExp(`^(?:${TIME_PATTERNS.local}|${TIME_PATTERNS.zoned})$`);
/** An object with more keys than this, over all records, is a map. */
const MOST_FIELDS = 100;
/** Types of which each holds the values of those before it. */
const LADDERS: readonly (readonly CqlType[])[] = [
  ["tinyint", "smallint", "int", "bigint", "varint", "decimal", "double"],
  ["date", "timestamp"],
];

function typeOf(leaf: boolean | string | Digits): CqlType {
  if (typeof leaf === "boolean") return "boolean";
  if (typeof leaf === "string")
    return DAY.test(leaf) ? "date" : MOMENT.test(leaf) ? "timestamp" : "text";
  if (/^-?\d+$/.test(leaf.text)) return leaf.text.length <= 18 ? "bigint" : "varint";
  return /\d/.test(leaf.text) ? "decimal" : "double";
}

/** The one type that holds values of both. */
function widerType(a: CqlType, b: CqlType): CqlType {
  if (a === b) return a;
  const ladder = LADDERS.find((types) => types.includes(a) && types.includes(b));
  return ladder?.[Math.max(ladder.indexOf(a), ladder.indexOf(b))] ?? "text";
}

/** The structure that holds the values of both. */
export function mergedStructure(a: Structure, b: Structure): Structure {
  if (a.kind === "scalar" && b.kind === "scalar") return scalar(widerType(a.type, b.type));
  if (a.kind === "list" && b.kind === "list")
    return { ...a, element: mergedStructure(a.element, b.element) };
  if (a.kind === "map" && b.kind === "map") {
    return { ...a, key: mergedStructure(a.key, b.key), value: mergedStructure(a.value, b.value) };
  }
  if (a.kind !== "record" || b.kind !== "record") return scalar("text");
  const fields = new Map(a.fields.map(({ name, structure }) => [name, structure]));
  for (const { name, structure } of b.fields) {
    fields.set(name, mergedStructure(fields.get(name) ?? structure, structure));
  }
  return { ...a, fields: Array.from(fields, ([name, structure]) => ({ name, structure })) };
}

/** Gathers the forms of the values that are met in one place of many records. */
export class Survey {
  private leaf: CqlType | undefined;
  private elements: Survey | undefined;
  /** Takes the values of an object once its keys have proved to be data. */
  private values: Survey | undefined;
  fields: Map<string, Survey> | undefined;
  /** Whether any value was a string, and whether any was a number or a boolean. */
  quoted = false;
  bare = false;
  /** Whether any number had more digits than arithmetic has room for, or an exponent. */
  long = false;

  add(value: Value): void {
    if (value === null) return;
    if (Array.isArray(value)) {
      const elements = (this.elements ??= new Survey());
      for (const element of value) elements.add(element);
    } else if (value instanceof Map) {
      for (const [key, field] of value) this.member(key).add(field);
      this.fields ??= new Map();
    } else {
      if (typeof value === "string") this.quoted = true;
      else this.bare = true;
      if (value instanceof Digits) this.long ||= !/^-?\d{1,18}(\.\d{1,18})?$/.test(value.text);
      if (this.leaf !== "text") this.leaf = widerType(this.leaf ?? typeOf(value), typeOf(value));
    }
  }

  private member(key: string): Survey {
    const fields = (this.fields ??= new Map<string, Survey>());
    const known = fields.get(key);
    if (known) return known;
    if (fields.size >= MOST_FIELDS) return (this.values ??= new Survey());
    const survey = new Survey();
    fields.set(key, survey);
    return survey;
  }

  get nested(): boolean {
    return this.elements !== undefined || this.fields !== undefined;
  }

  /** Text stands for values that are of several forms, or that were never seen. */
  get structure(): Structure {
    const { leaf, elements, fields, values } = this;
    if ([leaf, elements, fields].filter(Boolean).length > 1) return scalar("text");
    if (elements) return { kind: "list", element: elements.structure };
    if (!fields) return scalar(leaf ?? "text");

    const members = Array.from(fields, ([name, { structure }]) => ({ name, structure }));
    const named = !values && members.length > 0 && members.every(({ name }) => !/^\d/.test(name));
    if (named) return { kind: "record", fields: members };
    const [first = scalar("text"), ...others] = [...members, ...(values ? [values] : [])].map(
      ({ structure }) => structure,
    );
    return { kind: "map", key: scalar("text"), value: others.reduce(mergedStructure, first) };
  }
}
