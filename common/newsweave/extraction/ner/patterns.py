"""Entities of the user's own, by gazetteer and by regular expression. They overrule the model."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from pathlib import Path

from newsweave.entities import slug
from newsweave.errors import BadInput
from newsweave.extraction.ner.gazetteer import read_gazetteer
from newsweave.extraction.tagged import Span
from newsweave.extraction.text.words import WORD
from newsweave.settings import Pattern

Words = tuple[str, ...]

# The types that need only be named. A telephone number has a country code, an area code in brackets, or the
# groups of North America or of a number with a leading 0; so dates, sums and ranges of years are none.
_READY_MADE = {
    "phone": r"""(?x) (?<![\w$€£.,/+-]) (?:
          \+\d{1,3} [ .-]? (?:\(\d{1,4}\)[ .-]?)? \d (?:[ .-]?\d){5,11}
        | (?:1[ .-])? (?P<area>\()? [2-9]\d\d (?(area)\)[ -]?|[./-]) \d{3} [ .-] \d{4}
        | (?:1\ )? [2-9]\d\d \  \d{3} [ -] \d{4}
        | (?=(?:\D{0,2}\d){10}) (?:\(0\d{1,4}\)\ ?|0[1-9]\d{0,3}[ /-]) \d{2,8} (?:\ \d{2,4}){0,3}
    ) (?![\w-]|[.,/]\d)""",
    "email": r"(?<![\w.%+/-])\w[\w.%+'-]{0,63}@(?:[\w-]+\.)+[^\W\d_]{2,}\b",
}
_SAME = str.maketrans({"’": "'", "‘": "'", "‑": "-", "\xad": None, "\u200b": None})


class Patterns:
    """Finds the user's entities. Raises `BadInput` for a pattern that cannot be used."""

    def __init__(self, patterns: Sequence[Pattern]) -> None:
        self._expressions: list[tuple[re.Pattern[str], str]] = []
        # By the words in lower case: each spelling that was listed, with its type.
        self._names: dict[Words, dict[Words, str]] = {}
        self._beginnings: set[Words] = set()
        for pattern in patterns:
            if not (pattern.names or pattern.file or pattern.regex):
                if pattern.type not in _READY_MADE:
                    raise BadInput(f'The pattern of type "{pattern.type}" needs names, a file or a regex.')
                self._expressions.append((re.compile(_READY_MADE[pattern.type]), pattern.type))
            if pattern.regex:
                self._expressions.append((_compile(pattern), pattern.type))
            listed = read_gazetteer(Path(pattern.file).expanduser(), pattern.type) if pattern.file else []
            for name in (*pattern.names, *listed):
                self._add(name, pattern.type)

    def overrule(self, text: str, spans: list[Span]) -> list[Span]:
        """The model's spans with the user's in place of those they touch. Of the user's, the longest win."""
        own = [*self._listed(text), *self._matched(text)]
        if not own:
            return spans
        kept: list[Span] = []
        for span in (*sorted(own, key=lambda span: span.start - span.end), *spans):
            if not any(span.start < other.end and other.start < span.end for other in kept):
                kept.append(span)
        return sorted(kept, key=lambda span: span.start)

    def _add(self, name: str, kind: str) -> None:
        if slug(name):
            words = tuple(word for word, _ in _words(name))
            folded = tuple(map(str.casefold, words))
            self._names.setdefault(folded, {}).setdefault(words, kind)
            self._beginnings.update(folded[:length] for length in range(1, len(folded) + 1))

    def _listed(self, text: str) -> Iterator[Span]:
        if not self._names:
            return
        found = _words(text)
        words = tuple(word for word, _ in found)
        folded = tuple(map(str.casefold, words))
        for first in range(len(words)):
            end = first + 1
            while end <= len(words) and folded[first:end] in self._beginnings:
                if kind := self._type_of(words[first:end], folded[first:end], shouting=text.isupper()):
                    yield Span(found[first][1].start(), found[end - 1][1].end(), kind)
                end += 1

    def _type_of(self, words: Words, folded: Words, *, shouting: bool) -> str | None:
        """Letter case tells the ship Endeavour from an endeavour; it matters little in a longer name."""
        spellings = self._names.get(folded, {})
        if kind := spellings.get(words) or spellings.get(folded):
            return kind
        if shouting or (len(words) > 1 and not words[-1].islower()):
            return next(iter(spellings.values()), None)
        return None

    def _matched(self, text: str) -> Iterator[Span]:
        for expression, kind in self._expressions:
            group = expression.groupindex.get("name", 0)
            for match in expression.finditer(text):
                if slug(name := (match[group] or "").strip()):
                    start = text.index(name, match.start(group))
                    yield Span(start, start + len(name), kind)


def _words(text: str) -> list[tuple[str, re.Match[str]]]:
    """Words in one form however they were typed. Full stops are left out: "Inc." is "Inc"."""
    return [
        (word, match)
        for match in WORD.finditer(text)
        if (word := unicodedata.normalize("NFC", match[0]).translate(_SAME).rstrip("."))
    ]


def _compile(pattern: Pattern) -> re.Pattern[str]:
    try:
        return re.compile(pattern.regex)
    except (re.error, OverflowError) as error:
        raise BadInput(f'The regex of the pattern of type "{pattern.type}" is wrong: {error}.') from error
