import type { CqlType } from "../../app/cql/types";
import { INSTANT, type Operand, isExact } from "./operand";

/** Whole numbers get room to spare, since later rows may be larger than those that were seen. */
const CQL_TYPES: Readonly<Record<string, CqlType>> = {
  TINYINT: "int",
  SMALLINT: "int",
  INTEGER: "int",
  BIGINT: "bigint",
  HUGEINT: "varint",
  FLOAT: "float",
  DOUBLE: "double",
  BOOLEAN: "boolean",
  DATE: "date",
  TIME: "time",
  TIMESTAMP: "timestamp",
  [INSTANT]: "timestamp",
  INTERVAL: "duration",
  UUID: "uuid",
  BLOB: "blob",
};

/** The type that suits a value in Cassandra. */
export function cqlTypeOf(operand: Operand): CqlType {
  return CQL_TYPES[operand.type] ?? (isExact(operand) ? "decimal" : "text");
}
