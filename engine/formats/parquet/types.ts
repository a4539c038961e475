import {
  type DuckDBListValue,
  type DuckDBMapValue,
  type DuckDBStructValue,
  type DuckDBType,
  DuckDBTypeId,
  type DuckDBValue,
} from "@duckdb/node-api";
import type { CqlType } from "../../../app/cql/types";
import { clipped } from "../../../app/words";
import { Digits, type Value, cellText } from "../json/value";
import { floatDigits, hexText, leaf } from "../leaves";
import { Flaw, type ParquetType, bytesOf } from "./own-types";
import { fieldName } from "./schema";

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
      return element && listType(element);
    }
    case DuckDBTypeId.MAP: {
      const [key, value] = [parquetType(type.keyType, leaves), parquetType(type.valueType, leaves)];
      return key && value && mapType(key, value);
    }
    case DuckDBTypeId.STRUCT: {
      const fields = type.entryNames.flatMap((entry, index) => {
        const inner = type.entryTypes[index];
        const field = inner && parquetType(inner, leaves);
        return field ? [{ entry, name: fieldName(entry), field }] : [];
      });
      return fields.length === type.entryCount ? structType(fields) : undefined;
    }
    default:
      return leaves.shift() ?? plainType(type.typeId);
  }
}

function listType(element: ParquetType): ParquetType {
  return {
    type: `list<${element.type}>`,
    kind: "json",
    structure: { kind: "list", element: element.structure },
    value: (cell) => (cell as DuckDBListValue).items.map((item) => valueOf(element, item)),
  };
}

function mapType(key: ParquetType, value: ParquetType): ParquetType {
  return {
    type: `map<${key.type}, ${value.type}>`,
    kind: "json",
    structure: { kind: "map", key: key.structure, value: value.structure },
    value(cell) {
      const entries = new Map<string, Value>();
      for (const entry of (cell as DuckDBMapValue).entries) {
        const text = cellText(valueOf(key, entry.key), false);
        if (text === null) throw new Flaw("a map has a null key");
        if (entries.has(text)) throw new Flaw(`a map has the key "${clipped(text, 100)}" twice`);
        entries.set(text, valueOf(value, entry.value));
      }
      return entries;
    },
  };
}

/** `entry` is DuckDB's name for a field. */
function structType(
  fields: readonly { entry: string; name: string; field: ParquetType }[],
): ParquetType {
  const members = fields.map(({ name, field }) => ({ name, structure: field.structure }));
  return {
    type: "struct",
    kind: "json",
    structure: { kind: "record", fields: members },
    value(cell) {
      const { entries } = cell as DuckDBStructValue;
      return new Map(
        fields.map(({ entry, name, field }) => [name, valueOf(field, entries[entry])]),
      );
    },
  };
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
