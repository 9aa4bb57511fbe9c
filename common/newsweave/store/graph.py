"""Reading the graph. Counts are stored; weights are computed as they are read, and so are always current."""

import math
from collections.abc import Collection, Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple

from newsweave.store.connection import Connection
from newsweave.store.steps import Progress, in_steps, reported

if TYPE_CHECKING:
    from newsweave.mining.graph.arrays import Graph

TOTALS = "nw:graph:totals"
ARTICLES = "nw:graph:articles"
ENTITIES = "nw:graph:entities"
STRENGTHS = "nw:graph:strengths"
EDGES = "nw:graph:edges:"
MENTIONS = "nw:graph:mentions:"

_ENTITIES_PER_TRIP = 1000
# Weights come from the server with 14 digits.
_ROUNDING = 1e-12


class Sizes(NamedTuple):
    articles: int
    entities: int
    edges: int
    pairs: int


class Edge(NamedTuple):
    """An edge as seen from one end."""

    entity: str
    sentences: int
    pmi: float
    mi: float
    npmi: float


class LiveGraph:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._redis = connection.redis

    def sizes(self) -> Sizes:
        totals, entities = self._redis.pipeline().hgetall(TOTALS).zcard(ENTITIES).execute()
        articles, edges, pairs = (int(totals.get(field, 0)) for field in ("articles", "edges", "pairs"))
        return Sizes(articles, entities, edges, pairs)

    def neighbors(self, entity: str, limit: int | None = None) -> list[Edge]:
        """An entity's edges, the highest count first."""
        rows = self._connection.call("nw_neighbors", entity, limit or 0)
        return [
            Edge(other, count, float(pmi), float(mi), float(npmi)) for other, count, pmi, mi, npmi in rows
        ]

    def heaviest(self, entity: str, weight: str, limit: int | None = None) -> list[Edge]:
        """An entity's edges by "pmi", "mi" or "npmi". Of equal ones, that with the higher count is first.

        An edge weighs the most when its far end has no other, and that ceiling never rises as the count
        falls. So a hub's edges are read by falling count, until the rest cannot be among the first `limit`.
        """
        own, total = self._redis.pipeline().hget(STRENGTHS, entity).hget(TOTALS, "pairs").execute()
        depth = limit and max(limit, _ENTITIES_PER_TRIP)
        while True:
            edges = self.neighbors(entity, depth)
            best = sorted(edges, key=lambda edge: -getattr(edge, weight))[:limit]
            if not (depth and own and total) or len(edges) < depth:
                return best
            ceiling = _ceiling(edges[-1].sentences, int(own), int(total))
            if getattr(best[-1], weight) >= getattr(ceiling, weight) * (1 - _ROUNDING):
                return best
            depth *= 4

    def rows(self, entities: Iterable[str], limit: int) -> list[dict[str, float]]:
        """For each entity, the counts of its strongest edges."""
        pipeline = self._redis.pipeline(transaction=False)
        for entity in entities:
            pipeline.zrevrange(EDGES + entity, 0, limit - 1, withscores=True)
        return list(map(dict, pipeline.execute()))

    def among(self, entities: Iterable[str]) -> list[tuple[str, str, int]]:
        """The edges between these entities, with the smaller id first."""
        ids = sorted(set(entities))
        pipeline = self._redis.pipeline(transaction=False)
        for position, entity in enumerate(ids[:-1], 1):
            pipeline.zmscore(EDGES + entity, ids[position:])
        return [
            (ids[position], other, int(count))
            for position, counts in enumerate(pipeline.execute())
            for other, count in zip(ids[position + 1 :], counts, strict=True)
            if count
        ]

    def strengths(self) -> dict[str, int]:
        """For each entity that has an edge, the sum of their counts."""
        return {entity: int(count) for entity, count in self._redis.hscan_iter(STRENGTHS, count=5000)}

    def edges(
        self, entities: Collection[str] | None = None, progress: Progress | None = None
    ) -> Iterator[tuple[str, str, int]]:
        """Every edge, or those among many entities: in order, each once, with the smaller id first.

        They are read in steps, between which writers go on.
        """
        entities = self.strengths() if entities is None else entities
        for step in in_steps(
            reported(sorted(entities), len(entities), "entities", progress), _ENTITIES_PER_TRIP
        ):
            pipeline = self._redis.pipeline(transaction=False)
            for entity in step:
                pipeline.zrange(EDGES + entity, 0, -1, withscores=True)
            for entity, row in zip(step, pipeline.execute(), strict=True):
                later = sorted(edge for edge in row if entity < edge[0] and edge[0] in entities)
                yield from ((entity, other, int(count)) for other, count in later)

    def snapshot(self, progress: Progress | None = None) -> "Graph":
        import numpy as np

        from newsweave.mining.graph.arrays import Graph

        numbers = {entity: number for number, entity in enumerate(sorted(self.strengths()))}
        edges = ((numbers[a], numbers[b], count) for a, b, count in self.edges(numbers, progress))
        return Graph.from_arrays(list(numbers), *np.fromiter(edges, np.dtype((np.int32, 3))).T)


def _ceiling(count: int, own: int, total: int) -> Edge:
    pmi = math.log2(total / own)
    return Edge("", count, pmi, count / total * pmi, pmi / math.log2(total / count) if count < total else 0)
