"""Reads a source once, as exact text, and gives each column the type that all its values need."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Sequence

from pyspark.sql import DataFrame

from .operand import INSTANT, MOST_DIGITS, UNTYPED, Operand, canonical_number, spark_type
from .plan import Source, SourceColumn
from .readings import DAY, LOCAL_TIME, ZONED_TIME, Reading, read_as, read_hex, whole_number
from .run import Run
from .spellings import SPELLED_DATE, SPELLED_NUMBER, respelled
from .sql import counts, first_of, literal, matches, named, only_if, select, trimmed
from .words import Failure

#: A leading zero or plus marks a code, such as a postal code or a telephone number.
_FORMS = {
    "number": r"-?(?:(?:0|[1-9]\d*)(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d{1,3})?",
    "day": DAY,
    "local": LOCAL_TIME,
    "zoned": ZONED_TIME,
    "boolean": "(?i)true|false",
    "other": "(?s).*",
}
_KINDS_OF_FORMS = {
    "number": {"number"},
    "boolean": {"boolean"},
    "date": {"day"},
    "local": {"day", "local"},
    "instant": {"day", "local", "zoned"},
}
_TYPES_OF_KINDS = {
    **{kind: kind.upper() for kind in ("float", "double", "boolean", "date", "time", "uuid")},
    **{"local": "TIMESTAMP", "instant": INSTANT},
}
_LABELS = {
    "TIMESTAMP": "time without a zone",
    INSTANT: "instant",
    "HUGEINT": "integer",
    "BIGINT": "integer",
}


@dataclass
class Raw:
    #: Has `id`, `file`, `line`, `fault`, `record`, and each column's text as `c0`, `c1` and so on.
    frame: DataFrame
    read_as: str
    files: Sequence[str] = ()


def database_rows(frame: DataFrame, texts: Sequence[str]) -> DataFrame:
    nulls = {"file": "INT", "line": "BIGINT", "fault": "STRING", "record": "STRING"}
    columns = {name: f"CAST(NULL AS {type})" for name, type in nulls.items()}
    columns.update({f"c{index}": f"CAST({text} AS STRING)" for index, text in enumerate(texts)})
    return select(frame, {"id": "monotonically_increasing_id()", **columns})


@dataclass
class TypedColumn:
    label: str
    #: Its SQL names the source's columns, without the prefix that they have in a join.
    plain: Operand
    #: The column that says why a value cannot be read, if any cannot.
    fault: str | None = None
    #: What the source's frame must compute for it.
    computed: dict[str, str] = field(default_factory=dict)

    def operand(self, prefix: str) -> Operand:
        parts = {name: getattr(self.plain, name) for name in ("sql", "spelling", "loss")}
        return replace(
            self.plain,
            **{name: prefix + sql for name, sql in parts.items() if sql not in (None, "NULL")},
        )


@dataclass
class Extracted:
    #: Has `id`, `fault`, the `origin` by which a row is shown, and the columns' own.
    frame: DataFrame
    columns: dict[str, TypedColumn]
    files: Sequence[str]
    read: int


class _Typing:
    """One column, in two passes over all its values: the first finds a type and the second tries it."""

    def __init__(self, column: SourceColumn, index: int, zone: str):
        self.column, self.index = column, index
        self.raw = Operand(
            f"c{index}", "VARCHAR", (column.zone or zone,), padded=column.kind == "padded"
        )
        self.given = trimmed(self.raw.sql)
        self.respell = (lambda text: respelled(text, column.pattern)) if column.pattern else None
        self.text = replace(self.raw, sql=self.respell(self.given)) if self.respell else self.raw
        self.number = (whole_number if column.kind == "integer" else canonical_number)(self.text)
        self.kind, self.type, self.wide = column.kind, None, False
        self.reading = Reading("NULL")

    def survey(self) -> dict[str, str]:
        figures = {}
        if self.kind in ("detect", "moment"):
            forms = [
                (matches(trimmed(self.text.sql), form), str(2**bit))
                for bit, form in enumerate(_FORMS.values())
            ]
            figures["forms"] = f"bit_or({first_of(forms, '0')})"
            figures["given"] = f"count({self.given})"
        if self.kind in ("detect", "number", "integer"):
            whole = f"substring_index({self.number}, '.', 1)"
            figures["whole"] = f"max(length(replace({whole}, '-')))"
            figures["scale"] = f"max(greatest(length({self.number}) - length({whole}) - 1, 0))"
        return figures

    def choose(self, found: dict[str, int]) -> None:
        forms = {form for bit, form in enumerate(_FORMS) if found.get("forms", 0) & 2**bit}
        if self.kind == "moment":
            self.kind = "instant" if "zoned" in forms else "local"
        elif self.kind == "detect" and not forms:
            # Where no value fits a stated pattern, each is a fault and none is null.
            self.kind = "local" if found["given"] else "empty"
        elif self.kind == "detect":
            self.kind = next(
                (kind for kind, its in _KINDS_OF_FORMS.items() if forms <= its), "text"
            )

        if self.kind in ("number", "integer"):
            whole, scale = found["whole"], found["scale"]
            self.wide = whole + scale > MOST_DIGITS
            exact = (
                f"DECIMAL({whole + scale},{scale})"
                if scale
                else "BIGINT"
                if whole <= 18
                else "HUGEINT"
            )
            self.type = "VARCHAR" if self.wide else exact
            self.reading = Reading(f"CAST({self.number} AS {spark_type(self.type)})")
        elif self.kind == "blob":
            self.type, self.reading = "BLOB", read_hex(self.text)
        elif self.kind in _TYPES_OF_KINDS:
            self.type = _TYPES_OF_KINDS[self.kind]
            self.reading = read_as(self.text, self.type)

    @property
    def unfit(self) -> str:
        return f"{self.given} IS NOT NULL AND {named(self.reading.sql)} IS NULL"

    def trial(self) -> dict[str, str]:
        figures = {}
        if self.type:
            figures["faults"] = f"count_if({self.unfit})"
            # A float that was written out loses nothing in being read back.
            if self.reading.loss and (self.column.spelled or self.type not in ("FLOAT", "DOUBLE")):
                figures["losses"] = f"count({self.reading.loss})"
        if not self.column.spelled or self.respell:
            return figures
        date, number = matches(self.given, SPELLED_DATE), matches(self.given, SPELLED_NUMBER)
        if self.column.kind == "detect" and self.kind == "text":
            figures["spelled"] = f"IF(bool_and({date}) OR bool_and({number}), 1, 0)"
        elif self.column.kind != "detect" and self.kind in ("date", "local", "instant"):
            iso = matches(self.given, f"{LOCAL_TIME}|{ZONED_TIME}")
            figures["spelled"] = f"count_if({date} AND NOT {iso})"
        elif self.column.kind in ("number", "integer", "float", "double"):
            figures["spelled"] = f"count_if({number} AND {canonical_number(self.raw)} IS NULL)"
        return figures

    def typed(self, found: dict[str, int]) -> TypedColumn:
        column, raw = self.column, self.raw
        if found.get("spelled"):
            raise Failure(
                "input",
                f'The column "{column.name}" has dates or numbers in a form that the Spark job does not guess at.',
                hint='In the source\'s "columns", give it a "pattern" or the type text, and export again.',
            )
        detected = column.kind == "detect" or column.guessed
        if self.kind == "empty":
            return TypedColumn("empty", Operand("NULL", UNTYPED, spelling=raw.sql, detected=True))
        # A guess that any value refutes, such as the 31st of February, is withdrawn.
        if not self.type or (detected and found["faults"] and not column.pattern):
            return TypedColumn("text", raw)

        value, fault, loss = (f"{letter}{self.index}" for letter in "vel")
        computed = {value: named(self.reading.sql)}
        if found["faults"]:
            zoned = " (or is a time that its zone skips)" if self.kind == "instant" else ""
            before, after = (
                f'{column.name}: "',
                f'" cannot be read as {column.pattern or column.type}{zoned}',
            )
            computed[fault] = only_if(
                self.unfit, f"concat({literal(before)}, left({raw.sql}, 100), {literal(after)})"
            )
        if found.get("losses") and self.reading.loss:
            computed[loss] = self.reading.loss
        operand = Operand(
            value,
            self.type,
            raw.zones,
            spelling=None if self.kind == "blob" else raw.sql,
            respell=self.respell,
            loss=loss if loss in computed else None,
            wide=self.wide,
            detected=detected,
        )
        label = (
            "number of over 38 digits" if self.wide else _LABELS.get(self.type, self.type.lower())
        )
        return TypedColumn(label, operand, fault if fault in computed else None, computed)


def _in_one_pass(frame: DataFrame, asked: Sequence[dict[str, str]]) -> list[dict[str, int]]:
    every = {
        f"{index} {name}": sql
        for index, figures in enumerate(asked)
        for name, sql in figures.items()
    }
    found = counts(frame, every) if every else {}
    return [
        {name: found[f"{index} {name}"] for name in figures} for index, figures in enumerate(asked)
    ]


def extract(name: str, source: Source, run: Run) -> tuple[Extracted, dict]:
    raw: Raw = source.reader.read(name, source, run)
    frame = run.materialised(raw.frame)
    typings = [
        _Typing(column, index, source.time_zone) for index, column in enumerate(source.columns)
    ]
    *surveys, whole = _in_one_pass(
        frame, [*(one.survey() for one in typings), {"read": "count(*)"}]
    )
    for typing, found in zip(typings, surveys):
        typing.choose(found)
    trials = _in_one_pass(frame, [one.trial() for one in typings])
    columns = {one.column.name: one.typed(found) for one, found in zip(typings, trials)}

    texts = [one.raw.sql for one in typings]
    origin = (
        f"struct(file, line, record, CAST(array({', '.join(texts)}) AS ARRAY<STRING>) AS cells)"
    )
    computed = {name: sql for column in columns.values() for name, sql in column.computed.items()}
    typed = run.materialised(select(frame, computed, frame.columns))
    if source.pushed:
        run.notice(
            f"{name}: the source left out rows that fail {' or '.join(source.pushed)}. No ledger counts them."
        )
    report = {
        "read": whole["read"],
        "readAs": raw.read_as,
        "pushed": list(source.pushed),
        "columns": [{"name": name, "type": column.label} for name, column in columns.items()],
        **source.keys,
    }
    rows = select(typed, {"origin": origin}, ["id", "fault", *texts, *computed])
    return Extracted(rows, columns, raw.files, whole["read"]), report
