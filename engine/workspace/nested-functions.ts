import {
  BLOB,
  type DuckDBBlobValue,
  DuckDBScalarFunction,
  type DuckDBType,
  type DuckDBValue,
  STRUCT,
  VARCHAR,
  blobValue,
  structValue,
} from "@duckdb/node-api";
import { type Structure, leafTypes } from "../../app/cql/structure";
import type { CqlType } from "../../app/cql/types";
import { certain } from "../../app/failure";
import { showBytes } from "../values/codecs";
import { type Converted, type Leaf, fromJson } from "../values/from-json";
import { plainLeaf } from "../values/plain-leaves";
import { rankOf } from "../values/rank";
import { literal } from "./sql";

/**
 * `wr_convert` makes a typed value of JSON whose leaves are all plain, and otherwise lists the texts
 * that are `unread`. The very SQL that reads a column's values reads those, and `wr_assemble` then
 * puts the outcomes in their places.
 */

/** An outcome is a value's bytes in hex or one of the first two marks, and maybe a remark. */
export const OUTCOME = {
  blank: "-",
  misfit: "!",
  remark: ":",
  next: "\n",
  nextType: "\t",
} as const;

/** The first argument of each of these functions. */
export function structureSql(structure: Structure): string {
  return literal(JSON.stringify(structure));
}

/** The types that `unread` has a list for. Text needs no reading. */
export function typesToRead(structure: Structure): CqlType[] {
  return leafTypes(structure).filter((type) => type !== "text" && type !== "varchar");
}

/** `prepare` runs once for each chunk of rows, since the structure is a constant. */
function define<Args extends DuckDBValue[]>(
  name: string,
  parameterTypes: DuckDBType[],
  returnType: DuckDBType,
  prepare: (structure: Structure) => (...args: Args) => DuckDBValue,
): DuckDBScalarFunction {
  return DuckDBScalarFunction.create({
    name,
    parameterTypes: [VARCHAR, ...parameterTypes],
    returnType,
    mainFunction(_info, input, output) {
      if (input.rowCount === 0) return;
      const compute = prepare(JSON.parse(String(input.getColumnVector(0).getItem(0))) as Structure);
      const vectors = parameterTypes.map((_, index) => input.getColumnVector(index + 1));
      for (let row = 0; row < input.rowCount; row++) {
        const args = vectors.map((vector) => vector.getItem(row));
        output.setItem(row, args.includes(null) ? null : compute(...(args as Args)));
      }
      output.flush();
    },
  });
}

function resultOf({ bytes, fault, loss }: Converted, unread: string | null = null) {
  return structValue({
    bytes: bytes && blobValue(bytes),
    fault: fault ?? null,
    loss: loss ?? null,
    unread,
  });
}

function convert(structure: Structure) {
  const types = typesToRead(structure);
  return (json: string) => {
    const lists = types.map((): string[] => []);
    const converted = fromJson(
      structure,
      json,
      (type, text) => plainLeaf(type, text) ?? void lists[types.indexOf(type)]?.push(text),
    );
    const isDone = lists.every((list) => list.length === 0);
    return isDone ? resultOf(converted) : resultOf({ bytes: null }, JSON.stringify(lists));
  };
}

function leafOf(type: CqlType, text: string, outcome: string): Leaf {
  const cut = outcome.indexOf(OUTCOME.remark);
  const hex = cut < 0 ? outcome : outcome.slice(0, cut);
  const remark = cut < 0 ? undefined : outcome.slice(cut + 1);
  if (hex === OUTCOME.misfit) return { remark };
  if (hex === OUTCOME.blank) return { bytes: null };
  const bytes = Buffer.from(hex, "hex");
  // A few floats have two shortest spellings, and a source's may not be DuckDB's.
  return remark && showBytes(type, bytes) !== text ? { bytes, remark } : { bytes };
}

function assemble(structure: Structure) {
  const types = typesToRead(structure);
  return (json: string, outcomes: string) => {
    const lists = outcomes
      .split(OUTCOME.nextType)
      .map((list) => list.split(OUTCOME.next).reverse());
    const converted = fromJson(
      structure,
      json,
      (type, text) =>
        plainLeaf(type, text) ??
        leafOf(type, text, certain(lists[types.indexOf(type)]?.pop(), "the outcome of a leaf")),
    );
    return resultOf(converted);
  };
}

export function nestedFunctions(): DuckDBScalarFunction[] {
  const converted = STRUCT({ bytes: BLOB, fault: VARCHAR, loss: VARCHAR, unread: VARCHAR });
  return [
    define("wr_convert", [VARCHAR], converted, convert),
    define("wr_assemble", [VARCHAR, VARCHAR], converted, assemble),
    define(
      "wr_rank",
      [BLOB],
      VARCHAR,
      (structure) => (cell: DuckDBBlobValue) => rankOf(structure, Buffer.from(cell.bytes)),
    ),
  ];
}
