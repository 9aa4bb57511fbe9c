"""Telling what a file is. Its content decides; its name only settles doubts."""

import bz2
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from itertools import chain
from pathlib import PurePath
from typing import IO, Any, NamedTuple

from newsweave.errors import BadInput
from newsweave.records import Article
from newsweave.sources.files import documents, json_rows, rows, tables
from newsweave.sources.files.encodings import PIECE, decoded, wide_encoding
from newsweave.sources.files.lines import Lines
from newsweave.sources.files.rows import Columns, Problem, Row

_DECOMPRESSORS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh91AY": bz2.open,
    b"\xfd7zXZ\0": lzma.open,
}
_UNREADABLE = {
    b"PK\3\4": "It is a ZIP archive, workbook or Word file; unpack it, or save it as CSV or text.",
    b"\xd0\xcf\x11\xe0": "It is an Excel or Word file; save it as CSV or text.",
    b"%PDF-": "It is a PDF file; save it as text.",
    b"{\\rtf": "It is an RTF file; save it as plain text.",
    b"PAR1": "It is a Parquet file; export it as JSON Lines or CSV.",
}
_PAGES = (".html", ".htm", ".xhtml")
_TABLES = (".csv", ".tsv", ".tab")
_JSON_LINES = (".jsonl", ".ndjson")
_MARKUP = re.compile(
    r"\s*<(?:[?!]|(?:\w+:)?(?:html|head|body|article|div|p|rss|feed|rdf|opml|urlset)[\s>])", re.I
)
_JSON_FEED = re.compile(r'\s*\{.*"version"\s*:\s*"https?:\\?/\\?/jsonfeed\.org', re.S)
_JSON = re.compile(r'\s*(?:\{\s*["}]|\[\s*[{\]])')
_ONE_TO_A_LINE = re.compile(r"^\{.*\}[ \t]*$", re.M)
_SPREAD_OUT = re.compile(r'\s*(?:\[\s*[{\]]|\{\s*\n\s*")')
_HEAD_BYTES = 1024
_HEAD_LINES = 30


class Options(NamedTuple):
    columns: Columns
    encoding: str
    day_first: bool | None


def read_file(raw: IO[bytes], name: str, options: Options) -> Iterator[tuple[int, Article] | Problem]:
    """Each article with its line, which is 0 in a file that has no rows. Raises `BadInput`."""
    try:
        head, stream = _opened(raw)
        for item in _read(head, stream, name, options):
            yield (0, item) if isinstance(item, Article) else item
    except (EOFError, zlib.error, gzip.BadGzipFile, lzma.LZMAError) as error:
        raise BadInput("The compressed data is cut off or damaged; the rest cannot be read.") from error


def _opened(raw: IO[bytes]) -> tuple[bytes, IO[bytes]]:
    """The first bytes and the whole stream, after any decompression."""
    head, stream = _peeked(raw)
    # Twice, since a browser may compress what was compressed already.
    for _ in range(2):
        for magic, decompressor in _DECOMPRESSORS.items():
            if head.startswith(magic):
                head, stream = _peeked(decompressor(stream))
                break
    return head, stream


def _read(
    head: bytes, stream: IO[bytes], name: str, options: Options
) -> Iterator[tuple[int, Article] | Article | Problem]:
    suffix = PurePath(re.sub(r"\.(?:gz|bz2|xz)$", "", name.lower())).suffix
    start = head.decode(wide_encoding(head) or "utf-8", "replace").lstrip("\ufeff")
    for magic, reason in _UNREADABLE.items():
        if head.startswith(magic):
            raise BadInput(reason)
    if head.startswith(b"WARC/"):
        return documents.read_warc(stream)
    if suffix not in _JSON_LINES and len(re.findall("[\0-\10\16-\31]", start)) > 2 + len(start) / 50:
        raise BadInput("It is not a text file.")
    if suffix in (*_PAGES, ".xml", ".rss", ".atom") or _MARKUP.match(start) or _JSON_FEED.match(start):
        return documents.read_markup(stream, options.encoding, page=suffix in _PAGES)
    pieces = decoded(stream, head, name, options.encoding)
    first = _first_lines(pieces)
    pieces = chain(first, pieces)
    if not "".join(first).strip():
        return iter([])
    found = _rows(first, pieces, suffix, options.columns)
    if found is None:
        return documents.read_text(pieces)
    return rows.articles(found, options.columns, options.day_first)


def _rows(
    first: list[str], pieces: Iterator[str], suffix: str, columns: Columns
) -> Iterator[Row | Problem] | None:
    start = "".join(first)
    by_line = suffix in _JSON_LINES or (suffix not in _TABLES and _ONE_TO_A_LINE.search(start))
    if by_line and not _SPREAD_OUT.match(start):
        return json_rows.read_lines(Lines(pieces), columns)
    if suffix == ".json" or _JSON.match(start):
        return json_rows.read_document(pieces, columns)
    header = tables.find_header(first, columns)
    if header and (suffix in _TABLES or header.fields > 1 or columns.chosen):
        return tables.read_table(Lines(pieces), header)
    if suffix in _TABLES or tables.looks_like_one(first):
        raise BadInput(columns.missing(tables.likely_names([line for line in first if line.strip()])))
    return None


def _first_lines(pieces: Iterator[str]) -> list[str]:
    first, filled = [], 0
    for piece in pieces:
        first.append(piece)
        filled += not piece.isspace()
        if filled == _HEAD_LINES or len(first) == PIECE:
            break
    return first


def _peeked(stream: IO[bytes]) -> tuple[bytes, IO[bytes]]:
    head = stream.read(_HEAD_BYTES)
    return head, io.BufferedReader(_Rewound(head, stream), PIECE)


class _Rewound(io.RawIOBase):
    """A stream with its first bytes put back, since a pipe cannot seek. Closing it leaves the stream open."""

    def __init__(self, head: bytes, stream: IO[bytes]) -> None:
        self._head = io.BytesIO(head)
        # read1 gives what there is, where read would wait for more or lose it to an error that follows.
        self._read = getattr(stream, "read1", stream.read)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        chunk = self._head.read(len(buffer)) or self._read(len(buffer))
        buffer[: len(chunk)] = chunk
        return len(chunk)
