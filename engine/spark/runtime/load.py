"""Writes the staged rows in partition order, so that neighbours form single-partition batches."""

from __future__ import annotations

from typing import Sequence

from pyspark.sql import DataFrame

from .conversion import cell_size
from .plan import Column
from .run import Run
from .shape import is_childless
from .shaping import Shaped
from .sql import counts, total
from .target import Target


def load(shaped: Shaped, report: dict, target: Target, run: Run) -> None:
    table, staged = shaped.table, shaped.staged()
    # Into a table that holds rows a null must be written, or an old value would stay.
    empty = all(one["code"] != "target-not-empty" for one in report["findings"])
    sizes = [
        f"coalesce({table.cell(one)}_bytes, 0)"
        if one.nest
        else cell_size(one.type, table.cell(one))
        for one in table.columns
    ]
    longest = counts(staged, {"longest": f"max({total(sizes)})"})["longest"]
    ttl = "ttl"
    while any(column.name == ttl for column in table.columns):
        ttl += "_"

    def write(rows: DataFrame, columns: Sequence[Column]) -> None:
        key = table.cells_of(table.partition)
        ordered = rows.repartition(*key).sortWithinPartitions(*table.cells_of(table.key))
        values = [
            f"map_from_entries({table.cell(one)})"
            if one.nest and one.nest.collection == "map"
            else table.cell(one)
            for one in columns
        ]
        names = [column.name for column in columns]
        if table.ttl:
            # Spark's own clock stands still during a query. To Cassandra 0 means for ever.
            now = "CAST(reflect('java.lang.System', 'currentTimeMillis') AS BIGINT)"
            values.append(f"CAST(greatest(1, (expires - {now} + 999) DIV 1000) AS INT)")
            names.append(ttl)
        frame = ordered.selectExpr(*values).toDF(*names)
        target.cluster.save(
            frame, target.keyspace, table.name, run.write_time, empty, longest, table.ttl and ttl
        )

    if report.get("parentsKept"):
        write(staged.where(is_childless(table)), table.having("partition", "static"))
        staged = staged.where(f"NOT {is_childless(table)}")
    write(staged, table.columns)
    report["written"] = report["ledger"]["stored"]
