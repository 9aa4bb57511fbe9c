"""Numbered lines that can be looked at before they are taken."""

from collections import deque
from collections.abc import Iterator
from itertools import count

from newsweave.files.rows import MAX_ROW

TOO_LONG = f"The row is longer than the limit of {MAX_ROW:,} characters."


class Lines:
    """A line past the limit is cut off a little beyond it, so that it shows but cannot fill memory."""

    def __init__(self, pieces: Iterator[str]) -> None:
        self._lines = _joined(pieces)
        self._ahead: deque[str] = deque()
        self.number = 1

    def ahead(self) -> Iterator[str]:
        """The lines from `number` on, up to the limit of one row."""
        size = 0
        for place in count():
            if place == len(self._ahead):
                if (line := next(self._lines, None)) is None:
                    return
                self._ahead.append(line)
            yield self._ahead[place]
            if (size := size + len(self._ahead[place])) > MAX_ROW:
                return

    def peek(self) -> str:
        """The next line, which is empty at the end."""
        return next(self.ahead(), "")

    def take(self, lines: int = 1) -> None:
        for _ in range(lines):
            self._ahead.popleft()
        self.number += lines


def _joined(pieces: Iterator[str]) -> Iterator[str]:
    parts, size = [], 0
    for piece in pieces:
        if size <= MAX_ROW:
            parts.append(piece)
            size += len(piece)
        if piece.endswith("\n"):
            yield "".join(parts)
            parts, size = [], 0
    if size:
        yield "".join(parts)
