"""Compares Cassandra's table with the staged one, both ways and cell by cell."""

from __future__ import annotations

import time

from pyspark.sql import DataFrame, Row
from pyspark.sql.functions import expr

from .cassandra_text import bare_text, cell_from, text_selector
from .cluster import cql_name
from .digits import plain_number, stripped
from .plan import Column, Table
from .records import show_cell, show_key
from .run import Run
from .shape import is_childless
from .shaping import Shaped
from .sql import all_of, any_of, counts, first_of, literal, only_if, part_of, select, without
from .target import Target
from .words import clipped

_KINDS = ("missing", "different", "extra")
#: Cassandra counts from the start of the second in which it took a row.
_TTL_GRAIN_MS = 1000
_STRING_OR_NUMBER = r'"((?:[^"\\]++|\\.)*+)"|(-?\d[\d.eE+-]*)'


def _json_schema(column: Column) -> str:
    """Of a value in Cassandra's JSON, once its numbers are strings."""
    nest = column.nest
    if not nest:
        return "STRING"
    fields = nest.elements.cells
    # Cassandra puts the name of a field in quotes where CQL needs them.
    members = [
        f"`{name.replace('`', '``')}`: {_json_schema(one)}"
        for one in fields
        for name in (one.name, cql_name(one.name))
    ]
    value = f"STRUCT<{', '.join(members)}>" if nest.type_name else _json_schema(fields[0])
    return f"MAP<STRING, {value}>" if nest.collection == "map" else f"ARRAY<{value}>"


def _compared(column: Column, sql: str, found: bool, depth: int = 0) -> str:
    """A collection or a member of one, staged or `found`, in a form in which both are equal."""
    nest = column.nest
    if not nest:
        return _compared_leaf(column.type, cell_from(column.type, sql) if found else sql)
    each, table = f"e{depth}", nest.elements
    value = f"{each}.value" if table.key else each

    def member(field: Column) -> str:
        names = [field.name, cql_name(field.name)] if found else [field.name]
        return f"coalesce({', '.join(f'{value}[{literal(name)}]' for name in names)})"

    parts = [_compared(key, f"{each}.key", found, depth + 1) for key in table.key]
    parts += [
        _compared(one, member(one) if nest.type_name else value, found, depth + 1)
        for one in table.cells
    ]
    struct = ", ".join(
        f"{literal(one.name)}, {part}" for one, part in zip([*table.key, *table.cells], parts)
    )
    entries = f"map_entries({sql})" if found and table.key else sql
    elements = f"transform({entries}, {each} -> named_struct({struct}))"
    return elements if nest.collection == "list" else f"sort_array({elements})"


def _compared_leaf(type: str, cell: str) -> str:
    if type in ("float", "double"):
        # Cassandra's JSON has null for NaN and the infinities.
        return only_if(f"abs({cell}) < double('Infinity')", cell)
    if type != "decimal":
        return cell
    digits = without(without(cell, r"E.*|\."), r"^(-?)0+(?=\d)", "$1")
    exponent = "coalesce(CAST({} AS INT), 0)".format(part_of(cell, "E(.*)"))
    return "concat({}, 'E', {} - length({}))".format(digits, exponent, part_of(cell, r"\.(\d*)"))


def _read_back(table: Table, target: Target) -> DataFrame:
    """Each cell as `f0`, `f1` and so on. A row is `garbled` if one of them is no value of its type."""
    selectors = [text_selector(one.name, one.type) for one in table.columns]
    rows = target.cluster.scan(target.keyspace, table.name, selectors)
    cells, garbled = {}, []
    for index, column in enumerate(table.columns):
        if column.nest:
            strings = without(f"nullif(t{index}, 'null')", _STRING_OR_NUMBER, '"$1$2"')
            parsed = f"from_json({strings}, {literal(_json_schema(column))})"
            cells[f"f{index}"] = _compared(column, parsed, found=True)
        else:
            text = bare_text(column.type, f"t{index}")
            cell = plain_number(text) if column.type == "decimal" else cell_from(column.type, text)
            cells[f"f{index}"] = cell
            garbled.append(f"{text} IS NOT NULL AND {cell} IS NULL")
    return select(rows, {**cells, "garbled": any_of(garbled)})


def _with_hidden_parents(table: Table, found: DataFrame, staged: DataFrame) -> DataFrame:
    """Cassandra shows a partition's static values as a row of their own only while it has no other."""
    names = {column: f"f{index}" for index, column in enumerate(table.columns)}
    same = all_of([f"{names[one]} = {table.cell(one)}" for one in table.partition])
    parents = staged.where(is_childless(table)).select(*table.cells_of(table.partition))
    hiding = found.where(f"{names[table.clustering[0]]} IS NOT NULL").join(
        parents, expr(same), "semi"
    )
    shared = hiding.selectExpr(
        *(names[one] for one in table.having("partition", "static")), "false AS garbled"
    )
    return found.unionByName(shared.distinct(), allowMissingColumns=True)


def verify(shaped: Shaped, report: dict, target: Target, run: Run) -> None:
    table, staged = shaped.table, shaped.staged()
    wanted = {
        f"w{index}": _compared(one, table.cell(one), found=False) if one.nest else table.cell(one)
        for index, one in enumerate(table.columns)
    }
    expected = select(
        staged,
        {**wanted, "expiry": "expires" if table.ttl else "CAST(NULL AS BIGINT)", "staged": "true"},
    )
    if table.name in target.present:
        found = run.materialised(_read_back(table, target))
    else:
        found = select(
            expected.limit(0), {**{f"f{name[1:]}": name for name in wanted}, "garbled": "false"}
        )
    if report.get("parentsKept"):
        found = _with_hidden_parents(table, found, staged)

    def same(column: Column) -> str:
        """Cassandra finds a partition by its bytes, and everything else by value."""
        index = table.columns.index(column)
        by_value = column.type == "decimal" and column.role != "partition"
        return " <=> ".join(
            stripped(side) if by_value else side for side in (f"w{index}", f"f{index}")
        )

    read_at = round(time.time() * 1000) + _TTL_GRAIN_MS
    kind = first_of(
        [
            (f"garbled IS NULL AND expiry <= {read_at}", "NULL"),
            ("garbled IS NULL", "'missing'"),
            ("staged IS NULL", "'extra'"),
            (any_of(["garbled", *(f"NOT ({same(one)})" for one in table.cells)]), "'different'"),
        ]
    )
    pairs = expected.join(found, expr(all_of([same(one) for one in table.key])), "full")
    columns = {"kind": kind, **{f"same_{table.cell(one)}": same(one) for one in table.cells}}
    for index, column in enumerate(table.columns):
        if column in table.key:
            columns[table.cell(column)] = f"coalesce(w{index}, f{index})"
        else:
            columns.update(
                {
                    side: f"to_json({side})" if column.nest else side
                    for side in (f"w{index}", f"f{index}")
                }
            )
    differing = select(pairs, columns).where("kind IS NOT NULL")

    counted = report["verify"] = counts(
        differing, {one: f"count_if(kind = '{one}')" for one in _KINDS}
    )
    unwanted = 0 if "target-not-empty" in table.accept else counted["extra"]
    report["verified"] = counted["missing"] + counted["different"] + unwanted == 0
    report["differences"] = [
        _difference(table, row)
        for one in _KINDS
        if counted[one]
        for row in differing.where(f"kind = '{one}'").orderBy(*table.cells_of(table.key)).take(5)
    ]


def _difference(table: Table, row: Row) -> dict:
    def shown(column: Column, side: str) -> str | None:
        return clipped(show_cell(column.type, row[f"{side}{table.columns.index(column)}"]))

    changed = [
        one for one in table.cells if row.kind == "different" and not row[f"same_{table.cell(one)}"]
    ]
    return {
        "kind": row.kind,
        "key": show_key(table.key, [row[cell] for cell in table.cells_of(table.key)]),
        "cells": [
            {"column": one.name, "expected": shown(one, "w"), "found": shown(one, "f")}
            for one in changed
        ],
    }
