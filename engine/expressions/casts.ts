import { failure, firstOf, literal, tried } from "../workspace/sql";
import {
  type Operand,
  asText,
  derived,
  digitsOf,
  firstLoss,
  isMoment,
  isText,
  zoneOf,
} from "./operand";
import { isPresent, lossIf, readAs, readInstant, readWallClock, textOf } from "./readings";

/** What `TIMESTAMP(0)` and `TIMESTAMP(3)` hold. DuckDB would round to it. */
const COARSE_UNITS = new Map([
  ["TIMESTAMP_S", "second"],
  ["TIMESTAMP_MS", "millisecond"],
]);

const VERBATIM_LIST = /^(VARCHAR|JSON|BLOB)\[/;

/** A cast that fails the row where the value does not fit, or gives null there if `lenient`. */
export function cast(operand: Operand, type: string, lenient = false): Operand {
  if (type === "VARCHAR") {
    const text = { ...asText(operand), doubt: undefined };
    return lenient ? { ...text, sql: tried(text.sql) } : text;
  }
  if (type.endsWith("[]") && !VERBATIM_LIST.test(type)) return eachCast(operand, type, lenient);
  const unit = COARSE_UNITS.get(type);
  if (unit) return cutTo(unit, cast(operand, "TIMESTAMP", lenient));
  if (type === "TIME" && isMoment(operand.type)) {
    return derived(`CAST(${readWallClock(operand).sql} AS TIME)`, type, [operand]);
  }
  // Text may carry an offset, which only an instant can keep.
  if (type === "TIMESTAMP" && isText(operand) && operand.zones.some((zone) => zone !== "UTC")) {
    return onSourceClock(operand, lenient);
  }

  const reading = readAs(operand, type);
  if (!reading) {
    return derived(`${lenient ? "TRY_CAST" : "CAST"}(${operand.sql} AS ${type})`, type, [operand]);
  }
  const sql = lenient ? reading.sql : orFail(reading.sql, operand, type);
  const result = derived(sql, type, [operand]);
  return {
    ...result,
    // Asking for the date of a time is as plain a consent as date_trunc.
    loss: type === "DATE" ? undefined : firstLoss(operand.loss, reading.loss),
    spelling: digitsOf(type)?.scale ? `wr_decimal(CAST(${sql} AS VARCHAR))` : undefined,
  };
}

export function orFail(sql: string, input: Operand, type: string): string {
  return `coalesce(${sql}, ${firstOf([{ when: isPresent(input), then: failure(type) }])})`;
}

function onSourceClock(text: Operand, lenient: boolean): Operand {
  const instant = readInstant(text);
  const zoned = `timezone(${literal(zoneOf(text))}, ${instant.sql})`;
  const sql = `coalesce(wr_local(${textOf(text)}), ${zoned})`;
  const result = derived(lenient ? sql : orFail(sql, text, "TIMESTAMP"), "TIMESTAMP", [text]);
  return { ...result, loss: firstLoss(text.loss, instant.loss) };
}

function cutTo(unit: string, time: Operand): Operand {
  const sql = `date_trunc('${unit}', ${time.sql})`;
  const loss = firstLoss(time.loss, lossIf(`${sql} <> ${time.sql}`, `has digits below a ${unit}`));
  return { ...derived(sql, "TIMESTAMP", [time]), loss };
}

/** Casts a list by its elements, each with the checks of a value that stands alone. */
function eachCast(operand: Operand, type: string, lenient: boolean): Operand {
  const list = operand.type.endsWith("[]") ? operand : cast(operand, "VARCHAR[]", lenient);
  // A list within a list needs a name of its own.
  const name = `element${type.split("[]").length}`;
  const element = { sql: name, type: list.type.slice(0, -2), zones: operand.zones };
  const { sql, loss, type: elementType } = cast(element, type.slice(0, -2), lenient);
  const each = (body: string) => `list_transform(${list.sql}, lambda ${name}: ${body})`;
  return {
    ...derived(each(sql), `${elementType}[]`, [operand]),
    loss: firstLoss(operand.loss, loss && `list_any_value(${each(loss)})`),
  };
}
