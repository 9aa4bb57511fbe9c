"""A file of seeds: a name on each line, or a table with a column headed `name`."""

import csv
import io
import os
import sys
from pathlib import Path

from newsweave.errors import BadInput
from newsweave.text.encodings import decoded

_MOST_BYTES = 2**20
# The first of these that a table has is read.
_HEADINGS = ("id", "name", "names", "seed", "seeds", "entity")
# A comment, a spreadsheet's hint and a Markdown fence.
_NOT_NAMES = ("#", "sep=", "```")
_HEADER_WITHIN = 5
_SEPARATORS = "\t;,"


def read_seeds(path: str | os.PathLike[str]) -> list[str]:
    """The names in a file, or on standard input for `-`. Lines that start with # are comments."""
    try:
        lines = [line for line in io.StringIO(_text(path)) if not line.lstrip().startswith(_NOT_NAMES)]
        lines = [line for line in lines if line.strip(_SEPARATORS + ' "\n')]
        names = [_unquoted(name) for name in _column(lines)]
    except OSError as error:
        raise BadInput(f"The seeds file {path} cannot be read: {error.strerror or error}.") from error
    except (BadInput, csv.Error) as error:
        raise BadInput(f"The seeds file {path} cannot be read. {error}") from error
    if not (names := [name.strip() for name in names if name.strip()]):
        raise BadInput(f"The seeds file {path} has no names in it.")
    return names


def _text(path: str | os.PathLike[str]) -> str:
    with sys.stdin.buffer if str(path) == "-" else Path(path).expanduser().open("rb") as stream:
        content = stream.read(_MOST_BYTES + 1)
    if len(content) > _MOST_BYTES:
        raise BadInput("It is over 1 MB, which is too long for a list of names.")
    text = "".join(decoded(io.BytesIO(content), content[:4096], str(path))).rstrip("\x1a")
    if "\0" in text:
        raise BadInput("It is not text; save it as plain text or CSV, with a name on each line.")
    return text


def _column(lines: list[str]) -> list[str]:
    """The cells under a heading or, if there is no header, the whole lines."""
    for position, line in enumerate(lines[:_HEADER_WITHIN]):
        separator = max(_SEPARATORS, key=line.count)
        header, *rows = csv.reader(lines[position:], delimiter=separator, skipinitialspace=True)
        cells = [cell.strip().casefold() for cell in header]
        for column in (cells.index(heading) for heading in _HEADINGS if heading in cells):
            if len(cells) == 1:
                return lines[position + 1 :]
            names = [row[column] for row in rows if len(row) > column]
            # A column of ids is the surest, unless they are only row numbers beside the names.
            if cells[column] != "id" or "name" not in cells or all(":" in name for name in names):
                return names
    return lines


def _unquoted(line: str) -> str:
    """Without the quotes and the empty cells that a spreadsheet adds."""
    name = line.strip().strip(_SEPARATORS).strip()
    return name[1:-1].replace('""', '"') if len(name) > 1 and name[0] == name[-1] == '"' else name
