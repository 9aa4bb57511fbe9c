"""Expansion on a graph, by a method that is chosen by name."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from newsweave.mining.expansion import grower_of
from newsweave.mining.expansion.boosting import boost
from newsweave.mining.expansion.consensus import affinities, consensus
from newsweave.mining.expansion.pagerank import pagerank_sweep
from newsweave.mining.expansion.question import Answer, Member, Question
from newsweave.mining.expansion.ranking import Ranking
from newsweave.mining.graph.arrays import Graph


class Expander:
    """Expands any number of seed sets on one graph, and prepares it only once.

    `beyond` is the volume of any other components, which the graph leaves out.

    >>> cliques = ["ab", "ac", "ad", "bc", "bd", "cd", "de", "ef", "eg", "eh", "fg", "fh", "gh"]
    >>> graph = Graph.from_edges((first, second, 1) for first, second in cliques)
    >>> sorted(graph.nodes[node] for node in Expander(graph).expand([0]).members)
    ['b', 'c', 'd']
    """

    def __init__(self, graph: Graph, beyond: float = 0.0) -> None:
        self.graph = graph
        self._beyond = beyond

    def expand(
        self, seeds: Iterable[int], *, method: str = "default", beta: float = 1.0, random_seed: int = 0
    ) -> Ranking:
        """By one of `METHODS`. The order of the seeds does not matter, and every member has an edge."""
        nodes = np.array(sorted(set(seeds)), np.int64)
        if not len(nodes):
            return Ranking(nodes, np.empty(0), 0)
        if method == "default":
            return consensus(self._affinities, nodes, beta=beta)
        if method == "pagerank":
            return pagerank_sweep(self.graph, nodes, beyond=self._beyond)
        return boost(self.graph, nodes, score=grower_of(method), beta=beta, random_seed=random_seed)

    @cached_property
    def _affinities(self) -> Graph:
        return affinities(self.graph)


def expand_on_graph(graph: Graph, question: Question, beyond: float = 0.0) -> Answer:
    """No path leads through an excluded node, so those whom only it ties in are left out too."""
    if question.skipped or question.without:
        passable = [question.takes_part(node) and node not in question.without for node in graph.nodes]
        graph = graph.among(np.array(passable, np.bool_))
    ranking = Expander(graph, beyond).expand(
        [graph.number[seed] for seed in question.seeds if seed in graph.number],
        method=question.method,
        beta=question.beta,
        random_seed=question.random_seed,
    )
    ranked = [
        Member(graph.nodes[node], score)
        for node, score in zip(ranking.nodes, ranking.scores.tolist(), strict=True)
    ]
    members, near = (
        [member for member in part if question.admits(member.entity)]
        for part in (ranked[: ranking.size], ranked[ranking.size :])
    )

    def company(entity: str) -> dict[str, float]:
        node = graph.number[entity]
        weights = graph.weights[graph.indptr[node] : graph.indptr[node + 1]].tolist()
        return dict(zip(map(graph.nodes.__getitem__, graph.neighbors(node)), weights, strict=True))

    outliers = [graph.nodes[seed] for seed in ranking.outliers]
    return Answer(members, near, outliers, ranking.precision, ranking.recall).tied(question.seeds, company)
