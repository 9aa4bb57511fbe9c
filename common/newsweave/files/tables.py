"""CSV and TSV, as programs and spreadsheets write them, and the sheets of workbooks."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import chain, groupby, islice
from typing import Any, NamedTuple

from newsweave.errors import BadInput
from newsweave.files.columns import Columns
from newsweave.files.items import Note, Problem
from newsweave.files.lines import TOO_LONG, Lines
from newsweave.files.rows import MAX_ROW, Row

HEAD_LINES = 30

_DELIMITERS = ",;\t|"
_LONGEST_HEADER = 20_000


class Header(NamedTuple):
    """`fields` is how many of an article's fields its names give."""

    line: int
    delimiter: str
    names: list[str]
    fields: int


def find_header(head: list[str], columns: Columns) -> Header | None:
    """The line that names the text column and most others, which may have a title or notes above it."""
    lines = [(number, line) for number, line in enumerate(head, 1) if len(line) < _LONGEST_HEADER]
    return _best(
        [(number, each, _split(line, each)) for number, line in lines for each in _DELIMITERS], columns
    )


def read_sheets(values: Iterator[str | list[Any]], columns: Columns) -> Iterator[Row | Note]:
    """From each sheet's name and then its rows. Raises `BadInput` if no sheet has articles."""
    name, found, left_out = "", False, []
    for is_name, group in groupby(values, key=lambda value: isinstance(value, str)):
        if is_name:
            name = str(list(group)[-1])
            continue
        rows = ((number, [_written(cell) for cell in row]) for number, row in enumerate(group, 1))
        head = list(islice((row for row in rows if any(row[1])), HEAD_LINES))
        if header := _best([(number, "", [cell.strip() for cell in row]) for number, row in head], columns):
            found = True
            below = (row for row in chain(head, rows) if row[0] > header.line and _has_data(row[1], header))
            yield from (_row(number, cells, header) for number, cells in below)
        elif head:
            names = max((row for _, row in head[:5]), key=lambda row: sum(map(bool, row)))
            left_out.append((name, columns.missing(names)))
    if left_out and not found:
        raise BadInput(left_out[0][1])
    yield from (Note(f'The sheet "{name}" is left out. {reason}') for name, reason in left_out)


def _written(cell: Any) -> str:
    return str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)


def _best(lines: list[tuple[int, str, list[str]]], columns: Columns) -> Header | None:
    headers = [
        Header(number, delimiter, names, len(columns.match(tuple(names))))
        for number, delimiter, names in lines
        if columns.fit(tuple(names))
    ]
    return max(headers, key=lambda header: (header.fields, -header.line, len(header.names)), default=None)


def looks_like_one(head: list[str]) -> bool:
    """Whether the first line is a list of column names, rather than a sentence with commas."""
    return len(head) > 1 and bool(re.fullmatch(r'"?\w+"?([,;\t|])"?\w+"?(?:\1"?\w[\w ]*"?)*\n', head[0]))


def likely_names(head: list[str]) -> list[str]:
    """The names in what is probably the header, for a message about it."""
    splits = [_split(line[:_LONGEST_HEADER], delimiter) for line in head[:5] for delimiter in _DELIMITERS]
    return next((names for names in splits if all(names[:2]) and len(names) > 1), splits[0])


def read_table(lines: Lines, header: Header) -> Iterator[Row | Problem]:
    csv.field_size_limit(max(csv.field_size_limit(), 2 * MAX_ROW))
    for _ in range(header.line):
        lines.peek()
        lines.take()
    width, lost, blank = len(header.names), False, f"{header.delimiter} \n"
    while line := lines.peek():
        if not line.strip(blank):
            lines.take()
            continue
        number = lines.number
        cells, length = _next_row(lines, header)
        lines.take(length)
        # After a broken quotation, the rest of its text must not pass for rows.
        if lost and (cells is None or len(cells) != width):
            continue
        lost = cells is None
        if cells is None:
            unclosed = "A quotation mark is not closed, or one inside a cell is not doubled."
            yield Problem(number, TOO_LONG if len(line) > MAX_ROW else unclosed)
        elif any(map(str.strip, cells[width:])):
            reason = (
                f"The row has {len(cells)} cells and the header {width}; put quotation marks around text."
            )
            yield Problem(number, reason)
        elif _has_data(cells, header):
            yield _row(number, cells, header)


def _row(number: int, cells: list[str], header: Header) -> Row:
    padded = cells + [""] * (len(header.names) - len(cells))
    values: dict[str, str] = {}
    for name, cell in zip(header.names, padded, strict=False):
        # Of two columns with one name, the first counts.
        values.setdefault(name, cell)
    return Row(number, values)


def _has_data(cells: list[str], header: Header) -> bool:
    """Not so an empty row, the header of a second file joined on, an old end mark or a Markdown fence."""
    return "".join(cells).strip("`\x1a \t\xa0") != "" and [cell.strip() for cell in cells] != header.names


def _split(line: str, delimiter: str) -> list[str]:
    cells = next(csv.reader([line.rstrip("\n")], delimiter=delimiter, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def _next_row(lines: Lines, header: Header) -> tuple[list[str] | None, int]:
    """The cells and how many lines they take. Other ways of quoting are tried if the standard one fails."""
    line, delimiter, width = lines.peek(), header.delimiter, len(header.names)
    if len(line) > MAX_ROW:
        return None, 1
    if width == 1 and not line.startswith('"'):
        return [line.rstrip("\n")], 1
    standard = _parse(lines.ahead(), delimiter)
    if standard[0] is not None and len(standard[0]) <= width:
        return standard
    padding = re.compile(rf'(?<=[^"]") +(?={re.escape(delimiter)}|$)')
    for cells, length in (
        _parse((padding.sub("", line) for line in lines.ahead()), delimiter),
        _parse(lines.ahead(), delimiter, escapechar="\\"),
        _parse([line] if delimiter == "\t" or width == 1 else [], delimiter, quoting=csv.QUOTE_NONE),
    ):
        if cells is not None and len(cells) == width:
            return cells, length
    return standard


def _parse(lines: Iterable[str], delimiter: str, **dialect: Any) -> tuple[list[str] | None, int]:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True, **dialect)
    try:
        return next(reader), reader.line_num
    except (csv.Error, StopIteration):
        return None, 1
