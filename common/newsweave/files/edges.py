"""The edges in a file that has one on each line: `u v`, or `u v weight`."""

import csv
import gzip
import io
import logging
import math
import os
import re
import sys
import zlib
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path

from newsweave.errors import BadInput
from newsweave.languages.english.tables import NODE_HEADINGS
from newsweave.text.encodings import decoded

log = logging.getLogger(__name__)

_Row = tuple[int, list[str]]

# How many lines show the separator and the decimal mark, and how far down a header may be.
_SAMPLE = 1000
_HEADER_WITHIN = 5
_COLUMNS = (
    re.compile(r"(source|src|from|head)[ _]?(node)?[ _]?(id)?|(node|id)[ _]?[1a]"),
    re.compile(r"(target|dst|to|tail)[ _]?(node)?[ _]?(id)?|(node|id)[ _]?[2b]"),
    re.compile(r"weight|count|value"),
)
# What networkx writes by default, as in {'weight': 2}.
_ATTRIBUTE = re.compile(r"""["']weight["']:\s*([^\s,}]+)""")
_NUMBER = re.compile(r"\d*[.,]?\d+")
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([,.]\d{3})+")
_SPREADSHEET_ERROR = re.compile(r"#[A-Z/0]+[!?]?")


def read_edges(path: str | os.PathLike[str]) -> list[tuple[str, str, float]]:
    """Read a file, or standard input for `-`, with or without gzip. Raises `BadInput`, naming the line.

    Fields are parted by spaces, tabs, commas or semicolons. A header, further columns, and lines that start
    with # or % are passed over. Edges of weight 0 are dropped.
    """
    try:
        edges = list(_edges(_rows(_text(path))))
    except OSError as error:
        raise BadInput(f"{path} cannot be read: {error.strerror or error}.") from error
    except (EOFError, zlib.error) as error:
        raise BadInput(f"{path} is a damaged gzip file.") from error
    except (BadInput, csv.Error) as error:
        raise BadInput(f"{path}: {error}") from error
    if all(first == second for first, second, _ in edges):
        raise BadInput(f"{path} holds no edges. Each line should be `u v` or `u v weight`.")
    return edges


def _text(path: str | os.PathLike[str]) -> str:
    content = sys.stdin.buffer.read() if str(path) == "-" else Path(path).read_bytes()
    if content.startswith(b"\x1f\x8b"):
        content = gzip.decompress(content)
    text = (
        "".join(decoded(io.BytesIO(content), content[:4096], str(path))).rstrip("\x1a").replace("\xa0", " ")
    )
    if "\0" in text:
        raise BadInput("it is not a text file.")
    return text


def _rows(text: str) -> Iterator[_Row]:
    numbered = enumerate(text.split("\n"), 1)
    lines = ((number, line) for number, line in numbered if line.lstrip()[:1] not in "#%")
    sample = list(islice(lines, _SAMPLE))
    separator = _separator([line for _, line in sample if line.strip(" \t,;")])
    quoted = '"' in text
    for number, line in chain(sample, lines):
        if quoted and '"' in line:
            parted = csv.reader([line.strip(" ")], delimiter=separator or " ", skipinitialspace=True)
            fields = [field.strip() for field in next(parted)]
        else:
            fields = [field.strip() for field in line.split(separator)] if separator else line.split()
        if any(fields) and not (number == 1 and line.startswith("sep=")):
            yield number, fields


def _separator(lines: list[str]) -> str | None:
    """None stands for any white space."""
    lines = [line.partition("{")[0].strip() for line in lines]
    for separator in "\t;,":
        parted = [line for line in lines if separator in line]
        # In "a b 0,5" the comma is a decimal one.
        decimal = separator == "," and all(re.search(r"\S\s+\S+\s+\d+,\d+$", line) for line in parted)
        if 2 * len(parted) > len(lines) and not decimal:
            return separator
    return None


def _edges(rows: Iterator[_Row]) -> Iterator[tuple[str, str, float]]:
    sample = list(islice(rows, _SAMPLE))
    start, (first, second, third) = _header(sample)
    _check_two_ends(sample, start)
    decimal = "," if any(_has_decimal_comma(fields[third:]) for _, fields in sample[start:]) else "."
    for number, fields in chain(sample[start:], rows):
        if len(fields) <= max(first, second) or not (fields[first] and fields[second]):
            raise BadInput(f"line {number} should be `u v` or `u v weight`, not {' '.join(fields)[:60]!r}.")
        weight = _weight(fields[third:], number, decimal) if len(fields) > third else 1.0
        if weight:
            yield fields[first], fields[second], weight


def _header(rows: list[_Row]) -> tuple[int, tuple[int, int, int]]:
    """The first row after any title and header, and the columns of the two ends and of the weight."""
    for position, (_, fields) in enumerate(rows[:_HEADER_WITHIN]):
        first, second, third = (
            next((column for column, name in enumerate(fields) if pattern.fullmatch(name.lower())), -1)
            for pattern in _COLUMNS
        )
        if first >= 0 and second >= 0:
            return position + 1, (first, second, third if third >= 0 else max(first, second) + 1)
        if third >= 2:
            return position + 1, (0, 1, third)
    return int(len(rows) > 1 and _is_own_header(rows[0][1], [fields for _, fields in rows[1:]])), (0, 1, 2)


def _is_own_header(names: list[str], rows: list[list[str]]) -> bool:
    """Whether the first row names its columns in words of the user's, such as `person,company`."""
    nodes = {node for fields in rows for node in fields[:2]}
    if any(name.isdigit() or name in nodes for name in names):
        return False
    if all(map(str.isdigit, nodes)):
        return True
    stems = {re.sub(r"[\W_]*(?:\d|\b[ab]|_[ab]|name|id)?$", "", name.lower()) for name in names[:2]}
    numbered = any(
        re.fullmatch(rf"{re.escape(stem)}[\W_]*\d+", node.lower()) for stem in stems for node in nodes
    )
    usual = stems <= NODE_HEADINGS and not numbered
    lower_case = all(name.islower() for name in names) and not any(map(str.islower, nodes))
    above_weights = (
        len(names) > 2
        and names[2][:1].isalpha()
        and all(_NUMBER.fullmatch("".join(row[2:3])) for row in rows)
    )
    if is_header := usual or lower_case or above_weights:
        log.warning("The first line, %r, is taken for a header.", ",".join(names)[:60])
    return is_header


def _check_two_ends(rows: list[_Row], start: int) -> None:
    """Without one of its ends, an edge would have its weight for a node."""
    if not rows or any(len(list(filter(None, fields))) > 2 for _, fields in rows):
        return
    names = [name.lower() for name in rows[0][1] if name]
    pairs = [fields[:2] for _, fields in rows[start:] if len(fields) > 1]
    weighed = all(_NUMBER.fullmatch(second) and not _NUMBER.fullmatch(first) for first, second in pairs)
    fractional = weighed and not all(second.isdigit() for _, second in pairs)
    if fractional or (len(names) == 2 and any(map(_COLUMNS[2].fullmatch, names))):
        raise BadInput("it has a column of nodes and one of weights; an edge needs a source and a target.")


def _has_decimal_comma(fields: list[str]) -> bool:
    return (
        bool(fields) and "," in fields[0] and fields[0][0].isdigit() and not _THOUSANDS.fullmatch(fields[0])
    )


def _weight(fields: list[str], line: int, decimal: str) -> float:
    text = fields[0]
    if text.startswith("{"):
        text = found[1] if (found := _ATTRIBUTE.search(" ".join(fields))) else ""
    if not text or (text.startswith("#") and not _SPREADSHEET_ERROR.fullmatch(text)):
        return 1.0
    if (grouped := _THOUSANDS.fullmatch(text)) and grouped[1][0] != decimal:
        raise BadInput(
            f"the weight {text} on line {line} can be read in two ways; drop any mark of thousands."
        )
    try:
        weight = float(text.replace(",", "."))
    except ValueError:
        hint = " Where names have spaces, part the fields with tabs or commas."
        raise BadInput(f"the weight {text[:60]!r} on line {line} is not a number.{hint}") from None
    if not 0 <= weight < math.inf:
        raise BadInput(f"the weight on line {line} is {text}; it should be a number from 0 up.")
    return weight
