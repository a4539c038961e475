"""Writes a syntax tree as Spark SQL, once the types of its columns are known."""

from __future__ import annotations

from dataclasses import replace
from typing import Callable, Optional, Sequence

from .arithmetic import arithmetic, refuse_wide, rounded, signed
from .json_values import json_text
from .operand import (
    UNTYPED,
    Operand,
    any_failure,
    as_text,
    derived,
    spark_type,
    unless_failed,
    with_spelling,
)
from .plan import Node
from .readings import cast
from .sql import first_of, literal, named, only_if
from .text_functions import TEXT_FUNCTIONS, concatenated, name_uuid, text_function
from .time_functions import TIME_FUNCTIONS, time_arithmetic
from .unify import common_type, comparable, interchangeable, sortable
from .words import Failure

#: Supplies columns, `now()` and, once rows are grouped, aggregates and the values grouped by.
Scope = Callable[[Node], Optional[Operand]]

_ROUNDING = ("round", "trunc", "floor", "ceil")
_COMPARISONS = ("=", "<>", "<", "<=", ">", ">=", "IS DISTINCT FROM", "IS NOT DISTINCT FROM")
_LOGIC = ("AND", "OR", "NOT", "IS NULL", "IS NOT NULL")


def compile_tree(node: Node, scope: Scope, for_float: bool = False) -> Operand:
    """`for_float` says that the result goes into a float."""
    known = scope(node)
    if known:
        return known
    args = [compile_tree(arg, scope, passes_float(node, for_float)) for arg in node.args]
    if node.kind in ("cast", "try_cast"):
        return cast(args[0], node.name, lenient=node.kind == "try_cast")
    return _call(node.name, args, for_float) if node.kind == "call" else _constant(node)


def passes_float(node: Node, for_float: bool) -> bool:
    """Whether the children of a node are bound for a float."""
    if node.kind in ("cast", "try_cast"):
        return node.name in ("FLOAT", "DOUBLE")
    apart = (*_ROUNDING, *_COMPARISONS, *_LOGIC, "IN", "date_trunc", "time_bucket")
    return for_float and node.kind == "call" and node.name not in apart


def _constant(node: Node) -> Operand:
    if node.kind == "null":
        return Operand("NULL", UNTYPED)
    if node.kind == "boolean":
        return Operand(node.name, "BOOLEAN")
    text = literal(node.name)
    if node.kind == "text":
        return Operand(text, "VARCHAR", constant=node.name)
    sql = f"CAST({text} AS {spark_type(node.of)})"
    return Operand(sql, node.of, constant=node.name, spelling=text)


def condition(operand: Operand) -> str:
    if operand.type in ("BOOLEAN", UNTYPED):
        return f"CAST({operand.sql} AS BOOLEAN)"
    type = "text" if operand.is_text else operand.type.lower()
    raise Failure("expression", f"A condition must be true or false, and this one is {type}.")


def _truth(sql: str, of: Sequence[Operand]) -> Operand:
    return Operand(named(sql), "BOOLEAN", fails=any_failure(*(one.fails for one in of)))


def _call(name: str, args: list[Operand], for_float: bool) -> Operand:
    if name in ("+", "-") and any(one.is_moment or one.type == "INTERVAL" for one in args):
        return time_arithmetic(name, args)
    if name in ("+", "-", "*", "/", "//", "%"):
        return arithmetic(name, args, for_float)
    if name in _ROUNDING:
        return rounded(name, args[0], int(args[1].constant or 0) if args[1:] else None)
    if name in _COMPARISONS or name == "IN":
        sides = comparable(args)
        common_type(name, sides)
        left, *others = map(sortable, sides)
        return _truth(f"{left} {name} ({', '.join(others)})", sides)
    if name in _LOGIC:
        return _logic(name, args)
    if name in TEXT_FUNCTIONS:
        return text_function(name, args)
    if name in TIME_FUNCTIONS:
        return TIME_FUNCTIONS[name](*args)
    if name in ("||", "concat", "concat_ws"):
        return concatenated(name, args)
    if name in ("greatest", "least"):
        sides = comparable(args)
        refuse_wide(name, sides)
        sql = f"{name}({', '.join(one.sql for one in sides)}, NULL)"
        return derived(sql, common_type(name, sides), sides)
    return _OTHERS[name](*args)


def _logic(operator: str, args: list[Operand]) -> Operand:
    if operator.startswith("IS"):
        return _truth(f"{args[0].sql} {operator}", args)
    tests = [condition(one) for one in args]
    return _truth(f"NOT {tests[0]}" if operator == "NOT" else f" {operator} ".join(tests), args)


def _choice(name: str, results: list[Operand], choose: Callable[[list[str]], str]) -> Operand:
    """Only the value that is chosen can fail, or lose digits."""

    def chosen(parts: list[str | None]) -> str | None:
        return named(choose([part or "NULL" for part in parts])) if any(parts) else None

    return replace(
        derived(choose([one.sql for one in results]), common_type(name, results), results),
        fails=chosen([one.fails for one in results]),
        loss=chosen([one.loss for one in results]),
        wide=any(one.wide for one in results),
    )


def _case(*args: Operand) -> Operand:
    tests, choices = args[:-1:2], [*args[1::2], args[-1]]

    def choose(parts: list[str]) -> str:
        return first_of(list(zip(map(condition, tests), parts)), parts[-1])

    result = _choice("CASE", interchangeable(choices), choose)
    if any(test.fails for test in tests):
        steps = [
            step
            for test in tests
            for step in [(test.fails or "false", "true"), (condition(test), "false")]
        ]
        result = replace(result, fails=any_failure(result.fails, first_of(steps)))
    return with_spelling(result, choices, choose)


def _coalesce(*args: Operand) -> Operand:
    results = interchangeable(args)

    def by(deciding: Sequence[Operand]) -> Callable[[list[str]], str]:
        given = [f"{one.sql} IS NOT NULL OR {one.fails or 'false'}" for one in deciding]
        return lambda parts: first_of(list(zip(given, parts)))

    # By the values, not their texts: a blank is null as a number.
    return with_spelling(_choice("coalesce", results, by(results)), args, by(args))


def _null_if(value: Operand, unwanted: Operand) -> Operand:
    same = _call("=", [value, unwanted], False)

    def kept(sql: str) -> str:
        return named(only_if(f"{same.sql} IS NOT TRUE", sql))

    spelling = kept(value.spelling) if value.spelling and not value.is_text else None
    return replace(value, sql=kept(value.sql), spelling=spelling, fails=same.fails, constant=None)


_OTHERS: dict[str, Callable[..., Operand]] = {
    "CASE": _case,
    "TRY": unless_failed,
    "coalesce": _coalesce,
    "nullif": _null_if,
    "abs": lambda value: signed("abs", value),
    "decode": lambda value: as_text(replace(value, spelling=None)),
    "name_uuid": name_uuid,
    "json_extract_string": lambda document, *steps: json_text(document, steps),
}
