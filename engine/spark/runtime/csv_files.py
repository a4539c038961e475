"""
Delimited text. Spark's own reader cannot tell null from empty text and give the line of a record
at once, and lets a stray quote take its neighbours along.
"""

from __future__ import annotations

import itertools
import re
from collections import deque
from dataclasses import dataclass
from typing import Iterable, Iterator, Sequence

from pyspark.sql import DataFrame
from pyspark.sql.functions import expr

from .files import FileSet
from .sql import (
    STOP_MARK,
    extend,
    first_of,
    literal,
    matches,
    named,
    only_if,
    part_of,
    select,
    without,
)
from .words import Failure, listed, plural

_LONGEST_RECORD = 128 * 2**20
#: Lines that the local engine passes over, or takes for the end of the table.
_REMARK = (
    r"(?:[\d,]+|no) rows? (?:selected\.?|in set.*)\s*|\(\d+ rows?(?: affected)?\)\s*"
    r"|(?:SQL>|cqlsh(?::\w+)?>|Elapsed: \d\d:).*|---MORE---|```\w*"
)
_TOTALS = r'(?i)[\s,;|"]*(?:(?:grand|sub)[ -]?)?totals?:?"?\s*[,;|\t]\P{L}*'


def _joined_lines(lines: Iterable[tuple[int, int, str]], delimiter: str) -> Iterator[tuple]:
    """Makes one record of the lines that a quoted field spans. A bad one ends with its field's line."""
    gap = "" if delimiter == " " else " *"
    quoted = re.compile(rf'{gap}"[^"]*(?:""[^"]*)*"(?!"){gap}')
    any_field = rf'(?:{quoted.pattern}|(?!{gap}")[^{re.escape(delimiter)}\r\n]*)'
    leading, last = (
        re.compile(f"(?:{any_field}{re.escape(delimiter)})*"),
        re.compile(rf"{any_field}\r?\Z"),
    )

    for file, group in itertools.groupby(lines, lambda line: line[0]):
        unread: deque = deque()
        while True:
            taken = [unread.popleft() if unread else next(group, None)]
            if not taken[0]:
                break
            text, start, fault = taken[0][2], 0, None
            while not fault:
                start = leading.match(text, start).end()
                closed = quoted.match(text, start)
                if last.match(text, start):
                    break
                if closed:
                    fault = (
                        "a quote is not closed"
                        if "\n" in closed[0]
                        else "text follows a closing quote"
                    )
                while not fault:
                    more = unread.popleft() if unread else next(group, None)
                    if not more:
                        fault = "a quote is never closed"
                        break
                    taken.append(more)
                    text += "\n" + more[2]
                    if len(text) > _LONGEST_RECORD:
                        raise ValueError(
                            f"{STOP_MARK}The record on line {taken[0][1]} is longer than 128 MiB.{STOP_MARK}"
                        )
                    if '"' in more[2]:
                        break
            own = text.count("\n", 0, start) + 1 if fault else len(taken)
            unread.extendleft(reversed(taken[own:]))
            yield file, taken[0][1], "\n".join(line[2] for line in taken[:own]), fault


@dataclass
class Csv:
    delimiter: str
    #: The names of a file without a header. With one, those that the project lists.
    names: Sequence[str]
    header: bool
    #: How many lines stand above the header, or above the first row.
    skip_lines: int = 0
    #: Whether one space after a delimiter belongs to it.
    spaced: bool = False
    #: What the project says stands for null. Otherwise a notice tells where Hive's mark does.
    stated_null: str | None = None
    encoding: str = "utf-8"

    @property
    def null_text(self) -> str:
        return "\\N" if self.stated_null is None else self.stated_null

    @property
    def _mark(self) -> str:
        return rf"\x{{{ord(self.delimiter):x}}}"

    @property
    def _field(self) -> str:
        gap = "" if self.delimiter == " " else " *+"
        return rf'{gap}"[^"]*+(?:""[^"]*+)*+"{gap}|(?!{gap}")[^{self._mark}]*+'

    def read(self, read: FileSet) -> tuple[DataFrame, list[str]]:
        records = read.run.materialised(self._split(self._records(read)))
        names, headers = self._names(records, read)
        first = self.skip_lines + self.header
        width = read.of_file([str(len(own)) for own in names])
        header = read.of_file(
            [
                literal(text) if len(own) > 1 and text else "NULL"
                for own, text in zip(names, headers)
            ]
        )
        skipped = first_of(
            [
                (
                    f"size(fields) <> {width} OR {width} = 1",
                    only_if(matches("text", _REMARK), "'remark'"),
                ),
                # Files that were joined each bring their byte-order mark.
                (f"{without('text', '^' + chr(0xFEFF))} = {header}", "'repeated header'"),
            ]
        )
        empty = matches("text", rf"[\s\p{{Zs}}{self._mark}]*+")
        body = records.where(f"line > {first} AND NOT {matches('text', ' *|' + chr(26))}")
        body = extend(body, {"skipped": first_of([(empty, "'empty row'")], skipped)})
        self._account_for_lines(body, width, read)

        count = "concat(size(fields), IF(size(fields) = 1, ' field', ' fields'))"
        cause = f"coalesce(fault, IF(size(fields) = {width}, NULL, concat('it has ', {count}, ' in place of ', {width})))"
        faults = {
            "fault": f"concat('the record cannot be read: ', {cause})",
            "record": only_if(f"{cause} IS NOT NULL", "text"),
        }
        values = []
        for column in read.columns:
            lacking = [
                file.path for file, own in zip(read.files, names) if own and column.name not in own
            ]
            if lacking and not any(column.name in own for own in names):
                raise Failure(
                    "input", f"No file has the column {column.name}.", hint="Export the job again."
                )
            if lacking:
                read.run.notice(
                    f'{read.source}: "{column.name}" is not in {listed(lacking, 3)}, and is null there.'
                )
            place = read.of_file(
                [str(own.index(column.name)) if column.name in own else "-1" for own in names]
            )
            values.append(self._value(named(f"fields[{place}]")))
        return extend(body.where("skipped IS NULL"), faults), values

    def _value(self, field: str) -> str:
        inner = "replace({}, '\"\"', '\"')".format(part_of(field, r'(?s)"(.*)"'))
        null = f"{field} IN ('', {literal(self.null_text)})"
        return first_of([(null, "NULL"), (f"startswith(ltrim({field}), '\"')", inner)], field)

    def _records(self, read: FileSet) -> DataFrame:
        """Each with its `file`, `line`, `text` and `fault`."""
        run, encoding = read.run, literal(self.encoding)
        loaded = read.load(run.spark.read.format("text").option("lineSep", "\n"))
        lines = read.numbered(loaded, {"bytes": "CAST(value AS BINARY)"})
        lines = extend(lines, {"text": f"decode(bytes, {encoding})"})
        simple = matches(
            without("text", r"\r\z"), f"(?:(?:{self._field}){self._mark})*+(?:{self._field})"
        )
        troubles = (
            lines.groupBy("file")
            .agg(
                expr(f"min(IF(encode(text, {encoding}) <> bytes, line, NULL)) AS garbled"),
                expr("min(IF(text RLIKE {}, line, NULL)) AS cut".format(literal(r"\r(?!\z)"))),
                expr(f"bool_or(contains(text, '\"') AND NOT {simple}) AS tangled"),
            )
            .where("garbled IS NOT NULL OR cut IS NOT NULL OR tangled")
            .collect()
        )
        for file in troubles:
            place = read.files[file.file].url
            if file.garbled:
                hint = 'Mend the line, or give the source an "encoding" such as "windows-1252".'
                raise Failure(
                    "input",
                    f"Line {file.garbled} holds bytes that are not {self.encoding}.",
                    place,
                    hint,
                )
            if file.cut:
                message = f"Line {file.cut} holds a carriage return, which the Spark job takes only before a line feed."
                raise Failure("input", message, place)

        lines = lines.select("file", "line", "text")
        tangled = (
            f"file IN ({', '.join(str(file.file) for file in troubles)})" if troubles else "false"
        )
        records = lines.where(f"NOT {tangled}").selectExpr("*", "CAST(NULL AS STRING) AS fault")
        if not troubles:
            return records
        # Only reading such a file from its start tells where its records begin.
        ordered = lines.where(tangled).repartition("file").sortWithinPartitions("file", "line")
        delimiter = self.delimiter
        joined = ordered.rdd.mapPartitions(lambda rows: _joined_lines(rows, delimiter))
        return records.union(
            run.spark.createDataFrame(joined, "file INT, line BIGINT, text STRING, fault STRING")
        )

    def _split(self, records: DataFrame) -> DataFrame:
        """Adds the `fields`, with their quotes still on."""
        text = named(without("text", r"\r\z"))
        end = self._mark + (" ?" if self.spaced else "")
        ended = f"concat({text}, {literal(self.delimiter)})"
        quoted = f"regexp_extract_all({ended}, {literal(f'({self._field}){end}')}, 1)"
        fields = f"""IF(contains({text}, '"'), {quoted}, split({text}, {literal(end)}))"""
        return select(
            records,
            {"text": text, "fields": f"IF(fault IS NULL, {fields}, array())"},
            ["file", "line", "fault"],
        )

    def _names(
        self, records: DataFrame, read: FileSet
    ) -> tuple[list[Sequence[str]], list[str | None]]:
        """For each file the names of its columns, and its header as it stands."""
        if not self.header:
            return [self.names] * len(read.files), [None] * len(read.files)
        found = records.where(f"line = {self.skip_lines + 1}")
        headers = {
            row.file: row
            for row in found.selectExpr(
                "file", "text", f"transform(fields, one -> {self._value('one')}) AS names"
            ).collect()
        }
        names: list[Sequence[str]] = [[]] * len(read.files)
        for file, row in headers.items():
            written = [
                (name or "").strip() or f"column{index + 1}" for index, name in enumerate(row.names)
            ]
            folded = [name.lower() for name in written]
            places = [
                written.index(name)
                if name in written
                else folded.index(name.lower())
                if name.lower() in folded
                else None
                for name in self.names
            ]
            # Listed columns are found by name. A full list of other names renames them by position.
            renamed = len(places) == len(written) and all(
                at in (None, index) for index, at in enumerate(places)
            )
            own = (
                self.names
                if renamed
                else [
                    self.names[places.index(at)] if at in places else name
                    for at, name in enumerate(written)
                ]
            )
            if not own or len(set(own)) < len(own):
                raise Failure(
                    "input",
                    "The header cannot be read, or names a column twice.",
                    read.files[file].url,
                )
            names[file] = own
        return names, [
            headers[file].text if file in headers else None for file in range(len(read.files))
        ]

    def _account_for_lines(self, body: DataFrame, width: str, read: FileSet) -> None:
        """Tells of the lines that are no rows, and stops at those that only the local engine judges."""
        nulls = f"{self.stated_null is None} AND array_contains(fields, {literal(self.null_text)})"
        found = (
            body.groupBy("file", "skipped")
            .agg(
                expr("count(*) AS size"),
                expr("min(line) AS first"),
                expr(f"max(IF({matches('text', _TOTALS)}, line, 0)) = max(line) AS totals"),
                expr(
                    f"bool_and(size(fields) = {width} + 1 AND element_at(fields, -1) = '') AS trailing"
                ),
                expr(f"bool_or({nulls}) AS nulls"),
            )
            .collect()
        )
        found.sort(key=lambda row: (row.file, row.first))
        for row in found:
            if row.totals or (row.trailing and not row.skipped):
                what = (
                    "ends with what looks like totals"
                    if row.totals
                    else "ends each row with a delimiter that its header lacks"
                )
                message = f"The file {what}, which the Spark job does not read."
                raise Failure(
                    "input",
                    message,
                    read.files[row.file].url,
                    "Mend the file, or migrate without Spark.",
                )
        if any(row.nulls for row in found):
            read.run.notice(
                f'{read.source}: {self.null_text} is read as null. Set "nullText" to "" if it is text.'
            )
        for what in dict.fromkeys(row.skipped for row in found if row.skipped):
            rows = [row for row in found if row.skipped == what]
            count = sum(row.size for row in rows)
            verb = "is not read, on" if count == 1 else "are not read, the first on"
            first = f"line {rows[0].first:,} of {read.files[rows[0].file].path}"
            read.run.notice(f"{read.source}: {plural(count, what)} {verb} {first}.")
