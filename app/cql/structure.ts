import * as z from "zod";
import { CQL_TYPES, type CqlType } from "./types";

/**
 * The form of a value: a plain one, or one that holds others. `frozen` tells only on the outermost,
 * since all that lies inside another value is frozen.
 */
export type Structure =
  | { readonly kind: "scalar"; readonly type: CqlType }
  | { readonly kind: "list" | "set"; readonly element: Structure; readonly frozen?: boolean }
  | {
      readonly kind: "map";
      readonly key: Structure;
      readonly value: Structure;
      readonly frozen?: boolean;
    }
  | { readonly kind: "tuple"; readonly elements: readonly Structure[] }
  | { readonly kind: "vector"; readonly element: Structure; readonly size: number }
  | RecordStructure;

/** In Cassandra, a user type. One without fields is known only by its name so far. */
export interface RecordStructure {
  readonly kind: "record";
  readonly name?: string;
  readonly fields: readonly { readonly name: string; readonly structure: Structure }[];
  readonly frozen?: boolean;
}

const inner = z.lazy(() => structureSchema);
const frozen = z.boolean().optional();

export const structureSchema: z.ZodType<Structure, Structure> = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("scalar"), type: z.enum(CQL_TYPES) }),
  z.object({ kind: z.enum(["list", "set"]), element: inner, frozen }),
  z.object({ kind: z.literal("map"), key: inner, value: inner, frozen }),
  z.object({ kind: z.literal("tuple"), elements: z.array(inner).readonly() }),
  z.object({ kind: z.literal("vector"), element: inner, size: z.int().min(1) }),
  z.object({
    kind: z.literal("record"),
    name: z.string().optional(),
    fields: z.array(z.object({ name: z.string(), structure: inner })).readonly(),
    frozen,
  }),
]);

export function scalar(type: CqlType): Structure {
  return { kind: "scalar", type };
}

/** The structures that one holds directly. A map has its key's and then its value's. */
export function membersOf(structure: Structure): readonly Structure[] {
  switch (structure.kind) {
    case "scalar":
      return [];
    case "map":
      return [structure.key, structure.value];
    case "tuple":
      return structure.elements;
    case "record":
      return structure.fields.map((field) => field.structure);
    default:
      return [structure.element];
  }
}

/** The same structure around other members. */
export function withMembers(
  structure: Structure,
  change: (member: Structure) => Structure,
): Structure {
  switch (structure.kind) {
    case "scalar":
      return structure;
    case "map":
      return { ...structure, key: change(structure.key), value: change(structure.value) };
    case "tuple":
      return { ...structure, elements: structure.elements.map(change) };
    case "record": {
      const fields = structure.fields.map(({ name, structure: member }) => ({
        name,
        structure: change(member),
      }));
      return { ...structure, fields };
    }
    default:
      return { ...structure, element: change(structure.element) };
  }
}

/** A structure and all that lie within it, each after its own members. */
export function allWithin(structure: Structure): Structure[] {
  return [...membersOf(structure).flatMap(allWithin), structure];
}

/** The types of the plain values within a structure, each once. */
export function leafTypes(structure: Structure): CqlType[] {
  const types = allWithin(structure).flatMap((one) => (one.kind === "scalar" ? [one.type] : []));
  return [...new Set(types)];
}

/** Whether Cassandra keeps each member of such a column in a cell of its own. */
export function isMultiCell(structure: Structure | undefined): boolean {
  if (!structure) return false;
  const { kind } = structure;
  return kind !== "scalar" && kind !== "tuple" && kind !== "vector" && !structure.frozen;
}
