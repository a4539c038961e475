"""The terms in which the plan at the end of the job is written."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Sequence


@dataclass(frozen=True)
class Node:
    """A node of an expression's syntax tree."""

    kind: str
    name: str = ""
    args: tuple[Node, ...] = ()
    #: The input of a column, or the type of a number.
    of: str = ""
    distinct: bool = False
    #: The last argument of the aggregate is its FILTER.
    filtered: bool = False


NULL = Node("null")
NOW = Node("now")


def col(source: str, name: str) -> Node:
    return Node("column", name, of=source)


def string(value: str) -> Node:
    return Node("text", value)


def number(digits: str, type: str = "INTEGER") -> Node:
    return Node("number", digits, of=type)


def boolean(value: bool) -> Node:
    return Node("boolean", str(value).lower())


def call(name: str, *args: Node) -> Node:
    return Node("call", name, args)


def cast_to(type: str, value: Node, lenient: bool = False) -> Node:
    return Node("try_cast" if lenient else "cast", type, (value,))


def aggregate(name: str, *args: Node, distinct: bool = False, filtered: bool = False) -> Node:
    return Node("aggregate", name, args, distinct=distinct, filtered=filtered)


def nodes_in(node: Node, kind: str) -> list[Node]:
    """The outermost nodes of a kind."""
    return (
        [node] if node.kind == kind else [one for arg in node.args for one in nodes_in(arg, kind)]
    )


@dataclass(eq=False)
class Formula:
    """An expression as the project writes it, and as it was parsed."""

    text: str
    tree: Node


@dataclass
class Join:
    kind: str
    source: str
    alias: str
    #: In each pair the first is of the inputs before the join, and the second of the joined source.
    on: Sequence[tuple[Formula, Formula]]


@dataclass(eq=False)
class Column:
    name: str
    type: str
    value: Formula | None = None
    #: partition, clustering, static or regular. A map's key is the clustering of its entries.
    role: str = "regular"
    descending: bool = False
    nest: Nest | None = None
    #: For each aggregate that a repeated row would change, the inputs whose rows it counts.
    counts: Sequence[Sequence[str]] = ()


@dataclass
class Ttl:
    seconds: int
    start: Formula | None = None


@dataclass
class Parents:
    """Where the parents come from that are kept without a child."""

    #: A row is such a parent when none of these left-joined inputs matched.
    children: Sequence[str] | None = None
    #: The table made again of a joined parent alone.
    unused: Table | None = None


@dataclass(eq=False)
class Table:
    """A target table, or the elements of a nested column."""

    name: str
    source: str
    alias: str
    columns: Sequence[Column]
    #: The names of the key's columns, in its order.
    primary_key: Sequence[str] = ()
    joins: Sequence[Join] = ()
    where: Formula | None = None
    grouped: bool = False
    keep: str | None = None
    keep_by: Formula | None = None
    ttl: Ttl | None = None
    parents: Parents | None = None
    accept: Sequence[str] = ()
    compaction: dict[str, str] | None = None
    create: str = ""

    @property
    def aliases(self) -> list[str]:
        return [self.alias, *(join.alias for join in self.joins)]

    @property
    def key(self) -> list[Column]:
        keyed = {column.name: column for column in self.having("partition", "clustering")}
        return [keyed[name] for name in self.primary_key]

    @property
    def partition(self) -> list[Column]:
        return [column for column in self.key if column.role == "partition"]

    @property
    def clustering(self) -> list[Column]:
        return [column for column in self.key if column.role == "clustering"]

    @property
    def cells(self) -> list[Column]:
        return self.having("static", "regular")

    def having(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def cell(self, column: Column) -> str:
        """Users' names never become Spark's, which ignores their case."""
        return f"k{self.columns.index(column)}"

    def cells_of(self, columns: Sequence[Column]) -> list[str]:
        return [self.cell(column) for column in columns]


@dataclass(eq=False)
class Nest:
    collection: str
    path: str
    #: In each pair the first is of the parent, and the second of the elements.
    on: Sequence[tuple[Formula, Formula]]
    elements: Table
    frozen: bool = True
    type_name: str | None = None
    #: Each with whether it descends.
    order_by: Sequence[tuple[Formula, bool]] = ()


@dataclass
class SourceColumn:
    name: str
    #: As the source calls it.
    type: str
    #: How its text is read. `detect` leaves that to all of its values.
    kind: str
    #: In a text file, where people chose how to spell it.
    spelled: bool = False
    #: Its kind was told from its values, which may therefore serve as text too.
    guessed: bool = False
    #: The `strptime` pattern of its dates.
    pattern: str | None = None
    #: The zone of its times, where the format says so.
    zone: str | None = None


@dataclass
class Connection:
    kind: str
    address: str
    #: The environment variable that holds its secret, if it needs one.
    secret: str | None = None
    user: str | None = None
    data_center: str | None = None


@dataclass
class Source:
    connection: str
    #: A `Files`, an `OracleTable` or a `CassandraTable`.
    reader: Any
    columns: Sequence[SourceColumn] = ()
    time_zone: str = "UTC"
    #: The conditions that the source applies itself, as the project writes them.
    pushed: Sequence[str] = ()
    keys: dict = field(default_factory=dict)


@dataclass
class UserType:
    name: str
    fields: Sequence[tuple[str, str]]
    create: str


@dataclass
class Plan:
    name: str
    connections: dict[str, Connection]
    sources: dict[str, Source]
    target: str
    keyspace: str
    tables: Sequence[Table] = ()
    replication: dict[str, str | int] | None = None
    types: Sequence[UserType] = ()
    notices: Sequence[str] = ()
