"""Runs of capitalised words, the only places where a name can be, and the windows of text around them."""

from collections.abc import Sequence
from typing import NamedTuple

from newsweave.extraction.text.words import WORD, is_opener
from newsweave.languages import vocabulary
from newsweave.languages.english.name_edges import BEFORE_THE, RUN_LINKS
from newsweave.languages.english.names import THE
from newsweave.languages.english.words import ALWAYS_CAPITAL

# Words of context on each side of a run.
_CONTEXT = 4
# Windows that cover this share of a sentence are not worth the context that they lose.
_NEARLY_ALL = 0.8

_OPENINGS = vocabulary("\" “ ‘ ' ` `` ( [ : — – - -- | • * . ? !")


class Run(NamedTuple):
    """`first` and `last` count words; `start` and `end`, characters."""

    text: str
    start: int
    end: int
    first: int
    last: int
    # A lone word at the start of a sentence or quotation, whose capital may mean nothing.
    opening: bool


class Outline:
    """The words and the runs of a sentence."""

    def __init__(self, text: str) -> None:
        self.text = text
        self._words = list(WORD.finditer(text))
        self.runs = [self._run(first, last) for first, last in self._extents()]

    def windows(self, wanted: Sequence[Run]) -> list[tuple[int, int]]:
        """Stretches of the text that hold the wanted runs with their context, and cut no run in two."""
        windows: list[tuple[int, int]] = []
        for run in wanted:
            first, last = max(run.first - _CONTEXT, 0), min(run.last + _CONTEXT, len(self._words) - 1)
            for other in self.runs:
                first = other.first if other.first < first <= other.last else first
                last = other.last if other.first <= last < other.last else last
            if windows and first <= windows[-1][1] + _CONTEXT - 1:
                first = windows.pop()[0]
            windows.append((first, last))
        if sum(last - first + 1 for first, last in windows) >= _NEARLY_ALL * len(self._words):
            return [(0, len(self.text))]
        return [(self._words[first].start(), self._words[last].end()) for first, last in windows]

    def _extents(self) -> list[tuple[int, int]]:
        extents: list[tuple[int, int]] = []
        linked = False
        for position, match in enumerate(self._words):
            word = match[0]
            if word == word.lower():
                linked &= word in RUN_LINKS or (word == THE and self._words[position - 1][0] in BEFORE_THE)
            elif linked:
                extents[-1] = (extents[-1][0], position)
            elif word != ALWAYS_CAPITAL and not (is_opener(word) and self._opens(position)):
                extents.append((position, position))
                linked = True
        return extents

    def _opens(self, position: int) -> bool:
        return position == 0 or self._words[position - 1][0] in _OPENINGS

    def _run(self, first: int, last: int) -> Run:
        start, end = self._words[first].start(), self._words[last].end()
        text = self.text[start:end]
        return Run(text, start, end, first, last, first == last and text.istitle() and self._opens(first))
