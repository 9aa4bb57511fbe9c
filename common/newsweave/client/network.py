"""The whole graph at once: its statistics, and its export to other tools."""

from collections.abc import Iterator
from typing import Literal, NamedTuple, get_args

import msgspec

from newsweave.client.graph import Mentioned, mentioned
from newsweave.client.session import Session
from newsweave.display import printable
from newsweave.errors import BadInput
from newsweave.periods import Bound
from newsweave.store.excerpt import Excerpt

Format = Literal["csv", "graphml", "gexf", "json"]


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


class _Row(NamedTuple):
    source: str
    target: str
    sentences: int
    pmi: float
    mi: float
    npmi: float


_COLUMNS = ("source", "target", "count", "pmi", "mi", "npmi")


class NetworkQueries(Session):
    def stats(self) -> Stats:
        """Degree distribution, clustering coefficient, assortativity and sampled path length."""
        from newsweave.mining.graph import statistics

        graph = self.store.graph.snapshot()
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

    def export(self, format: Format = "csv", *, since: Bound = None, until: Bound = None) -> Iterator[str]:
        """The graph as lines of text, each with its line end. One graph always gives the same text."""
        if format not in get_args(Format):
            raise BadInput(f'There is no format "{format}"; choose from {", ".join(get_args(Format))}.')
        news = self._news(since, until)
        rows = self._rows(news)
        if format == "csv":
            return _as_csv(rows)
        entities = mentioned(self.store, sorted(news.search("")), news)
        return _as_json(entities, rows) if format == "json" else _as_xml(entities, rows, format)

    def _rows(self, news: Excerpt) -> list[_Row]:
        from newsweave.mining.graph import association

        graph = news.snapshot()
        once = graph.sources < graph.indices
        near, far, counts = graph.sources[once], graph.indices[once], graph.weights[once]
        terms = counts, graph.strengths[near], graph.strengths[far], float(counts.sum())
        weights = (weigh(*terms).tolist() for weigh in (association.pmi, association.mi, association.npmi))
        return [
            _Row(graph.nodes[a], graph.nodes[b], int(count), *weighed)
            for a, b, count, *weighed in zip(
                near.tolist(), far.tolist(), counts.tolist(), *weights, strict=True
            )
        ]


def _as_csv(rows: list[_Row]) -> Iterator[str]:
    # An id starts with its type and holds no comma or quote, so a spreadsheet sees no formula in it.
    for row in (_COLUMNS, *rows):
        yield ",".join(map(str, row)) + "\n"


def _as_json(entities: list[Mentioned], rows: list[_Row]) -> Iterator[str]:
    edges = [dict(zip(_COLUMNS, row, strict=True)) for row in rows]
    yield msgspec.json.encode({"nodes": entities, "edges": edges}).decode() + "\n"


def _as_xml(entities: list[Mentioned], rows: list[_Row], format: Format) -> Iterator[str]:
    import networkx

    graph = networkx.Graph()
    for entity in entities:
        name = printable(entity.name)
        graph.add_node(entity.id, label=name, name=name, type=entity.type, articles=entity.articles)
    for source, target, *weights in rows:
        graph.add_edge(source, target, weight=weights[0], **dict(zip(_COLUMNS[2:], weights, strict=True)))
    yield '<?xml version="1.0" encoding="utf-8"?>\n'
    generate = networkx.generate_graphml if format == "graphml" else networkx.generate_gexf
    yield from (line + "\n" for line in generate(graph))
