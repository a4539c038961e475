import { NUMBER_PATTERN } from "../values/decimal";
import { firstOf, literal, matches, onlyIf, trimmed } from "../workspace/sql";
import {
  INSTANT,
  type Operand,
  canonicalNumber,
  digitsOf,
  isFloat,
  isInteger,
  isText,
  refuseDoubt,
  usualText,
  zoneOf,
} from "./operand";
import { TIME_PATTERNS } from "../workspace/functions";

/**
 * A value read as another type, checked where DuckDB's cast would round, wrap or drop an offset.
 * Source columns, users' casts and target columns all convert through here.
 */
export interface Reading {
  /** Null where the value does not fit. */
  readonly sql: string;
  /** SQL for the reason why digits were cut, or null where none were. */
  readonly loss?: string;
}

const UUID_PATTERN = "(?i)[0-9a-f]{8}(-?[0-9a-f]{4}){3}-?[0-9a-f]{12}";

/** True where there is a value to convert. Blank text stands for null in every other type. */
export function isPresent(operand: Operand): string {
  return `${isText(operand) ? trimmed(operand.sql) : operand.sql} IS NOT NULL`;
}

export function textOf(operand: Operand): string {
  refuseDoubt(operand);
  return trimmed(usualText(operand));
}

export function lossIf(condition: string, reason: string): string {
  return onlyIf(condition, literal(reason));
}

/** Reads a value as one of DuckDB's types; gives nothing for a type that needs no care. */
export function readAs(operand: Operand, type: string): Reading | undefined {
  if (operand.type === type && !operand.wide) return { sql: operand.sql };
  if (isInteger(type)) return readInteger(operand, type);
  const digits = digitsOf(type);
  if (digits) return readDecimal(operand, type, digits.scale);
  switch (type) {
    case "FLOAT":
    case "DOUBLE":
      return readFloat(operand, type);
    case "BOOLEAN":
      return readBoolean(operand);
    case "DATE":
      return readDate(operand);
    case "TIMESTAMP":
      return readWallClock(operand);
    case INSTANT:
      return readInstant(operand);
    case "TIME":
      return readTime(operand);
    case "UUID":
      return readUuid(operand);
    default:
      return undefined;
  }
}

/** The canonical text of a whole number, or null. */
export function wholeNumber(operand: Operand): string {
  const { sql, type } = operand;
  // A float's shortest spelling is not its value once it is past 2^53.
  if (isFloat(type)) {
    const digits = `printf('%.0f', CAST(${sql} AS DOUBLE))`;
    return onlyIf(`${sql} = trunc(${sql})`, `wr_number(${digits})`);
  }
  const number = canonicalNumber(type === "BOOLEAN" ? asDigit(operand) : operand);
  return isInteger(type) ? number : onlyIf(`NOT contains(${number}, '.')`, number);
}

function asDigit(operand: Operand): Operand {
  return { ...operand, sql: `CAST(${operand.sql} AS INTEGER)`, type: "INTEGER" };
}

function readInteger(operand: Operand, type: string): Reading {
  const whole = digitsOf(operand.type)?.scale === 0 ? operand.sql : wholeNumber(operand);
  return { sql: `TRY_CAST(${whole} AS ${type})` };
}

function readDecimal(operand: Operand, type: string, scale: number): Reading {
  const digits = digitsOf(operand.type);
  if (digits && digits.scale <= scale) return { sql: `TRY_CAST(${operand.sql} AS ${type})` };
  const number = canonicalNumber(operand);
  const kept = `wr_cut(${number}, ${scale})`;
  return {
    sql: `TRY_CAST(${kept} AS ${type})`,
    loss: lossIf(`${kept} <> ${number}`, `has more digits after the point than ${type} holds`),
  };
}

/** Nothing counts as lost while the float, written out, gives the digits that went in. */
function readFloat(operand: Operand, type: string): Reading {
  if (operand.type === "FLOAT") return { sql: `CAST(${operand.sql} AS DOUBLE)` };
  // Through text, since DuckDB's cast from a decimal does not always give the nearest float.
  const text = textOf(operand);
  const value = `TRY_CAST(${text} AS ${type})`;
  const sql = firstOf([
    { when: matches(text, NUMBER_PATTERN), then: onlyIf(`isfinite(${value})`, value) },
    { when: matches(text, "(?i)[+-]?(nan|inf|infinity)"), then: value },
  ]);
  const changed = `wr_number(CAST(${value} AS VARCHAR)) <> wr_number(${text})`;
  const loss = lossIf(changed, `has more digits than a ${type.toLowerCase()} holds`);
  if (operand.type !== "DOUBLE") return { sql, loss };
  return { sql, loss: onlyIf(`CAST(${value} AS DOUBLE) <> ${operand.sql}`, loss) };
}

function readBoolean(operand: Operand): Reading {
  const word = `lower(${textOf(operand)})`;
  const sql = firstOf([
    { when: `${word} IN ('true', 't', 'yes', 'y', '1')`, then: "true" },
    { when: `${word} IN ('false', 'f', 'no', 'n', '0')`, then: "false" },
  ]);
  return { sql };
}

function readUuid(operand: Operand): Reading {
  const text = operand.type === "BLOB" ? `hex(${operand.sql})` : textOf(operand);
  return { sql: onlyIf(matches(text, UUID_PATTERN), `TRY_CAST(${text} AS UUID)`) };
}

/** True for a time whose text has a digit other than zero past the given place of a second. */
export function finerThan(text: string, places: number): string {
  return `regexp_matches(${text}, '\\.\\d{${places}}0*[1-9]')`;
}

function belowMicrosecond(text: string): string {
  return lossIf(finerThan(text, 6), "has digits below a microsecond");
}

/** The date and time on a clock. An instant is shown in UTC. */
export function readWallClock(operand: Operand): Reading {
  const { sql, type } = operand;
  if (type === "TIMESTAMP") return { sql };
  if (type === "DATE") return { sql: `TRY_CAST(${sql} AS TIMESTAMP)` };
  if (type === INSTANT) return { sql: `make_timestamp(epoch_us(${sql}))` };
  const text = textOf(operand);
  return {
    sql: `coalesce(wr_local(${text}), make_timestamp(epoch_us(wr_zoned(${text}))))`,
    loss: belowMicrosecond(text),
  };
}

/** Null for a time that the zone's clocks skipped. At midnight that means the start of the day. */
function inZone(wallClock: string, zone: string): string {
  if (zone === "UTC") return `make_timestamptz(epoch_us(${wallClock}))`;
  const instant = `timezone(${literal(zone)}, ${wallClock})`;
  const exists = `timezone(${literal(zone)}, ${instant}) = ${wallClock}`;
  return onlyIf(`${exists} OR date_trunc('day', ${wallClock}) = ${wallClock}`, instant);
}

export function readInstant(operand: Operand): Reading {
  const { sql, type } = operand;
  if (type === INSTANT) return { sql };
  if (type === "TIMESTAMP" || type === "DATE") {
    return { sql: inZone(readWallClock(operand).sql, zoneOf(operand)) };
  }
  const text = textOf(operand);
  return {
    sql: `coalesce(wr_zoned(${text}), ${inZone(`wr_local(${text})`, zoneOf(operand))})`,
    loss: belowMicrosecond(text),
  };
}

export function readDate(operand: Operand): Reading {
  if (operand.type === "DATE") return { sql: operand.sql };
  const { sql, loss } = readWallClock(operand);
  const day = `CAST(${sql} AS DATE)`;
  const timed = `${sql} <> ${day}${loss ? ` OR ${loss} IS NOT NULL` : ""}`;
  const lost = lossIf(timed, "has a time of day, which a date cannot hold");
  if (!isText(operand)) return { sql: day, loss: lost };
  // A date reaches millions of years further than a timestamp does.
  const text = textOf(operand);
  const bare = { when: matches(text, TIME_PATTERNS.day), then: `TRY_CAST(${text} AS DATE)` };
  return { sql: firstOf([bare], day), loss: lost };
}

export function readTime(operand: Operand): Reading {
  if (operand.type === "TIME") return { sql: operand.sql };
  const text = textOf(operand);
  return {
    sql: onlyIf(matches(text, TIME_PATTERNS.clock), `TRY_CAST(${text} AS TIME)`),
    loss: belowMicrosecond(text),
  };
}

/** Bytes as cqlsh writes them: `0x` and pairs of hex digits. */
export function readHex(operand: Operand): Reading {
  const text = textOf(operand);
  return { sql: onlyIf(matches(text, "0[xX](?:[0-9a-fA-F]{2})*"), `unhex(substr(${text}, 3))`) };
}
