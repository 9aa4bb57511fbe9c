"""Backups: gzipped JSON Lines with the records and every key that cannot be derived from them.

The file does not depend on the server's own dump format, so it moves between Valkey and Redis.
"""

import gzip
import os
import tempfile
import zlib
from collections.abc import Iterator
from pathlib import Path

import msgspec

from newsweave.display import moment
from newsweave.errors import BadInput, NewerFormat
from newsweave.records import FORMAT, Record
from newsweave.store import Store, dump
from newsweave.store.articles import RECORDS
from newsweave.store.dump import Content
from newsweave.store.pause import paused
from newsweave.store.steps import Progress, in_steps, reported

# Derived from the records, or meaningful only to running processes.
_LEFT_OUT = (b"nw:graph:", b"nw:seen:", b"nw:run:", b"nw:topic:")


class _Line(msgspec.Struct, tag_field="is"):
    pass


class _Head(_Line, tag="newsweave backup"):
    format: int
    time: str = ""


class _Key(_Line, tag="key"):
    name: str
    type: dump.Type
    rows: list[tuple[bytes, ...]]


class _Article(_Line, tag="article"):
    record: Record


class _End(_Line, tag="end"):
    articles: int


def save(store: Store, path: Path, progress: Progress | None = None) -> int:
    """Write a backup that only its owner can read, and return how many articles it holds."""
    if path.is_file() and path.stat().st_size and not _is_backup(path):
        raise BadInput(f"{path} exists and is not a newsweave backup; choose another name.")
    try:
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".backup-") as folder:
            partial = Path(folder, "partial")
            partial.touch(mode=0o600)
            with partial.open("wb") as file:
                with gzip.GzipFile("", "wb", 4, file) as packed, paused(store.connection):
                    articles = _write(store, packed, progress)
                file.flush()
                os.fsync(file.fileno())
            partial.replace(path)
    except OSError as error:
        raise BadInput(f"The backup cannot be written to {path}: {error.strerror}.") from error
    return articles


def check(path: Path, progress: Progress | None = None) -> int:
    """Read a backup to its end, and raise unless it is whole. Returns how many articles it holds."""
    articles = (line for line in _lines(path) if isinstance(line, _Article))
    return sum(1 for _ in reported(articles, None, "articles checked", progress))


def load(store: Store, path: Path, total: int, progress: Progress | None = None) -> int:
    """Replace all of newsweave's keys by a checked backup of `total` articles. Returns how many it held."""
    connection, articles = store.connection, 0
    for step in in_steps(connection.binary.scan_iter("nw:*", count=5000), 1000):
        connection.binary.unlink(*step)
    for lines in in_steps(_lines(path), 500):
        contents = {
            line.name.encode(): Content(line.type, line.rows) for line in lines if isinstance(line, _Key)
        }
        dump.write(connection, contents)
        records = [line.record for line in lines if isinstance(line, _Article)]
        store.articles.put_back(records)
        store.intake.remember(records)
        articles += len(records)
        if records:
            store.articles.recount()
            if progress:
                progress(articles, total, "articles")
    store.migrate()
    store.recount()
    store.watchlists.rebuild()
    return articles


def _write(store: Store, file: gzip.GzipFile, progress: Progress | None) -> int:
    def put(line: _Line) -> None:
        file.write(msgspec.json.encode(line) + b"\n")

    put(_Head(FORMAT, moment(store.clock())))
    for name, content in sorted(_own_keys(store).items()):
        put(_Key(name.decode(), content.type, content.rows))
    articles = 0
    for record in reported(store.articles.scan(), store.articles.count(), "articles", progress):
        put(_Article(record))
        articles += 1
    put(_End(articles))
    return articles


def _own_keys(store: Store) -> dict[bytes, Content]:
    def listed() -> set[bytes]:
        return dump.names(store.connection, "nw:*", but=_LEFT_OUT) - {RECORDS.encode()}

    # The scheduler may publish a run between the listing and the reading.
    names = listed()
    while True:
        contents = dump.read(store.connection, list(names))
        if (again := listed()) <= names:
            return contents
        names |= again


def _is_backup(path: Path) -> bool:
    try:
        next(_lines(path))
    except BadInput:
        return False
    return True


def _lines(path: Path) -> Iterator[_Line]:
    decoder, head, last = msgspec.json.Decoder(_Key | _Article | _End), None, None
    try:
        with path.open("rb") as file:
            # A browser or a curious user may have unpacked it.
            lines = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file
            head = msgspec.json.decode(lines.readline(1000), type=_Head | _End)
            if not isinstance(head, _Head):
                raise BadInput(f"{path} is not a newsweave backup.")
            if head.format > FORMAT:
                raise NewerFormat(f"{path} has format {head.format} and this newsweave reads up to {FORMAT}.")
            yield head
            for text in lines:
                yield (last := decoder.decode(text))
    except (gzip.BadGzipFile, EOFError, zlib.error, msgspec.DecodeError, UnicodeDecodeError) as error:
        problem = f"is damaged: {error}" if head else "is not a newsweave backup"
        raise BadInput(f"{path} {problem}.") from error
    except OSError as error:
        raise BadInput(f"{path} cannot be read: {error.strerror}.") from error
    if not isinstance(last, _End):
        raise BadInput(f"{path} is cut short.")
