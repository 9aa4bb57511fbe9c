"""What expansion needs of the news: the edges, and which articles mention which entities."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import count
from typing import Self

import numpy as np
from numpy.typing import NDArray

from newsweave.mining.graph.arrays import Graph
from newsweave.records import Record


@dataclass(frozen=True, eq=False)
class Network:
    """A graph, and for news a row (node, article) for every entity of every article."""

    graph: Graph
    mentions: NDArray[np.int64] = field(default_factory=lambda: np.empty((0, 2), np.int64))

    def among(self, chosen: NDArray[np.bool_]) -> Self:
        """The same nodes, with only the chosen ones' edges and mentions."""
        return type(self)(self.graph.among(chosen), self.mentions[chosen[self.mentions[:, 0]]])


class NetworkBuilder:
    """Takes records as they are counted. The network does not depend on the order in which they came."""

    def __init__(self) -> None:
        self._numbers: defaultdict[str, int] = defaultdict(count().__next__)
        # For each article its entities, and its pairs as first, second, count.
        self._articles: dict[str, tuple[NDArray[np.int32], NDArray[np.int32]]] = {}

    def add(self, record: Record) -> None:
        numbers = self._numbers
        pairs = [
            (numbers[first], numbers[second], times) for (first, second), times in record.pairs().items()
        ]
        entities = [numbers[entity] for entity in record.names]
        self._articles[record.id] = np.array(entities, np.int32), np.array(pairs, np.int32).reshape(-1, 3)

    def remove(self, article: str) -> None:
        self._articles.pop(article, None)

    @property
    def entities_seen(self) -> int:
        """Includes those of removed articles, whose room only a new builder gives back."""
        return len(self._numbers)

    def network(self) -> Network:
        if not self._articles:
            return Network(Graph.from_edges([]))
        entities, pairs = zip(*(self._articles[article] for article in sorted(self._articles)), strict=True)
        mentioned, (first, second, counts) = np.concatenate(entities), np.concatenate(pairs).T
        ids = list(self._numbers)
        present = sorted(np.unique(mentioned).tolist(), key=ids.__getitem__)
        node = np.zeros(len(ids), np.int32)
        node[present] = np.arange(len(present))
        graph = Graph.from_arrays([ids[number] for number in present], node[first], node[second], counts)
        articles = np.repeat(np.arange(len(entities)), [len(each) for each in entities])
        return Network(graph, np.column_stack([node[mentioned], articles]))
