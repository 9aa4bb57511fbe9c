"""The whole graph at once: its statistics, and its export to other tools."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Literal

import msgspec

from newsweave.client.export_formats import Row, as_csv, as_gexf, as_graphml, as_json
from newsweave.client.graph import Mentioned, mentioned
from newsweave.client.session import Session
from newsweave.errors import BadInput
from newsweave.periods import ALWAYS, Bound
from newsweave.store.excerpt import Excerpt
from newsweave.store.steps import Progress, in_steps, reported

Format = Literal["csv", "graphml", "gexf", "json"]

_WRITERS = {"csv": as_csv, "graphml": as_graphml, "gexf": as_gexf, "json": as_json}
_AT_ONCE = 2000


class Degree(msgspec.Struct, frozen=True):
    """How many entities have this degree, and the share that have at least it."""

    degree: int
    entities: int
    ccdf: float


class Stats(msgspec.Struct, frozen=True, kw_only=True):
    """Of the entities that have an edge. A measure that the graph is too small for is None."""

    entities: int
    edges: int
    components: int
    largest_component: int
    mean_degree: float
    clustering: float
    assortativity: float | None
    path_length: float | None
    degrees: list[Degree]


class NetworkQueries(Session):
    def stats(self, *, progress: Progress | None = None) -> Stats:
        """Degree distribution, clustering coefficient, assortativity and sampled path length."""
        from newsweave.mining.graph import statistics

        graph = self.store.graph.snapshot(progress)
        components = statistics.component_sizes(graph)
        return Stats(
            entities=len(graph),
            edges=len(graph.indices) // 2,
            components=len(components),
            largest_component=max(components, default=0),
            mean_degree=len(graph.indices) / max(len(graph), 1),
            clustering=statistics.average_clustering(graph),
            assortativity=statistics.assortativity(graph),
            path_length=statistics.sampled_path_length(graph),
            degrees=[Degree(*row) for row in statistics.degree_distribution(graph)],
        )

    def export(
        self,
        format: Format = "csv",
        *,
        since: Bound = None,
        until: Bound = None,
        progress: Progress | None = None,
    ) -> Iterator[str]:
        """The graph as lines of text, each with its line end. One graph always gives the same text.

        The store is read as the lines are taken, so articles that arrive meanwhile may be counted in part.
        """
        if format not in _WRITERS:
            raise BadInput(f'There is no format "{format}"; choose from {", ".join(_WRITERS)}.')
        news = self._news(since, until)
        strengths: Mapping[str, int]
        if news.period == ALWAYS:
            strengths = self.store.graph.strengths()
            edges = self.store.graph.edges(strengths, progress)
        else:
            sums = self.store.excerpt.sums(news.period)
            strengths, edges = sums.strengths, ((*pair, sums.pairs[pair]) for pair in sorted(sums.pairs))
        return _WRITERS[format](self._nodes(news, strengths, progress), _weighed(edges, strengths))

    def _nodes(self, news: Excerpt, ends: Iterable[str], progress: Progress | None) -> Iterator[Mentioned]:
        ids = sorted({*news.search(""), *ends})
        for step in in_steps(reported(ids, len(ids), "names", progress), _AT_ONCE):
            yield from mentioned(self.store, step, news)


def _weighed(edges: Iterable[tuple[str, str, int]], strengths: Mapping[str, int]) -> Iterator[Row]:
    from newsweave.mining.graph import association

    total = sum(strengths.values()) / 2
    for step in in_steps(edges, _AT_ONCE):
        sources, targets, counts = zip(*step, strict=True)
        terms = counts, [strengths[each] for each in sources], [strengths[each] for each in targets], total
        weights = (weigh(*terms).tolist() for weigh in (association.pmi, association.mi, association.npmi))
        yield from map(Row, sources, targets, counts, *weights)
