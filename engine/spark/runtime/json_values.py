"""JSON with every digit. Spark's own functions take a fraction through a double."""

from __future__ import annotations

import json
import re
from typing import Sequence

from .operand import Operand, as_text, checked, derived
from .sql import literal, only_if

#: Starts the answer of `wr_json` where the path leads to a value.
_FOUND = "="
_STRING_OR_LAST_COMMA = re.compile(r'("(?:[^"\\]|\\.)*")|(?<![\[{,\s])\s*,(?=\s*[\]}])')


class JsonNumber(str):
    """A number, as it is written."""


def parse_json(text: str) -> object:
    """Of a repeated key, the first counts."""

    def members(pairs: list[tuple[str, object]]) -> dict:
        kept: dict = {}
        for key, value in pairs:
            kept.setdefault(key, value)
        return kept

    numbers = dict.fromkeys(("parse_int", "parse_float", "parse_constant"), JsonNumber)
    return json.loads(text, object_pairs_hook=members, **numbers)


def json_written(value: object) -> str:
    if isinstance(value, JsonNumber):
        return value
    if isinstance(value, list):
        return f"[{','.join(map(json_written, value))}]"
    if isinstance(value, dict):
        members = (f"{json_written(key)}:{json_written(one)}" for key, one in value.items())
        return f"{{{','.join(members)}}}"
    return json.dumps(value, ensure_ascii=False)


def wr_json(text: str | None, path: str) -> str | None:
    """Null for text that is no JSON. A comma after the last member is let pass, as it is locally."""
    if text is None:
        return None
    try:
        value = parse_json(_STRING_OR_LAST_COMMA.sub(r"\1", text.lstrip("\ufeff")))
    except (ValueError, RecursionError):
        return None
    for key, index in json.loads(path):
        if isinstance(value, list) and index is not None and index < len(value):
            value = value[index]
        else:
            value = value.get(key) if isinstance(value, dict) else None
    if value is None:
        return ""
    return _FOUND + (value if isinstance(value, str) else json_written(value))


def json_text(document: Operand, steps: Sequence[Operand]) -> Operand:
    """The text at a path. The export has made each step a key and an index, either of them null."""
    keys, indexes = steps[::2], steps[1::2]
    path = [(key.constant, at.constant and int(at.constant)) for key, at in zip(keys, indexes)]
    text = as_text(document)
    answer = checked(f"wr_json({text.sql}, {literal(json.dumps(path))})", "VARCHAR", [text])
    return derived(only_if(f"{answer.sql} <> ''", f"substr({answer.sql}, 2)"), "VARCHAR", [answer])
