"""Arithmetic that is exact or fails its row."""

from __future__ import annotations

from dataclasses import replace
from typing import Sequence

from .digits import INEXACT, cut_number
from .operand import (
    MOST_DIGITS,
    Operand,
    any_failure,
    canonical_number,
    checked,
    derived,
    digits_of,
    first_loss,
    loss_if,
    misapplied,
    retyped,
    spark_type,
    widest_decimal,
)
from .sql import named, without
from .words import Failure

QUOTIENT_SCALE = 18
_ONE = Operand("1", "INTEGER", constant="1")


def refuse_wide(name: str, args: Sequence[Operand]) -> None:
    if any(one.wide for one in args):
        raise Failure(
            "expression",
            f"{name} cannot compute on a column that needs over 38 digits.",
            hint="Such a column can be copied, compared and joined. Apply round(..., n) to it first.",
        )


def as_double(operand: Operand) -> Operand:
    """The nearest double, without a finding: whoever computes in floats has accepted their digits."""
    return derived(f"CAST({operand.sql} AS DOUBLE)", "DOUBLE", [operand])


def with_float_noise(result: Operand, args: Sequence[Operand], for_float: bool) -> Operand:
    """A double holds 15 digits for certain. More, outside a float column, may be its noise."""
    if for_float or not result.is_float or not any(one.is_exact for one in args):
        return result
    digits = f"trim(BOTH '-0' FROM replace({canonical_number(result)}, '.'))"
    noisy = loss_if(f"length({digits}) > 15", "was computed in floating point")
    return replace(result, loss=first_loss(result.loss, noisy))


def _unless_zero(result: Operand, dividend: Operand, divisor: Operand) -> Operand:
    zero = "'0'" if divisor.wide else "0"
    by_zero = f"{divisor.sql} = {zero} AND {dividend.sql} IS NOT NULL"
    return replace(result, fails=any_failure(result.fails, by_zero), constant=None)


def _operate(operator: str, left: Operand, right: Operand) -> Operand:
    """`+`, `-`, `*` or `%`, with all the room of 38 digits."""
    sides = [left, right]
    refuse_wide(operator, sides)
    if left.is_float or right.is_float:
        type = "DOUBLE" if "DOUBLE" in (left.type, right.type) else "FLOAT"
        return derived(
            f" {operator} ".join(f"CAST({one.sql} AS {type})" for one in sides), type, sides
        )
    scale = left.scale + right.scale if operator == "*" else max(left.scale, right.scale)
    if scale > MOST_DIGITS:
        raise Failure("expression", f"A product would have {scale} digits after the point.")
    type = "HUGEINT" if left.is_integer and right.is_integer else widest_decimal(scale)
    sql = f" {operator} ".join(f"CAST({one.sql} AS {widest_decimal(one.scale)})" for one in sides)
    return checked(f"CAST({sql} AS {spark_type(type)})", type, sides)


def _exact_quotient(
    dividend: Operand, divisor: Operand, type: str, scale: int
) -> tuple[Operand, str]:
    text = named(f"wr_quotient({canonical_number(dividend)}, {canonical_number(divisor)}, {scale})")
    sql = f"try_cast(replace({text}, '{INEXACT}') AS {spark_type(type)})"
    return checked(sql, type, [dividend, divisor]), f"endswith({text}, '{INEXACT}')"


def quotient(dividend: Operand, divisor: Operand, for_float: bool) -> Operand:
    """Exact numbers divide exactly, unless the result is bound for a float anyway."""
    if for_float or dividend.is_float or divisor.is_float:
        sql = f"{as_double(dividend).sql} / {as_double(divisor).sql}"
        return _unless_zero(derived(sql, "DOUBLE", [dividend, divisor]), dividend, divisor)
    result, cut = _exact_quotient(dividend, divisor, widest_decimal(QUOTIENT_SCALE), QUOTIENT_SCALE)
    reason = f"is a quotient with more than {QUOTIENT_SCALE} digits after the point"
    loss = first_loss(result.loss, loss_if(cut, reason))
    return replace(result, loss=loss, fraction=(result.sql, dividend, divisor))


def _as_fractions(operator: str, left: Operand, right: Operand) -> Operand | None:
    """Computes on quotients as on fractions, and divides once at the end: `a / 3 * 3` is `a`."""

    def parts(one: Operand) -> tuple[Operand, Operand]:
        return one.fraction[1:] if one.fraction and one.fraction[0] == one.sql else (one, _ONE)

    def times(x: Operand, y: Operand) -> Operand:
        return y if x is _ONE else x if y is _ONE else _operate("*", x, y)

    (a, b), (c, d) = parts(left), parts(right)
    if (b is _ONE and d is _ONE) or not all(digits_of(one.type) for one in (a, b, c, d)):
        return None
    if operator == "/":
        # Turning the divisor over must not hide that it had itself divided by zero.
        return quotient(_unless_zero(times(a, d), c, d), times(b, c), False)
    top = times(a, c) if operator == "*" else _operate(operator, times(a, d), times(c, b))
    return quotient(top, times(b, d), False)


def arithmetic(operator: str, args: Sequence[Operand], for_float: bool) -> Operand:
    if not all(one.is_number or one.is_untyped for one in args):
        raise misapplied(operator, args)
    if any(one.is_untyped for one in args):
        return retyped(derived("NULL", "NULL", args), "DOUBLE" if operator == "/" else "BIGINT")
    if len(args) == 1:
        return args[0] if operator == "+" else signed("negative", args[0])
    left, right = args
    exact = operator in "+-*/" and _as_fractions(operator, left, right)
    if exact:
        return exact
    if operator == "/":
        return with_float_noise(quotient(left, right, for_float), args, for_float)
    if operator == "//":
        if not (left.is_exact and right.is_exact):
            raise misapplied(operator, args)
        type = "HUGEINT" if left.is_integer and right.is_integer else widest_decimal(0)
        return _exact_quotient(left, right, type, 0)[0]
    if for_float and operator != "%":
        args = [as_double(one) if one.wide else one for one in args]
    result = with_float_noise(_operate(operator, *args), args, for_float)
    return _unless_zero(result, left, right) if operator == "%" else result


def signed(name: str, value: Operand) -> Operand:
    """`abs` or `negative`. Spark's own round a decimal to 34 digits, and wrap the least integer."""
    refuse_wide(name, [value])
    if not (value.is_number or value.is_untyped):
        raise misapplied(name, [value])
    if value.is_float:
        return derived(f"{name}({value.sql})", value.type, [value])
    roomy = retyped(value, "HUGEINT" if value.is_integer else widest_decimal(value.scale))
    negated = f"CAST({roomy.sql} * -1BD AS {spark_type(roomy.type)})"
    sql = negated if name == "negative" else f"IF({roomy.sql} < 0, {negated}, {roomy.sql})"
    result = derived(sql, roomy.type, [value])
    return result if name == "negative" or value.is_untyped else retyped(result, value.type)


def rounded(name: str, value: Operand, places: int | None) -> Operand:
    """`round`, `trunc`, `floor` or `ceil`: the user's consent to losing digits."""
    if value.is_untyped or (value.is_integer and (places or 0) >= 0):
        return replace(value, loss=None) if places is None else replace(_bare(value), loss=None)
    if not value.is_number:
        raise misapplied(name, [value])
    if value.wide:
        # Any digit can decide a floor or a ceiling, where rounding looks only at the next one.
        whole = name in ("floor", "ceil")
        kept = 1 if whole else min(max(places or 0, 0) + 1, 37)
        digits = without(value.sql, r"\.\d+", ".5") if whole else cut_number(value.sql, kept)
        sql = f"try_cast({digits} AS {widest_decimal(kept)})"
        value = checked(sql, widest_decimal(kept), [value])
    rounder = _rounded_float if value.is_float else _rounded_exact
    return replace(rounder(name, value, places or 0), loss=None)


def _bare(value: Operand) -> Operand:
    return derived(value.sql, value.type, [value])


def _rounded_exact(name: str, value: Operand, places: int) -> Operand:
    if places >= value.scale:
        return _bare(value)
    width = sum(digits_of(value.type) or ())
    type = value.type if value.is_integer else f"DECIMAL({width},{max(places, 0)})"
    number = f"CAST({value.sql} AS {widest_decimal(value.scale)})"
    toward_zero = f"IF({number} < 0, ceil({number}, {places}), floor({number}, {places}))"
    sql = toward_zero if name == "trunc" else f"{name}({number}, {places})"
    return checked(f"try_cast({sql} AS {spark_type(type)})", type, [value])


def _rounded_float(name: str, value: Operand, places: int) -> Operand:
    """Spark rounds a float's decimal spelling, and takes its floor through a 64-bit integer."""
    power = f"1e{abs(places)}D"
    up, down = ("*", "/") if places >= 0 else ("/", "*")
    scaled = named(f"CAST({value.sql} AS DOUBLE) {up} {power}")
    rest = named(f"{scaled} % 1D")
    step = {
        "round": f"IF(abs({rest}) >= 0.5D, 1D, 0D)",
        "trunc": "0D",
        "floor": f"IF({rest} < 0D, 1D, 0D)",
        "ceil": f"IF({rest} > 0D, 1D, 0D)",
    }[name]
    whole = f"signum({scaled}) * (abs({scaled} - {rest}) + {step})"
    result = f"CAST({whole} {down} {power} AS {value.type})"
    return derived(
        f"IF(abs({scaled}) < double('Infinity'), {result}, {value.sql})", value.type, [value]
    )
