"""Measures the real partitions, and warns of those that Cassandra would read and repair slowly."""

from __future__ import annotations

import math

from pyspark.sql.functions import expr

from .conversion import cell_size
from .findings import finding
from .plan import Column, Table
from .records import show_key
from .shaping import Shaped
from .sql import counts, total
from .words import byte_size, plural

_MOST_CELLS = 100_000
_MOST_BYTES = 100_000_000
_HISTOGRAM_STEPS = [step * 10**power for power in range(12) for step in (1, 2, 5)]


def measure_partitions(shaped: Shaped) -> tuple[dict, list[dict]]:
    table = shaped.table
    key, statics = table.cells_of(table.partition), table.having("static")

    def size_of(column: Column) -> str:
        cell = table.cell(column)
        return (
            f"IF({cell} IS NULL, 0, {cell}_bytes)" if column.nest else cell_size(column.type, cell)
        )

    once = total([size_of(column) for column in [*table.partition, *statics]])
    per_row = total([size_of(column) for column in table.having("clustering", "regular")])
    sizes = (
        shaped.staged()
        .groupBy(*key)
        .agg(
            expr("count(*) AS rows"),
            expr(f"count(*) * {max(1, len(table.having('regular')))} + {len(statics)} AS cells"),
            expr(f"max({once}) + sum({per_row}) AS bytes"),
        )
    )
    large = f"cells > {_MOST_CELLS} OR bytes > {_MOST_BYTES}"
    lower = dict(zip(_HISTOGRAM_STEPS, [0, *_HISTOGRAM_STEPS]))
    figures = counts(
        sizes,
        {
            "count": "count(*)",
            "maxRows": "max(rows)",
            "maxBytes": "max(bytes)",
            "maxCells": "max(cells)",
            "large": f"count_if({large})",
            **{str(step): f"count_if(rows > {lower[step]} AND rows <= {step})" for step in lower},
        },
    )

    def largest(where: str) -> list[dict]:
        order = [sizes["rows"].desc(), sizes["bytes"].desc(), *(sizes[cell].asc() for cell in key)]
        found = sizes.where(where).orderBy(*order).take(5)
        return [
            {"key": show_key(table.partition, row), "rows": row.rows, "bytes": row.bytes}
            for row in found
        ]

    partitions = {
        **{name: figures[name] for name in ("count", "maxRows", "maxBytes")},
        "histogram": [
            {"upTo": step, "count": figures[str(step)]}
            for step in lower
            if lower[step] < figures["maxRows"]
        ],
        "largest": largest("true"),
    }
    if figures["large"] == 0:
        return partitions, []
    examples = [
        {
            "reason": f"has {plural(one['rows'], 'row')} and {byte_size(one['bytes'])}",
            "key": one["key"],
            "sources": {},
        }
        for one in largest(large)
    ]
    # Twice what is needed today, to leave room for growth and for uneven buckets.
    buckets = math.ceil(
        2 * max(figures["maxCells"] / _MOST_CELLS, figures["maxBytes"] / _MOST_BYTES)
    )
    message = (
        f"{plural(figures['large'], 'partition')} would be past 100,000 cells or 100 MB, "
        "and slow to read and repair."
    )
    about = {"fix": _proposed_bucket(table, buckets), "examples": examples}
    return partitions, [
        finding("large-partition", figures["large"], "warning", True, message, **about)
    ]


def _proposed_bucket(table: Table, buckets: int) -> str:
    times = [column for column in table.clustering if column.type in ("timestamp", "date")]
    value = next((column.value for column in [*times, *table.clustering[::-1]]), None)
    if not value:
        return "Split the row's values over several tables."
    by_time = f"date_trunc('month', {value.text}), or " if times else ""
    by_hash = f"md5_number_lower(CAST({value.text} AS VARCHAR)) % {buckets}"
    return f"Add a bucket to the partition key, such as {by_time}{by_hash}."
