import { types } from "cassandra-driver";
import type { WireColumn, WireType } from "cassandra-driver/lib/connection.js";
import type { ResultColumn } from "../../app/console/results";
import { type Structure, scalar } from "../../app/cql/structure";
import { typeText } from "../../app/cql/type-text";
import { CQL_TYPES, isNumberType, listedType } from "../../app/cql/types";
import { structureOfClass } from "./class-types";

const { dataTypes } = types;

export function structureOf(type: WireType): Structure {
  const within = (inner: unknown) => structureOf(inner as WireType);
  const { code, info } = type;
  switch (code) {
    case dataTypes.list:
      return { kind: "list", element: within(info) };
    case dataTypes.set:
      return { kind: "set", element: within(info) };
    case dataTypes.map: {
      const [key, value] = info as unknown[];
      return { kind: "map", key: within(key), value: within(value) };
    }
    case dataTypes.tuple:
      return { kind: "tuple", elements: (info as unknown[]).map(within) };
    case dataTypes.udt: {
      const { name, fields } = info as { name: string; fields: WireColumn[] };
      const members = fields.map((field) => ({ name: field.name, structure: within(field.type) }));
      return { kind: "record", name, fields: members };
    }
    case dataTypes.counter:
      return scalar("bigint");
    case dataTypes.custom:
      return structureOfClass(String(info));
    default:
      return scalar(listedType(CQL_TYPES.find((name) => dataTypes[name] === code) ?? "blob"));
  }
}

export function resultColumn(
  { label, name, type }: WireColumn,
  structure: Structure,
): ResultColumn {
  const plain = structure.kind === "scalar" && structure.type;
  return {
    name: label ?? name,
    type: type.code === dataTypes.counter ? "counter" : typeText(structure),
    form: !plain ? "json" : isNumberType(plain) ? "number" : plain === "boolean" ? plain : "text",
  };
}
