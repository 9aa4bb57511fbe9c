"""Articles from files, folders and streams, in any format that docs/files.md lists."""

import codecs
import logging
import os
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import nullcontext
from pathlib import Path
from typing import IO, Self

import msgspec

from newsweave.display import printable
from newsweave.errors import BadInput
from newsweave.files.archives import folder_files
from newsweave.files.columns import Columns
from newsweave.files.formats import Options, read_file
from newsweave.files.items import Note, Placed, Problem
from newsweave.files.mail.messages import Repeats
from newsweave.intake.completion import too_long
from newsweave.records import Article

__all__ = ["Reading", "Rejected", "read_articles"]

log = logging.getLogger(__name__)

Input = str | os.PathLike[str] | IO[bytes]


class Rejected(msgspec.Struct, frozen=True):
    """A row that cannot be read or, where `line` is 0, a file or the rest of one."""

    file: str
    line: int
    reason: str

    def __str__(self) -> str:
        return f"{self.file}, line {self.line}: {self.reason}" if self.line else f"{self.file}: {self.reason}"


def read_articles(
    paths: Iterable[Input],
    columns: Mapping[str, str] | None = None,
    *,
    encoding: str | None = None,
    day_first: bool | None = None,
) -> "Reading":
    """Stream the articles of files, folders, open binary files and standard input (`-`).

    `columns` maps an article's field to the column that holds it. A path that does not exist, or a wrong
    option, raises `BadInput` at once; any later trouble comes as a `Rejected`, and reading goes on.
    """
    try:
        encoding = codecs.lookup(encoding).name if encoding else ""
        b"ab".decode(encoding or "ascii", "replace")
    except (LookupError, UnicodeError) as error:
        raise BadInput(f'There is no encoding "{encoding}"; try one such as cp1252 or utf-16.') from error
    files = [file for path in paths for file in _files(path)]
    return Reading(files, Options(Columns(columns or {}), encoding, day_first, Repeats()))


class Reading:
    """An iterator of `Article` and `Rejected` that knows how far it has come.

    `file` and `line` are where the last item was. `position` is how many bytes have been read of `size`,
    which is None if an input is a pipe. What had to be assumed is logged as a warning, once.
    """

    def __init__(self, files: list[Path | IO[bytes]], options: Options) -> None:
        sizes = [file.stat().st_size if isinstance(file, Path) and file.is_file() else None for file in files]
        self.size = None if None in sizes else sum(filter(None, sizes))
        self.position = 0
        self.file = ""
        self.line = 0
        self._options = options
        self._noted: set[Note] = set()
        self._items = (
            item for file, size in zip(files, sizes, strict=True) for item in self._read(file, size)
        )

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Article | Rejected:
        return next(self._items)

    def _read(self, file: Path | IO[bytes], size: int | None) -> Iterator[Article | Rejected]:
        self.file, self.line, before, empty = _name(file), 0, self.position, True
        try:
            with file.open("rb") if isinstance(file, Path) else nullcontext(file) as stream:
                for name, item in read_file(stream, self.file, self._options):
                    self.file = name
                    self.position = before + (min(stream.tell(), size) if size else 0)
                    if not isinstance(item, Note):
                        empty = False
                        yield self._checked(item)
                    elif item not in self._noted:
                        self._noted.add(item)
                        log.warning("%s: %s", printable(self.file), printable(item.text))
            if empty:
                log.warning("%s holds no articles.", self.file)
        except OSError as error:
            yield Rejected(self.file, 0, f"It cannot be read: {error.strerror or error}.")
        self.position = before + (size or 0)

    def _checked(self, item: Placed | Problem) -> Article | Rejected:
        self.line = item.line
        if isinstance(item, Problem):
            return Rejected(self.file, self.line, item.reason)
        article = item.article
        if not article.text.strip() and not article.title.strip():
            return Rejected(self.file, self.line, "The article has no text and no title.")
        return Rejected(self.file, self.line, reason) if (reason := too_long(article)) else article


def _files(given: Input) -> list[Path | IO[bytes]]:
    if not isinstance(given, str | os.PathLike):
        return [given]
    if os.fspath(given) == "-":
        return [sys.stdin.buffer]
    path = Path(given)
    try:
        path.stat()
        return list(folder_files(path)) if path.is_dir() else [path]
    except OSError as error:
        if "://" in str(given) or str(given).startswith(("http:/", "https:/")):
            raise BadInput("An address is not a file; subscribe to it with `newsweave feeds add`.") from error
        raise BadInput(f"{error.filename} cannot be read: {error.strerror}.") from error


def _name(file: Path | IO[bytes]) -> str:
    name = file if isinstance(file, Path) else getattr(file, "name", None)
    if file is getattr(sys.stdin, "buffer", None):
        return "standard input"
    return os.fsencode(name).decode(errors="replace") if isinstance(name, str | Path) else "the stream"
