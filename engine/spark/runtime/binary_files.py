"""Avro and Parquet, through Spark's own readers."""

from __future__ import annotations

import io
from dataclasses import dataclass

from pyspark.sql import DataFrame, DataFrameReader

from .digits import plain_number
from .files import FileSet
from .folders import Entry
from .sql import extend, first_of, literal, stop, without
from .words import Failure

_SYNC_BYTES = 16


def _exact_text(name: str, sql: str, type: str) -> str:
    """As the local engine's readers spell a value."""
    text = f"CAST({sql} AS STRING)"
    if type == "string":
        garbled = (
            f"encode(decode(CAST({sql} AS BINARY), 'UTF-8'), 'UTF-8') <> CAST({sql} AS BINARY)"
        )
        return first_of([(garbled, stop(literal(f"A value of {name} is not UTF-8.")))], sql)
    if type in ("boolean", "tinyint", "smallint", "int", "bigint", "date"):
        return text
    if type.startswith("decimal"):
        return plain_number(text)
    if type in ("float", "double"):
        return f"wr_float_shown({sql}, {type == 'float'})"
    if type == "binary":
        return f"concat('0x', lower(hex({sql})))"
    if type in ("timestamp", "timestamp_ntz"):
        pattern = literal("yyyy-MM-dd'T'HH:mm:ss.SSSSSS")
        time = without(f"date_format({sql}, {pattern})", r"\.?(?:000)+$")
        return f"concat({time}, 'Z')" if type == "timestamp" else time
    raise Failure("input", f'The column "{name}" is {type} on Spark, which the job does not read.')


def _typed_records(reader: DataFrameReader, read: FileSet) -> tuple[DataFrame, list[str]]:
    loaded = read.load(reader)
    types = dict(loaded.dtypes)
    for column in read.columns:
        if column.name not in types:
            raise Failure(
                "input", f"Spark finds no column {column.name}.", hint="Export the job again."
            )
    fields = {
        f"field{index}": "`{}`".format(one.name.replace("`", "``"))
        for index, one in enumerate(read.columns)
    }
    records = extend(
        read.numbered(loaded, fields), dict.fromkeys(("fault", "record"), "CAST(NULL AS STRING)")
    )
    texts = []
    for field, column in zip(fields, read.columns):
        # Hive and Impala write their strings as bytes.
        as_string = types[column.name] == "binary" and column.kind == "text"
        sql, type = (
            (f"CAST({field} AS STRING)", "string") if as_string else (field, types[column.name])
        )
        texts.append(_exact_text(column.name, sql, type))
    return records, texts


@dataclass
class Parquet:
    def read(self, read: FileSet) -> tuple[DataFrame, list[str]]:
        reader = read.run.spark.read.format("parquet")
        return _typed_records(
            reader.options(mergeSchema="true", datetimeRebaseMode="CORRECTED"), read
        )


@dataclass
class Avro:
    def read(self, read: FileSet) -> tuple[DataFrame, list[str]]:
        schemas = {_whole_avro_schema(file, read): file for file in read.files if file.size > 0}
        if len(schemas) > 1:
            first, second, *_ = (file.url for file in schemas.values())
            message = (
                f"{first} and {second} have different schemas, and Spark would read both by one."
            )
            raise Failure("input", message, hint="Read them as two sources.")
        reader = read.run.spark.read.format("avro")
        return _typed_records(
            reader.options(ignoreExtension="true", datetimeRebaseMode="CORRECTED"), read
        )


def _whole_avro_schema(file: Entry, read: FileSet) -> bytes:
    """Spark ends a truncated file in silence. A whole one ends with the marker in its header."""
    head = io.BytesIO(read.store.read(file, 0, min(file.size, 2**18)))

    def count() -> int:
        value, shift, more = 0, 0, True
        while more:
            byte = (head.read(1) or b"\0")[0]
            value, shift, more = value | (byte & 0x7F) << shift, shift + 7, byte > 0x7F
        return (value >> 1) ^ -(value & 1)

    is_avro, entries = head.read(4) == b"Obj\x01", {}
    for size in iter(count, 0) if is_avro else ():
        if size < 0:
            count()
        for _ in range(min(abs(size), 1000)):
            key = head.read(count())
            entries[key] = head.read(count())
    marker = head.read(_SYNC_BYTES)
    if (
        not is_avro
        or len(marker) < _SYNC_BYTES
        or marker != read.store.read(file, file.size - _SYNC_BYTES, _SYNC_BYTES)
    ):
        raise Failure(
            "input",
            "The Avro file is damaged: it is cut short.",
            file.url,
            "Copy or export the file again.",
        )
    return entries.get(b"avro.schema", b"")
