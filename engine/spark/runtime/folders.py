"""Finds the files that a path means, in any file system that Hadoop reads."""

from __future__ import annotations

import fnmatch
import os
import posixpath
import re
from dataclasses import dataclass
from typing import Iterator
from unicodedata import normalize
from urllib.parse import unquote

from .run import Run
from .words import Failure

#: Files that Hadoop and Spark leave beside the data, such as `_SUCCESS` and `.part-0.crc`.
_MARKER = re.compile(r"^\.|^_[^=]*$|\._COPYING_$|_\$folder\$$")
#: Files that Explorer, Finder and Office leave there, and hide from the user.
_DESKTOP_FILE = re.compile(r"^(?:desktop\.ini|Thumbs\.db|Icon\r)$|^~\$", re.IGNORECASE)
#: Tables whose folders also hold deleted and replaced rows, which only their logs tell apart.
_TABLE_LOG = re.compile(
    r"_delta_log|\.hoodie|_orc_acid_version|(base|(delete_)?delta_\d{7,})_\d{7,}(_\w+)?"
)
_HIVE_NULL = "__HIVE_DEFAULT_PARTITION__"


@dataclass
class Entry:
    #: As the project would write it.
    path: str
    url: str
    size: int
    is_folder: bool

    @property
    def name(self) -> str:
        return posixpath.basename(self.path)

    def folder_values(self) -> dict[str, str | None]:
        """Hive's `name=value` folders are columns of the files below them."""
        pairs = (folder.split("=", 1) for folder in self.path.split("/")[:-1] if "=" in folder[1:])
        return {
            unquote(name): None if value == _HIVE_NULL else unquote(value) for name, value in pairs
        }


def _natural_order(entry: Entry) -> tuple:
    """`part-2` comes before `part-10`, and signs before digits before letters."""
    signs = " _-,;:!?.'\"()[]{}@*/\\&#%`^+<=>|~$"
    parts = re.findall(r"[0-9]+|.", entry.name.lower())
    ranks = [
        (0, signs.index(part))
        if part in signs
        else (1, int(part))
        if part.isascii() and part.isdigit()
        else (2, part)
        for part in parts
    ]
    return ranks, entry.name.swapcase()


def _is_data(name: str) -> bool:
    return not _MARKER.search(name) and not _DESKTOP_FILE.search(name)


def _fits(name: str, wildcard: str) -> bool:
    braces = re.search(r"\{([^{}]*,[^{}]*)\}", wildcard)
    if not braces:
        return fnmatch.fnmatchcase(
            normalize("NFC", name), normalize("NFC", wildcard).replace("[^", "[!")
        )
    return any(_fits(name, wildcard.replace(braces[0], one, 1)) for one in braces[1].split(","))


class Store:
    def __init__(self, connection: str, container: str | None, run: Run):
        settings = run.connection(connection)
        self._hadoop = run.spark._jvm.org.apache.hadoop.fs
        self._io = run.spark._jvm.org.apache.commons.io.IOUtils
        self._conf = run.spark._jsc.hadoopConfiguration()
        self._base = settings.address.rstrip("/")
        self._local = settings.kind == "files"
        if container:
            scheme, host = self._base.split("://", 1)
            self._base = f"{scheme}://{container}@{host}"
            if settings.secret:
                self._conf.set(*_azure_login(run.secret(connection), container, host))

    def _locate(self, path: str) -> str:
        if self._local and "://" not in self._base:
            return f"file://{os.path.abspath(os.path.join(self._base, path))}"
        return self._base + posixpath.normpath("/" + path.lstrip("/"))

    def _at(self, url: str):
        path = self._hadoop.Path(url)
        return path.getFileSystem(self._conf), path

    def _entry(self, path: str, status) -> Entry:
        return Entry(path, self._locate(path), status.getLen(), status.isDirectory())

    def _stat(self, path: str) -> Entry | None:
        files, place = self._at(self._locate(path))
        return self._entry(path, files.getFileStatus(place)) if files.exists(place) else None

    def _within(self, folder: Entry) -> list[Entry]:
        files, place = self._at(folder.url)
        entries = [
            self._entry(
                posixpath.normpath(posixpath.join(folder.path, status.getPath().getName())), status
            )
            for status in files.listStatus(place)
        ]
        if any(_TABLE_LOG.fullmatch(entry.name) for entry in entries):
            raise Failure("input", f"{folder.url} is a table whose files may hold deleted rows.")
        return sorted(
            (entry for entry in entries if _is_data(entry.name)), key=_natural_order
        )

    def read(self, file: Entry, start: int, count: int) -> bytes:
        files, place = self._at(file.url)
        stream = files.open(place)
        try:
            stream.seek(start)
            return bytes(self._io.toByteArray(stream, count))
        finally:
            stream.close()

    def find(self, path: str) -> list[Entry]:
        """In order: the file itself, those in the folder, or those that the wildcards match."""
        segments = path.split("/")
        wild = next(
            (index for index, one in enumerate(segments) if re.search(r"[*?[{]", one)), None
        )
        exact = self._stat(path)
        matches = [exact] if exact else []
        if not exact and wild is not None:
            top = self._stat("/".join(segments[:wild]) or ("/" if path.startswith("/") else "."))
            matches = (
                list(self._matching(top, [one for one in segments[wild:] if one])) if top else []
            )
        found = [file for match in matches for file in self._files_at(match)]
        if not found:
            what = (
                "holds no files"
                if exact
                else "does not exist"
                if wild is None
                else "matches no file"
            )
            raise Failure("not-found", f"{self._locate(path)} {what}.")
        return found

    def _matching(self, entry: Entry, segments: list[str]) -> Iterator[Entry]:
        if not segments:
            yield entry
            return
        wildcard, *rest = segments
        for inner in self._within(entry) if entry.is_folder else []:
            if wildcard != "**":
                yield from self._matching(inner, rest) if _fits(inner.name, wildcard) else ()
            elif inner.is_folder:
                yield from self._matching(inner, segments)
            elif all(_fits(inner.name, last) for last in rest):
                yield inner

    def _files_at(self, entry: Entry) -> Iterator[Entry]:
        """A folder means its files, and those of its `name=value` folders."""
        if not entry.is_folder:
            yield entry
            return
        for inner in self._within(entry):
            if inner.is_folder and "=" not in inner.name[1:]:
                hint = "Say which files to read with a wildcard."
                raise Failure("input", f'{entry.url} holds the folder "{inner.name}".', hint=hint)
            yield from self._files_at(inner)


def _azure_login(secret: str, container: str, host: str) -> tuple[str, str]:
    """Hadoop's setting for an account key, a SAS, or a connection string that holds either."""
    fields = dict(part.strip().split("=", 1) for part in secret.strip().split(";") if "=" in part)
    sas = fields.get("SharedAccessSignature") or (
        secret if re.search(r"(^|[?&])sig=", secret) else None
    )
    if sas:
        return f"fs.azure.sas.{container}.{host}", sas.strip().split("?")[-1]
    return f"fs.azure.account.key.{host}", fields.get("AccountKey", secret.strip())
