"""Choosing a method of expansion by name."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from newsweave.mining.expansion import grower_of
from newsweave.mining.expansion.boosting import boost
from newsweave.mining.expansion.consensus import affinities, consensus
from newsweave.mining.expansion.network import Network
from newsweave.mining.expansion.pagerank import pagerank_sweep
from newsweave.mining.expansion.ranking import Ranking
from newsweave.mining.graph.arrays import Graph


class Expander:
    """Expands any number of seed sets on one network, and prepares it only once.

    >>> cliques = ["ab", "ac", "ad", "bc", "bd", "cd", "de", "ef", "eg", "eh", "fg", "fh", "gh"]
    >>> graph = Graph.from_edges((first, second, 1) for first, second in cliques)
    >>> sorted(graph.nodes[node] for node in Expander(Network(graph)).expand([0]).members)
    ['b', 'c', 'd']
    """

    def __init__(self, network: Network) -> None:
        self._network = network
        self.graph = network.graph

    def expand(
        self, seeds: Iterable[int], *, method: str = "default", beta: float = 1.0, random_seed: int = 0
    ) -> Ranking:
        """By one of `METHODS`. The order of the seeds does not matter, and every member has an edge."""
        graph, nodes = self.graph, np.array(sorted(set(seeds)), np.int64)
        if not len(nodes):
            return Ranking(nodes, np.empty(0), 0)
        if method == "default":
            ranking = consensus(self._affinities, len(graph), nodes, beta=beta)
            return ranking.keeping(graph.degrees[ranking.nodes] > 0)
        if method == "pagerank":
            return pagerank_sweep(graph, nodes)
        return boost(graph, nodes, score=grower_of(method), beta=beta, random_seed=random_seed)

    @cached_property
    def _affinities(self) -> Graph:
        return affinities(self._network)
