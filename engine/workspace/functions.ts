import {
  BLOB,
  BOOLEAN,
  type DuckDBBlobValue,
  type DuckDBConnection,
  DuckDBScalarFunction,
  type DuckDBType,
  type DuckDBValue,
  INTEGER,
  VARCHAR,
  blobValue,
} from "@duckdb/node-api";
import type { CqlType } from "../../app/cql/types";
import { CODECS } from "../values/codecs";
import {
  type Decimal,
  cut,
  divide,
  formatCanonical,
  formatDecimal,
  orderKey,
  parseDecimal,
} from "../values/decimal";
import { formatDuration, parseDuration } from "../values/duration";
import { parseInet } from "../values/inet";
import { nameUuid } from "../values/uuid";
import { nestedFunctions } from "./nested-functions";
import { matches } from "./sql";

/**
 * What the workspace adds to DuckDB, whose own casts round. Each function gives null for text that
 * is not what it reads. Users' expressions cannot call a name that starts with `wr_`.
 */

const DAY = String.raw`-?\d{4,7}-\d{1,2}-\d{1,2}`;
const CLOCK = String.raw`\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)?`;
const OFFSET = String.raw` ?(?:Z|UTC|[+-](?:[01]\d|2[0-3])(?::?[0-5]\d)?)`;

export const TIME_PATTERNS = {
  day: DAY,
  clock: CLOCK,
  local: `${DAY}(?:[T ]${CLOCK})?`,
  zoned: `${DAY}[T ]${CLOCK}${OFFSET}`,
} as const;

/** Most numbers are already plain, and those need not leave DuckDB's threads. */
export const PLAIN_NUMBER = String.raw`-?[1-9]\d*(?:\.\d+)?|0(?:\.\d+)?|-0\.\d*[1-9]\d*`;

const MACROS = [
  // Plain notation, with the digits after the point that the text has.
  `wr_decimal(t) AS CASE WHEN ${matches("t", PLAIN_NUMBER)} THEN t ELSE wr_plain(t) END`,
  // Takes plain notation, and gives the one text of that value.
  `wr_strip(t) AS CASE WHEN contains(t, '.') THEN rtrim(rtrim(t, '0'), '.') ELSE t END`,
  `wr_number(t) AS CASE WHEN ${matches("t", PLAIN_NUMBER)} THEN wr_strip(t) ELSE wr_canonical(t) END`,
  `wr_local(t) AS CASE WHEN ${matches("t", TIME_PATTERNS.local)} THEN TRY_CAST(t AS TIMESTAMP) END`,
  `wr_offset(t) AS regexp_replace(regexp_extract(t, '${OFFSET}$'), '[ :A-Z]', '', 'g')`,
  `wr_minutes(o) AS CASE WHEN o = '' THEN 0 ELSE
     CAST(o[1:3] AS INTEGER) * 60 + CAST(o[1] || '0' || o[4:] AS INTEGER) END`,
  `wr_zoned(t) AS CASE WHEN ${matches("t", TIME_PATTERNS.zoned)} THEN make_timestamptz(epoch_us(
     TRY_CAST(regexp_replace(t, '${OFFSET}$', '') AS TIMESTAMP) - to_minutes(wr_minutes(wr_offset(t)))
   )) END`,
];

type Argument = string | number | DuckDBBlobValue;

function define<Args extends Argument[]>(
  name: string,
  parameterTypes: DuckDBType[],
  returnType: DuckDBType,
  compute: (...args: Args) => DuckDBValue | undefined,
): DuckDBScalarFunction {
  return DuckDBScalarFunction.create({
    name,
    parameterTypes,
    returnType,
    mainFunction(_info, input, output) {
      const vectors = parameterTypes.map((_, index) => input.getColumnVector(index));
      for (let row = 0; row < input.rowCount; row++) {
        const args = vectors.map((vector) => vector.getItem(row));
        output.setItem(row, args.includes(null) ? null : (compute(...(args as Args)) ?? null));
      }
      output.flush();
    },
  });
}

function ofNumber(name: string, format: (decimal: Decimal) => string): DuckDBScalarFunction {
  return define(name, [VARCHAR], VARCHAR, (text: string) => {
    const decimal = parseDecimal(text);
    return decimal && format(decimal);
  });
}

function quotientOf(dividend: string, divisor: string, scale: number) {
  const [top, bottom] = [parseDecimal(dividend), parseDecimal(divisor)];
  return top && bottom && divide(top, bottom, scale);
}

export async function addFunctions(connection: DuckDBConnection): Promise<void> {
  const division = [VARCHAR, VARCHAR, INTEGER];
  const functions = [
    ofNumber("wr_plain", formatDecimal),
    ofNumber("wr_canonical", formatCanonical),
    ofNumber("wr_order", orderKey),
    define("wr_cut", [VARCHAR, INTEGER], VARCHAR, (text: string, scale: number) => {
      const decimal = parseDecimal(text);
      return decimal && formatCanonical(cut(decimal, scale));
    }),
    define("wr_quotient", division, VARCHAR, (...args: [string, string, number]) => {
      const result = quotientOf(...args);
      return result && formatDecimal(result.quotient);
    }),
    define(
      "wr_divides",
      division,
      BOOLEAN,
      (...args: [string, string, number]) => quotientOf(...args)?.exact,
    ),
    define("wr_inet", [VARCHAR], BLOB, (text: string) => {
      const bytes = parseInet(text);
      return bytes && blobValue(bytes);
    }),
    define("wr_duration", [VARCHAR], VARCHAR, (text: string) => {
      const duration = parseDuration(text);
      return duration && formatDuration(duration);
    }),
    define("wr_hex", [VARCHAR, VARCHAR], VARCHAR, (type: CqlType, cell: string) =>
      CODECS[type].encode(cell).toString("hex"),
    ),
    ...nestedFunctions(),
    define("wr_name_uuid", [BLOB], VARCHAR, (name: DuckDBBlobValue) => nameUuid(name.bytes)),
  ];
  for (const scalar of functions) connection.registerScalarFunction(scalar);
  await connection.run(MACROS.map((macro) => `CREATE OR REPLACE MACRO ${macro}`).join(";\n"));
}
