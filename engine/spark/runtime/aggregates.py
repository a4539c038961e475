"""Aggregates whose result does not depend on the order in which rows arrive."""

from __future__ import annotations

from dataclasses import replace
from typing import Callable, Sequence

from .arithmetic import as_double, quotient, refuse_wide
from .expressions import condition
from .operand import Operand, as_text, misapplied, spark_type, widest_decimal
from .plan import Node
from .sql import only_if
from .unify import sortable

#: Puts aggregating SQL into the grouping step, and gives the column that holds its result.
Emit = Callable[[str], str]


def compile_aggregate(node: Node, args: Sequence[Operand], for_float: bool, emit: Emit) -> Operand:
    """Takes operands that can no longer fail."""
    name = node.name
    distinct = "DISTINCT " if node.distinct else ""

    def passing(sql: str) -> str:
        return only_if(condition(args[-1]), sql) if node.filtered else sql

    if name == "count_star":
        return Operand(emit(f"count({passing('1')})"), "BIGINT")
    value = args[0]
    sql = passing(value.sql)
    if name == "count":
        return Operand(emit(f"count({distinct}{sql})"), "BIGINT")

    def result(aggregate: str, type: str) -> Operand:
        loss = value.loss and emit(f"min({passing(value.loss)})")
        return Operand(emit(aggregate), type, value.zones, loss=loss)

    if name in ("min", "max"):
        picked = f"{name}_by({sql}, {passing(sortable(value))})" if value.wide else f"{name}({sql})"
        return replace(result(picked, value.type), wide=value.wide)
    if name in ("bool_and", "bool_or"):
        return result(f"{name}({passing(condition(value))})", "BOOLEAN")
    if name == "string_agg":
        texts = f"collect_{'set' if distinct else 'list'}({passing(as_text(value).sql)})"
        separator = args[1].sql if len(args) - node.filtered > 1 else "','"
        joined = only_if(f"size({texts}) > 0", f"array_join(sort_array({texts}), {separator})")
        return result(joined, "VARCHAR")

    refuse_wide(name, [value])
    if not (value.is_number or value.is_untyped):
        raise misapplied(name, [value])
    count = Operand(emit(f"count({distinct}{sql})"), "BIGINT")
    if value.is_float:
        # Added in ascending order, a float's sum is the same in every run.
        terms = f"collect_{'set' if distinct else 'list'}({passing(as_double(value).sql)})"
        added = f"aggregate(sort_array({terms}), 0D, (sum, term) -> sum + term)"
        total = result(only_if(f"size({terms}) > 0", added), "DOUBLE")
    else:
        type = "HUGEINT" if value.is_integer else widest_decimal(value.scale)
        total = result(f"sum({distinct}CAST({sql} AS {spark_type(type)}))", type)
        total = replace(total, fails=f"({total.sql} IS NULL AND {count.sql} > 0)")
    return total if name == "sum" else quotient(total, count, for_float)
