"""Telling what a file is. Its content decides; its name only settles doubts."""

import re
from collections.abc import Iterator
from io import BufferedReader
from itertools import chain
from pathlib import PurePath
from typing import IO, NamedTuple

from newsweave.errors import BadInput
from newsweave.files import documents, json_rows, rows, tables
from newsweave.files.lines import Lines
from newsweave.files.rows import Columns, Problem, Row
from newsweave.files.streams import opened
from newsweave.records import Article
from newsweave.text.encodings import PIECE, decoded, wide_encoding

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
_ONE_TO_A_LINE = re.compile(r'^\{ ?".*\}[ \t]*\n', re.M)
_SPREAD_OUT = re.compile(r'\s*(?:\[\s*[{\]]|\{\s*\n\s*"|\{.*": ?\[ *\n)')
_HEAD_LINES = 30


class Options(NamedTuple):
    columns: Columns
    encoding: str
    day_first: bool | None


def read_file(raw: IO[bytes], name: str, options: Options) -> Iterator[tuple[int, Article] | Problem]:
    """Each article with its line, which is 0 in a file that has no rows. Raises `BadInput`."""
    for item in _read(*opened(raw), name, options):
        yield (0, item) if isinstance(item, Article) else item


def _read(
    head: bytes, stream: BufferedReader, name: str, options: Options
) -> Iterator[tuple[int, Article] | Article | Problem]:
    suffix = PurePath(re.sub(r"\.(?:gz|bz2|xz)$", "", name.lower())).suffix
    start = head.decode(wide_encoding(head) or "utf-8", "replace").lstrip("\ufeff")
    for magic, reason in _UNREADABLE.items():
        if head.startswith(magic):
            raise BadInput(reason)
    if head.startswith(b"WARC/"):
        # Unbuffered, so that the records before a break in the file are not lost with it.
        return documents.read_warc(stream.detach())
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
