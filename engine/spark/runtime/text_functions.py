"""The functions of text."""

from __future__ import annotations

from typing import Callable, Sequence

from .operand import Operand, as_text, derived, misapplied, retyped
from .readings import uuid_of_hex
from .sql import SPACES, first_of, literal, named, only_if

_URL_NAMESPACE = "X'6ba7b8119dad11d180b400c04fd430c8'"
_BACKSLASH = literal("\\")


def _substring(text: str, start: str, count: str = "2147483647L") -> str:
    """Position 0 lies before the first character, and a negative count reaches back."""
    first = named(f"IF({start} < 0, length({text}) + {start} + 1, {start})")
    begin = named(f"greatest(least({first}, {first} + {count}), 1)")
    end = f"least(greatest({first}, {first} + {count}), length({text}) + 1)"
    sql = f"substr({text}, least({begin}, 2147483647), greatest({end} - {begin}, 0))"
    return only_if(f"{start} + {count} IS NOT NULL", sql)


def _end(side: str) -> Callable[[str, str], str]:
    return lambda text, count: f"{side}({text}, IF({count} < 0, length({text}) + {count}, {count}))"


def _trim(side: str) -> Callable[..., str]:
    return lambda text, characters=SPACES: f"trim({side} {characters} FROM {text})"


def _like(text: str, pattern: str) -> str:
    """In the project's dialect a backslash escapes nothing."""
    return f"({text} LIKE replace({pattern}, {_BACKSLASH}, repeat({_BACKSLASH}, 2)))"


def _split_part(text: str, separator: str, index: str) -> str:
    character = f"IF(abs({index}) > length({text}), '', substr({text}, {index}, 1))"
    cases = [(f"{index} = 0 AND concat({text}, {separator}) IS NOT NULL", "''")]
    cases.append((f"{separator} = ''", character))
    return first_of(cases, f"split_part({text}, {separator}, {index})")


def _md5_number_lower(text: str) -> str:
    """The last eight bytes of the digest, the least significant first."""
    digest = named(f"md5({text})")
    swapped = ", ".join(f"substr({digest}, {at}, 2)" for at in range(31, 16, -2))
    return f"CAST(conv(concat({swapped}), 16, 10) AS DECIMAL(38,0))"


def _name_uuid(text: str) -> str:
    digest = named(f"sha1(concat({_URL_NAMESPACE}, encode({text}, 'UTF-8')))")
    variant = f"translate(substr({digest}, 17, 1), '01234567cdef', '89ab89ab89ab')"
    parts = [f"left({digest}, 12)", "'5'", f"substr({digest}, 14, 3)", variant]
    return uuid_of_hex(f"concat({', '.join(parts)}, substr({digest}, 18, 15))")


#: For each function its parameters (`t` is text, `n` a whole number), its result and its SQL.
TEXT_FUNCTIONS: dict[str, tuple[str, str, Callable[..., str]]] = {
    "length": ("t", "BIGINT", "CAST(length({}) AS BIGINT)".format),
    "lower": ("t", "VARCHAR", "wr_cased({}, false)".format),
    "upper": ("t", "VARCHAR", "wr_cased({}, true)".format),
    "trim": ("tt", "VARCHAR", _trim("BOTH")),
    "ltrim": ("tt", "VARCHAR", _trim("LEADING")),
    "rtrim": ("tt", "VARCHAR", _trim("TRAILING")),
    "substring": ("tnn", "VARCHAR", _substring),
    "left": ("tn", "VARCHAR", _end("left")),
    "right": ("tn", "VARCHAR", _end("right")),
    "lpad": ("tnt", "VARCHAR", "lpad({}, {}, {})".format),
    "rpad": ("tnt", "VARCHAR", "rpad({}, {}, {})".format),
    "replace": ("ttt", "VARCHAR", "replace({}, {}, {})".format),
    "split_part": ("ttn", "VARCHAR", _split_part),
    "starts_with": ("tt", "BOOLEAN", "startswith({}, {})".format),
    "ends_with": ("tt", "BOOLEAN", "endswith({}, {})".format),
    "contains": ("tt", "BOOLEAN", "contains({}, {})".format),
    "strpos": (
        "tt",
        "BIGINT",
        "CAST(IF({1} = '' AND {0} = '', 1, instr({0}, {1})) AS BIGINT)".format,
    ),
    "like": ("tt", "BOOLEAN", _like),
    "not_like": ("tt", "BOOLEAN", lambda *args: f"NOT {_like(*args)}"),
    "md5": ("t", "VARCHAR", "md5({})".format),
    "sha256": ("t", "VARCHAR", "sha2({}, 256)".format),
    "md5_number_lower": ("t", "HUGEINT", _md5_number_lower),
    "encode": ("t", "BLOB", "encode({}, 'UTF-8')".format),
}


def text_argument(name: str, operand: Operand, args: Sequence[Operand]) -> Operand:
    if not (operand.is_text or operand.detected or operand.is_untyped):
        raise misapplied(name, args)
    return as_text(operand)


def integer_argument(name: str, operand: Operand, args: Sequence[Operand], type: str) -> Operand:
    if not (operand.is_integer or operand.is_untyped):
        raise misapplied(name, args)
    return retyped(operand, type)


def text_function(name: str, args: Sequence[Operand]) -> Operand:
    parameters, type, render = TEXT_FUNCTIONS[name]
    taken = [
        text_argument(name, one, args)
        if kind == "t"
        else retyped(integer_argument(name, one, args, "INTEGER"), "BIGINT")
        for kind, one in zip(parameters, args)
    ]
    sql = [one.sql for one in taken]
    unpadded = f"{sql[2]} = '' AND length({sql[0]}) < {sql[1]}" if name.endswith("pad") else None
    return derived(render(*sql), type, taken, unpadded)


def concatenated(name: str, args: Sequence[Operand]) -> Operand:
    if any(one.type in ("BLOB", "INTERVAL") for one in args):
        raise misapplied(name, args)
    texts = [as_text(one) for one in args]
    call = {"||": "concat(", "concat": "concat_ws('', ", "concat_ws": "concat_ws("}[name]
    return derived(f"{call}{', '.join(one.sql for one in texts)})", "VARCHAR", texts)


def name_uuid(value: Operand) -> Operand:
    return derived(_name_uuid(as_text(value).sql), "UUID", [value], as_text(value).fails)


def wr_cased(text: str | None, upper: bool) -> str | None:
    """Letter by letter. Spark's own make SS of ß, and depend on the machine's locale."""
    if text is None or text.isascii():
        return text and (text.upper() if upper else text.lower())
    if not upper:
        return "".join(letter.lower()[0] for letter in text)
    return "".join(
        next(form for form in (letter.upper(), letter.title(), letter) if len(form) == 1)
        for letter in text.replace("ß", "ẞ")
    )
