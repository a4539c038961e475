"""Cassandra's values as the server itself writes them out, which keeps every digit."""

from __future__ import annotations

from dataclasses import dataclass

from .cluster import cluster_of, cql_name
from .conversion import TEXT_TYPES, cell_type
from .digits import plain_number
from .extract import Raw, database_rows
from .plan import Source
from .readings import OTHER_YEAR
from .run import Run
from .sql import first_of, literal, stop

#: Stands for a value of no bytes, which Cassandra lets even a number have.
_EMPTY = "(0 bytes)"


def text_selector(name: str, type: str) -> str:
    if type in TEXT_TYPES:
        return f"CAST({cql_name(name)} AS text)" if type == "ascii" else cql_name(name)
    # JSON has no NaN and no infinity.
    return (
        f"CAST({cql_name(name)} AS text)"
        if type in ("float", "double")
        else f"toJson({cql_name(name)})"
    )


def bare_text(type: str, selected: str) -> str:
    """The text of a value without JSON's quotes. None of these types has a character to escape."""
    if type in (*TEXT_TYPES, "float", "double"):
        return selected
    bare = f"""trim(BOTH '"' FROM {selected})"""
    return first_of([(f"{selected} = 'null'", "NULL"), (f"{bare} = ''", literal(_EMPTY))], bare)


def cell_from(type: str, text: str) -> str:
    """A value in the form in which it is staged, or null. A decimal may have an exponent."""
    if type == "timestamp":
        return f"unix_millis(CAST({text} AS TIMESTAMP))"
    if type == "time":
        seconds = f"unix_seconds(CAST(concat('1970-01-01 ', left({text}, 8)) AS TIMESTAMP))"
        return f"({seconds} * 1000000000 + CAST(rpad(substr({text}, 10), 9, '0') AS INT))"
    return f"unhex(substr({text}, 3))" if type == "blob" else f"CAST({text} AS {cell_type(type)})"


def _spelling(type: str, text: str) -> str:
    """As the local engine's reader spells it."""
    if type == "decimal":
        return f"coalesce({plain_number(text)}, {text})"
    if type in ("float", "double"):
        return f"wr_float_shown(CAST({text} AS {type}), {type == 'float'})"
    return f"replace({text}, ' ', 'T')" if type == "timestamp" else text


@dataclass
class CassandraTable:
    keyspace: str
    table: str
    where: str | None = None

    def read(self, _name: str, source: Source, run: Run) -> Raw:
        columns = source.columns
        selectors = [text_selector(one.name, one.type) for one in columns]
        # The server writes a year before 1 without its era, so only the count tells it.
        times = [one for one in columns if one.type in ("timestamp", "date")]
        selectors += [f"toJson(toUnixTimestamp({cql_name(one.name)}))" for one in times]
        rows = cluster_of(source.connection, run).scan(
            self.keyspace, self.table, selectors, self.where
        )
        texts = [_spelling(one.type, bare_text(one.type, f"t{i}")) for i, one in enumerate(columns)]
        for index, column in enumerate(times, len(columns)):
            beyond = f"CAST(t{index} AS BIGINT) NOT BETWEEN -62135596800000 AND 253402300799999"
            own = columns.index(column)
            texts[own] = first_of(
                [(beyond, stop(literal(f"A value of {column.name}"), OTHER_YEAR))], texts[own]
            )
        return Raw(database_rows(rows, texts), f"{self.keyspace}.{self.table} at LOCAL_QUORUM")
