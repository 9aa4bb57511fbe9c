"""JSON Lines, and JSON documents of any size that hold a list of articles."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from newsweave.errors import BadInput
from newsweave.files.columns import Columns
from newsweave.files.items import Problem
from newsweave.files.lines import TOO_LONG, Lines
from newsweave.files.rows import MAX_ROW, Row
from newsweave.text.encodings import PIECE

MAX_DEPTH = 256

_TOO_DEEP = f"The JSON is nested deeper than the limit of {MAX_DEPTH} levels."
_LISTS = frozenset(
    {"articles", "data", "docs", "documents", "items", "news", "posts", "records", "results", "rows"}
)
_DECODER = json.JSONDecoder(strict=False)
_SPACE = re.compile(r"\s*")
# A value that was cut off fails this near the end, unless it is in a string.
_LONGEST_TOKEN = 12


def read_lines(lines: Lines, columns: Columns) -> Iterator[Row | Problem]:
    while line := lines.peek():
        number = lines.number
        lines.take()
        if len(line) > MAX_ROW:
            yield Problem(number, TOO_LONG)
            continue
        # Usually one value; two where a file without a last line end was joined to another.
        cursor = _Cursor(iter([line.rstrip("\n\x1a")]))
        try:
            while cursor.skip(","):
                yield from _rows(cursor.value(), number, columns)
        except BadInput as error:
            yield Problem(number, str(error))


def read_document(pieces: Iterator[str], columns: Columns) -> Iterator[Row | Problem]:
    cursor = _Cursor(pieces)
    try:
        while opening := cursor.skip(",\x1a"):
            if opening not in "{[":
                # A comment or a Markdown fence around the document.
                yield Problem(cursor.line, "It is not valid JSON: expecting an array or an object.")
                if not cursor.find(r"\n[\[{]"):
                    return
                continue
            yield from _object(cursor, columns) if opening == "{" else _array(cursor, columns)
    except _Malformed as error:
        yield Problem(error.line, f"{error} The rest of the file cannot be read.")


def _array(cursor: "_Cursor", columns: Columns) -> Iterator[Row | Problem]:
    cursor.expect("[")
    while (opening := cursor.skip(",")) != "]":
        line, indent = cursor.line, cursor.indent()
        try:
            yield from _rows(cursor.value(), line, columns)
        except _Malformed as error:
            if not opening or indent is None or not cursor.find(rf"\n{indent}\{{"):
                raise
            yield Problem(error.line, str(error))
    cursor.expect("]")


def _object(cursor: "_Cursor", columns: Columns) -> Iterator[Row | Problem]:
    """Either one article or a wrapper, whose list is streamed."""
    values: dict[str, Any] = {}
    line, wrapper = cursor.line, False
    cursor.expect("{")
    while cursor.skip(",") != "}":
        name = str(cursor.value())
        cursor.expect(":")
        listing = cursor.skip() == "[" and "text" not in columns.match(tuple(values))
        if listing and (
            name.lower() in _LISTS or (_is_outlet(name) and _has_text(cursor.first_element(), columns))
        ):
            values[name] = []
            for row in _array(cursor, columns):
                wrapper = True
                yield Row(row.line, _filed_under(name, row.values, columns)) if isinstance(row, Row) else row
        else:
            values[name] = cursor.value()
    cursor.expect("}")
    if values and not wrapper:
        yield from _rows(values, line, columns)


def _rows(value: Any, line: int, columns: Columns) -> Iterator[Row | Problem]:
    if inner := _articles_in(value, columns):
        yield from (Row(line, values) for values in inner)
    elif isinstance(value, dict):
        # A search that found nothing is no broken article.
        if value.get("articles") != [] or columns.fit(tuple(value)):
            yield Row(line, value)
    else:
        yield Problem(line, 'An article must be a JSON object, such as {"text": "..."}.')


def _articles_in(value: Any, columns: Columns, depth: int = 3) -> Sequence[Mapping[str, Any]]:
    """The object itself if it is an article, else a list of them that it wraps."""
    if _has_text(value, columns):
        return [value]
    if isinstance(value, list):
        objects = [item for item in value if isinstance(item, dict)]
        wanted = len(objects) == len(value) and any(columns.fit(tuple(item)) for item in objects)
        return objects if wanted else []
    if isinstance(value, dict) and depth and "title" not in columns.match(tuple(value)):
        return [
            _filed_under(name, found, columns) if isinstance(inner, list) else found
            for name, inner in value.items()
            for found in _articles_in(inner, columns, depth - 1)
        ]
    return []


def _has_text(value: Any, columns: Columns) -> bool:
    return isinstance(value, dict) and "text" in columns.match(tuple(value))


def _is_outlet(name: str) -> bool:
    """Fundus files each list of articles under its publisher's name."""
    return name[:1].isupper() and name.lower() not in _LISTS


def _filed_under(name: str, values: Mapping[str, Any], columns: Columns) -> Mapping[str, Any]:
    return (
        {"source": name, **values}
        if _is_outlet(name) and "source" not in columns.match(tuple(values))
        else values
    )


class _Malformed(BadInput):
    def __init__(self, reason: str, line: int) -> None:
        super().__init__(reason)
        self.line = line


class _Cursor:
    """A place in a stream of JSON. Only the value at hand is in memory."""

    def __init__(self, pieces: Iterator[str]) -> None:
        self._pieces = pieces
        self._text = ""
        self._at = 0
        self.line = 1

    def skip(self, separators: str = "") -> str:
        """Pass spaces and separators. Returns the next character, which is empty at the end."""
        while True:
            if space := _SPACE.match(self._text, self._at):
                self._move(space.end())
            if self._at == len(self._text):
                if not self._more():
                    return ""
            elif self._text[self._at] in separators:
                self._move(self._at + 1)
            else:
                return self._text[self._at]

    def expect(self, character: str) -> None:
        if self.skip() != character:
            raise _Malformed(f"It is not valid JSON: expecting '{character}'.", self.line)
        self._move(self._at + 1)

    def indent(self) -> str | None:
        """The spaces before the cursor, if nothing else is before it on its line."""
        before = self._text[max(0, self._at - 80) : self._at]
        found = re.search(r"\n([ \t]*)\Z", before)
        return found[1] if found else None

    def find(self, pattern: str) -> bool:
        while not (found := re.compile(pattern).search(self._text, self._at)):
            self._move(max(self._at, len(self._text) - len(pattern)))
            if not self._more():
                return False
        self._move(found.start())
        return True

    def first_element(self) -> Any:
        """That of the array at the cursor, which stays where it is. None if it has none that can be read."""
        while True:
            try:
                space = _SPACE.match(self._text, self._at + 1)
                return _DECODER.raw_decode(self._text, space.end() if space else self._at)[0]
            except json.JSONDecodeError as error:
                try:
                    self._read_on(error)
                except _Malformed:
                    return None
            except (RecursionError, ValueError):
                return None

    def value(self) -> Any:
        while True:
            try:
                value, end = _DECODER.raw_decode(self._text, self._at)
            except json.JSONDecodeError as error:
                self._read_on(error)
                continue
            except (RecursionError, ValueError) as error:
                reason = _TOO_DEEP if isinstance(error, RecursionError) else "A number has too many digits."
                raise _Malformed(reason, self.line) from None
            if _is_too_deep(value):
                raise _Malformed(_TOO_DEEP, self.line)
            # A number at the very end may go on in the next piece.
            if end < len(self._text) or not isinstance(value, int | float) or not self._more():
                self._move(end)
                return value

    def _read_on(self, error: json.JSONDecodeError) -> None:
        """Get more text if the lack of it explains the error."""
        cut_off = error.msg.startswith("Unterminated") or error.pos > len(self._text) - _LONGEST_TOKEN
        if cut_off and len(self._text) - self._at > MAX_ROW:
            raise _Malformed(TOO_LONG, self.line)
        if not cut_off or not self._more():
            cause = error.msg.removesuffix(" at").removesuffix(" starting")
            line = self.line + self._text.count("\n", self._at, error.pos)
            raise _Malformed(f"It is not valid JSON: {cause[0].lower()}{cause[1:]}.", line)

    def _more(self) -> bool:
        """Doubles what is at hand, so that a long value is parsed only a few times."""
        parts, wanted = [], max(PIECE, len(self._text) - self._at)
        for piece in self._pieces:
            parts.append(piece)
            if (wanted := wanted - len(piece)) <= 0:
                break
        if parts:
            kept = max(0, self._at - 80)
            self._text, self._at = "".join([self._text[kept:], *parts]), self._at - kept
        return bool(parts)

    def _move(self, to: int) -> None:
        self.line += self._text.count("\n", self._at, to)
        self._at = to


def _is_too_deep(value: Any) -> bool:
    level = [value]
    for _ in range(MAX_DEPTH + 1):
        if not (level := [item for item in level if isinstance(item, dict | list)]):
            return False
        level = [inner for item in level for inner in (item.values() if isinstance(item, dict) else item)]
    return True
