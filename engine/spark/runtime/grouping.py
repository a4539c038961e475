"""Groups the rows of a table that aggregates."""

from __future__ import annotations

from dataclasses import replace
from typing import Sequence

from pyspark.sql.functions import expr

from .aggregates import compile_aggregate
from .expressions import compile_tree, passes_float
from .operand import Operand, spark_type
from .plan import NOW, Formula, Node, nodes_in
from .shaping import Output, Shaping, origins
from .sql import select, with_names
from .steps import KEPT, NO_FATE, Steps
from .words import at


class Grouping:
    """
    Groups the joined rows by the outputs that do not aggregate. All that can fail for one row is
    computed before, so that such a row is rejected and its group goes on.
    """

    def __init__(self, shaping: Shaping, steps: Steps, outputs: Sequence[Output]):
        self._shaping, self._steps = shaping, steps
        self._stored: dict[str, str] = {}
        self._emitted: dict[str, str] = {}
        self.groups: list[str] = []
        known: dict[Node, Operand] = {}
        plain: dict[Formula, Operand] = {}
        for output in outputs:
            tree, text = output.formula.tree, output.formula.text
            if output.type and not nodes_in(tree, "aggregate"):
                value = steps.evaluate(
                    shaping.compile(steps, tree, output.place, output.for_float), text
                )
                operand = self._group_by(value)
                # 1.1 and 1.10 are one number and two texts.
                target = output.for_target(value)
                plain[output.formula] = operand if target is value else self._group_by(target)
                if value.constant is None:
                    known[tree] = operand
        self.operands = [plain.get(one.formula) or self._aggregated(one, known) for one in outputs]

        kept = [*origins(len(shaping.inputs)), "reached"]
        stored = {name: sql for sql, name in self._stored.items()}
        self.rows = shaping.run.materialised(steps.select(stored, kept))
        members = self._emit("count(*)")
        position = self._emit(f"{'max' if shaping.table.keep == 'last' else 'min'}(i0_id)")
        emitted = [expr(sql).alias(name) for sql, name in self._emitted.items()]
        grouped = (
            with_names(self.rows.where(KEPT), self._emitted).groupBy(*self.groups).agg(*emitted)
        )
        more = {"members": members, "position": position, **NO_FATE}
        self.steps = Steps(select(grouped.where(f"{members} > 0"), more, grouped.columns))

    def _store(self, operand: Operand) -> Operand:
        def column(sql: str | None) -> str | None:
            return sql and self._stored.setdefault(sql, f"g{len(self._stored)}")

        sql = f"CAST({operand.sql} AS {spark_type(operand.type)})"
        parts = {
            "sql": column(sql),
            "spelling": column(operand.spelling),
            "loss": column(operand.loss),
        }
        untyped = {"sql": "NULL"} if operand.is_untyped else {}
        return replace(operand, **{**parts, **untyped}, constant=None, fraction=None)

    def _emit(self, sql: str) -> str:
        return self._emitted.setdefault(sql, f"a{len(self._emitted)}")

    def _group_by(self, value: Operand) -> Operand:
        stored = self._store(value)
        if stored.sql not in (*self.groups, "NULL"):
            self.groups.append(stored.sql)
        spelling, loss = (
            one and self._emit(f"min({one})") for one in (stored.spelling, stored.loss)
        )
        return replace(stored, spelling=spelling, loss=loss)

    def _aggregated(self, output: Output, grouped_by: dict[Node, Operand]) -> Operand:
        shaping, steps, known = self._shaping, self._steps, dict(grouped_by)

        def gather(node: Node, for_float: bool) -> None:
            if node.kind != "aggregate":
                for arg in node.args:
                    gather(arg, passes_float(node, for_float))
                return
            compiled = (shaping.compile(steps, arg, output.place, for_float) for arg in node.args)
            values = [steps.evaluate(one, output.formula.text) for one in compiled]
            args = [one if one.is_constant else self._store(one) for one in values]
            known[node] = compile_aggregate(node, args, for_float, self._emit)

        with at(output.place):
            gather(output.formula.tree, output.for_float)
            now = {NOW: shaping.scope(NOW)}
            return compile_tree(output.formula.tree, {**known, **now}.get, output.for_float)
