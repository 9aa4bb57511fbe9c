"""Gives a headline in capitals, or in Title Case, the letter case of prose. Models lean on it heavily."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cached_property

_WORD = re.compile(r"[^\W\d_]+(?:[.&][^\W\d_]\b)*")
_ACRONYM_LETTERS = 3


def is_headline_case(text: str) -> bool:
    """Whether the capitals of a text say nothing about where its names are."""
    words = [word for word in _WORD.findall(text) if len(word) > 1]
    return len(words) >= 3 and sum(word.isupper() for word in words) >= 0.8 * len(words)


def is_title_case(text: str) -> bool:
    words = [word for word in _WORD.findall(text) if len(word) > 3]
    return len(words) >= 4 and not any(word.islower() for word in words)


class Spellings:
    """How words are written: as in the article's own prose, or else as they most often are."""

    def __init__(self, prose: Iterable[str], ranks: Mapping[str, int]) -> None:
        self._prose = prose
        self._ranks = ranks

    def recase(self, text: str) -> str:
        """The text as prose would have it. Every character keeps its place."""
        recased = _WORD.sub(self._respell, text)
        first = recased[0].upper()
        return first + recased[1:] if len(first) == 1 else recased

    @cached_property
    def _in_prose(self) -> dict[str, str]:
        counts: Counter[str] = Counter()
        for sentence in self._prose:
            for position, word in enumerate(_WORD.findall(sentence)):
                # The capital of a first word is evidence only if the word is not a common one.
                if position or not word.istitle() or self._usual(word) != word.lower() or not self._ranks:
                    counts[word] += 2 if position else 1
        return {word.lower(): word for word, _ in reversed(counts.most_common())}

    def _respell(self, match: re.Match[str]) -> str:
        word = match[0]
        if word == "S" and match.string[match.start() - 1 : match.start()] in ("'", "’"):
            return "s"
        spelling = self._in_prose.get(word.lower()) or self._usual(word)
        return spelling if len(spelling) == len(word) else word

    def _usual(self, word: str) -> str:
        if not word.isalpha() or not (word.isupper() or word.istitle()):
            return word
        forms = [form for form in (word.lower(), word.title(), word) if form in self._ranks]
        if forms:
            return (
                word.lower()
                if word.lower() in forms and len(word) <= 3 and word != "US"
                else min(forms, key=self._ranks.__getitem__)
            )
        if len(word) <= _ACRONYM_LETTERS:
            return word
        return word.lower() if not self._ranks or self._is_inflection(word.lower()) else word.title()

    def _is_inflection(self, word: str) -> bool:
        stems = [word.removesuffix(ending) for ending in ("s", "es", "d", "ed", "ing", "ly")]
        return any(len(stem) > 2 and stem in self._ranks for stem in stems)
