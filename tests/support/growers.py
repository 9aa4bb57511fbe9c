"""The published grower written plainly, with heapq on networkx: an oracle, and the baseline for speed."""

import heapq
import math
from functools import cache

import networkx as nx

from newsweave.mining.expansion.scores import binomial_surprise


def as_networkx(graph):
    """Nodes are the graph's node numbers."""
    plain = nx.Graph()
    plain.add_nodes_from(range(len(graph)))
    once = graph.sources < graph.indices
    columns = graph.sources[once], graph.indices[once], graph.weights[once]
    plain.add_weighted_edges_from(zip(*(column.tolist() for column in columns), strict=True))
    return plain


class PlainGrower:
    def __init__(self, graph, score, p):
        self._graph = graph
        self._weighted = score.startswith("juxtaposition")
        degrees = dict(graph.degree(weight="weight" if self._weighted else None))
        surprises = cache(lambda degree: binomial_surprise(degree, p).tolist())
        self._score = {
            "count": lambda node, tie: tie,
            "ratio": lambda node, tie: tie / degrees[node],
            "binomial": lambda node, tie: surprises(degrees[node])[tie],
        }[score.rpartition("-")[2]]

    def grow(self, seeds, until):
        inside, awaited, ties, heap, added = set(seeds), set(until), {}, [], []

        def raise_neighbors(node):
            for neighbor in self._graph[node]:
                if neighbor not in inside:
                    gain = self._graph[node][neighbor]["weight"] if self._weighted else 1
                    ties[neighbor] = tie = ties.get(neighbor, 0) + gain
                    heapq.heappush(heap, (-self._score(neighbor, tie), neighbor))

        for seed in seeds:
            raise_neighbors(seed)
        while heap and awaited:
            _, node = heapq.heappop(heap)
            if node not in inside:
                inside.add(node)
                added.append(node)
                awaited.discard(node)
                raise_neighbors(node)
        return added


@cache
def scipy_surprise(inside, degree, p):
    """SciPy's own `logsf` underflows far in the tail, so this sums its `logpmf`."""
    from scipy.special import logsumexp
    from scipy.stats import binom

    return -logsumexp(binom.logpmf(range(inside, degree + 1), degree, p)) / math.log(10)
