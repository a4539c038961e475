"""The pieces of Spark's SQL. Users' text enters a statement only through `literal`."""

from __future__ import annotations

import re
from typing import Iterable, Sequence

from pyspark.sql import DataFrame

#: Frames the message of a stop that an executor raises, for the driver to find in Spark's error.
STOP_MARK = "\u241e"

#: The SQL behind each name that `named` has given, and the reverse.
_definitions: dict[str, str] = {}
_names: dict[str, str] = {}


def literal(text: str) -> str:
    """Spark would read a backslash as an escape, and `${...}` as one of its settings."""
    escaped = re.sub(r"[^ -#%&(-\[\]-~]", lambda found: f"\\U{ord(found[0]):08x}", text)
    return f"'{escaped}'"


def named(sql: str) -> str:
    """A name for a value that is used several times. `select` computes it once."""
    if re.fullmatch(r"\w+|'[^']*'", sql):
        return sql
    if sql not in _names:
        _names[sql] = f"x{len(_names)}"
        _definitions[_names[sql]] = sql
    return _names[sql]


def _names_in(sql: str) -> list[str]:
    return re.findall(r"\bx\d+\b", re.sub(r"'[^']*'", "", sql))


def with_names(frame: DataFrame, expressions: Iterable[str]) -> DataFrame:
    """Adds the named values that some expressions use, each in the first layer that can have it."""
    depths: dict[str, int] = {}

    def depth_of(name: str) -> int:
        if name not in depths:
            depths[name] = 1 + max(map(depth_of, _names_in(_definitions[name])), default=0)
        return depths[name]

    deepest = max((depth_of(name) for sql in expressions for name in _names_in(sql)), default=0)
    for layer in range(1, deepest + 1):
        added = [f"{_definitions[name]} AS {name}" for name in depths if depths[name] == layer]
        frame = frame.selectExpr("*", *added)
    return frame


def select(frame: DataFrame, columns: dict[str, str], keep: Sequence[str] = ()) -> DataFrame:
    kept = [name for name in keep if name not in columns]
    computed = [f"{sql} AS {name}" for name, sql in columns.items()]
    return with_names(frame, columns.values()).selectExpr(*kept, *computed)


def extend(frame: DataFrame, columns: dict[str, str]) -> DataFrame:
    return select(frame, columns, frame.columns)


def counts(frame: DataFrame, aggregates: dict[str, str]) -> dict[str, int]:
    """Several figures from one pass over a frame."""
    figures = select(frame, {f"n{index}": sql for index, sql in enumerate(aggregates.values())})
    return {name: int(figure or 0) for name, figure in zip(aggregates, figures.collect()[0])}


def first_of(branches: Sequence[tuple[str, str]], otherwise: str = "NULL") -> str:
    arms = " ".join(f"WHEN {when} THEN {then}" for when, then in branches)
    return f"CASE {arms} ELSE {otherwise} END" if branches else otherwise


def only_if(when: str, then: str) -> str:
    return first_of([(when, then)])


def _by_halves(terms: Sequence[str], operator: str) -> str:
    """A chain of a thousand terms would be too deep for Spark's analyzer."""
    if len(terms) == 1:
        return f"({terms[0]})"
    half = len(terms) // 2
    return f"({_by_halves(terms[:half], operator)} {operator} {_by_halves(terms[half:], operator)})"


def any_of(conditions: Sequence[str]) -> str:
    return _by_halves(conditions or ["false"], "OR")


def all_of(conditions: Sequence[str]) -> str:
    return _by_halves(conditions or ["true"], "AND")


def total(terms: Sequence[str]) -> str:
    return _by_halves(["0L", *terms], "+")


def matches(text: str, pattern: str) -> str:
    whole = literal(rf"\A(?:{pattern})\z")
    return f"({text} RLIKE {whole})"


def part_of(text: str, pattern: str, group: int = 1) -> str:
    return f"regexp_extract({text}, {literal(pattern)}, {group})"


def without(text: str, pattern: str, replacement: str = "") -> str:
    return f"regexp_replace({text}, {literal(pattern)}, {literal(replacement)})"


#: All that Unicode calls a space. A tab or a line end is none.
SPACES = literal(" \xa0\u1680\u202f\u205f\u3000" + "".join(map(chr, range(0x2000, 0x200B))))


def trimmed(text: str) -> str:
    """Text without the spaces around it, and null when nothing else is left."""
    bare = named(f"trim(BOTH {SPACES} FROM {text})")
    return named(only_if(f"{bare} <> ''", bare))


def stop(*message: str) -> str:
    """Ends the job, for input that it cannot treat as the local engine does."""
    mark = literal(STOP_MARK)
    return f"raise_error(concat({mark}, {', '.join(message)}, {mark}))"
