"""What other libraries make of a document, a workbook or a Parquet file, as plain values.

These run in a process of their own; see `confinement`. None follows a link, or runs a macro or a script.
"""

import datetime
import re
import zipfile
from collections.abc import Callable, Iterator
from typing import IO, Any

from newsweave.errors import BadInput

_PARQUET_ROWS = 256
# striprtf writes a link's address after its words.
_LINK = re.compile(r'\("[a-z]+:[^"\s]*"\)')
_WORD_CHARACTERS = {"tab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
# Tab stops, moved text at its old place, and the second copy of a text box that is kept for old programs.
_WORD_UNREAD = ("pPr", "moveFrom", "Fallback")


def pdf(file: IO[bytes]) -> Iterator[str]:
    """The text of each page."""
    import pypdfium2

    try:
        document = pypdfium2.PdfDocument(file)
    except pypdfium2.PdfiumError as error:
        if "password" in str(error).lower():
            raise BadInput("The PDF has a password; save it without one.") from error
        raise
    for page in document:
        # PDFium marks the hyphen of a word that was broken between two lines.
        yield re.sub("[\2\ufffe](?:\r\n)?", "", page.get_textpage().get_text_range()).replace("\r\n", "\n")
        page.close()


def docx(file: IO[bytes]) -> Iterator[str]:
    """Each paragraph, with those of tables and text boxes. Tracked changes are taken as accepted."""
    from lxml import etree

    with zipfile.ZipFile(file) as package:
        name = next(name for name in package.namelist() if WORD_TEXT.fullmatch(name))
        pieces: list[str] = []
        unread = 0
        for event, element in etree.iterparse(package.open(name), ("start", "end"), resolve_entities=False):
            tag = element.tag.rpartition("}")[2]
            if tag in _WORD_UNREAD:
                unread += 1 if event == "start" else -1
            elif event == "end" and not unread and tag == "p":
                yield "".join(pieces)
                pieces = []
                element.clear()
            elif event == "end" and not unread:
                pieces.append(element.text or "" if tag == "t" else _WORD_CHARACTERS.get(tag, ""))


def rtf(file: IO[bytes]) -> Iterator[str]:
    from striprtf.striprtf import rtf_to_text

    from newsweave.text.encodings import as_text

    source = as_text(file.read())
    code_page = re.search(r"\\ansicpg(\d{3,4})\b", source[:1000])
    text = rtf_to_text(source, f"cp{code_page[1]}" if code_page else "cp1252", "replace")
    # It ends each cell of a table with a bar.
    yield re.sub(r"\|(?= *$)", "", _LINK.sub("", text), flags=re.M)


def workbook(file: IO[bytes]) -> Iterator[str | list[Any]]:
    """Each visible sheet's name, then its rows."""
    from python_calamine import (
        CalamineError,
        CalamineWorkbook,
        PasswordError,
        SheetTypeEnum,
        SheetVisibleEnum,
    )

    try:
        book = CalamineWorkbook.from_filelike(file)
    except PasswordError as error:
        raise BadInput("The workbook has a password; save it without one.") from error
    for sheet in book.sheets_metadata:
        if sheet.visible == SheetVisibleEnum.Visible and sheet.typ == SheetTypeEnum.WorkSheet:
            yield sheet.name
            try:
                cells = book.get_sheet_by_name(sheet.name)
            except CalamineError as error:
                if "limit" in str(error):
                    raise BadInput(f'The sheet "{sheet.name}" spans too many cells to be read.') from error
                raise
            yield from cells.iter_rows() if cells.height else ()


def parquet(file: IO[bytes]) -> Iterator[dict[str, Any]]:
    try:
        from pyarrow.parquet import ParquetFile
    except ImportError as error:
        raise BadInput('Parquet needs an extra: pip install "newsweave[parquet]".') from error
    for batch in ParquetFile(file).iter_batches(_PARQUET_ROWS, use_threads=False):
        yield from batch.to_pylist()


def plain(value: object) -> str:
    """A value that JSON has no form for."""
    if isinstance(value, datetime.date):
        return value.isoformat()
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


WORD_TEXT = re.compile(r"word/document\d*\.xml")
# By the name that messages give the format.
CONVERTERS: dict[str, Callable[[IO[bytes]], Iterator[Any]]] = {
    "PDF": pdf,
    "Word file": docx,
    "RTF file": rtf,
    "workbook": workbook,
    "Parquet file": parquet,
}
