"""The files of a source as one table, each record with its file and its line."""

from __future__ import annotations

import operator
from dataclasses import dataclass
from typing import Any, Sequence
from urllib.parse import unquote, urlparse

from pyspark.sql import DataFrame, DataFrameReader
from pyspark.sql.functions import broadcast, expr

from .extract import Raw
from .folders import Entry, Store
from .plan import Source, SourceColumn
from .run import Run
from .sql import literal, select
from .words import Failure, plural

_LINE_BITS = 40
_TESTS = {"=": operator.eq, "in": operator.eq, "<>": operator.ne, "<": operator.lt}
_TESTS.update({"<=": operator.le, ">": operator.gt, ">=": operator.ge})


@dataclass
class FileSet:
    """What a format needs to read some files."""

    source: str
    #: An empty file is among them, and has no record.
    files: Sequence[Entry]
    columns: Sequence[SourceColumn]
    store: Store
    run: Run

    def load(self, reader: DataFrameReader) -> DataFrame:
        # Spark must take the names as they are, and find no columns of its own in their folders.
        exact = reader.option("__globPaths__", "false").option("recursiveFileLookup", "true")
        return exact.load([file.url for file in self.files if file.size > 0])

    def numbered(self, loaded: DataFrame, columns: dict[str, str]) -> DataFrame:
        """Adds the index of each record's `file` and its `line` there, though Spark splits files."""
        where = {"url": "_metadata.file_path", "start": "_metadata.file_block_start"}
        ids = {**where, "nth": "monotonically_increasing_id()"}
        rows = self.run.materialised(
            loaded.selectExpr(*(f"{sql} AS {name}" for name, sql in {**ids, **columns}.items()))
        )
        splits = (
            rows.groupBy(*where).agg(expr("min(nth) AS first"), expr("count(*) AS size")).collect()
        )
        indexes = {"/" + file.url.split("/", 3)[3]: index for index, file in enumerate(self.files)}
        before: dict[int, int] = {}
        offsets = []
        for split in sorted(splits, key=lambda split: split.start):
            file = indexes[unquote(urlparse(split.url)._replace(scheme="", netloc="").geturl())]
            offsets.append(
                f"({literal(split.url)}, {split.start}L, {file}, {before.get(file, 0) + 1 - split.first}L)"
            )
            before[file] = before.get(file, 0) + split.size
        values = ", ".join(offsets or ["('', -1L, 0, 0L)"])
        places = self.run.spark.sql(
            f"SELECT * FROM VALUES {values} AS splits(url, start, file, shift)"
        )
        return rows.join(broadcast(places), list(where)).selectExpr(
            "file", "nth + shift AS line", *columns
        )

    def of_file(self, values: Sequence[str]) -> str:
        """SQL for the one of `values` that belongs to a record's file."""
        return values[0] if len(set(values)) == 1 else f"array({', '.join(values)})[file]"


@dataclass
class Files:
    path: str
    #: A `Csv`, an `Avro` or a `Parquet`.
    format: Any
    summary: str
    container: str | None = None
    #: The columns that are `name=value` folders.
    folders: Sequence[str] = ()
    #: Only folders that pass these are read. Each is a column, an operator and its values.
    only: Sequence[tuple[str, str, Sequence[str | int]]] = ()

    def _passes(self, file: Entry) -> bool:
        def passes(value: str | None, test: str, constants: Sequence[str | int]) -> bool:
            if value is None or not constants:
                return (value is None) == (test == "is null")
            try:
                return any(_TESTS[test](type(constant)(value), constant) for constant in constants)
            except ValueError:
                raise Failure("input", f"In {file.url}, {value} is no whole number.") from None

        return all(passes(file.folder_values().get(name), *test) for name, *test in self.only)

    def read(self, name: str, source: Source, run: Run) -> Raw:
        store = Store(source.connection, self.container, run)
        found = store.find(self.path)
        files = [file for file in found if self._passes(file)]
        own = [column for column in source.columns if column.name not in self.folders]
        read = FileSet(name, files, own, store, run)
        texts = dict.fromkeys((column.name for column in source.columns), "NULL")
        if any(file.size > 0 for file in files):
            records, values = self.format.read(read)
            texts.update(zip((column.name for column in own), values))
            for folder in set(self.folders) & set(texts):
                named = (file.folder_values().get(folder) for file in files)
                texts[folder] = read.of_file(
                    ["NULL" if value is None else literal(value) for value in named]
                )
        else:
            nulls = "CAST(NULL AS STRING)"
            records = run.spark.range(0).selectExpr(
                "0 AS file", "id AS line", f"{nulls} AS fault", f"{nulls} AS record"
            )
        columns = {
            f"c{i}": f"CAST(IF(fault IS NULL, {text}, NULL) AS STRING)"
            for i, text in enumerate(texts.values())
        }
        id = f"shiftleft(CAST(file AS BIGINT), {_LINE_BITS}) + line"
        frame = select(records, {"id": id, **columns}, ["file", "line", "fault", "record"])
        return Raw(
            frame, f"{plural(len(found), 'file')}: {self.summary}", [file.path for file in files]
        )
