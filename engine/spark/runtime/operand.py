"""A compiled expression, with all that must be known to use its value without changing it."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from typing import Callable, Sequence

from .digits import canonical_text
from .sql import any_of, literal, named, only_if, trimmed
from .words import Failure

INSTANT = "TIMESTAMP WITH TIME ZONE"
UNTYPED = "NULL"
MOST_DIGITS = 38
INTEGER_DIGITS = {"TINYINT": 3, "SMALLINT": 5, "INTEGER": 10, "BIGINT": 19, "HUGEINT": MOST_DIGITS}
_SPARK_TYPES = {
    "HUGEINT": "DECIMAL(38,0)",
    "VARCHAR": "STRING",
    "UUID": "STRING",
    "BLOB": "BINARY",
    "TIME": "BIGINT",
    UNTYPED: "STRING",
    # Both kinds of time are Spark's TIMESTAMP, in a session whose zone is UTC.
    INSTANT: "TIMESTAMP",
}


@dataclass(frozen=True)
class Operand:
    sql: str
    #: The type's name in the project's dialect.
    type: str
    #: The zones in which a time without one is read. More than one leaves it undecided.
    zones: tuple[str, ...] = ()
    #: SQL that is true where the value cannot be computed. Spark cannot catch an error by the row.
    fails: str | None = None
    #: SQL for the value as its source spelled it, while nothing has been computed from it.
    spelling: str | None = None
    #: Turns SQL for its spelling into the usual form, where that is `31/01/2024`.
    respell: Callable[[str], str] | None = None
    #: SQL for the reason why digits were cut on the way here, or null where none were.
    loss: str | None = None
    #: A number with more than 38 digits, held as canonical text.
    wide: bool = False
    #: Text that its source pads with spaces.
    padded: bool = False
    #: The type is a guess from a file's text, so the value may serve as text instead.
    detected: bool = False
    #: A quotient's SQL, and what it was divided from.
    fraction: tuple[str, Operand, Operand] | None = None
    #: The text of a literal.
    constant: str | None = None

    @property
    def is_text(self) -> bool:
        return self.type == "VARCHAR" and not self.wide

    @property
    def is_integer(self) -> bool:
        return self.type in INTEGER_DIGITS

    @property
    def is_float(self) -> bool:
        return self.type in ("FLOAT", "DOUBLE")

    @property
    def is_exact(self) -> bool:
        return self.wide or digits_of(self.type) is not None

    @property
    def is_number(self) -> bool:
        return self.is_exact or self.is_float

    @property
    def is_moment(self) -> bool:
        return self.type in ("DATE", "TIMESTAMP", INSTANT)

    @property
    def is_untyped(self) -> bool:
        return self.type == UNTYPED

    @property
    def is_constant(self) -> bool:
        return self.constant is not None or self.is_untyped

    @property
    def scale(self) -> int:
        return (digits_of(self.type) or (0, 0))[1]


def digits_of(type: str) -> tuple[int, int] | None:
    """The digits before and after the point of an integer or decimal type."""
    decimal = re.fullmatch(r"DECIMAL\((\d+),(\d+)\)", type)
    if decimal:
        return int(decimal[1]) - int(decimal[2]), int(decimal[2])
    return (INTEGER_DIGITS[type], 0) if type in INTEGER_DIGITS else None


def spark_type(type: str) -> str:
    return _SPARK_TYPES.get(type, type)


def widest_decimal(scale: int) -> str:
    return f"DECIMAL({MOST_DIGITS},{scale})"


def first_loss(*losses: str | None) -> str | None:
    some = list(dict.fromkeys(loss for loss in losses if loss))
    return named(f"coalesce({', '.join(some)})") if some else None


def any_failure(*failures: str | None) -> str | None:
    some = list(dict.fromkeys(fails for fails in failures if fails))
    return named(any_of(some) if len(some) > 1 else some[0]) if some else None


def loss_if(condition: str, reason: str) -> str:
    return only_if(condition, literal(reason))


def derived(sql: str, type: str, of: Sequence[Operand], fails: str | None = None) -> Operand:
    """A value computed from others, which pass on their zones, losses and failures."""
    # A number of days added to a time has no say in its zone. An instant is taken apart in UTC.
    zones = [
        zone
        for one in [one for one in of if one.is_moment] or of
        for zone in (("UTC",) if one.type == INSTANT and type != INSTANT else one.zones)
    ]
    return Operand(
        named(sql),
        type,
        tuple(dict.fromkeys(zones)),
        fails=any_failure(*(one.fails for one in of), fails),
        loss=first_loss(*(one.loss for one in of)),
    )


def checked(sql: str, type: str, of: Sequence[Operand]) -> Operand:
    """For an operation to which Spark answers null where it overflows or cannot convert."""
    given = " AND ".join(f"{one.sql} IS NOT NULL" for one in of)
    return derived(sql, type, of, f"{named(sql)} IS NULL AND {given}")


def retyped(operand: Operand, type: str) -> Operand:
    """For a cast that cannot change the value. It fails where the value does not fit."""
    if operand.type == type:
        return operand
    sql = f"try_cast({operand.sql} AS {spark_type(type)})"
    old, new = digits_of(operand.type), digits_of(type)
    fits = operand.is_untyped or (old and new and old[0] < new[0])
    return (derived if fits else checked)(sql, type, [operand])


def zone_of(operand: Operand) -> str:
    if len(operand.zones) <= 1:
        return (*operand.zones, "UTC")[0]
    message = f"A time without a zone comes from sources in {' and '.join(operand.zones)}."
    raise Failure("expression", message, hint="Say which applies, with AT TIME ZONE '...'.")


def misapplied(name: str, args: Sequence[Operand]) -> Failure:
    types = ", ".join("text" if one.is_text else one.type.lower() for one in args) or "nothing"
    return Failure(
        "expression",
        f"On Spark, {name} does not apply to {types}.",
        hint="A file's column is text when any of its values is no number or date. CAST it, or give "
        'it a type in the source\'s "columns".',
    )


def printed(operand: Operand) -> str:
    """The value as the local engine casts it to text, though a decimal may have an exponent."""
    sql, type = operand.sql, operand.type
    if operand.is_float:
        return named(f"wr_float_text({sql}, {type == 'FLOAT'})")
    if type == "TIME":
        return named(f"substr(CAST(timestamp_micros({sql}) AS STRING), 12)")
    text = f"CAST({sql} AS STRING)"
    return named(f"concat({text}, '+00')" if type == INSTANT else text)


def canonical_number(operand: Operand) -> str:
    """The one text of a number's value, or null for text that is no number."""
    if operand.wide:
        return operand.sql
    if operand.is_integer:
        return printed(operand)
    return canonical_text(trimmed(operand.sql) if operand.is_text else printed(operand))


def as_text(operand: Operand) -> Operand:
    """A value as text: as its source spelled it, or else without digits that say nothing."""
    if operand.is_text:
        return operand
    if operand.spelling:
        return Operand(operand.spelling, "VARCHAR", operand.zones, operand.fails)
    if operand.type == "BLOB":
        text = f"decode({operand.sql}, 'UTF-8')"
        valid = only_if(f"encode({text}, 'UTF-8') = {operand.sql}", text)
        return checked(valid, "VARCHAR", [operand])
    text = canonical_number(operand) if operand.is_exact else printed(operand)
    return derived(text, "VARCHAR", [operand])


def _usual_text(operand: Operand) -> str:
    if operand.respell and operand.spelling:
        return operand.respell(trimmed(operand.spelling))
    return as_text(operand).sql


def text_of(operand: Operand) -> str:
    """The text that conversions read."""
    return trimmed(_usual_text(operand))


def is_present(operand: Operand) -> str:
    """True where there is a value to convert. Blank text stands for null in every other type."""
    return f"{trimmed(operand.sql) if operand.is_text else operand.sql} IS NOT NULL"


def with_spelling(
    result: Operand, choices: Sequence[Operand], choose: Callable[[list[str]], str]
) -> Operand:
    """Gives a choice among values the spelling of the one that is chosen."""
    if result.loss or not (result.is_exact or result.is_moment):
        return result
    detected = any(one.detected for one in choices) and all(
        one.detected or one.is_constant for one in choices
    )
    spelling = named(choose([_usual_text(one) for one in choices]))
    return replace(result, detected=detected, spelling=spelling)


def unless_failed(operand: Operand) -> Operand:
    """Null wherever the value cannot be computed."""
    if not operand.fails:
        return operand

    def guarded(sql: str | None) -> str | None:
        return sql and named(only_if(f"({operand.fails}) IS NOT TRUE", sql))

    parts = {name: guarded(getattr(operand, name)) for name in ("sql", "spelling", "loss")}
    return replace(operand, **parts, fails=None, constant=None)
