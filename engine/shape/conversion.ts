import type { LaidColumn } from "../../app/cql/layout";
import { isTextType } from "../../app/cql/types";
import { certain } from "../../app/failure";
import {
  type Operand,
  asText,
  canonicalNumber,
  firstLoss,
  isExact,
  isText,
} from "../expressions/operand";
import {
  type Reading,
  finerThan,
  isPresent,
  lossIf,
  readAs,
  readDate,
  readHex,
  readInstant,
  readTime,
  textOf,
  wholeNumber,
} from "../expressions/readings";
import { CODECS } from "../values/codecs";
import { firstOf, literal, matches, onlyIf, tried } from "../workspace/sql";
import type { Steps } from "./steps";

const NUMBER_TYPES = {
  tinyint: "TINYINT",
  smallint: "SMALLINT",
  int: "INTEGER",
  bigint: "BIGINT",
  float: "FLOAT",
  double: "DOUBLE",
  boolean: "BOOLEAN",
} as const;

const OTHER_SPELLING = '; give a file\'s column a "pattern", or use strptime()';
const ADVICE: Partial<Record<LaidColumn["type"], string>> = {
  blob: "; text must be 0x and hex digits, or go through encode()",
  timeuuid: ", which is a UUID of version 1",
  date: OTHER_SPELLING,
  timestamp: ` or is a time that its zone skips${OTHER_SPELLING}`,
};

type Destination = Pick<LaidColumn, "name" | "type" | "role">;
type Attempts = Pick<Steps, "attempt">;

/** Converts a computed value into the staged cell of a column. A misfit rejects its row. */
export function convert(operand: Operand, column: Destination, steps: Steps): Reading {
  const reading = readingFor(operand, column, steps);
  const sql = steps.attempt(`CAST(${reading.sql} AS ${CODECS[column.type].storage})`);
  const present = isTextType(column.type) ? `${operand.sql} IS NOT NULL` : isPresent(operand);
  const about = aboutValue(operand, column.name);
  const misfit = literal(misfitOf(column.type));
  steps.exit(`${present} AND ${sql} IS NULL`, "bad-value", `${about} || ${misfit}`);

  const cause = firstLoss(operand.loss, reading.loss && steps.attempt(reading.loss));
  return { sql, loss: cause && onlyIf(`${cause} IS NOT NULL`, `${about} || ${cause}`) };
}

export function misfitOf(type: LaidColumn["type"]): string {
  return `does not fit ${type}${ADVICE[type] ?? ""}`;
}

/** SQL for the start of a reason, which shows the value that a column was given. */
export function aboutValue(operand: Operand, column: string): string {
  const shown = `coalesce(left(${tried(asText(operand).sql)}, 100), '(bytes)')`;
  return `${literal(`${column}: "`)} || ${shown} || '" '`;
}

export function readingFor(
  operand: Operand,
  { type, role }: Omit<Destination, "name">,
  steps: Attempts,
): Reading {
  const text = asText(operand).sql;
  switch (type) {
    case "text":
    case "varchar":
      return { sql: `encode(${text})` };
    case "ascii":
      return { sql: onlyIf(matches(text, String.raw`[\x00-\x7f]*`), `encode(${text})`) };
    case "blob":
      return operand.type === "BLOB" ? { sql: operand.sql } : readHex(operand);
    case "varint":
      return { sql: wholeNumber(operand) };
    case "decimal": {
      // In a key, 1.0 and 1.00 must be the same bytes.
      const spelled = operand.spelling ? isExact(operand) : isText(operand);
      const inKey = role === "partition" || role === "clustering";
      if (!spelled || inKey) return { sql: canonicalNumber(operand) };
      return { sql: operand.plain === text ? text : `wr_decimal(${textOf(operand)})` };
    }
    case "date": {
      const { sql, loss } = readDate(operand);
      const date = steps.attempt(sql);
      return { sql: onlyIf(`isfinite(${date})`, `${date} - DATE '1970-01-01'`), loss };
    }
    case "timestamp":
      return timestamp(operand, steps);
    case "time":
      return time(operand, steps);
    case "uuid":
    case "timeuuid": {
      const uuid = steps.attempt(`CAST(${certain(readAs(operand, "UUID"), type).sql} AS VARCHAR)`);
      return { sql: type === "uuid" ? uuid : onlyIf(`${uuid}[15] = '1'`, uuid) };
    }
    case "inet":
      return { sql: `wr_inet(${textOf(operand)})` };
    case "duration":
      return {
        sql: `wr_duration(${operand.type === "INTERVAL" ? interval(operand) : textOf(operand)})`,
      };
    default:
      return certain(readAs(operand, NUMBER_TYPES[type]), type);
  }
}

function timestamp(operand: Operand, steps: Attempts): Reading {
  const { sql, loss } = readInstant(operand);
  const micros = steps.attempt(`epoch_us(${sql})`);
  // Before 1970 too, cutting digits must move a time toward the past.
  const rest = `((${micros} % 1000 + 1000) % 1000)`;
  const cut = `${rest} <> 0${loss ? ` OR ${loss} IS NOT NULL` : ""}`;
  return {
    sql: `(${micros} - ${rest}) // 1000`,
    loss: lossIf(cut, "has digits below a millisecond"),
  };
}

/** DuckDB's times end at the microsecond, so the last three digits come from the text. */
function time(operand: Operand, steps: Attempts): Reading {
  const text = textOf(operand);
  const last = `CAST(rpad(regexp_extract(${text}, '\\.\\d{6}(\\d{1,3})', 1), 3, '0') AS INTEGER)`;
  const nanos = steps.attempt(`epoch_ns(${readTime(operand).sql}) + ${last}`);
  return {
    sql: onlyIf(`${nanos} < 86400000000000`, nanos),
    loss: lossIf(finerThan(text, 9), "has digits below a nanosecond"),
  };
}

/** Null where months, days and time differ in sign, which a duration cannot. */
function interval({ sql }: Operand): string {
  const parts = {
    mo: `(year(${sql}) * 12 + month(${sql}))`,
    d: `day(${sql})`,
    us: `((hour(${sql}) * 60 + minute(${sql})) * 60000000 + microsecond(${sql}))`,
  };
  const counts = Object.values(parts).join(", ");
  const text = Object.entries(parts)
    .map(([unit, count]) => `abs(${count}) || '${unit}'`)
    .join(" || ");
  return firstOf([
    { when: `least(${counts}) >= 0`, then: text },
    { when: `greatest(${counts}) <= 0`, then: `'-' || ${text}` },
  ]);
}
