"""Rows on their way to a table. None is ever dropped: one that leaves gets a fate and a reason."""

from __future__ import annotations

from dataclasses import replace
from typing import Sequence

from pyspark.sql import DataFrame

from .operand import Operand, unless_failed
from .sql import first_of, literal, named, only_if, select

KEPT = "fate IS NULL"
REJECTED = "fate IN ('bad-value', 'null-key', 'too-large')"
NO_FATE = {"fate": "CAST(NULL AS STRING)", "reason": "CAST(NULL AS STRING)"}


class Steps:
    """Gathers the exits from a frame that has `fate` and `reason`."""

    def __init__(self, frame: DataFrame):
        self.frame = frame
        self.fate = "fate"
        self._reason = "reason"
        self._exits: list[tuple[str, str, str]] = []

    def attempt(self, sql: str) -> str:
        """A value that is null for a row that has left."""
        return named(only_if(f"{self.fate} IS NULL", sql))

    def evaluate(self, operand: Operand, what: str) -> Operand:
        """Rejects the rows for which a value cannot be computed."""
        if not operand.fails:
            return operand
        causes = "it divides by zero, overflows, or meets a value that it cannot convert"
        self.exit(operand.fails, "bad-value", literal(f"{what} cannot be computed: {causes}"))
        return replace(unless_failed(operand), constant=operand.constant)

    def exit(self, when: str, fate: str, reason: str = "NULL") -> None:
        self._exits.append((when, literal(fate), reason))

    def settle(self) -> None:
        """Applies the exits so far. A row takes the first that fits it, and no later one."""
        if not self._exits:
            return
        left = f"{self.fate} IS NOT NULL"
        reasons = [(when, reason) for when, _, reason in self._exits]
        fates = [(when, fate) for when, fate, _ in self._exits]
        self._reason = named(first_of([(left, self._reason), *reasons]))
        self.fate = named(first_of([(left, self.fate), *fates]))
        self._exits = []

    def select(self, columns: dict[str, str], keep: Sequence[str] | None = None) -> DataFrame:
        """The rows with their fates and these columns, beside those of `keep` or else all."""
        self.settle()
        outcome = {"fate": self.fate, "reason": self._reason}
        return select(
            self.frame, {**columns, **outcome}, self.frame.columns if keep is None else keep
        )
