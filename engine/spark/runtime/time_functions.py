"""The functions of dates and times. The export has made their units and patterns constants."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Sequence

from .operand import INSTANT, Operand, checked, derived, misapplied, retyped
from .readings import DAY_MICROS, OTHER_YEAR, cast, from_clock, on_clock
from .sql import first_of, literal, matches, named, only_if, part_of, stop
from .text_functions import integer_argument, text_argument
from .unify import comparable

_UNIT_MICROS = {
    "millisecond": 1000,
    "second": 10**6,
    "minute": 60 * 10**6,
    "hour": 3600 * 10**6,
    "day": DAY_MICROS,
    "week": 7 * DAY_MICROS,
}
_UNIT_MONTHS = {"month": 1, "quarter": 3, "year": 12}
#: Buckets are counted from Monday, 3 January 2000.
_BUCKET_ORIGIN = 946_857_600 * 10**6
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()
#: For each of a pattern's directives, how Spark writes it and what it reads.
_DIRECTIVES = {
    "Y": ("yyyy", r"\d{1,4}+"),
    "y": ("yy", r"\d{1,2}+"),
    "m": ("MM", r"\d{1,2}+"),
    "b": ("MMM", f"(?i:{'|'.join(_MONTHS)})"),
    "d": ("dd", r"\d{1,2}+"),
    "H": ("HH", r"\d{1,2}+"),
    "M": ("mm", r"\d{1,2}+"),
    "S": ("ss", r"\d{1,2}+"),
    "f": ("SSSSSS", r"\d{1,6}+"),
}


def _moment(name: str, operand: Operand) -> Operand:
    if not (operand.is_moment or operand.is_untyped):
        raise misapplied(name, [operand])
    return retyped(operand, "DATE") if operand.is_untyped else operand


def _as_timestamp(moment: Operand) -> str:
    return f"CAST({moment.sql} AS TIMESTAMP)"


def _with_clock(moment: Operand) -> str:
    return INSTANT if moment.type == INSTANT else "TIMESTAMP"


def interval(unit: Operand, count: Operand) -> Operand:
    """Its `constant` is its unit, and its SQL the count."""
    whole = integer_argument("an interval", count, [count], "INTEGER")
    return replace(derived(whole.sql, "INTERVAL", [whole]), constant=unit.constant)


def time_arithmetic(operator: str, args: Sequence[Operand]) -> Operand:
    if len(args) == 1:
        raise misapplied(operator, args)
    left, right = args[::-1] if operator == "+" and args[1].is_moment else args
    if operator == "-" and left.type == right.type == "DATE":
        left, right = comparable(args)
        if left.type == "DATE":
            return derived(f"CAST(datediff({left.sql}, {right.sql}) AS BIGINT)", "BIGINT", args)
    if left.type == "DATE" and (right.is_integer or right.is_untyped):
        days = retyped(right, "INTEGER")
        function = "date_add" if operator == "+" else "date_sub"
        return derived(f"{function}({left.sql}, {days.sql})", "DATE", [left, days])
    if right.type != "INTERVAL":
        raise misapplied(operator, args)
    left = _moment(operator, left)
    unit = right.constant or ""
    sql = f"timestampadd({unit}, {operator}{right.sql}, {_as_timestamp(left)})"
    return derived(sql, _with_clock(left), [left, right])


def date_part(unit: Operand, value: Operand) -> Operand:
    moment = _moment(unit.constant or "", value)
    function = {"week": "weekofyear"}.get(unit.constant or "", unit.constant)
    return derived(f"CAST({function}({_as_timestamp(moment)}) AS BIGINT)", "BIGINT", [moment])


def date_trunc(unit: Operand, value: Operand) -> Operand:
    moment = _moment("date_trunc", value)
    sql = f"date_trunc({unit.sql}, {_as_timestamp(moment)})"
    return replace(derived(sql, _with_clock(moment), [moment]), loss=None)


def time_bucket(width: Operand, value: Operand) -> Operand:
    moment = _moment("time_bucket", value)
    micros = named(f"unix_micros({_as_timestamp(moment)})")
    size = f"{width.sql} * {_UNIT_MICROS[width.constant or '']}L"
    start = f"timestamp_micros({micros} - pmod({micros} - {_BUCKET_ORIGIN}, {size}))"
    sql = f"CAST({start} AS DATE)" if moment.type == "DATE" else start
    return replace(derived(sql, moment.type, [width, moment]), loss=None)


def date_diff(unit: Operand, start: Operand, end: Operand) -> Operand:
    """How many of the unit's boundaries lie between two times."""
    sides = [_moment("date_diff", one) for one in comparable([start, end])]

    def ordinal(side: Operand) -> str:
        time = _as_timestamp(side)
        if unit.constant in _UNIT_MONTHS:
            return f"(year({time}) * 12 + month({time}) - 1) DIV {_UNIT_MONTHS[unit.constant]}"
        return (
            f"unix_micros(date_trunc({unit.sql}, {time})) DIV {_UNIT_MICROS[unit.constant or '']}"
        )

    return derived(f"{ordinal(sides[1])} - {ordinal(sides[0])}", "BIGINT", sides)


def at_time_zone(zone: Operand, value: Operand) -> Operand:
    name = zone.constant or ""
    if value.type not in ("TIMESTAMP", INSTANT):
        raise misapplied("AT TIME ZONE", [value])
    shown = value.type == INSTANT
    sql = on_clock(value.sql, name) if shown else from_clock(value.sql, name)
    return replace(derived(sql, "TIMESTAMP" if shown else INSTANT, [value]), zones=(name,))


def epoch_ms(value: Operand) -> Operand:
    """A count since the epoch is an instant, whatever the zone of its source."""
    if value.is_moment:
        instant = cast(value, INSTANT)
        # DuckDB cuts toward 1970, and unix_millis toward the past.
        return derived(f"(unix_micros({instant.sql}) div 1000)", "BIGINT", [instant])
    count = integer_argument("epoch_ms", value, [value], "BIGINT")
    sql = only_if(f"abs({count.sql}) <= 9223372036854775", f"timestamp_millis({count.sql})")
    return replace(checked(sql, "TIMESTAMP", [count]), zones=("UTC",))


def make_date(*args: Operand) -> Operand:
    parts = [integer_argument("make_date", one, args, "INTEGER") for one in args]
    return checked(f"make_date({', '.join(one.sql for one in parts)})", "DATE", parts)


def _pieces(pattern: str) -> list[str]:
    return re.findall(r"%.|[^%]", pattern, re.DOTALL)


def _form_of(piece: str) -> str:
    if len(piece) > 1:
        return f"({_DIRECTIVES[piece[1]][1]})"
    return r"\s++" if piece == " " else rf"\x{{{ord(piece):x}}}"


def strftime(value: Operand, pattern: Operand) -> Operand:
    moment = _moment("strftime", value)
    time = named(_as_timestamp(moment))
    parts = [
        f"date_format({time}, '{_DIRECTIVES[piece[1]][0]}')" if len(piece) > 1 else literal(piece)
        for piece in _pieces(pattern.constant or "")
    ]
    sql = only_if(f"{time} IS NOT NULL", f"concat({', '.join(parts)})")
    return derived(sql, "VARCHAR", [moment])


def read_by_pattern(text: str, pattern: str) -> str:
    """The time that a text spells in a `strptime` pattern, or null."""
    pieces = _pieces(re.sub(" +", " ", pattern))
    directives = [piece[1] for piece in pieces if len(piece) > 1]
    form = rf"\s*+{''.join(map(_form_of, pieces))}\s*"
    text = named(only_if(matches(text, form), text))
    found = {one: part_of(text, rf"\A{form}", at + 1) for at, one in enumerate(directives)}

    def count(directive: str, otherwise: str) -> str:
        return named(f"CAST({found[directive]} AS INT)") if directive in found else otherwise

    short = count("y", "NULL")
    year = count("Y", f"coalesce({short} + IF({short} < 69, 2000, 1900), 1900)")
    months = f"array({', '.join(map(literal, _MONTHS))})"
    month = f"array_position({months}, lower({found['b']}))" if "b" in found else count("m", "1")
    micros = f"CAST(rpad({found['f']}, 6, '0') AS INT)" if "f" in found else "0"
    day = f"make_date({year}, CAST({month} AS INT), {count('d', '1')})"
    hour, minute, second = (count(one, "0") for one in "HMS")
    seconds = f"unix_date({day}) * 86400L + {hour} * 3600 + {minute} * 60 + {second}"
    real = f"{text} IS NOT NULL AND {hour} < 24 AND {minute} < 60 AND {second} < 60"
    time = f"timestamp_micros(({seconds}) * 1000000 + {micros})"
    return named(first_of([(f"{year} = 0", stop(text, OTHER_YEAR)), (real, time)]))


def strptime(value: Operand, pattern: Operand) -> Operand:
    text = text_argument("strptime", value, [value, pattern])
    return checked(read_by_pattern(text.sql, pattern.constant or ""), "TIMESTAMP", [text])


def try_strptime(value: Operand, pattern: Operand) -> Operand:
    return replace(strptime(value, pattern), fails=value.fails)


TIME_FUNCTIONS = {
    "interval": interval,
    "date_part": date_part,
    "date_trunc": date_trunc,
    "date_diff": date_diff,
    "time_bucket": time_bucket,
    "timezone": at_time_zone,
    "epoch_ms": epoch_ms,
    "make_date": make_date,
    "strftime": strftime,
    "strptime": strptime,
    "try_strptime": try_strptime,
}
