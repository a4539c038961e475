"""Joins, filters and converts the rows of a table or a nest."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple, Sequence

from pyspark.sql import DataFrame
from pyspark.sql.functions import expr

from .conversion import TEXT_TYPES, convert
from .expressions import compile_tree, condition
from .extract import Extracted
from .operand import INSTANT, Operand, as_text, first_loss
from .plan import NOW, Column, Formula, Nest, Node, Table, nodes_in
from .run import Run
from .sql import all_of, literal, select
from .steps import KEPT, Steps
from .unify import join_keys
from .words import at


@dataclass
class ShapedJoin:
    #: The joined source's rows, with the `fate` and `reason` of those that cannot join.
    offered: DataFrame
    rules: list[str]


@dataclass
class Shaped:
    table: Table
    inputs: list[Extracted]
    joins: list[ShapedJoin]
    #: The joined rows: each input's `id` and `origin`, how many joins it `reached`, and its fate.
    rows: DataFrame
    #: The candidates for Cassandra: their cells, `loss` and fate. Ungrouped, they are the `rows`.
    results: DataFrame
    #: The columns, in both frames, that rows were grouped by.
    groups: Sequence[str] = ()
    nests: Sequence[Shaped] = ()
    parents: Shaped | None = None
    #: For the elements of a nest: the nest, and how each of its pairs was compared.
    nest: Nest | None = None
    rules: list[str] = field(default_factory=list)

    def parts(self) -> list[Shaped]:
        inner = [part for nest in self.nests for part in nest.parts()]
        return [self, *([self.parents] if self.parents else []), *inner]

    def staged(self) -> DataFrame:
        """The cells of the rows to store, with the size of each collection."""
        table = self.table
        sizes = [f"{table.cell(column)}_bytes" for column in table.columns if column.nest]
        names = [*table.cells_of(table.columns), *sizes, *(["expires"] if table.ttl else [])]
        own = self.results.where(KEPT).select(*names)
        return (
            own.unionByName(self.parents.staged(), allowMissingColumns=True)
            if self.parents
            else own
        )


def ids(count: int) -> list[str]:
    """The ids of the first `count` inputs, which together identify a joined row."""
    return [f"i{input}_id" for input in range(count)]


def origins(count: int) -> list[str]:
    return [f"i{input}_{part}" for input in range(count) for part in ("id", "origin")]


class Output(NamedTuple):
    """Something computed for each target row: a column or, without a type, a value that steers."""

    formula: Formula
    place: str
    type: str | None = None

    @property
    def for_float(self) -> bool:
        return self.type in ("float", "double")

    def for_target(self, operand: Operand) -> Operand:
        """Where the source's own spelling holds more than the value, that is what is stored."""
        spelled = self.type in (*TEXT_TYPES, "time") and operand.spelling
        return as_text(operand) if spelled else operand


class Shaping:
    """What the steps of shaping one table share."""

    def __init__(self, table: Table, sources: dict[str, Extracted], run: Run, place: str):
        self.table, self.sources, self.run, self.place = table, sources, run, place
        self.inputs = [sources[one.source] for one in (table, *table.joins)]

    def outputs(self, more: Sequence[Formula] = ()) -> list[Output]:
        table = self.table
        columns = [
            Output(one.value, f"{self.place}.{one.name}", one.type)
            for one in table.columns
            if one.value
        ]
        links = [near for one in table.columns if one.nest for near, _ in one.nest.on]
        steering = [table.keep_by, table.ttl and table.ttl.start, *links, *more]
        return [*columns, *(Output(formula, self.place) for formula in steering if formula)]

    def _column(self, node: Node):
        input = self.table.aliases.index(node.of)
        return self.inputs[input].columns[node.name], f"i{input}_"

    def scope(self, node: Node) -> Operand | None:
        if node == NOW:
            return Operand(f"timestamp_millis({self.run.now})", INSTANT)
        if node.kind != "column":
            return None
        column, prefix = self._column(node)
        return column.operand(prefix)

    def compile(self, steps: Steps, tree: Node, place: str, for_float: bool = False) -> Operand:
        """Also rejects the rows in which a value that the expression uses is unreadable."""
        for column, prefix in map(self._column, nodes_in(tree, "column")):
            if column.fault:
                steps.exit(
                    f"{prefix}{column.fault} IS NOT NULL", "bad-value", prefix + column.fault
                )
        with at(place):
            return compile_tree(tree, self.scope, for_float)

    def value(self, steps: Steps, formula: Formula) -> Operand:
        return steps.evaluate(self.compile(steps, formula.tree, self.place), formula.text)

    def _steps_of(self, input: int) -> Steps:
        frame = self.inputs[input].frame
        columns = {f"i{input}_{name}": name for name in frame.columns}
        fate = "IF(fault IS NULL, NULL, 'bad-value')"
        return Steps(select(frame, {**columns, "fate": fate, "reason": "fault", "reached": "0"}))

    def joined(self) -> tuple[Steps, list[ShapedJoin]]:
        """Each join is a left join underneath, so that a row which an inner one drops is counted."""
        steps, joins = self._steps_of(0), []
        for input, join in enumerate(self.table.joins, 1):
            far = self._steps_of(input)
            with at(f"{self.place}.joins[{input - 1}]"):
                keys = [join_keys(self.value(steps, a), self.value(far, b)) for a, b in join.on]
            steps.settle()
            near_keys = {f"near{p}": steps.attempt(sides[0]) for p, (sides, _) in enumerate(keys)}
            far_keys = {f"far{p}": sides[1] for p, (sides, _) in enumerate(keys)}
            reached = f"reached + IF({steps.fate} IS NULL, 1, 0)"
            offered = far.select(far_keys)
            partners = offered.where(KEPT).drop("fate", "reason", "reached")
            same = all_of([f"{a} = {b}" for a, b in zip(near_keys, far_keys)])
            pairs = steps.select({**near_keys, "reached": reached}).join(
                partners, expr(same), "left"
            )
            steps = Steps(pairs.drop(*near_keys, *far_keys))
            written = [f"{a.text} = {b.text}" for a, b in join.on]
            if join.kind == "inner":
                reason = literal(f"no row of {join.alias} has {' and '.join(written)}")
                steps.exit(f"i{input}_id IS NULL", "unmatched", reason)
            steps.settle()
            rules = [f"{pair}, compared {rule}" for pair, (_, rule) in zip(written, keys)]
            joins.append(ShapedJoin(offered, rules))
        return steps, joins

    def filter(self, steps: Steps) -> None:
        where = self.table.where
        if where:
            with at(f"{self.place}.where"):
                test = self.compile(steps, where.tree, f"{self.place}.where")
                passes = condition(steps.evaluate(test, f"the filter {where.text}"))
            steps.exit(f"{passes} IS NOT TRUE", "filtered")
            steps.settle()

    def compile_all(self, steps: Steps, outputs: Sequence[Output]) -> list[Operand]:
        return [self.compile(steps, one.formula.tree, one.place, one.for_float) for one in outputs]


class Cells:
    """What is known of a candidate row once its values are converted."""

    def __init__(
        self, table: Table, outputs: Sequence[Output], operands: Sequence[Operand], steps: Steps
    ):
        self.values = {
            output.formula: steps.evaluate(output.for_target(operand), output.formula.text)
            for output, operand in zip(outputs, operands)
        }
        self.of: dict[Column, str] = {}
        losses = []
        for column, output in zip((one for one in table.columns if one.value), outputs):
            value, in_key = self.values[output.formula], column in table.key
            with at(output.place):
                self.of[column], loss = convert(value, column.name, column.type, in_key, steps)
            losses.append(loss)
        self.loss = f"CAST({first_loss(*losses) or 'NULL'} AS STRING)"
