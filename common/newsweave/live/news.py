"""The store as expansion sees it, for all time or for one period."""

import heapq
from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING

from newsweave.mining.expansion.question import Answer, Question
from newsweave.periods import ALWAYS, Period
from newsweave.records import Record
from newsweave.store import Store

if TYPE_CHECKING:
    from newsweave.mining.graph.arrays import Graph

# The methods that work on a graph are given about so many edges, those nearest the seeds.
_MOST_EDGES = 200_000
_ROWS_PER_TRIP = 200
# A component with more than this share of the graph's volume is the mainland.
_ISLAND = 0.2
# Reading so many edges costs about as much as reading an article.
_EDGES_PER_ARTICLE = 50


class StoredNews:
    """`effort` is how much has been read so far, in articles."""

    def __init__(self, store: Store, period: Period = ALWAYS) -> None:
        self._store = store
        self._excerpt = store.excerpt(period)
        self.effort = 0

    def expand(self, question: Question) -> Answer:
        if question.method == "default":
            from newsweave.mining.expansion.news import expand_on_news

            return expand_on_news(self, question)
        from newsweave.mining.expansion.methods import expand_on_graph

        graph, beyond = self._graph_around(question)
        self.effort += len(graph.indices) // _EDGES_PER_ARTICLE
        return expand_on_graph(graph, question, beyond)

    def size(self) -> int:
        return self._excerpt.count()

    def article_counts(self, entities: Sequence[str]) -> list[int]:
        return self._excerpt.article_counts(entities)

    def mentioning(self, entities: Sequence[str], limit: int) -> list[list[str]]:
        return self._excerpt.mentioning_each(entities, limit)

    def read(self, articles: Sequence[str]) -> list[Record]:
        self.effort += len(articles)
        return self._store.articles.resolved(articles) if articles else []

    def _graph_around(self, question: Question) -> tuple["Graph", float]:
        """A small graph whole, or else the part nearest the seeds.

        If that is an island, the volume of the rest comes with it: a sweep must know that there is more.
        """
        from newsweave.mining.graph.arrays import Graph

        sizes = self._store.graph.sizes()
        if sizes.edges <= _MOST_EDGES or self._excerpt.period != ALWAYS:
            return self._excerpt.snapshot(), 0.0
        rows: dict[str, dict[str, float]] = {}
        # How near each outsider is: the sum of the shares that it has of its neighbours' edges.
        nearness: Counter[str] = Counter()
        step, entries = sorted(question.seeds), 0
        while step and entries < 2 * _MOST_EDGES:
            for entity, row in zip(
                step, self._store.graph.rows(step, _MOST_EDGES // _ROWS_PER_TRIP), strict=True
            ):
                rows[entity], entries, strength = row, entries + len(row), sum(row.values())
                nearness.pop(entity, None)
                nearness.update({other: n / strength for other, n in row.items() if other not in rows})
            outside = filter(question.takes_part, nearness)
            step = heapq.nlargest(max(_ROWS_PER_TRIP, len(rows) // 2), outside, key=nearness.__getitem__)
        # A famous name's row is cut short, so an edge may be known from one end only.
        edges = {(min(a, b), max(a, b)): n for a, row in rows.items() for b, n in row.items() if b in rows}
        volume = 2 * sum(edges.values())
        is_island = not step and volume < _ISLAND * 2 * sizes.pairs
        graph = Graph.from_edges((*pair, count) for pair, count in edges.items())
        return graph, 2 * sizes.pairs - volume if is_island else 0.0
