import {
  type DuckDBListValue,
  type DuckDBMapValue,
  type DuckDBStructValue,
  type DuckDBType,
  DuckDBTypeId,
  type DuckDBValue,
} from "@duckdb/node-api";
import type { CqlType } from "../../../app/cql/types";
import { Digits, type Value, cellText } from "../json/value";
import { floatDigits, hexText, leaf } from "../leaves";
import { type ParquetType, bytesOf } from "./schema";

/** An unsigned type takes the next signed one. */
const INTEGERS: Partial<Record<DuckDBTypeId, readonly [string, CqlType]>> = {
  [DuckDBTypeId.TINYINT]: ["int8", "tinyint"],
  [DuckDBTypeId.SMALLINT]: ["int16", "smallint"],
  [DuckDBTypeId.INTEGER]: ["int32", "int"],
  [DuckDBTypeId.BIGINT]: ["int64", "bigint"],
  [DuckDBTypeId.UTINYINT]: ["uint8", "smallint"],
  [DuckDBTypeId.USMALLINT]: ["uint16", "int"],
  [DuckDBTypeId.UINTEGER]: ["uint32", "bigint"],
  [DuckDBTypeId.UBIGINT]: ["uint64", "varint"],
};

export function valueOf(type: ParquetType, cell: DuckDBValue | undefined): Value {
  return cell === null || cell === undefined ? null : type.value(cell);
}

/**
 * How to write out a column's values, or nothing if it cannot be read. DuckDB knows the many ways
 * in which lists and maps are laid out, and `leaves` are used up in the order of the file.
 */
export function parquetType(
  type: DuckDBType,
  leaves: (ParquetType | undefined)[],
): ParquetType | undefined {
  switch (type.typeId) {
    case DuckDBTypeId.LIST: {
      const element = parquetType(type.valueType, leaves);
      return (
        element && {
          type: `list<${element.type}>`,
          kind: "json",
          structure: { kind: "list", element: element.structure },
          value: (cell) => (cell as DuckDBListValue).items.map((item) => valueOf(element, item)),
        }
      );
    }
    case DuckDBTypeId.MAP: {
      const [key, value] = [parquetType(type.keyType, leaves), parquetType(type.valueType, leaves)];
      return (
        key &&
        value && {
          type: `map<${key.type}, ${value.type}>`,
          kind: "json",
          structure: { kind: "map", key: key.structure, value: value.structure },
          value: (cell) =>
            new Map(
              (cell as DuckDBMapValue).entries.map((entry) => [
                cellText(valueOf(key, entry.key), false) ?? "",
                valueOf(value, entry.value),
              ]),
            ),
        }
      );
    }
    case DuckDBTypeId.STRUCT: {
      const fields = type.entryNames.flatMap((name, index) => {
        const inner = type.entryTypes[index];
        const field = inner && parquetType(inner, leaves);
        return field ? [{ name, field }] : [];
      });
      if (fields.length < type.entryCount) return undefined;
      return {
        type: "struct",
        kind: "json",
        structure: {
          kind: "record",
          fields: fields.map(({ name, field }) => ({ name, structure: field.structure })),
        },
        value: (cell) =>
          new Map(
            fields.map(({ name, field }) => [
              name,
              valueOf(field, (cell as DuckDBStructValue).entries[name]),
            ]),
          ),
      };
    }
    default:
      return leaves.shift() ?? plainType(type.typeId);
  }
}

function plainType(id: DuckDBTypeId): ParquetType | undefined {
  const integer = INTEGERS[id];
  if (integer) return { ...leaf(...integer), value: (cell) => new Digits(String(cell)) };
  switch (id) {
    case DuckDBTypeId.BOOLEAN:
      return { ...leaf("boolean", "boolean"), value: Boolean };
    case DuckDBTypeId.FLOAT:
      return { ...leaf("float", "float"), value: (cell) => floatDigits(Number(cell), "float") };
    case DuckDBTypeId.DOUBLE:
      return { ...leaf("double", "double"), value: (cell) => floatDigits(Number(cell), "double") };
    case DuckDBTypeId.VARCHAR:
    case DuckDBTypeId.SQLNULL:
      return { ...leaf("string", "text"), value: String };
    case DuckDBTypeId.BLOB:
      return { ...leaf("binary", "blob"), value: (cell) => hexText(bytesOf(cell)) };
    case DuckDBTypeId.UUID:
      return { ...leaf("uuid", "uuid"), value: String };
    default:
      return undefined;
  }
}
