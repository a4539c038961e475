"""A value read as another type, checked where Spark's cast would round, wrap or guess."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from .digits import NUMBER, canonical_text, cut_number, plain_number
from .operand import (
    INSTANT,
    INTEGER_DIGITS,
    Operand,
    as_text,
    canonical_number,
    derived,
    digits_of,
    first_loss,
    is_present,
    loss_if,
    misapplied,
    printed,
    spark_type,
    text_of,
    unless_failed,
    zone_of,
)
from .sql import first_of, literal, matches, named, only_if, part_of, stop, without

DAY = r"-?\d{4,7}-\d{1,2}-\d{1,2}"
CLOCK = r"\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)?"
_OFFSET = r" ?(?:Z|UTC|[+-](?:[01]\d|2[0-3])(?::?[0-5]\d)?)"
LOCAL_TIME = f"{DAY}(?:[T ]{CLOCK})?"
ZONED_TIME = f"{DAY}[T ]{CLOCK}{_OFFSET}"
_UUID = "(?i)[0-9a-f]{8}(-?[0-9a-f]{4}){3}-?[0-9a-f]{12}"
DAY_MICROS = 86_400_000_000
OTHER_YEAR = literal(" is outside the years 1 to 9999, which are all that the Spark job takes.")


class Reading(NamedTuple):
    #: Null where the value does not fit.
    sql: str
    #: SQL for the reason why digits were cut, or null where none were.
    loss: str | None = None


def whole_number(operand: Operand) -> str:
    """The canonical text of a whole number, or null."""
    if operand.is_float:
        return named(f"wr_whole({operand.sql})")
    if operand.type == "BOOLEAN":
        return f"CAST(CAST({operand.sql} AS INT) AS STRING)"
    number = canonical_number(operand)
    return number if operand.is_integer else named(only_if(f"NOT contains({number}, '.')", number))


def wr_whole(value: float | None) -> str | None:
    """A float's shortest spelling is not its value once it is past 2^53."""
    return str(int(value)) if value is not None and value.is_integer() else None


def _read_decimal(operand: Operand, type: str, scale: int) -> Reading:
    if digits_of(operand.type) and operand.scale <= scale:
        return Reading(f"try_cast({operand.sql} AS {type})")
    number = canonical_number(operand)
    kept = cut_number(number, scale)
    reason = f"has more digits after the point than {type} holds"
    return Reading(f"try_cast({kept} AS {type})", loss_if(f"{kept} <> {number}", reason))


def _read_float(operand: Operand, type: str) -> Reading:
    """Nothing counts as lost while the float, written out, gives the digits that went in."""
    if operand.type == "FLOAT":
        return Reading(f"CAST({operand.sql} AS DOUBLE)")
    text = text_of(operand)
    value = named(f"CAST({without(text, '(?i)^[+-]nan$', 'NaN')} AS {type})")
    finite = only_if(f"abs({value}) < double('Infinity')", value)
    special = matches(text, "(?i)[+-]?(nan|inf|infinity)")
    sql = named(first_of([(matches(text, NUMBER), finite), (special, value)]))
    written = canonical_number(Operand(sql, type))
    changed = f"{written} <> {canonical_text(text)}"
    if operand.type == "DOUBLE":
        changed += f" AND CAST({sql} AS DOUBLE) <> {operand.sql}"
    elif sum(digits_of(operand.type) or [99]) <= (15 if type == "DOUBLE" else 6):
        # So few digits always survive, which spares the rows a trip through Python.
        changed = "false"
    return Reading(sql, loss_if(changed, f"has more digits than a {type.lower()} holds"))


def _read_boolean(operand: Operand) -> Reading:
    text = text_of(operand)
    yes, no = matches(text, "(?i)true|t|yes|y|1"), matches(text, "(?i)false|f|no|n|0")
    return Reading(first_of([(yes, "true"), (no, "false")]))


def uuid_of_hex(digits: str) -> str:
    return without(f"lower({digits})", "^(.{8})(.{4})(.{4})(.{4})", "$1-$2-$3-$4-")


def _read_uuid(operand: Operand) -> Reading:
    text = f"hex({operand.sql})" if operand.type == "BLOB" else text_of(operand)
    return Reading(only_if(matches(text, _UUID), uuid_of_hex(f"replace({text}, '-')")))


def read_hex(operand: Operand) -> Reading:
    text = text_of(operand)
    is_hex = f"{matches(text, '0[xX][0-9a-fA-F]*')} AND length({text}) % 2 = 0"
    return Reading(only_if(is_hex, f"unhex(substr({text}, 3))"))


def finer_than(text: str, places: int) -> str:
    """True for a time whose text has a digit other than zero past the given place of a second."""
    return "({} RLIKE {})".format(text, literal(rf"\.\d{{{places}}}0*[1-9]"))


def _below_microsecond(text: str) -> str:
    return loss_if(finer_than(text, 6), "has digits below a microsecond")


def _clock_micros(clock: str) -> str:
    """Spark does not know 24:00, the end of a day."""
    clock = named(clock)
    end = matches(clock, r"24:00(?::00(?:\.(?:0+|0{6}\d*))?)?")
    micros = f"unix_micros(CAST(concat('1970-01-01 ', {clock}) AS TIMESTAMP))"
    return first_of([(f"{clock} = ''", "0"), (end, str(DAY_MICROS))], micros)


def _time_written(text: str, pattern: str) -> str:
    """The date and the clock of a text that has the given form, whatever its offset."""
    text = named(only_if(matches(text, pattern), text))
    day = first_of(
        [(f"{text} RLIKE '^(-|0000|[0-9]{{5}})'", stop(text, OTHER_YEAR))],
        f"unix_date(CAST({part_of(text, f'^({DAY})')} AS DATE))",
    )
    clock = _clock_micros(part_of(text, f"[T ]({CLOCK})"))
    return named(f"timestamp_micros({day} * {DAY_MICROS} + {clock})")


def _zoned_time(text: str) -> str:
    offset = named(without(part_of(text, f"({_OFFSET})$"), "[ :A-Z]"))
    hours = f"CAST(left({offset}, 3) AS INT)"
    rest = f"CAST(concat(left({offset}, 1), '0', substr({offset}, 4)) AS INT)"
    minutes = f"IF({offset} = '', 0, {hours} * 60 + {rest})"
    written = _time_written(text, ZONED_TIME)
    return named(f"timestamp_micros(unix_micros({written}) - {minutes} * 60000000L)")


def on_clock(instant: str, zone: str) -> str:
    return f"from_utc_timestamp({instant}, {literal(zone)})"


def from_clock(wall_clock: str, zone: str) -> str:
    """Of a time that the clocks showed twice Spark takes the earlier, and Widerow the later."""
    early = named(f"to_utc_timestamp({wall_clock}, {literal(zone)})")
    next_day = f"timestamp_micros(unix_micros({early}) + {DAY_MICROS})"
    offset = f"(unix_micros({on_clock(next_day, zone)}) - unix_micros({next_day}))"
    late = named(f"timestamp_micros(unix_micros({wall_clock}) - {offset})")
    return named(f"IF({on_clock(late, zone)} = {wall_clock}, greatest({early}, {late}), {early})")


def _in_zone(wall_clock: str, zone: str) -> str:
    """Null for a time that the zone's clocks skipped. At midnight that means the day's start."""
    if zone == "UTC":
        return wall_clock
    instant = from_clock(wall_clock, zone)
    midnight = f"date_trunc('day', {wall_clock}) = {wall_clock}"
    return only_if(f"{on_clock(instant, zone)} = {wall_clock} OR {midnight}", instant)


def read_wall_clock(operand: Operand) -> Reading:
    """The date and time on a clock. An instant is shown in UTC."""
    if operand.is_moment:
        return Reading(named(f"CAST({operand.sql} AS TIMESTAMP)"))
    text = text_of(operand)
    sql = f"coalesce({_time_written(text, LOCAL_TIME)}, {_zoned_time(text)})"
    return Reading(named(sql), _below_microsecond(text))


def read_instant(operand: Operand) -> Reading:
    if operand.type == INSTANT:
        return Reading(operand.sql)
    if operand.is_moment:
        return Reading(_in_zone(read_wall_clock(operand).sql, zone_of(operand)))
    text = text_of(operand)
    local = _in_zone(_time_written(text, LOCAL_TIME), zone_of(operand))
    return Reading(f"coalesce({_zoned_time(text)}, {local})", _below_microsecond(text))


def read_date(operand: Operand) -> Reading:
    if operand.type == "DATE":
        return Reading(operand.sql)
    sql, loss = read_wall_clock(operand)
    day = f"CAST({sql} AS DATE)"
    timed = f"{sql} <> CAST({day} AS TIMESTAMP) OR {loss or 'NULL'} IS NOT NULL"
    return Reading(day, loss_if(timed, "has a time of day, which a date cannot hold"))


def read_time(operand: Operand) -> Reading:
    """In microseconds since midnight."""
    if operand.type == "TIME":
        return Reading(operand.sql)
    text = text_of(operand)
    return Reading(_clock_micros(only_if(matches(text, CLOCK), text)), _below_microsecond(text))


_READERS = {
    "BOOLEAN": _read_boolean,
    "DATE": read_date,
    "TIMESTAMP": read_wall_clock,
    INSTANT: read_instant,
    "TIME": read_time,
    "UUID": _read_uuid,
}


def read_as(operand: Operand, type: str) -> Reading:
    digits = digits_of(type)
    if operand.type == type and not operand.wide:
        return Reading(operand.sql)
    if type in INTEGER_DIGITS:
        whole = digits_of(operand.type) and operand.scale == 0
        sql = operand.sql if whole else whole_number(operand)
        return Reading(f"try_cast({sql} AS {spark_type(type)})")
    if digits:
        return _read_decimal(operand, type, digits[1])
    if type in ("FLOAT", "DOUBLE"):
        return _read_float(operand, type)
    if type not in _READERS:
        raise misapplied(f"a cast to {type.lower()}", [operand])
    return _READERS[type](operand)


def cast(operand: Operand, type: str, lenient: bool = False) -> Operand:
    """A cast that fails the row where the value does not fit, or gives null there if `lenient`."""
    if type == "VARCHAR":
        return unless_failed(as_text(operand)) if lenient else as_text(operand)
    if type == "TIME" and operand.is_moment:
        micros = f"pmod(unix_micros({read_wall_clock(operand).sql}), {DAY_MICROS})"
        return derived(micros, type, [operand])
    if type == "TIMESTAMP" and operand.is_text and set(operand.zones) - {"UTC"}:
        # Text may carry an offset, which only an instant can keep.
        instant, loss = read_instant(operand)
        written = _time_written(text_of(operand), LOCAL_TIME)
        sql = f"coalesce({written}, {on_clock(instant, zone_of(operand))})"
    else:
        sql, loss = read_as(operand, type)
    unfit = None if lenient else f"{named(sql)} IS NULL AND {is_present(operand)}"
    result = derived(sql, type, [operand], unfit)
    return replace(
        result,
        # Asking for the date of a time is as plain a consent as date_trunc.
        loss=None if type == "DATE" else first_loss(operand.loss, loss),
        spelling=plain_number(printed(result)) if result.scale else None,
    )
