"""The published methods on news. They mine the whole graph of sentences, and keep nothing between runs."""

from array import array
from collections.abc import Collection, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from newsweave.entities import type_of
from newsweave.index.columns import Vocabulary
from newsweave.index.window import Index
from newsweave.mining.communities.cast import Cast
from newsweave.mining.communities.coverage import Coverage
from newsweave.mining.communities.groups import Group, Survey
from newsweave.mining.communities.methods import mine_graph
from newsweave.mining.graph.arrays import Graph
from newsweave.mining.graph.cover import entries_at
from newsweave.records import Record


class SentenceGraph:
    """`graph` has edges that count sentences, as the store's do. Takes records as they are counted."""

    def __init__(self, records: Iterable[Record], skip_types: Collection[str] = ()) -> None:
        entities, words = Vocabulary(), Vocabulary()
        # First, second and sentence for each pair; the terms of the sentences, and where those of each end.
        pairs, terms, ends = array("i"), array("i"), array("i", [0])
        for sentence in (each for record in records for each in record.sentences if len(each.mentions) > 1):
            for first, second in sentence.pairs():
                if type_of(first) not in skip_types and type_of(second) not in skip_types:
                    pairs.extend((entities[first], entities[second], len(ends) - 1))
            terms.extend(words[term] for term in sentence.terms)
            ends.append(len(terms))
        nodes = sorted(entities.texts[1:])
        place = np.zeros(len(entities.texts), np.int32)
        place[[entities[node] for node in nodes]] = np.arange(len(nodes))
        firsts, seconds, self._sentences = np.array(pairs, np.int32).reshape(-1, 3).T
        self._first, self._second = place[firsts], place[seconds]
        self._terms = csr_array((np.ones(len(terms)), terms, ends), (len(ends) - 1, len(words.texts)))
        self.graph = Graph.from_arrays(nodes, self._first, self._second, np.ones(len(firsts)))

    def contexts(self, first: NDArray[np.int32], second: NDArray[np.int32]) -> Any:
        """For each of these edges, how often each term is in the sentences that name both of its ends."""
        ends = np.minimum(first, second), np.maximum(first, second)
        numbered = csr_array((np.arange(1, len(first) + 1), ends), (len(self.graph),) * 2)
        rows = entries_at(numbered, self._first, self._second) - 1
        kept, shape = rows >= 0, (len(first), self._terms.shape[0])
        return csr_array((np.ones(kept.sum()), (rows[kept], self._sentences[kept])), shape) @ self._terms

    def groups(self, index: Index, *, method: str, tau: float) -> dict[int, Group]:
        """Mine by a method, and say what the index knows of each community."""
        cover = mine_graph(self.graph, method=method, tau=tau, contexts=self.contexts)
        numbers = np.array([index.entities.get(node, 0) for node in self.graph.nodes], np.int64)
        # The records may be a little ahead of the index.
        numbers[index.by_entity.counts[numbers] == 0] = 0
        cast = Cast(())
        cast.update(index, numbers[numbers > 0])
        cast.least = 1
        homes = np.zeros(len(cast.articles), np.int64)
        by_size = np.argsort(cover.sizes[cover.groups], kind="stable")
        homes[numbers[cover.nodes[by_size]]] = 1 + cover.groups[by_size]
        survey, groups = Survey(index, homes), {}
        for group in range(len(cover)):
            members, roles = numbers[cover.members(group)], cover.roles.data[cover.span(group)]
            if members.any() and len(
                (found := Coverage(index, cast, members[members > 0], roles[members > 0])).articles
            ):
                groups[1 + group] = survey.group(found)
        return groups
