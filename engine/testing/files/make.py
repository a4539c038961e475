"""Writes the files beside it with other projects' writers: pip install pyarrow fastavro cramjam."""

import bz2
import datetime as dt
import subprocess
from decimal import Decimal
from pathlib import Path

import fastavro
import pyarrow as pa
import pyarrow.parquet as pq

here = Path(__file__).parent
NANOS = 1_700_000_000_123_456_789
WIDE = Decimal("-123456789012345678901234567890123456789012345.67890")

first = {
    "id": (pa.int64(), 9007199254740993),
    "ID": (pa.uint64(), 2**64 - 1),
    "wide": (pa.decimal256(50, 5), WIDE),
    "small": (pa.decimal128(5, 2), Decimal("1.10")),
    "instant": (pa.timestamp("ns", "UTC"), NANOS),
    "local": (pa.timestamp("ms"), -1),
    "day": (pa.date32(), dt.date(1, 1, 1)),
    "clock": (pa.time64("ns"), 36_000_000_000_001),
    "single": (pa.float32(), 0.1),
    "double": (pa.float64(), float("-inf")),
    "bytes": (pa.binary(), b"\x00\xff"),
    "nothing": (pa.null(), None),
    "nested": (
        pa.struct([("at", pa.list_(pa.timestamp("ns", "UTC"))), ("by", pa.map_(pa.int32(), pa.decimal256(50, 5)))]),
        {"at": [NANOS, None], "by": [(7, WIDE)]},
    ),
}
table = pa.table({name: pa.array([value, None], kind) for name, (kind, value) in first.items()})
pq.write_table(table, here / "types.parquet", row_group_size=1, store_schema=False, write_statistics=False)
pq.write_table(table.select(["instant"]), here / "int96.parquet", use_deprecated_int96_timestamps=True)

logical = lambda kind, meaning, **more: {"type": kind, "logicalType": meaning, **more}
node = {"type": "record", "name": "Node", "fields": [{"name": "next", "type": ["null", "Node"]}]}
fields = {
    "least": ("long", -(2**63)),
    "odd": ("long", -5000000000000001),
    "a-b": (["string", "null"], "Zoë"),
    "wide": (logical("bytes", "decimal", precision=50, scale=5), WIDE),
    "fixed": (logical("fixed", "decimal", name="F", size=4, precision=5, scale=2), Decimal("-1.10")),
    "day": (logical("int", "date"), -719162),
    "clock": (logical("long", "time-micros"), 36_000_000_001),
    "instant": (logical("long", "timestamp-nanos"), NANOS),
    "local": (logical("long", "local-timestamp-millis"), -1),
    "uuid": (logical("string", "uuid"), "123e4567-e89b-12d3-a456-426614174000"),
    "span": (logical("fixed", "duration", name="D", size=12), bytes([1, 0, 0, 0, 2, 0, 0, 0, 3, 0, 0, 0])),
    "single": ("float", 0.1),
    "suit": ({"type": "enum", "name": "Suit", "symbols": ["CLUBS", "HEARTS"]}, "HEARTS"),
    "either": (["null", "long", "string"], 2**63 - 1),
    "nested": ({"type": "map", "values": {"type": "array", "items": ["double", "bytes"]}}, {"k": [float("nan"), b"\xff"]}),
    "chain": (node, {"next": {"next": None}}),
}
schema = {"type": "record", "name": "t.Row", "fields": [{"name": n, "type": k} for n, (k, _) in fields.items()]}
for codec in ["null", "snappy", "bzip2"]:
    with open(here / f"types-{codec}.avro", "wb") as file:
        row = {name: value for name, (_, value) in fields.items()}
        fastavro.writer(file, schema, [row, row], codec, sync_interval=1, sync_marker=b"0123456789abcdef")

# Longer than one block of either codec, and in two streams.
text = b"id,name\n" + b"1,the same text on every line\n" * 10_000
(here / "rows.csv.bz2").write_bytes(bz2.compress(text, 1) + bz2.compress(b"2,last\n", 1))
zstd = lambda data: subprocess.run(["zstd", "-c"], input=data, capture_output=True, check=True).stdout
(here / "rows.csv.zst").write_bytes(zstd(text) + zstd(b"2,last\n"))
