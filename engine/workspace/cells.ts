import { type DuckDBAppender, DuckDBBlobValue, type DuckDBValue } from "@duckdb/node-api";
import type { Cell, Storage } from "../values/codecs";
import type { LargeValues } from "./large-values";

export type Row = readonly (Cell | null)[];

export function cellOf(value: DuckDBValue, large: LargeValues): Cell | null {
  if (value instanceof DuckDBBlobValue) return large.redeem(value.bytes);
  if (value === null || typeof value !== "object") return value;
  throw new Error(`a ${value.constructor.name} is not a staged value`);
}

export function appendCell(appender: DuckDBAppender, storage: Storage, cell: Cell | null): void {
  if (cell === null) appender.appendNull();
  else if (typeof cell === "string") appender.appendVarchar(cell);
  else if (typeof cell === "bigint") appender.appendBigInt(cell);
  else if (typeof cell === "boolean") appender.appendBoolean(cell);
  else if (typeof cell !== "number") appender.appendBlob(cell);
  else if (storage === "INTEGER") appender.appendInteger(cell);
  else if (storage === "FLOAT") appender.appendFloat(cell);
  else appender.appendDouble(cell);
}
