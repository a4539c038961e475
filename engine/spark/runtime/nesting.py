"""Gathers a row's children into collections, which never multiply the rows or one another."""

from __future__ import annotations

from dataclasses import replace
from typing import Sequence

from pyspark.sql import DataFrame
from pyspark.sql.functions import expr

from .conversion import cell_size, encoded_size
from .digits import number_order
from .plan import Column, Nest, Table
from .run import Run
from .shaping import Cells, Shaped, Shaping, origins
from .sql import all_of, any_of, extend, first_of, literal, total
from .steps import KEPT, Steps
from .unify import join_keys, sortable
from .words import at

#: Cassandra takes a write of 16 MiB. The margin is for what it adds to the cells.
LARGEST_ROW = 16 * 2**20 - 2**16
_LENGTH_BYTES = 4
#: In a collection that is not frozen each element is a cell, with a path and a timestamp.
_CELL_OVERHEAD = 32


def child_links(nest: Nest) -> list[str]:
    return [f"link{pair}" for pair in range(len(nest.on))]


def parent_links(table: Table, nest: Nest) -> list[str]:
    """The columns of a parent that equal `child_links` in its children."""
    cell = next(table.cell(column) for column in table.columns if column.nest is nest)
    return [f"{cell}_parent{pair}" for pair in range(len(nest.on))]


def linked(table: Table, nest: Nest):
    return expr(
        all_of([f"{a} = {b}" for a, b in zip(parent_links(table, nest), child_links(nest))])
    )


def change_fate(frame: DataFrame, when: str, fate: str, reason: str = "NULL") -> DataFrame:
    changed = {"fate": literal(fate), "reason": reason}
    return extend(frame, {name: first_of([(when, sql)], name) for name, sql in changed.items()})


def keep_one_of_each(
    frame: DataFrame, key: Sequence[str], order: Sequence[str], reason: str
) -> DataFrame:
    """Of the rows that share a key, keeps the first in `order` whole. It adds their `rivals`."""
    # A row that has left is a group of its own, or all those without a key would meet in one task.
    apart = f"IF({KEPT}, NULL, {'i0_id' if 'i0_id' in frame.columns else 'position'})"
    window = f"PARTITION BY {', '.join([*key, apart])} ORDER BY {', '.join(order)}"
    whole = f"{window} ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING"
    ranked = extend(
        frame, {"nth": f"row_number() OVER ({window})", "rivals": f"count(*) OVER ({whole}) - 1"}
    )
    return change_fate(ranked, f"{KEPT} AND nth > 1", "overwritten", literal(reason)).drop("nth")


def _cassandra_order(type: str, cell: str) -> str:
    """A value that sorts as Cassandra sorts the cell."""
    if type in ("decimal", "varint"):
        return number_order(cell)
    time = f"substr({cell}, 15, 4), substr({cell}, 10, 4)"
    if type == "uuid":
        version = f"substr({cell}, 15, 1)"
        return f"IF({version} = '1', concat({time}, {cell}), concat({version}, {cell}))"
    if type == "timeuuid":
        # After the time, Cassandra compares the last eight bytes as signed numbers.
        rest = f"hex(CAST(conv(replace(substr({cell}, 20), '-'), 16, -10) AS BIGINT) ^ -9187201950435737472)"
        return f"concat({time}, left({cell}, 8), lpad({rest}, 16, '0'))"
    if type in ("float", "double"):
        # To Cassandra -0 is another value than 0, and the lesser.
        return f"struct({cell}, CAST({cell} AS STRING) = '0.0')"
    return cell


class Nested:
    """Candidate rows that have their collections."""

    def __init__(self, shaping: Shaping, steps: Steps, cells: Cells):
        table = shaping.table
        self.steps, self.nests, self._cells, self._table = steps, [], cells, table
        self.links: dict[str, str] = {}
        folded = []
        for column in table.columns:
            if column.nest:
                nest, keys = _shape_elements(column.nest, shaping, steps, cells)
                self.links.update(zip(parent_links(table, column.nest), keys))
                self.nests.append(nest)
                folded.append((column.nest, _fold(nest, column.nest, table.cell(column))))
        if folded:
            # The cells depend on the fates so far, which the join's steps no longer have.
            values = {table.cell(column): sql for column, sql in cells.of.items()}
            frame = steps.select({**self.links, **values, "loss": cells.loss})
            cells.of, cells.loss = {column: table.cell(column) for column in cells.of}, "loss"
            for nest, collections in folded:
                frame = frame.join(collections, linked(table, nest), "left").drop(
                    *child_links(nest)
                )
            self.steps = Steps(frame)

    def cell_of(self, column: Column) -> str:
        return f"{self._table.cell(column)}_elements" if column.nest else self._cells.of[column]

    def size_of(self, column: Column) -> str:
        if column.nest:
            return f"coalesce({self._table.cell(column)}_size, 4)"
        return cell_size(column.type, self.cell_of(column))

    def length_of(self, column: Column) -> str:
        """What a value adds to its partition's size inside a collection."""
        if column.nest:
            return f"coalesce({self._table.cell(column)}_length, 4)"
        return encoded_size(column.type, self.cell_of(column))

    def order_of(self, column: Column) -> str:
        if column.nest:
            return f"{self._table.cell(column)}_places"
        return _cassandra_order(column.type, self.cell_of(column))


def _shape_elements(nest: Nest, parent: Shaping, parent_steps: Steps, parent_cells: Cells):
    """Takes a nest's rows through join, filter, convert and duplicates, as those of a table go."""
    table = nest.elements
    shaping = Shaping(
        table, parent.sources, parent.run, f"{parent.place}.{nest.path.split('.')[-1]}"
    )
    steps, joins = shaping.joined()
    shaping.filter(steps)
    keys, rules = [], []
    for near, far in nest.on:
        with at(shaping.place):
            sides, rule = join_keys(parent_cells.values[near], shaping.value(steps, far))
        keys.append(sides)
        rules.append(f"{near.text} = {far.text}, compared {rule}")
    steps.settle()
    # Whether a child could be read as far as its link.
    steps = Steps(steps.select({"sound": f"{steps.fate} IS NULL"}))

    outputs = shaping.outputs([formula for formula, _ in nest.order_by])
    cells = Cells(table, outputs, shaping.compile_all(steps, outputs), steps)
    nested = Nested(shaping, steps, cells)
    steps = nested.steps
    for key in table.key:
        steps.exit(
            f"{cells.of[key]} IS NULL", "null-key", literal(f"the key in {nest.path} is null")
        )
    for column in table.cells:
        if not nest.type_name and not column.nest:
            reason = literal(f"{column.name} is null, which a {nest.collection} cannot hold")
            steps.exit(f"{cells.of[column]} IS NULL", "bad-value", reason)

    lengths = _LENGTH_BYTES * (len(table.columns) + bool(nest.type_name))
    overhead = lengths + (0 if nest.frozen else _CELL_OVERHEAD)
    places = [f"{nested.order_of(one)} AS p{i}" for i, one in enumerate([*table.key, *table.cells])]
    columns = {
        **{link: sides[1] for link, sides in zip(child_links(nest), keys)},
        **{table.cell(key): cells.of[key] for key in table.key},
        **{f"rank{i}": sortable(cells.values[by]) for i, (by, _) in enumerate(nest.order_by)},
        "element": _element(nest, nested),
        "size": total([str(overhead), *map(nested.size_of, table.columns)]),
        "length": total([str(lengths), *map(nested.length_of, table.columns)]),
        "place": f"struct({', '.join(places)})",
        "loss": cells.loss,
    }
    results = steps.select(
        columns, [*origins(len(shaping.inputs)), "reached", "sound", *nested.links]
    )
    if nest.collection != "list":
        results = _settle_entries(results, nest, in_files=bool(shaping.inputs[0].files))
    results = parent.run.materialised(results)
    shaped = Shaped(
        table, shaping.inputs, joins, results, results, nests=nested.nests, nest=nest, rules=rules
    )
    return shaped, [parent_steps.attempt(sides[0]) for sides in keys]


def _element(nest: Nest, nested: Nested) -> str:
    """A struct of the fields, or the one value. A map's entry is its `key` and its `value`."""
    table = nest.elements
    # An element cannot be null, so a collection inside another is written even when it is empty.
    fields = [
        f"coalesce({nested.cell_of(one)}, array())" if one.nest else nested.cell_of(one)
        for one in table.cells
    ]
    members = ", ".join(f"{literal(one.name)}, {sql}" for one, sql in zip(table.cells, fields))
    value = f"named_struct({members})" if nest.type_name else fields[0]
    return (
        f"named_struct('key', {nested.cell_of(table.key[0])}, 'value', {value})"
        if table.key
        else value
    )


def _ranks(nest: Nest, reverse: bool = False) -> list[str]:
    ways = ["ASC" if descending == reverse else "DESC" for _, descending in nest.order_by]
    return [f"rank{index} {way} NULLS LAST" for index, way in enumerate(ways)]


def entry_key(nest: Nest) -> list[str]:
    """What makes an entry of a set or map one of its own, among those of every parent."""
    return [*child_links(nest), "place.p0" if nest.collection == "map" else "place"]


def _settle_entries(entries: DataFrame, nest: Nest, in_files: bool) -> DataFrame:
    keep = nest.elements.keep
    ties = [*(["i0_id"] if in_files and not nest.order_by else []), "place", "element"]
    order = [
        *_ranks(nest, keep == "last"),
        *(f"{by} {'DESC' if keep == 'last' else 'ASC'}" for by in ties),
    ]
    what = "key" if nest.collection == "map" else "value"
    kept = f", and the {keep} is kept" if keep else ""
    return keep_one_of_each(
        entries, entry_key(nest), order, f"another entry of {nest.path} has this {what}{kept}"
    )


def _fold(shaped: Shaped, nest: Nest, cell: str) -> DataFrame:
    """One row for each parent: the elements of its collection, their places and their size."""
    links = child_links(nest)
    order = ", ".join([*(_ranks(nest) if nest.collection == "list" else []), "place", "element"])
    siblings = f"PARTITION BY {', '.join(links)}"
    placed = extend(
        shaped.results.where(all_of([KEPT, *(f"{link} IS NOT NULL" for link in links)])),
        {
            "nth": f"row_number() OVER ({siblings} ORDER BY {order})",
            "whole": f"4 + sum(size) OVER ({siblings})",
        },
    )
    # A collection past the limit rejects its row, so its elements are never needed.
    entries = (
        f"sort_array(collect_list(IF(whole > {LARGEST_ROW}, NULL, struct(nth, element, place))))"
    )
    lists = placed.groupBy(*links).agg(
        expr(f"{entries} AS entries"),
        expr(f"max(whole) AS {cell}_size"),
        expr(f"4 + sum(length) AS {cell}_length"),
    )
    return extend(
        lists, {f"{cell}_elements": "entries.element", f"{cell}_places": "entries.place"}
    ).drop("entries")


def without_orphans(parent: Shaped, run: Run) -> Shaped:
    """
    Sets aside the children that no stored row takes. They are unused, so what is wrong with them
    loses nothing. A child that is unreadable and names no parent stays rejected.
    """
    nests = []
    for shaped in parent.nests:
        nest = shaped.nest
        assert nest
        names = parent_links(parent.table, nest)
        stored = parent.results.where(KEPT).select(*names).distinct()
        unlinked = any_of([f"{link} IS NULL" for link in child_links(nest)])
        orphan = (
            f"({KEPT} OR fate = 'overwritten' OR NOT {unlinked} OR sound) AND {names[0]} IS NULL"
        )
        children = shaped.results.join(stored, linked(parent.table, nest), "left")
        results = run.materialised(change_fate(children, orphan, "filtered").drop(*names))
        nests.append(without_orphans(replace(shaped, rows=results, results=results), run))
    return replace(parent, nests=nests)
