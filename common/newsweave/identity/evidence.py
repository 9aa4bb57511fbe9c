"""What the window shows about a name: how it is used, and in what company. Ids are the index's numbers."""

from collections import Counter
from functools import reduce
from operator import or_
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from newsweave.entities import ORG, slug_of, type_of
from newsweave.identity import scans
from newsweave.index.window import Index
from newsweave.index.wording import BRACKETED
from newsweave.names import words_of

# A name is judged by this many of its articles, the newest, so that a hub costs no more than any other.
SAMPLE = 40
# Articles with this cosine are as likely to be on one subject as not. The odds rise as a power of it.
_EVEN_COSINE, _STEEPNESS = 0.11, 3
MOST_ODDS = 20.0
# A name in this many articles turns up in any company, so strange company says nothing against it.
_HOUSEHOLD = 60
_COMPARED = 6
# How many small results are remembered at a time, and how many names' vectors.
_REMEMBERED, _VECTORS = 60_000, 1500

Key = TypeVar("Key")
Value = TypeVar("Value")


def remember(memory: dict[Key, Value], key: Key, value: Value, most: int = _REMEMBERED) -> Value:
    """Keep a value in a memory that is emptied when it is full, so that a pass over every name fits."""
    if len(memory) >= most:
        memory.clear()
    memory[key] = value
    return value


class Usage:
    """The mentions that the extractor gave one id, outside boilerplate, in a sample of its articles."""

    __slots__ = "_any", "articles", "cues", "sample"

    def __init__(self, sample: list[int], cues: list[int], articles: float) -> None:
        # For each article of the sample, the cues of all its mentions.
        self.sample, self.cues, self._any = sample, cues, reduce(or_, cues, 0)
        # The estimate for the whole window.
        self.articles = articles

    def having(self, cues: int) -> list[int]:
        """The articles of the sample that have a mention with any of these cues."""
        if not cues & self._any:
            return []
        return [article for article, own in zip(self.sample, self.cues, strict=True) if own & cues]

    def with_cue(self, cues: int) -> int:
        return len(self.having(cues))

    def share(self, cues: int) -> float:
        return self.with_cue(cues) / max(len(self.sample), 1)


_UNUSED = Usage([], [], 0.0)


class Evidence:
    """Remembers what it has looked up, so it is good for one state of the index.

    `boilerplate` holds distinct passages.
    """

    def __init__(self, index: Index, boilerplate: NDArray[np.uint32]) -> None:
        self.index, self.ids = index, index.entities.texts
        mentions, terms = index.mentions, index.terms
        rarities = np.log1p(len(index) / np.arange(len(index) + 1).clip(1))
        # What only one article has can be shared with no other, and would just dilute the rest.
        rarities[:2] = 0
        self._mentions = scans.Mentions(
            mentions.values, mentions.starts, mentions.lengths, scans.table_of(boilerplate)
        )
        self._features = scans.Features(
            terms.values, terms.starts, terms.lengths, index.by_name.counts, index.term_counts, rarities
        )
        self._usages: dict[int, Usage] = {}
        self._meanings: dict[int, dict[int, float]] = {}
        self._vectors: dict[tuple[int, ...], Any] = {}

    def number(self, entity: str) -> int:
        """Zero unless some article has this id, or this wording."""
        number = self.index.entities.get(entity, 0)
        return number if number and self.is_present(number) else 0

    def is_present(self, name: int) -> bool:
        return bool(self.index.by_name.count(name) or self.index.by_written.count(name))

    def furniture(self, article: int) -> list[bool]:
        """For each mention, whether it is part of the page and not of its news."""
        return list(scans.furniture(self._mentions, article).tolist())

    def usage(self, name: int) -> Usage:
        if (usage := self._usages.get(name)) is None:
            if not (count := self.index.by_name.count(name)):
                return _UNUSED
            articles = self.index.by_name[name]
            sample, cues = scans.uses(self._mentions, self.index.articles, articles, SAMPLE, name).tolist()
            usage = remember(
                self._usages, name, Usage(sample, cues, count * len(sample) / min(count, SAMPLE))
            )
        return usage

    def articles(self, name: int) -> float:
        return self.usage(name).articles

    def titles(self, name: int) -> list[tuple[int, int, int, int]]:
        """The article, written id, office and role of the sample's mentions that have an office or a role."""
        return list(scans.titles(self._mentions, np.array(self.usage(name).sample, np.int32), name))

    def meanings(self, short: int) -> dict[int, float]:
        """In how many articles a wording stands for each fuller name, or follows it in brackets."""
        if (found := self._meanings.get(short)) is None:
            found, usage = {}, self.usage(short)
            if count := self.index.by_written.count(short):
                sample = scans.newest(self.index.articles, self.index.by_written[short], SAMPLE)
                meant = Counter(scans.meant(self._mentions, sample, short).tolist())
                found = {name: articles * count / len(sample) for name, articles in meant.items()}
            for article in usage.having(BRACKETED):
                if name := self._before_brackets(short, article):
                    found[name] = found.get(name, 0) + usage.articles / len(usage.sample)
            remember(self._meanings, short, found)
        return found

    def as_word(self, word: str) -> tuple[int, int]:
        """In how many articles a word is a term outside any name, and in how many of those in lower case."""
        number = self.index.words.get(word, 0)
        counts = self.index.term_counts
        return (int(counts[number]["all"]), int(counts[number]["plain"])) if number < len(counts) else (0, 0)

    def company(self, articles: list[int], name: int, apart: int) -> float:
        """How much more likely these articles are if they are about the bearer of a name than if not.

        Each is compared with the nearest article on that name, by its names and terms, `apart` left out.
        """
        ours, theirs = self._vectors_of(articles[:_COMPARED]), self._vectors_of(self.usage(name).sample)
        odds = (scans.closeness(ours, theirs, name, apart) / _EVEN_COSINE) ** _STEEPNESS
        return float(min(max(odds, self.ubiquity(name), 1 / MOST_ODDS), MOST_ODDS))

    def ubiquity(self, name: int) -> float:
        """The least odds that any company gives a name."""
        return min(self.articles(name) / _HOUSEHOLD, 1)

    def _before_brackets(self, short: int, article: int) -> int:
        rows = self.index.mentions[article]
        at = int(np.flatnonzero((rows["name"] == short) & (rows["cues"] & BRACKETED > 0))[0])
        name = int(rows["name"][at - 1]) if at and rows["sentence"][at - 1] == rows["sentence"][at] else 0
        if not name or name == short or not type_of(self.ids[short]) == type_of(self.ids[name]) == ORG:
            return 0
        # The same first letter, or the same initials in the order of another language.
        letters, initials = slug_of(self.ids[short]), [word[0] for word in words_of(self.ids[name])]
        return name if letters[0] == initials[0] or sorted(letters) == sorted(initials) else 0

    def _vectors_of(self, articles: list[int]) -> Any:
        if (found := self._vectors.get(key := tuple(articles))) is None:
            found = scans.vectors(self._mentions, self._features, np.array(articles, np.int32))
            remember(self._vectors, key, found, _VECTORS)
        return found
