"""What the window shows about a name: how it is used, and in what company. Ids are the index's numbers."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from newsweave.entities import ORG, slug_of, type_of
from newsweave.index.columns import Numbers
from newsweave.index.window import Index
from newsweave.index.wording import ACRONYM, BRACKETED, LISTED, SPLICED, TITLE
from newsweave.names import words_of
from newsweave.records import Role

# A name is judged by this many of its articles, the newest, so that a hub costs no more than any other.
SAMPLE = 40
# Articles with this cosine are as likely to be on one subject as not. The odds rise as a power of it.
_EVEN_COSINE, _STEEPNESS = 0.11, 3
MOST_ODDS = 20.0
# A name in this many articles turns up in any company, so strange company says nothing against it.
_HOUSEHOLD = 60
_COMPARED = 6
_CREDIT = int(Role.CREDIT)


@dataclass
class Usage:
    """The mentions that the extractor gave one id, outside boilerplate, in a sample of its articles."""

    rows: list[tuple[int, int, int, int, int, int]]  # Article, written id, role, cues, office, description.
    sample: list[int]
    # The estimate for the whole window.
    articles: float

    def with_cue(self, cues: int) -> int:
        """How many articles of the sample have a mention with any of these cues."""
        return len({row[0] for row in self.rows if row[3] & cues})

    def share(self, cues: int) -> float:
        return self.with_cue(cues) / max(len(self.sample), 1)

    @cached_property
    def sourced(self) -> int:
        """How many articles of the sample credit or cite it."""
        return len({row[0] for row in self.rows if row[2] != Role.SUBJECT})


class Evidence:
    """Remembers what it has looked up, so it is good for one state of the index."""

    def __init__(self, index: Index, boilerplate: set[int]) -> None:
        self.index, self.ids = index, index.entities.texts
        self.boilerplate = boilerplate
        self._usages: dict[int, Usage] = {}
        self._meanings: dict[int, dict[int, float]] = {}
        self._vectors: dict[int, tuple[NDArray[np.int64], NDArray[np.float64]]] = {}
        self._companies: dict[int, tuple[NDArray[Any], ...]] = {}

    def number(self, entity: str) -> int:
        """Zero unless some article has this id, or this wording."""
        number = self.index.entities.get(entity, 0)
        return number if self.is_present(number) else 0

    def is_present(self, name: int) -> bool:
        return bool(self.index.by_name.count(name) or self.index.by_written.count(name))

    def is_furniture(self, role: int, cues: int, passage: int) -> bool:
        """Whether a mention is part of the page and not of its news. A credit is known for what it is."""
        return (cues & (SPLICED | TITLE) > 0 or passage in self.boilerplate) and role != _CREDIT

    def usage(self, name: int) -> Usage:
        if (usage := self._usages.get(name)) is None:
            articles = self.index.by_name[name]
            sample = self._sample(articles)
            # An acronym or a ticker for a name does not make the name one.
            masks = ~(ACRONYM | BRACKETED), ~0
            rows = [
                (article, written, role, cues & masks[written == name] | LISTED * listed, office, described)
                for article, (_, written, _, _, role, listed, cues, passage, office, described) in (
                    self.index.mentions.matching(sample, "name", name)
                )
                if not self.is_furniture(role, cues, passage)
            ]
            kept = list(dict.fromkeys([row[0] for row in rows if row[1] == name]))
            rows = [row for row in rows if row[0] in kept]
            usage = self._usages[name] = Usage(rows, kept, len(articles) * len(kept) / max(len(sample), 1))
        return usage

    def articles(self, name: int) -> float:
        return self.usage(name).articles

    def meanings(self, short: int) -> dict[int, float]:
        """In how many articles a wording stands for each fuller name, or follows it in brackets."""
        if (found := self._meanings.get(short)) is None:
            articles = self.index.by_written[short]
            sample = self._sample(articles)
            found = {name: n * len(articles) / len(sample) for name, n in self._meant(short, sample).items()}
            usage = self.usage(short)
            for article in {row[0] for row in usage.rows if row[3] & BRACKETED}:
                if name := self._before_brackets(short, article):
                    found[name] = found.get(name, 0) + usage.articles / len(usage.sample)
            self._meanings[short] = found
        return found

    def as_word(self, word: str) -> tuple[int, int]:
        """In how many articles a word is a term outside any name, and in how many of those in lower case."""
        number = self.index.words.get(word, 0)
        counts = self.index.term_counts
        return (int(counts[number]["all"]), int(counts[number]["plain"])) if number < len(counts) else (0, 0)

    def company(self, articles: list[int], name: int, *apart: int) -> float:
        """How much more likely these articles are if they are about the bearer of a name than if not.

        Each is compared with the nearest article on that name, by its names and terms, `apart` left out.
        """
        features, owners, weights = self._company_of(name)
        cosines, dense = [], self._dense
        for article in articles[:_COMPARED]:
            own, own_weights = self._vector(article)
            dense[own] = own_weights
            for number in (name, *apart):
                dense[2 * number] = 0
            cosines.append(round(float(np.bincount(owners, dense.take(features) * weights, 1).max()), 6))
            dense[own] = 0
        odds = (sum(cosines) / max(len(cosines), 1) / _EVEN_COSINE) ** _STEEPNESS
        return float(min(max(odds, self.ubiquity(name), 1 / MOST_ODDS), MOST_ODDS))

    def ubiquity(self, name: int) -> float:
        """The least odds that any company gives a name."""
        return min(self.articles(name) / _HOUSEHOLD, 1)

    @cached_property
    def _dense(self) -> NDArray[np.float64]:
        """Room to spread out one article's vector. All zero between uses."""
        return np.zeros(2 * max(len(self.ids), len(self.index.words.texts)))

    def _sample(self, articles: Numbers) -> Numbers:
        return self.index.latest(articles, SAMPLE) if len(articles) > 1 else articles

    def _told(self, articles: Numbers, written: int) -> set[tuple[int, int]]:
        """Each article that has a wording outside boilerplate, with the name that the extractor gave it."""
        rows = self.index.mentions.matching(articles, "written", written)
        return {
            (article, name)
            for article, (name, _, _, _, role, _, cues, passage, _, _) in rows
            if not self.is_furniture(role, cues, passage)
        }

    def _meant(self, short: int, articles: Numbers) -> dict[int, int]:
        using: dict[int, list[int]] = {}
        for article, name in self._told(articles, short):
            if name != short:
                using.setdefault(name, []).append(article)
        # A full name that only boilerplate gave explains nothing.
        return {
            name: count
            for name, those in using.items()
            if (count := sum(each == name for _, each in self._told(np.array(those), name)))
        }

    def _before_brackets(self, short: int, article: int) -> int:
        rows = self.index.mentions[article]
        at = int(np.flatnonzero((rows["name"] == short) & (rows["cues"] & BRACKETED > 0))[0])
        name = int(rows["name"][at - 1]) if at and rows["sentence"][at - 1] == rows["sentence"][at] else 0
        if not name or name == short or not type_of(self.ids[short]) == type_of(self.ids[name]) == ORG:
            return 0
        # The same first letter, or the same initials in the order of another language.
        letters, initials = slug_of(self.ids[short]), [word[0] for word in words_of(self.ids[name])]
        return name if letters[0] == initials[0] or sorted(letters) == sorted(initials) else 0

    def _vector(self, article: int) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
        """Features with their weights. A name is an even number, and a term an odd one."""
        if (vector := self._vectors.get(article)) is None:
            index, rows, roles = self.index, self.index.mentions[article], dict[int, int]()
            columns = (rows[field].tolist() for field in ("name", "role", "cues", "passage"))
            for name, role, cues, passage in zip(*columns, strict=True):
                if name not in roles and not self.is_furniture(role, cues, passage):
                    roles[name] = role
            names = np.array([0, *(name for name, role in roles.items() if role != _CREDIT)])
            terms = index.terms[article]
            counts = np.concatenate([index.by_name.counts[names], index.term_counts["all"][terms]])
            # What only this article has can be shared with no other, and would just dilute the rest.
            weights = np.log1p(len(index) / np.maximum(counts, 1)) * (counts > 1)
            features = np.concatenate([2 * names, 2 * terms.astype(np.int64) + 1])
            vector = self._vectors[article] = features, weights / (np.linalg.norm(weights) or 1)
        return vector

    def _company_of(self, name: int) -> tuple[NDArray[Any], ...]:
        if (company := self._companies.get(name)) is None:
            vectors = [self._vector(article) for article in self.usage(name).sample]
            features, weights = zip(*vectors, strict=True) if vectors else ([np.zeros(0, int)], [np.zeros(0)])
            owners = np.repeat(np.arange(len(features)), [len(each) for each in features])
            company = self._companies[name] = np.concatenate(features), owners, np.concatenate(weights)
        return company
