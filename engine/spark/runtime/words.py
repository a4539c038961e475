"""Failures, and the words of the report."""

from __future__ import annotations

from typing import Sequence


class Failure(Exception):
    """A failure whose cause is known. Its `problem` is the report's `error`."""

    def __init__(self, code: str, message: str, place: str | None = None, hint: str | None = None):
        super().__init__(message)
        self.problem = present(code=code, message=message, place=place, hint=hint)


class at:
    """Gives a place in the project to any failure inside it that has none yet."""

    def __init__(self, place: str):
        self.place = place

    def __enter__(self) -> None:
        pass

    def __exit__(self, _type: object, error: object, _trace: object) -> None:
        if isinstance(error, Failure):
            error.problem.setdefault("place", self.place)


def present(**fields: object) -> dict:
    return {name: value for name, value in fields.items() if value is not None}


def plural(count: int, one: str, many: str | None = None) -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def listed(items: Sequence[str], most: int = 20) -> str:
    shown = ", ".join(items[:most])
    return f"{shown} and {len(items) - most:,} more" if len(items) > most else shown


def clipped(text: str | None, length: int = 200) -> str | None:
    return text if text is None or len(text) <= length else text[:length] + "…"


def byte_size(count: int) -> str:
    for unit, size in (("GB", 1e9), ("MB", 1e6), ("kB", 1e3)):
        if count >= size:
            return f"{count / size:.1f} {unit}"
    return f"{count} B"
