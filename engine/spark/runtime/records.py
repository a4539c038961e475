"""Rows as the report and the rejects file show them, each with the source rows behind it."""

from __future__ import annotations

import json
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Iterator, Sequence

from pyspark.sql import DataFrame, Row

from .digits import wr_float_shown
from .plan import Column
from .shaping import Shaped
from .sql import literal
from .words import clipped, present

_REJECTS_FORMAT = 1
LEFT_BEHIND = "fate NOT IN ('filtered', 'expired')"
#: The driver holds this many rejects at a time, on their way to the file.
_REJECTS_AT_ONCE = 20_000


def show_cell(type: str, cell) -> str | None:
    if cell is None:
        return None
    if type == "timestamp":
        time = datetime(1970, 1, 1) + timedelta(milliseconds=cell)
        return time.isoformat(timespec="milliseconds") + "Z"
    if type == "time":
        seconds, nanos = divmod(cell, 10**9)
        return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}.{nanos:09}"
    if type in ("float", "double"):
        return wr_float_shown(cell, type == "float")
    if type == "blob":
        return f"0x{cell.hex()}"
    return str(cell).lower() if type == "boolean" else str(cell)


def show_key(key: Sequence[Column], cells: Sequence) -> dict:
    return {column.name: clipped(show_cell(column.type, cell)) for column, cell in zip(key, cells)}


@dataclass
class Selection:
    """Some rows of a shaped table, with the origins of `inputs` and, if `keyed`, the key's cells."""

    shaped: Shaped
    frame: DataFrame
    inputs: Sequence[int]
    keyed: bool
    reason: str = "reason"
    #: Puts rows with one key side by side.
    by_key: bool = False

    def ordered(self) -> tuple[DataFrame, list[str]]:
        table = self.shaped.table
        cells = table.cells_of(table.key) if self.keyed else []
        ids = [f"i{input}_id" for input in self.inputs]
        origins = [f"i{input}_origin" for input in self.inputs]
        frame = self.frame.selectExpr("fate", f"{self.reason} AS why", *cells, *ids, *origins)
        return frame, [*cells, *ids] if self.by_key else [*ids, *cells]

    def record(self, row: Row) -> dict:
        table = self.shaped.table
        key = {
            one.name: show_cell(one.type, row[table.cell(one)]) for one in table.key if self.keyed
        }
        sources = {}
        for input in self.inputs:
            origin, source = row[f"i{input}_origin"], self.shaped.inputs[input]
            if origin is not None:
                file = None if origin.file is None else source.files[origin.file]
                read = dict(zip(source.columns, origin.cells))
                values = read if origin.record is None else {"record": origin.record}
                sources[table.aliases[input]] = present(file=file, line=origin.line, values=values)
        # A row that left before its key was computed has none to show.
        keyed = row.fate == "null-key" or any(value is not None for value in key.values())
        shown = key if keyed and row.fate != "unmatched" else None
        return present(reason=row.why, key=shown, sources=sources)


def rows_where(shaped: Shaped, where: str) -> Selection:
    """Joined rows, before any grouping."""
    return Selection(
        shaped, shaped.rows.where(where), range(len(shaped.inputs)), not shaped.table.grouped
    )


def results_where(shaped: Shaped, where: str) -> Selection:
    """Candidates for Cassandra. A group has a key, but no one source row behind it."""
    inputs = () if shaped.table.grouped else range(len(shaped.inputs))
    return Selection(shaped, shaped.results.where(where), inputs, True)


def all_where(shaped: Shaped, where: str) -> list[Selection]:
    results = results_where(shaped, where)
    return [rows_where(shaped, where), results] if shaped.table.grouped else [results]


def joined_where(shaped: Shaped, input: int, where: str) -> Selection:
    return Selection(shaped, shaped.joins[input - 1].offered.where(where), [input], False)


def unused_rows(shaped: Shaped, frame: DataFrame, input: int) -> Selection:
    return Selection(shaped, frame, [input], False, literal("appears in no row of the table"))


def examples_of(*selections: Selection, limit: int = 5) -> list[dict]:
    """The first few of the selected rows, with long values cut short."""

    def cut(values: dict) -> dict:
        return {name: clipped(value) for name, value in values.items()}

    examples = []
    for selection in selections:
        frame, order = selection.ordered()
        for row in frame.orderBy(*(frame[name].asc_nulls_last() for name in order)).take(limit):
            example = selection.record(row)
            for source in example["sources"].values():
                source["values"] = cut(source["values"])
            examples.append(
                {**example, **({"key": cut(example["key"])} if "key" in example else {})}
            )
    return examples[:limit]


def reject_lines(shaped: Shaped) -> Iterator[str]:
    """Every rejected, unmatched and overwritten row, as a line of JSON."""
    for part in shaped.parts():
        # The parents' joins are the table's own over again, and their rejects are listed there.
        inputs = () if part is shaped.parents else range(1, len(part.inputs))
        joined = [joined_where(part, input, LEFT_BEHIND) for input in inputs]
        for selection in [*all_where(part, LEFT_BEHIND), *joined]:
            frame, order = selection.ordered()
            count = frame.count()
            if count == 0:
                continue
            pieces = frame.repartitionByRange(count // _REJECTS_AT_ONCE + 1, *order)
            for row in pieces.sortWithinPartitions(*order).toLocalIterator():
                code = "key-collision" if row.fate == "overwritten" else row.fate
                about = present(
                    table=shaped.table.name, column=part.nest and part.nest.path, code=code
                )
                line = {"format": _REJECTS_FORMAT, **about, **selection.record(row)}
                yield json.dumps(line, ensure_ascii=False, separators=(",", ":"))
