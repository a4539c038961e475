"""Converts a computed value into the cell of a column, in a form that the connector writes exactly."""

from __future__ import annotations

from .digits import plain_number
from .operand import Operand, as_text, canonical_number, first_loss, is_present, loss_if, text_of
from .readings import (
    OTHER_YEAR,
    Reading,
    finer_than,
    read_as,
    read_date,
    read_hex,
    read_instant,
    read_time,
    whole_number,
)
from .sql import first_of, literal, matches, named, only_if, part_of, stop
from .steps import Steps

TEXT_TYPES = ("text", "varchar", "ascii")
_PLAIN_TYPES = {
    "tinyint": "TINYINT",
    "smallint": "SMALLINT",
    "int": "INTEGER",
    "bigint": "BIGINT",
    "float": "FLOAT",
    "double": "DOUBLE",
    "boolean": "BOOLEAN",
}
#: The encoded length of each type that has only one.
WIDTHS = {
    **{"tinyint": 1, "boolean": 1, "smallint": 2, "int": 4, "float": 4, "date": 4},
    **{"bigint": 8, "double": 8, "time": 8, "timestamp": 8, "uuid": 16, "timeuuid": 16},
}
_OTHER_SPELLING = '; give a file\'s column a "pattern", or use strptime()'
_ADVICE = {
    "blob": "; text must be 0x and hex digits, or go through encode()",
    "timeuuid": ", which is a UUID of version 1",
    "date": _OTHER_SPELLING,
    "timestamp": f" or is a time that its zone skips{_OTHER_SPELLING}",
}


def cell_type(type: str) -> str:
    """A decimal is its digits, a date its text, a timestamp milliseconds and a time nanoseconds."""
    others = {"timestamp": "BIGINT", "time": "BIGINT", "blob": "BINARY"}
    return _PLAIN_TYPES.get(type) or others.get(type, "STRING")


def cell_size(type: str, cell: str) -> str:
    """The encoded size. For a number in digits it is an upper bound."""
    if type in WIDTHS:
        return f"IF({cell} IS NULL, 0, {WIDTHS[type]})"
    if type in ("decimal", "varint"):
        return f"coalesce(length({cell}) DIV 2 + {5 if type == 'decimal' else 3}, 0)"
    return f"coalesce(octet_length({cell}), 0)"


def encoded_size(type: str, cell: str) -> str:
    """The same, but exact for a number of up to 38 digits too."""
    if type not in ("decimal", "varint"):
        return cell_size(type, cell)
    unscaled = f"try_cast(replace({cell}, '.', '') AS DECIMAL(38,0))"
    limits = [2 ** (8 * length - 1) for length in range(1, 16)]
    lengths = " ".join(
        f"WHEN {unscaled} BETWEEN -{limit}BD AND {limit - 1}BD THEN {length}"
        for length, limit in enumerate(limits, 1)
    )
    scale = 4 if type == "decimal" else 0
    whole = f"CASE {lengths} WHEN {unscaled} IS NOT NULL THEN 16 END"
    return f"coalesce({scale} + {whole}, {cell_size(type, cell)})"


def convert(operand: Operand, name: str, type: str, in_key: bool, steps: Steps) -> Reading:
    """A misfit rejects its row."""
    sql, loss = _cell_of(operand, type, in_key)
    cell = steps.attempt(f"CAST({sql} AS {cell_type(type)})")
    given = f"{operand.sql} IS NOT NULL" if type in TEXT_TYPES else is_present(operand)
    shown = f"coalesce(left({as_text(operand).sql}, 100), '(bytes)')"
    about = ", ".join([literal(f'{name}: "'), shown, literal('" ')])
    misfit = literal(f"does not fit {type}{_ADVICE.get(type, '')}")
    if not _always_fits(operand, type):
        steps.exit(f"{given} AND {cell} IS NULL", "bad-value", f"concat({about}, {misfit})")
    cause = first_loss(operand.loss, loss and steps.attempt(loss))
    return Reading(cell, cause and only_if(f"{cause} IS NOT NULL", f"concat({about}, {cause})"))


def _always_fits(operand: Operand, type: str) -> bool:
    """Spares the rows the reason that none of them needs, which for a float is a trip to Python."""
    return operand.type == _PLAIN_TYPES.get(type) or (operand.is_text and type == "text")


def _cell_of(operand: Operand, type: str, in_key: bool) -> Reading:
    text = as_text(operand).sql
    if type in TEXT_TYPES:
        return Reading(only_if(matches(text, r"[\x00-\x7f]*"), text) if type == "ascii" else text)
    if type == "blob":
        return Reading(operand.sql) if operand.type == "BLOB" else read_hex(operand)
    if type == "varint":
        return Reading(whole_number(operand))
    if type == "decimal":
        # In a key, 1.0 and 1.00 must be the same bytes.
        spelled = (operand.is_exact if operand.spelling else operand.is_text) and not in_key
        return Reading(plain_number(text_of(operand)) if spelled else canonical_number(operand))
    if type == "date":
        day, loss = read_date(operand)
        return Reading(_in_known_years(named(day), day), loss)
    if type == "timestamp":
        sql, loss = read_instant(operand)
        instant = named(sql)
        cut = f"pmod(unix_micros({instant}), 1000) <> 0 OR {loss or 'NULL'} IS NOT NULL"
        millis = _in_known_years(instant, f"unix_millis({instant})")
        return Reading(millis, loss_if(cut, "has digits below a millisecond"))
    if type == "time":
        return _time_cell(operand)
    if type in ("uuid", "timeuuid"):
        uuid = named(read_as(operand, "UUID").sql)
        return Reading(uuid if type == "uuid" else only_if(f"substr({uuid}, 15, 1) = '1'", uuid))
    return read_as(operand, _PLAIN_TYPES[type])


def _in_known_years(moment: str, cell: str) -> str:
    beyond = f"year({moment}) NOT BETWEEN 1 AND 9999"
    return first_of([(beyond, stop(f"CAST({moment} AS STRING)", OTHER_YEAR))], cell)


def _time_cell(operand: Operand) -> Reading:
    """Times are computed to the microsecond, so the last three digits come from the text."""
    text = text_of(operand)
    last = "CAST(rpad({}, 3, '0') AS INT)".format(part_of(text, r"\.\d{6}(\d{1,3})"))
    nanos = named(f"{read_time(operand).sql} * 1000L + {last}")
    loss = loss_if(finer_than(text, 9), "has digits below a nanosecond")
    return Reading(only_if(f"{nanos} < 86400000000000", nanos), loss)
