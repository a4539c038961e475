"""Brings values that meet, in a comparison, a choice or a join, to one type."""

from __future__ import annotations

import re
from dataclasses import replace
from decimal import Decimal
from typing import Callable, Sequence

from .digits import NUMBER, number_order
from .operand import (
    INSTANT,
    INTEGER_DIGITS,
    MOST_DIGITS,
    UNTYPED,
    Operand,
    as_text,
    canonical_number,
    derived,
    digits_of,
    is_present,
    misapplied,
    retyped,
    unless_failed,
    widest_decimal,
)
from .readings import LOCAL_TIME, ZONED_TIME, cast
from .sql import literal, named
from .words import Failure


def sortable(operand: Operand) -> str:
    return number_order(operand.sql) if operand.wide else operand.sql


def comparable(operands: Sequence[Operand]) -> list[Operand]:
    """For a comparison: text that is no number or time fails the row."""
    typed = [one for one in operands if not one.is_text and not one.is_untyped]
    if not typed:
        if not any(one.padded for one in operands):
            return list(operands)
        return [replace(one, sql=named(f"rtrim({one.sql})")) for one in operands]
    if any(one.respell for one in typed) and any(
        one.is_text and not one.is_constant for one in operands
    ):
        raise misapplied("a comparison of a column that has a pattern", operands)
    strays = [one.constant for one in operands if one.is_text and _misfits(one, typed)]
    if not strays:
        return _one_type(operands, typed)
    if all(one.detected for one in typed):
        return [as_text(one) for one in operands]
    raise Failure("expression", f"'{strays[0]}' cannot be read as {typed[0].type.lower()}.")


def interchangeable(operands: Sequence[Operand]) -> list[Operand]:
    """For alternatives of which one becomes the result: if any is text of its own, all are."""
    typed = [one for one in operands if not one.is_text and not one.is_untyped]
    if not typed:
        return list(operands)
    if any(one.is_text and (one.constant is None or _misfits(one, typed)) for one in operands):
        return [as_text(one) for one in operands]
    return _one_type(operands, typed)


def common_type(name: str, operands: Sequence[Operand]) -> str:
    """The type of a choice among operands that have been brought together."""
    types = {one.type for one in operands} - {UNTYPED}
    for ladder in (list(INTEGER_DIGITS), ["DATE", "TIMESTAMP"]):
        if types and types <= set(ladder):
            return max(types, key=ladder.index)
    if len(types) > 1 or "INTERVAL" in types:
        raise misapplied(name, operands)
    return next(iter(types), UNTYPED)


def _is(pattern: str, text: str | None) -> bool:
    return re.fullmatch(pattern, (text or "").strip(), re.ASCII) is not None


def _misfits(text: Operand, typed: Sequence[Operand]) -> bool:
    """Whether a text literal is plainly not a value of the type that it meets."""
    if text.constant is None:
        return False
    if any(one.is_exact for one in typed):
        return not _is(NUMBER, text.constant)
    if any(one.is_moment for one in typed):
        return not _is(f"{ZONED_TIME}|{LOCAL_TIME}", text.constant)
    return any(one.type == "BOOLEAN" for one in typed) and not _is(
        "(?i)true|false|t|f", text.constant
    )


def _each(operands: Sequence[Operand], convert: Callable[[Operand], Operand]) -> list[Operand]:
    return [one if one.is_untyped else convert(one) for one in operands]


def _one_type(operands: Sequence[Operand], typed: Sequence[Operand]) -> list[Operand]:
    if all(one.is_exact for one in typed):
        return _one_number_type(operands)
    if all(one.is_moment for one in typed):
        return _one_time_type(operands)
    if all(one.is_number for one in typed):
        type = "DOUBLE" if any(one.type == "DOUBLE" for one in typed) else "FLOAT"
        return _each(operands, lambda one: cast(one, type))
    return _each(operands, lambda one: cast(one, typed[0].type) if one.is_text else one)


def _number_of(operand: Operand) -> Operand:
    if not _is(NUMBER, operand.constant):
        return operand
    digits = format(Decimal((operand.constant or "").strip()), "f")
    if len(digits) > MOST_DIGITS:
        return operand
    type = f"DECIMAL({len(digits)},{len(digits.partition('.')[2])})"
    return Operand(f"CAST({literal(digits)} AS {type})", type)


def _one_number_type(operands: Sequence[Operand]) -> list[Operand]:
    given = [one for one in operands if not one.is_untyped]
    if all(one.is_integer for one in given):
        return list(operands)
    digits = [digits_of(_number_of(one).type) or (MOST_DIGITS, MOST_DIGITS + 1) for one in given]
    scale = max(after for _, after in digits)
    # A type of 38 digits says nothing of its values, which are seldom as long as it allows.
    whole = max(before if before + after < MOST_DIGITS else 0 for before, after in digits)
    if whole + scale <= MOST_DIGITS:
        return _each(operands, lambda one: retyped(_number_of(one), widest_decimal(scale)))

    def widened(one: Operand) -> Operand:
        number = canonical_number(one)
        unfit = f"{number} IS NULL AND {is_present(one)}" if one.is_text else None
        return replace(derived(number, "VARCHAR", [one], unfit), wide=True)

    return _each(operands, widened)


def _one_time_type(operands: Sequence[Operand]) -> list[Operand]:
    zones = tuple(dict.fromkeys(zone for one in operands for zone in one.zones))
    zoned = any(
        one.type == INSTANT or (one.type == "VARCHAR" and not _is(LOCAL_TIME, one.constant))
        for one in operands
    )
    if len(zones) <= 1 and not zoned:
        return _each(operands, lambda one: cast(one, "TIMESTAMP") if one.is_text else one)
    # A literal belongs to no source, so it is read in the zone of the values that it meets.
    return _each(operands, lambda one: cast(replace(one, zones=one.zones or zones), INSTANT))


def join_keys(near: Operand, far: Operand) -> tuple[list[str], str]:
    """SQL for the two sides of a join's pair, equal when they should match, and the rule in words."""
    both = [unless_failed(near), unless_failed(far)]

    def each(type: str, rule: str) -> tuple[list[str], str]:
        return [cast(side, type, lenient=True).sql for side in both], rule

    if near.is_untyped or far.is_untyped:
        return each("VARCHAR", "as text")
    typed = [side for side in both if not side.is_text]
    if len(typed) == 1 and typed[0].respell:
        raise misapplied("a join on a column that has a pattern", both)
    if not typed:
        rule = "as text, without CHAR's padding" if near.padded or far.padded else "as text"
        return [side.sql for side in comparable(both)], rule
    if near.is_integer and far.is_integer:
        return [side.sql for side in both], "as numbers"
    if all(side.is_exact for side in typed):
        rule = "as numbers" if len(typed) == 2 else "as numbers, so the text 007 matches 7"
        return [canonical_number(side) for side in both], rule
    if all(side.is_number for side in typed):
        return each("DOUBLE" if "DOUBLE" in (near.type, far.type) else "FLOAT", "as floats")
    if near.type == far.type == "DATE":
        return each("DATE", "as dates")
    if all(side.is_moment for side in typed):
        return each(INSTANT, "as instants, each in its source's time zone")
    types = {side.type for side in typed}
    if types == {"UUID", "BLOB"} or len(types) == 1:
        type = "UUID" if "UUID" in types else typed[0].type
        return each(type, f"as {type.lower()} values")
    if near.detected or far.detected:
        return each("VARCHAR", "as text")
    message = f"A join cannot compare a {near.type.lower()} with a {far.type.lower()}."
    raise Failure("expression", message, hint="CAST one of them.")
