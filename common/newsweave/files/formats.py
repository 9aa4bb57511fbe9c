"""Telling what a file is. Its content decides; its name only settles doubts."""

import io
import re
from collections.abc import Iterator
from functools import partial
from itertools import chain
from pathlib import PurePath
from typing import IO, NamedTuple

from newsweave.errors import BadInput
from newsweave.files import archives, documents, json_rows, mail, rows, tables, web
from newsweave.files.columns import Columns
from newsweave.files.confinement import converted
from newsweave.files.converters import WORD_TEXT
from newsweave.files.items import UNDATED, Item, Member, Note, Placed, Problem, Unopened
from newsweave.files.lines import Lines
from newsweave.files.mail.messages import MessageReader, Repeats
from newsweave.files.rows import Row
from newsweave.files.streams import Allowance, on_disk, opened
from newsweave.intake.completion import LIMITS
from newsweave.records import Article
from newsweave.text.encodings import PIECE, decoded, wide_encoding

# How many archives and messages a file may lie within.
MAX_NESTING = 4

_ZIP, _OLE = "ZIP archive", "old Office file"
_PACKED = {
    rb"PK\x03\x04|PK\x05\x06": _ZIP,
    rb"\xd0\xcf\x11\xe0": _OLE,
    rb"\s*%PDF-": "PDF",
    rb"(?:\xef\xbb\xbf)?\s*\{\\rtf": "RTF file",
    rb"PAR1[\x00-\x1f]": "Parquet file",
}
_UNREADABLE = {
    b"!BDN": "It is an Outlook archive; export it as mbox.",
    b"Rar!\x1a": "It is a RAR archive; unpack it first.",
    b"7z\xbc\xaf": "It is a 7-Zip archive; unpack it first.",
    b"\x28\xb5\x2f\xfd": "It is compressed with Zstandard; unpack it first.",
}
_WORKBOOK_PARTS = ("xl/workbook.xml", "xl/workbook.bin")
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


class Options(NamedTuple):
    """What holds for all the files of one reading."""

    columns: Columns
    encoding: str
    day_first: bool | None
    repeats: Repeats


class _File(NamedTuple):
    name: str
    options: Options
    allowance: Allowance
    depth: int

    def inner(self, name: str) -> "_File":
        return _File(f"{self.name}/{name}", self.options, self.allowance, self.depth + 1)

    def suffix(self) -> str:
        return PurePath(re.sub(r"\.(?:gz|bz2|xz)$", "", self.name.lower())).suffix

    def articles(self, found: Iterator[Row | Problem | Note]) -> Iterator[Item]:
        return rows.articles(found, self.options.columns, self.options.day_first)


def read_file(raw: IO[bytes], name: str, options: Options) -> Iterator[tuple[str, Placed | Problem | Note]]:
    """Each item with the name of its file, which may lie within this one."""
    return _read(raw, _File(name, options, Allowance(), 0))


def _read(raw: IO[bytes], file: _File) -> Iterator[tuple[str, Placed | Problem | Note]]:
    try:
        for item in _items(raw, file):
            if isinstance(item, Member):
                yield from _read(item.stream, file.inner(item.name))
            elif isinstance(item, Unopened):
                yield file.inner(item.name).name, Problem(0, item.reason)
            else:
                if isinstance(item, Article | Placed):
                    file.allowance.renew()
                if isinstance(item, Article) and item.published is None:
                    yield file.name, UNDATED
                yield file.name, Placed(0, item) if isinstance(item, Article) else item
    except BadInput as error:
        yield file.name, Problem(0, str(error))


def _items(raw: IO[bytes], file: _File) -> Iterator[Item | Member | Unopened]:
    if file.depth > MAX_NESTING:
        raise BadInput(f"It lies within more archives than the limit of {MAX_NESTING}.")
    head, stream = opened(raw, file.allowance, outermost=not file.depth)
    if reason := next((reason for magic, reason in _UNREADABLE.items() if head.startswith(magic)), ""):
        raise BadInput(reason)
    if kind := next((kind for magic, kind in _PACKED.items() if re.match(magic, head)), ""):
        with on_disk(raw, head, stream, file.allowance) as whole:
            yield from _zipped(whole, file) if kind == _ZIP else _converted(kind, whole, file)
    elif head[257:263] in (b"ustar\0", b"ustar "):
        yield from archives.tar_members(stream, file.allowance)
    elif head.startswith(b"WARC/"):
        # Unbuffered, so that the records before a break in the file are not lost with it.
        yield from web.read_warc(stream.detach())
    else:
        yield from _written(head, stream, file)


def _zipped(whole: IO[bytes], file: _File) -> Iterator[Item | Member | Unopened]:
    with archives.open_zip(whole) as archive:
        names = archive.namelist()
        if any(map(WORD_TEXT.fullmatch, names)):
            kind = "Word file"
        elif any(name in names for name in _WORKBOOK_PARTS) or file.suffix() == ".ods":
            kind = "workbook"
        elif "[Content_Types].xml" in names or "META-INF/manifest.xml" in names:
            raise BadInput("It is an office file of a kind that is not read; save it as DOCX, XLSX or PDF.")
        else:
            yield from archives.zip_members(archive, file.allowance)
            return
        file.allowance.spend(sum(info.file_size for info in archive.infolist()))
    yield from _converted(kind, whole, file)


def _converted(kind: str, whole: IO[bytes], file: _File) -> Iterator[Item]:
    if kind == _OLE and file.suffix() != ".xls":
        raise BadInput("It is an old Word or Outlook file, or has a password; save it as DOCX, XLSX or .eml.")
    values = converted("workbook" if kind == _OLE else kind, whole, file.allowance)
    if kind in ("workbook", _OLE):
        return file.articles(tables.read_sheets(values, file.options.columns))
    if kind == "Parquet file":
        return file.articles(Row(number, row) for number, row in enumerate(values, 1))
    return documents.read_pages(values) if kind == "PDF" else documents.read_paragraphs(values)


def _written(head: bytes, stream: IO[bytes], file: _File) -> Iterator[Item]:
    """A file of text, in one of the many forms of that."""
    suffix, options, wide = file.suffix(), file.options, wide_encoding(head)
    start = head.decode(wide or "utf-8", "replace").lstrip("\ufeff")
    if mail.is_mail(start, suffix):
        reader = MessageReader(options.repeats, partial(_attachment, file))
        return mail.read_mail(stream, wide, reader)
    if suffix not in _JSON_LINES and len(re.findall("[\0-\10\16-\31]", start)) > 2 + len(start) / 50:
        raise BadInput("It is not a text file.")
    if suffix in (*_PAGES, ".xml", ".rss", ".atom") or _MARKUP.match(start) or _JSON_FEED.match(start):
        return web.read_markup(stream, options.encoding, page=suffix in _PAGES)
    pieces = decoded(stream, head, file.name, options.encoding)
    first = _first_lines(pieces)
    pieces = chain(first, pieces)
    if not "".join(first).strip():
        return iter([])
    found = _rows(first, pieces, suffix, options.columns)
    return documents.read_text(pieces) if found is None else file.articles(found)


def _attachment(message: _File, name: str, content: bytes) -> str:
    """All the text in an attached file. Raises `BadInput` if it has none, and some could not be read."""
    texts: list[str] = []
    problems, size = [], 0
    for _, item in _read(io.BytesIO(content), message.inner(name)):
        if isinstance(item, Problem):
            problems.append(item.reason)
        elif isinstance(item, Placed):
            texts += filter(None, (item.article.title, item.article.text.strip()))
            if (size := size + len(item.article.text) + 1) > LIMITS["text"]:
                break
    if problems and not texts:
        raise BadInput(problems[0])
    return "\n\n".join(texts)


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
        if filled == tables.HEAD_LINES or len(first) == PIECE:
            break
    return first
