"""Gives a headline in capitals, or in Title Case, the letter case of prose. Models lean on it heavily."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import pairwise

from newsweave.extraction.tagged import TaggedSentence
from newsweave.languages.english.words import (
    COUNTRY,
    FUNCTION_WORDS,
    INFLECTIONS,
    NAMES_LIKE_FUNCTION_WORDS,
    POSSESSIVE_LETTER,
)

_WORD = re.compile(r"[^\W\d_]+(?:[.&][^\W\d_]\b)*")
_ACRONYM_LETTERS = 3


def as_prose(sentences: Sequence[TaggedSentence], ranks: Mapping[str, int]) -> list[str]:
    """The texts of an article's sentences, recased where needed. Every character keeps its place.

    `ranks` holds the known spellings, the commonest lowest. It may be empty.
    """
    texts = [sentence.text for sentence in sentences]
    odd = {position for position, sentence in enumerate(sentences) if hides_its_names(sentence)}
    if odd:
        spellings = _Spellings([text for position, text in enumerate(texts) if position not in odd], ranks)
        for position in odd:
            texts[position] = spellings.recase(texts[position])
    return texts


def hides_its_names(sentence: TaggedSentence) -> bool:
    """Whether its capitals say nothing about which words are names."""
    words = _WORD.findall(sentence.text)
    long = [word for word in words if len(word) > _ACRONYM_LETTERS]
    if len(words) >= 3 and long and sum(map(str.isupper, words)) >= 0.8 * len(words):
        return True
    # In the body, a line of capitalised words is more often a list of names than a heading.
    return sentence.start is None and len(long) >= 4 and not any(map(str.islower, long))


class _Spellings:
    """How words are written: as in the article's own prose, or else as they most often are."""

    def __init__(self, prose: list[str], ranks: Mapping[str, int]) -> None:
        self._ranks = ranks
        self._pairs: dict[tuple[str, str], tuple[str, str]] = {}
        counts: Counter[str] = Counter()
        for text in prose:
            words = _WORD.findall(text)
            counts.update(words[1:] * 2)
            # The capital of a first word is weak evidence, and none if the word is a common one.
            common = bool(words and ranks) and self._usual(words[0]).islower()
            counts.update([] if common else words[:1])
            self._pairs.update(
                {(a.lower(), b.lower()): (a, b) for a, b in pairwise(words[1:] if common else words)}
            )
        self._in_prose = {word.lower(): word for word, _ in reversed(counts.most_common())}

    def recase(self, text: str) -> str:
        words = list(_WORD.finditer(text))
        spellings = [self._respell(word) for word in words]
        # "Bank" is written as it is beside the same neighbour, however often the prose says "the bank".
        for position, (word, following) in enumerate(pairwise(words)):
            if pair := self._pairs.get((word[0].lower(), following[0].lower())):
                spellings[position : position + 2] = pair
        letters = list(text)
        for word, spelling in zip(words, spellings, strict=True):
            if len(spelling) == len(word[0]):
                letters[word.start() : word.end()] = spelling
        recased = "".join(letters)
        first = recased[0].upper()
        return first + recased[1:] if len(first) == 1 else recased

    def _respell(self, match: re.Match[str]) -> str:
        word, before = match[0], match.string[match.start() - 1 : match.start()]
        if before == "<":  # A ticker.
            return word
        if before.isdigit() or (word == POSSESSIVE_LETTER and before in ("'", "’")):
            return word.lower()
        if word.lower() in FUNCTION_WORDS and word not in NAMES_LIKE_FUNCTION_WORDS:
            return word.lower()
        return self._in_prose.get(word.lower()) or self._usual(word)

    def _usual(self, word: str) -> str:
        if not word.isalpha() or not (word.isupper() or word.istitle()) or word == COUNTRY:
            return word
        if forms := [form for form in (word.lower(), word.title(), word) if form in self._ranks]:
            return min(forms, key=self._ranks.__getitem__)
        if len(word) <= _ACRONYM_LETTERS:
            return word
        stems = [word.lower().removesuffix(ending) for ending in INFLECTIONS]
        common = not self._ranks or any(len(stem) > 2 and stem in self._ranks for stem in stems)
        return word.lower() if common else word.title()
