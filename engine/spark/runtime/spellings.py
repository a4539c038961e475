"""Dates and numbers as people spell them. The job reads a stated pattern, and guesses at none."""

from __future__ import annotations

import re

from .readings import LOCAL_TIME, ZONED_TIME
from .sql import first_of, matches, named, only_if, part_of
from .time_functions import read_by_pattern

_ANY_CLOCK = (
    r"(?:[ T]+|, *|:)(\d{1,2})[:.](\d\d)(?:[:.](\d\d)(?:[.,](\d+))?)?"
    r"(?:[ \x{202f}]?([AP])\.?M\.?)? ?(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?"
)
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_ANY_DAY = (
    r"\d{1,2}[/.-]\d{1,2}[/.-]\d{4}|\d{4}[/.-]\d{1,2}[/.-]\d{1,2}"
    rf"|(?:[a-z]+, )?(?:\d{{1,2}}[ /.-]?{_MONTH}[ /.-]?|{_MONTH} \d{{1,2}},? )\d{{4}}"
    rf"|(?:\d{{1,2}}[/-]\d{{1,2}}[/-]|\d\d\.\d\d\.|\d{{1,2}}[ /.-]{_MONTH}[ /.-])\d\d"
)


def _any_number(point: str, mark: str) -> str:
    groups = rf"[1-9]\d{{0,2}}(?:(?:{mark}\d{{2,3}})*{mark}\d{{3}}|(?:[ \xa0\x{{202f}}'’]\d{{3}})+)"
    digits = rf"(?:(?:0|[1-9]\d*|{groups})(?:{point}\d+)?|{point}\d+)(?:[eE][+-]?\d{{1,3}})?"
    return rf"[-−]?{digits}|{digits}-|\({digits}\)"


#: All that the local engine may take for a date or a number.
SPELLED_DATE = f"(?i)(?:{_ANY_DAY})(?:{_ANY_CLOCK})?"
SPELLED_NUMBER = "|".join([_any_number(r"\.", ","), _any_number(",", r"\.")])


def respelled(text: str, pattern: str) -> str:
    """In ISO 8601, or null. A pattern of a day alone allows a time after it, however it is written."""

    def parsed(part: str) -> str:
        year = "[0-9]" if "%y" in pattern else "[0-9]{4}"
        return only_if(f"{part} RLIKE '{year}'", read_by_pattern(part, pattern))

    if re.search("%[HMSf]", pattern):
        read = f"CAST({parsed(text)} AS STRING)"
    else:
        form = rf"(?is)\A(.*?)(?:{_ANY_CLOCK})?\z"
        day, hour, minute, second, fraction, half, zone = (
            named(part_of(text, form, i + 1)) for i in range(7)
        )
        of_day = f"CAST(CAST({hour} AS INT) % 12 + IF(upper({half}) = 'P', 12, 0) AS STRING)"
        hours = first_of([(f"{half} = ''", hour), (f"CAST({hour} AS INT) <= 12", of_day)])
        seconds = f"lpad({second}, 2, '0'), trim(TRAILING '.' FROM concat('.', {fraction}))"
        clock = f"concat(' ', {hours}, ':', {minute}, ':', {seconds}, replace(upper({zone}), 'GMT', 'Z'))"
        read = f"concat(date_format({parsed(day)}, 'yyyy-MM-dd'), IF({hour} = '', '', {clock}))"
    iso = "false" if pattern.startswith("%Y-") else matches(text, f"{LOCAL_TIME}|{ZONED_TIME}")
    return named(first_of([(iso, text)], read))
