"""How alike entities are: the sum of four cosines, each over one way in which the news treats them.

They are in the same articles, share sentences with the same names, are listed with the same names, and have
the same words before them ("Justice"). None of these counts against an entity what it does elsewhere as a
walk would, so a famous member is found too.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from math import fsum

import numpy as np
from scipy import sparse

from newsweave.index.wording import is_listed
from newsweave.mining.expansion.news.sample import Sample
from newsweave.mining.expansion.ranking import Values
from newsweave.records import Record

_WORD = re.compile(r"\w[\w.]+")
_WORDS_BEFORE = 2
_CHARACTERS = 30
# An entity in n articles is trusted by n / (n + this).
_DOUBT = 1.5
# Likeness falls by this power of the ratio of two entities' numbers of articles. It keeps out one who is
# merely named beside everybody.
_FAME = 0.1
# A sentence or a list with more names than this says less of each, as a day's risers and fallers do.
_HANDFUL = 5

Counts = defaultdict[str, Counter[str]]


class Likeness:
    """`matrix` has a row and a column for each of the entities. The counts are of articles in the sample."""

    def __init__(self, sample: Sample, entities: Sequence[str]) -> None:
        self._titled: Counts = defaultdict(Counter)
        self._beside: Counts = defaultdict(Counter)
        self.listed: Counts = defaultdict(Counter)
        self._before: Counts = defaultdict(Counter)
        # How much company each name keeps, which is what chance alone would give it with anybody.
        self._sociability: defaultdict[str, float] = defaultdict(float)
        wanted = set(entities)
        for article in sorted(sample.records):
            self._note(sample.records[article], wanted)

        def rows(counts: Counts) -> list[Counter[str]]:
            return [counts[entity] for entity in entities]

        articles, _ = _matrix([dict.fromkeys(ids, 1) for ids in sample.articles(entities)])
        parts = [
            articles,
            self._surprising(rows(self._beside)),
            *(_by_rarity(rows(counts)) for counts in (self.listed, self._before)),
        ]
        sizes = np.array([sample.counts[entity] for entity in entities], np.float64)
        trust, ratios = sizes / (sizes + _DOUBT), sizes / sizes[:, None]
        weights = np.outer(trust, trust) * np.minimum(ratios, ratios.T) ** _FAME
        self.matrix: Values = weights * sum(map(_cosines, parts))
        np.fill_diagonal(self.matrix, 0)

    def titles(self, entity: str) -> list[str]:
        """The capitalised words that come just before an entity's name, the commonest first."""
        words = self._titled[entity]
        return sorted(words, key=lambda word: (-words[word], word))

    def _note(self, record: Record, wanted: set[str]) -> None:
        beside, listed, before = found = [defaultdict[str, dict[str, float]](dict) for _ in range(3)]
        for sentence in record.sentences:
            text, end, cast = sentence.text, 0, [mention.entity for mention in sentence.mentions]
            _meet(beside, set(cast))
            if wanted.isdisjoint(cast):
                continue
            runs: list[set[str]] = []
            for mention in sentence.mentions:
                if not (runs and is_listed(text, end, mention.start)):
                    runs.append(set())
                runs[-1].add(mention.entity)
                if mention.entity in wanted:
                    words = _WORD.findall(text, max(end, mention.start - _CHARACTERS), mention.start)
                    # The "and" of a list says nothing that the list itself does not.
                    words = [word for word in words if len(runs[-1]) == 1 or not word.islower()]
                    before[mention.entity].update(dict.fromkeys(words[-_WORDS_BEFORE:], 1))
                    # Any word has a capital at the start of a sentence.
                    if words and words[-1].istitle() and text.endswith(f" {words[-1]} ", 0, mention.start):
                        self._titled[mention.entity][words[-1]] += 1
                end = mention.end
            for run in runs:
                if len(run) > 1:
                    _meet(listed, run)
        for entity, company in beside.items():
            self._sociability[entity] += fsum(company.values())
        for counts, features in zip((self._beside, self.listed, self._before), found, strict=True):
            for entity in wanted.intersection(features):
                counts[entity].update(features[entity])

    def _surprising(self, rows: Sequence[Mapping[str, int]]) -> sparse.csr_array:
        """Positive pointwise mutual information."""
        counts, names = _matrix(rows)
        chances = np.array([self._sociability[name] for name in names]) / fsum(self._sociability.values())
        totals = np.repeat(counts.sum(axis=1), np.diff(counts.indptr))
        counts.data = np.log(np.maximum(counts.data / totals / chances[counts.indices], 1))
        return counts


def _meet(company: defaultdict[str, dict[str, float]], names: set[str]) -> None:
    """Note that these are named together. Of an article's meetings of two names, the closest counts."""
    weight = _HANDFUL / max(len(names), _HANDFUL)
    for entity in names:
        known = company[entity]
        for other in names:
            if known.get(other, 0) < weight:
                known[other] = weight


def _by_rarity(rows: Sequence[Mapping[str, int]]) -> sparse.csr_array:
    counts, _ = _matrix(rows)
    rarity = np.log((len(rows) + 1) / (np.bincount(counts.indices) + 0.5))
    counts.data = np.sqrt(counts.data) * rarity[counts.indices]
    return counts


def _matrix(rows: Sequence[Mapping[str, int]]) -> tuple[sparse.csr_array, Iterable[str]]:
    """With the name of each column."""
    columns = {name: column for column, name in enumerate(sorted(set().union(*rows)))}
    indices = np.array([columns[name] for row in rows for name in row], np.int64)
    values = np.array([value for row in rows for value in row.values()], np.float64)
    shape = len(rows), max(len(columns), 1)
    matrix = sparse.csr_array((values, indices, np.cumsum([0, *map(len, rows)])), shape)
    # Sums must not depend on the order in which a set gave its names.
    matrix.sort_indices()
    return matrix, columns


def _cosines(rows: sparse.csr_array) -> Values:
    products = (rows @ rows.T).toarray()
    lengths = np.sqrt(np.maximum(products.diagonal(), 1e-12))
    return np.asarray(products / np.outer(lengths, lengths))
