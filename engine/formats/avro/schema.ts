import * as z from "zod";
import { scalar } from "../../../app/cql/structure";
import type { CqlType } from "../../../app/cql/types";
import { clipped } from "../../../app/words";
import type { Value } from "../json/value";
import { type Form, hexText, leaf } from "../leaves";
import { DEEPEST_NESTING, TOO_DEEP } from "../limits";
import { eachItem } from "./container";
import {
  type AvroType,
  type Block,
  NULL,
  PRIMITIVES,
  logicalType,
  readString,
} from "./plain-types";

/** How many more values than bytes a block may hold. */
const MOST_EMPTY_VALUES = 10_000_000;
/** Named types can refer to each other so that, written out, they have no practical end. */
const MOST_TYPES_WITHIN = 20_000;

export interface Field {
  readonly name: string;
  readonly type: AvroType;
}

type Compiled = AvroType & { readonly fields?: readonly Field[]; readonly weight?: number };

/** Names and defaults are not checked: real files break those rules, and reading needs neither. */
const definitionSchema = z.object({
  type: z.unknown(),
  name: z.string().default(""),
  namespace: z.string().nullish(),
  fields: z.array(z.object({ name: z.string(), type: z.unknown() })).default([]),
  symbols: z.array(z.string()).default([]),
  items: z.unknown().optional(),
  values: z.unknown().optional(),
  size: z.int().min(0).optional(),
  logicalType: z.unknown().optional(),
  precision: z.unknown().optional(),
  scale: z.unknown().optional(),
});

/** Reads a value that counts against the block's limits. */
export function readMember(type: AvroType, block: Block): Value {
  if (++block.values > block.bytes.length * 2 + MOST_EMPTY_VALUES) {
    throw new RangeError("a block claims more values than it can hold");
  }
  if (++block.depth > DEEPEST_NESTING + 1) throw new RangeError(TOO_DEEP);
  const value = type.read(block);
  block.depth--;
  return value;
}

/** Makes the reader of a schema's values. A fault in the schema is a `RangeError`. */
export function compileSchema(schema: unknown): Compiled {
  const named = new Map<string, Compiled>();

  function compile(node: unknown, space: string, depth: number): Compiled {
    if (depth > DEEPEST_NESTING * 2) throw new RangeError(TOO_DEEP);
    if (Array.isArray(node)) return union(node.map((branch) => compile(branch, space, depth + 1)));
    if (typeof node === "string") {
      const type = PRIMITIVES.get(node) ?? named.get(`${space}.${node}`) ?? named.get(node);
      if (type) return type;
      throw new RangeError(`its schema uses the unknown type "${clipped(node, 100)}"`);
    }
    const { data: definition } = definitionSchema.safeParse(node);
    if (!definition) throw new RangeError("its schema is not valid");
    const { type, name, namespace, symbols, size = 0 } = definition;
    const inner = name.includes(".") ? name.replace(/\.[^.]*$/, "") : (namespace ?? space);
    const fullName = name.includes(".") || !inner ? name : `${inner}.${name}`;
    const define = (compiled: Compiled) => (named.set(fullName, compiled), compiled);
    const member = (child: unknown) => compile(child, inner, depth + 1);
    const logical = typeof type === "string" ? logicalType({ ...definition, type }) : undefined;

    switch (type) {
      case "record":
      case "error": {
        // Where a record holds itself, no type can say how deep it goes.
        define({ ...leaf(fullName, "text", "json"), read: (block) => whole.read(block) });
        const fields = definition.fields.map((field) => ({ ...field, type: member(field.type) }));
        const whole = record(fullName, fields);
        return define(whole);
      }
      case "enum":
        return define({ ...leaf("enum", "text"), read: (block) => chosen(symbols, block) });
      case "fixed":
        return define(
          logical ?? {
            ...leaf(`fixed(${size})`, "blob"),
            read: (block) => hexText(block.take(size)),
          },
        );
      case "array":
        return array(member(definition.items));
      case "map":
        return map(member(definition.values));
      default:
        return logical ?? compile(type, space, depth + 1);
    }
  }
  return compile(schema, "", 0);
}

function chosen<T>(choices: readonly T[], block: Block): T {
  const choice = choices[Number(block.zigzag())];
  if (choice === undefined) throw new RangeError("a value is none of those that its type allows");
  return choice;
}

function record(type: string, fields: readonly { name: string; type: Compiled }[]): Compiled {
  if (new Set(fields.map(({ name }) => name)).size < fields.length) {
    throw new RangeError("its schema names a field twice");
  }
  const weight = fields.reduce((sum, field) => sum + (field.type.weight ?? 1), 1);
  const members = fields.map(({ name, type: { structure } }) => ({ name, structure }));
  const known = fields.length > 0 && weight <= MOST_TYPES_WITHIN;
  return {
    type,
    kind: "json",
    structure: known
      ? { kind: "record", name: type.replace(/^.*\./, ""), fields: members }
      : scalar("text"),
    fields,
    weight: known ? weight : 1,
    read: (block) => new Map(fields.map((field) => [field.name, readMember(field.type, block)])),
  };
}

function array(element: Compiled): Compiled {
  return {
    type: `array<${element.type}>`,
    kind: "json",
    structure: { kind: "list", element: element.structure },
    weight: element.weight,
    read(block) {
      const items: Value[] = [];
      eachItem(block, () => items.push(readMember(element, block)));
      return items;
    },
  };
}

function map(value: Compiled): Compiled {
  return {
    type: `map<${value.type}>`,
    kind: "json",
    structure: { kind: "map", key: scalar("text"), value: value.structure },
    weight: value.weight,
    read(block) {
      const entries = new Map<string, Value>();
      eachItem(block, () => {
        const key = readString(block);
        if (entries.has(key)) block.flaw ??= `a map has the key "${clipped(key, 100)}" twice`;
        entries.set(key, readMember(value, block));
      });
      return entries;
    },
  };
}

/** A union gives the value of its branch, without the branch's name. */
function union(branches: readonly Compiled[]): Compiled {
  const [only = NULL, ...others] = branches.filter((branch) => branch !== NULL);
  const form = others.length === 0 ? only : mixed([only, ...others]);
  return { ...form, fields: undefined, read: (block) => chosen(branches, block).read(block) };
}

function mixed(branches: readonly Form[]): Form {
  const type = branches.map((branch) => branch.type).join(" or ");
  const all = (kinds: RegExp) => branches.every(({ kind }) => kinds.test(kind));
  const plain: CqlType = all(/integer/)
    ? "bigint"
    : all(/float|double/)
      ? "double"
      : all(/integer|number|float|double/)
        ? "decimal"
        : "text";
  return branches.some(({ kind }) => kind === "json")
    ? leaf(type, "text", "json")
    : leaf(type, plain);
}
