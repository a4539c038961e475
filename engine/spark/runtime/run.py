"""What every stage of one run shares."""

from __future__ import annotations

import json
import os
import sys
from dataclasses import dataclass, field
from datetime import datetime, timezone
from typing import Callable, TypeVar

from pyspark.sql import DataFrame, SparkSession

from .plan import Connection, Plan
from .words import Failure, present

#: Starts each line of progress on standard error.
PROGRESS_MARK = "widerow:"

Opened = TypeVar("Opened")


@dataclass
class Run:
    spark: SparkSession
    plan: Plan
    command: str
    #: What `now()` means, in milliseconds.
    now: int
    #: The one timestamp of every write, in microseconds.
    write_time: int
    #: Whether staged rows go to a shared folder, and not to the executors' own disks.
    reliable: bool
    notices: list[str] = field(default_factory=list)
    _opened: dict = field(default_factory=dict)

    def once(self, key: tuple[str, str], open: Callable[[], Opened]) -> Opened:
        if key not in self._opened:
            self._opened[key] = open()
        return self._opened[key]

    def notice(self, text: str) -> None:
        if text not in self.notices:
            self.notices.append(text)

    def progress(self, stage: str, subject: str, rows: int | None = None) -> None:
        """With `rows`, the stage has finished."""
        finished = rows is not None
        self.spark.sparkContext.setJobDescription(f"{stage} {subject}")
        state = present(stage=stage, subject=subject, rows=rows or 0, finished=finished)
        print(PROGRESS_MARK, json.dumps(state), file=sys.stderr, flush=True)

    def materialised(self, frame: DataFrame) -> DataFrame:
        """Computes a frame once. A cache would be filled again, in silence, from a changed source."""
        return frame.checkpoint() if self.reliable else frame.localCheckpoint()

    def connection(self, name: str) -> Connection:
        return self.plan.connections[name]

    def secret(self, name: str) -> str:
        variable = self.connection(name).secret or ""
        if variable not in os.environ:
            message = f"The connection {name} needs a secret."
            hint = f"Set {variable} in the environment of Spark's driver."
            raise Failure("usage", message, f"connections.{name}", hint)
        return os.environ[variable]


def millis_of(text: str) -> int:
    time = datetime.fromisoformat(text.replace("Z", "+00:00"))
    return round((time if time.tzinfo else time.replace(tzinfo=timezone.utc)).timestamp() * 1000)
