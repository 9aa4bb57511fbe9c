"""Reads a user's file of names: a plain list, or a table saved from a spreadsheet."""

import csv
import io
from pathlib import Path

from newsweave.entities import slug
from newsweave.errors import BadInput
from newsweave.text.encodings import decoded

# A spreadsheet may have a title above its headings.
_HEADING_ROWS = 5


def read_gazetteer(path: Path, kind: str) -> list[str]:
    """The names in the column that is headed `name` or with their type, or else in the first."""
    lines = [line for line in _lines(path) if not line.lstrip().startswith(("#", "sep="))]
    try:
        rows = _rows(lines, table=path.suffix.lower() == ".csv")
    except csv.Error as error:
        raise BadInput(f"The gazetteer {path} cannot be read: {error}.") from error
    first, column = _first_name(rows, kind)
    names = [row[column].strip() for row in rows[first:] if column < len(row) and slug(row[column])]
    if not names:
        raise BadInput(f"The gazetteer {path} holds no names.")
    return names


def _lines(path: Path) -> list[str]:
    try:
        with path.open("rb") as stream:
            text = "".join(decoded(stream, stream.peek(), str(path)))
    except OSError as error:
        raise BadInput(f"The gazetteer {path} cannot be read: {error.strerror}.") from error
    except BadInput as error:
        raise BadInput(f"The gazetteer {path} is in an unknown encoding; save it as UTF-8.") from error
    if "\0" in text:
        raise BadInput(f"The gazetteer {path} is not text; save it as plain text or CSV.")
    return [line for line in text.splitlines() if line.strip()]


def _rows(lines: list[str], *, table: bool) -> list[list[str]]:
    # A mark that most lines lack, or any but a tab outside a CSV file, is part of a name.
    for mark in "\t;|," if table else "":
        if 2 * sum(mark in line for line in lines) > len(lines):
            text = io.StringIO("\n".join(lines))
            return [row for row in csv.reader(text, delimiter=mark, skipinitialspace=True) if any(row)]
    # Line by line, so that a stray quotation mark cannot swallow the names below it.
    return [next(csv.reader([line.strip()], delimiter="\t")) for line in lines]


def _first_name(rows: list[list[str]], kind: str) -> tuple[int, int]:
    """The row and the column at which the names begin."""
    for heading in ("name", "names", slug(f"{kind} name"), slug(kind), slug(f"{kind}s")):
        for number, row in enumerate(rows[:_HEADING_ROWS]):
            if heading in (cells := [slug(cell) for cell in row]):
                return number + 1, cells.index(heading)
    return 0, min((column for row in rows for column, cell in enumerate(row) if cell.strip()), default=0)
