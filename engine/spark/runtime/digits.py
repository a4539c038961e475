"""Numbers as exact text. Spark's own casts and division round."""

from __future__ import annotations

import math
import struct
from decimal import Decimal
from fractions import Fraction

from .sql import first_of, matches, named, only_if, part_of, without

NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,4})?"
_PLAIN = r"-?[1-9]\d*(?:\.\d+)?|0(?:\.\d+)?"
#: Follows a quotient that does not end.
INEXACT = "~"


def plain_number(text: str) -> str:
    """Plain notation, with the digits after the point that the text has. Null for no number."""
    text = named(text)
    plain = named(matches(text, _PLAIN))
    other = named(only_if(f"NOT {plain} AND {matches(text, NUMBER)}", text))
    whole = named(part_of(other, r"^[+-]?(\d*)"))
    digits = "concat({}, {})".format(whole, part_of(other, r"\.(\d*)"))
    exponent = "coalesce(CAST({} AS INT), 0)".format(part_of(other, "[eE](.*)"))
    point = named(f"length({whole}) + {exponent}")
    padded = f"concat(repeat('0', 1 - {point}), {digits}, repeat('0', {point} - length({digits})))"
    before = f"greatest({point}, 1)"
    pointed = f"concat(left({padded}, {before}), '.', substr({padded}, {before} + 1))"
    unsigned = without(pointed, r"^0+(?=\d)|\.$")
    sign = f"IF({other} RLIKE '^-[0.]*[1-9]', '-', '')"
    return named(first_of([(plain, text)], f"concat({sign}, {unsigned})"))


def stripped(plain: str) -> str:
    """Takes plain notation, and gives the one text of that value."""
    bare = f"trim(TRAILING '.' FROM trim(TRAILING '0' FROM {plain}))"
    return f"IF(contains({plain}, '.'), {bare}, {plain})"


def canonical_text(text: str) -> str:
    return named(stripped(plain_number(text)))


def cut_number(canonical: str, scale: int) -> str:
    """Cuts, toward zero, the digits past `scale`."""
    kept = named(part_of(canonical, rf"^(-?\d+(?:\.\d{{0,{scale}}})?)"))
    return named(without(stripped(kept), "^-0$", "0"))


def number_order(plain: str) -> str:
    """A text that sorts as the number does, however many digits it has."""
    digits = named(f"trim(LEADING '-' FROM {stripped(plain)})")
    whole = f"CAST(length(substring_index({digits}, '.', 1)) AS STRING)"
    magnitude = f"concat(lpad({whole}, 10, '0'), {digits})"
    negative = f"concat('n', translate({magnitude}, '0123456789', '9876543210'), '~')"
    return named(f"IF(startswith({plain}, '-'), {negative}, concat('p', {magnitude}))")


def wr_quotient(dividend: str | None, divisor: str | None, scale: int) -> str | None:
    if dividend is None or divisor is None or divisor == "0":
        return None
    exact = Fraction(Decimal(dividend)) / Fraction(Decimal(divisor)) * 10**scale
    cut = math.trunc(exact)
    return format(Decimal(f"{cut}E-{scale}"), "f") + ("" if cut == exact else INEXACT)


def wr_float_text(value: float | None, single: bool) -> str | None:
    """The fewest digits that still mean the float. Java before 19 writes more for some."""
    if value is None or not single or not math.isfinite(value):
        return None if value is None else repr(value)
    for digits in range(9):
        shorter = float(f"{value:.{digits}e}")
        if abs(shorter) < 3.4028235677973366e38:
            if struct.pack("f", shorter) == struct.pack("f", value):
                return repr(shorter)
    return repr(value)


def wr_float_shown(value: float | None, single: bool) -> str | None:
    """A float as the report writes it, and as a database's float is spelled."""
    text = wr_float_text(value, single)
    if text is None or value is None or not math.isfinite(value):
        return text and {"nan": "NaN", "inf": "Infinity", "-inf": "-Infinity"}[text]
    exact = Decimal(text).normalize()
    return format(exact, "f" if -7 < exact.adjusted() < 21 else "e")
