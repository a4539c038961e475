import oracledb from "oracledb";
import { type Structure, scalar } from "../../../app/cql/structure";
import type { CqlType } from "../../../app/cql/types";
import { Failure } from "../../../app/failure";
import type { DictionaryColumn } from "./dictionary";
import type { Metadata, Session } from "./session";

/** What Oracle says of a SELECT's columns, where the dictionary is silent. */

const FLOAT_SCALE = -127;
const ELEMENTS: ReadonlyMap<number | undefined, CqlType> = new Map([
  [oracledb.VECTOR_FORMAT_FLOAT32, "float"],
  [oracledb.VECTOR_FORMAT_INT8, "tinyint"],
  [oracledb.VECTOR_FORMAT_BINARY, "smallint"],
]);

export async function selectedColumns(session: Session, from: string): Promise<DictionaryColumn[]> {
  const columns = await session.describe(`SELECT * FROM ${from}`);
  const unfit = columns.find(
    ({ name, dbColumnName = name }) => name !== dbColumnName || name.includes('"'),
  );
  if (!unfit) return columns.map(asInDictionary);
  throw new Failure("project", `The query's column ${unfit.dbColumnName} has no name of its own.`, {
    hint: "Give it one with AS.",
  });
}

function asInDictionary(column: Metadata): DictionaryColumn {
  const { name, dbTypeName: type = "", precision, scale } = column;
  if (type === "VECTOR") return { name, type, structure: vectorStructure(column) };
  if (type.startsWith("TIMESTAMP")) {
    return { name, type: type.replace("TIMESTAMP", `TIMESTAMP(${precision || 9})`) };
  }
  // A computed number has a precision of 0, and that of a FLOAT is in bits.
  const isDeclared = type === "NUMBER" && precision && scale !== FLOAT_SCALE;
  return isDeclared ? { name, type, precision, scale } : { name, type };
}

/** A binary vector comes as its bytes, eight dimensions in each. */
function vectorStructure({ vectorFormat, vectorDimensions: size }: Metadata): Structure {
  const element = scalar(ELEMENTS.get(vectorFormat) ?? "double");
  return size && vectorFormat === oracledb.VECTOR_FORMAT_FLOAT32
    ? { kind: "vector", element, size }
    : { kind: "list", element, frozen: true };
}
