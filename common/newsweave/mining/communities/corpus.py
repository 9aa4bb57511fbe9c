"""Articles as arrays: all that mining needs of the records, without their text."""

import hashlib
from array import array
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from typing import Any

import msgspec
import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from newsweave.entities import type_of
from newsweave.mining.graph.arrays import Graph
from newsweave.mining.graph.cover import entries_at
from newsweave.records import Record

# Weights are multiples of 1/_GRAIN, so that their sums are exact and do not depend on the articles' order.
_GRAIN = 1024


@dataclass(frozen=True, eq=False)
class News:
    """A corpus at one moment. A *pair* is two entities in one sentence; entities are in sorted order.

    Articles and sentences that have been removed keep their numbers, and no pair leads to them.
    """

    entities: Sequence[str]
    terms: Sequence[str]

    first: NDArray[np.int32]
    second: NDArray[np.int32]
    weights: NDArray[np.float64]
    sentence_of_pair: NDArray[np.int32]

    article_of_sentence: NDArray[np.int32]
    position_of_sentence: NDArray[np.int32]
    sentence_terms: Any

    articles: Sequence[str]
    present: NDArray[np.bool_]
    published: NDArray[np.float64]
    digests: NDArray[np.uint64]
    article_terms: Any
    # For each article, how many of its sentences name each entity that is mined.
    mentions: Any

    @cached_property
    def counted(self) -> Graph:
        """Edges that count sentences, as the store's do."""
        return Graph.from_arrays(self.entities, self.first, self.second, np.ones(len(self.first)))

    @cached_property
    def weighted(self) -> Graph:
        """The same edges, with less weight for crowded sentences and for repeats within an article."""
        return Graph.from_arrays(self.entities, self.first, self.second, self.weights)

    @cached_property
    def article_of_pair(self) -> NDArray[np.int32]:
        return self.article_of_sentence[self.sentence_of_pair]

    def contexts(self, first: NDArray[np.int32], second: NDArray[np.int32]) -> Any:
        """For each of these edges, how often each term is in the sentences that name both of its ends."""
        shape = len(self.entities), len(self.entities)
        ends = np.minimum(first, second), np.maximum(first, second)
        rows = entries_at(csr_array((np.arange(1, len(first) + 1), ends), shape), self.first, self.second) - 1
        kept = rows >= 0
        shape = len(first), len(self.article_of_sentence)
        sentences = csr_array((np.ones(kept.sum()), (rows[kept], self.sentence_of_pair[kept])), shape)
        return sentences @ self.sentence_terms


class Corpus:
    """Takes records as they are counted, one at a time, and gives the `News` of those that it holds."""

    def __init__(self, records: Iterable[Record] = (), *, skip_types: Collection[str] = ()) -> None:
        self._skip_types = frozenset(skip_types)
        self._entity_numbers: defaultdict[str, int] = defaultdict(count().__next__)
        self._entity_order: list[int] = []
        self._term_numbers: defaultdict[str, int] = defaultdict(count().__next__)
        self._article_numbers: dict[str, int] = {}
        self._articles: list[str] = []
        self._published, self._digests = array("d"), array("Q")
        self._article_terms, self._sentence_terms, self._mentions = _Rows(), _Rows(), _Rows()
        # Article and position for each sentence; first, second, sentence and weight for each pair.
        self._sentences, self._pairs = array("i"), array("i")
        # Equal for two corpora when their records are.
        self.digest = 0
        for record in records:
            self.add(record)

    def __len__(self) -> int:
        return len(self._article_numbers)

    @property
    def removed(self) -> int:
        """How many articles have gone. Their room is only given back by starting a new corpus."""
        return len(self._articles) - len(self)

    def add(self, record: Record) -> None:
        """Add an article, in place of any that has its id."""
        digest = _digest(record)
        known = self._article_numbers.get(record.id)
        if known is not None and self._digests[known] == digest:
            return
        self.remove(record.id)
        self._add_sentences(record, len(self._articles))
        self._article_numbers[record.id] = len(self._articles)
        self._articles.append(record.id)
        self._published.append(record.published)
        self._digests.append(digest)
        self._article_terms.append(map(self._term_numbers.__getitem__, record.terms))
        self.digest ^= digest

    def remove(self, article: str) -> None:
        if (number := self._article_numbers.pop(article, None)) is not None:
            self.digest ^= self._digests[number]

    def news(self) -> News:
        present = np.zeros(len(self._articles), bool)
        present[list(self._article_numbers.values())] = True
        article_of, position_of = np.array(self._sentences, np.int32).reshape(-1, 2).T
        pairs = np.array(self._pairs, np.int32).reshape(-1, 4)
        first, second, sentence, weight = pairs[present[article_of[pairs[:, 2]]]].T
        entities, place = self._sorted_entities()
        mentions = self._mentions.matrix(len(entities), place)
        mentions.sum_duplicates()
        return News(
            entities=entities,
            terms=list(self._term_numbers),
            first=place[first],
            second=place[second],
            weights=weight / _GRAIN,
            sentence_of_pair=sentence,
            article_of_sentence=article_of,
            position_of_sentence=position_of,
            sentence_terms=self._sentence_terms.matrix(len(self._term_numbers)),
            articles=list(self._articles),
            mentions=mentions,
            present=present,
            published=np.array(self._published),
            digests=np.array(self._digests, np.uint64),
            article_terms=self._article_terms.matrix(len(self._term_numbers)),
        )

    def _add_sentences(self, record: Record, article: int) -> None:
        skipped = {entity for entity in record.names if type_of(entity) in self._skip_types}
        numbers = self._entity_numbers
        named = [entity for sentence in record.sentences for entity in sentence.entities()]
        self._mentions.append(numbers[entity] for entity in named if entity not in skipped)
        found, totals = [], defaultdict[tuple[str, str], float](float)
        for position, sentence in enumerate(record.sentences):
            if len(sentence.mentions) < 2:
                continue
            pairs = [pair for pair in sentence.pairs() if skipped.isdisjoint(pair)]
            if not pairs:
                continue
            # A sentence gives each of its entities a weight of one, shared out among the others.
            weight = len({entity for pair in pairs for entity in pair}) / (2 * len(pairs))
            for pair in pairs:
                totals[pair] += weight
            found.append((len(self._sentences) // 2, pairs, weight))
            self._sentences.extend((article, position))
            self._sentence_terms.append(map(self._term_numbers.__getitem__, sentence.terms))
        for number, pairs, weight in found:
            for pair in pairs:
                # Four sentences of one article weigh as much as two articles.
                grains = max(1, round(_GRAIN * weight / max(totals[pair], 1) ** 0.5))
                self._pairs.extend((numbers[pair[0]], numbers[pair[1]], number, grains))

    def _sorted_entities(self) -> tuple[list[str], NDArray[np.int32]]:
        entities, order = list(self._entity_numbers), self._entity_order
        # Starting from the last order leaves the sort little to do.
        order.extend(range(len(order), len(entities)))
        order.sort(key=entities.__getitem__)
        place = np.empty(len(order), np.int32)
        place[order] = np.arange(len(order))
        return [entities[number] for number in order], place


class _Rows:
    """A sparse array that grows by a row at a time."""

    def __init__(self) -> None:
        self._columns, self._ends = array("i"), array("i", [0])

    def append(self, columns: Iterable[int]) -> None:
        self._columns.extend(columns)
        self._ends.append(len(self._columns))

    def matrix(self, width: int, renumbered: NDArray[np.int32] | None = None) -> Any:
        columns = np.array(self._columns) if renumbered is None else renumbered[np.array(self._columns)]
        parts = np.ones(len(columns), np.float32), columns, np.array(self._ends)
        return csr_array(parts, (len(self._ends) - 1, width))


def _digest(record: Record) -> int:
    content = msgspec.msgpack.encode(
        (record.id, record.title, record.url, record.published, record.sentences)
    )
    return int.from_bytes(hashlib.blake2b(content, digest_size=8).digest())
