"""The shape of the network, by the measures of Laclavík, Dlugolinský and Ciglan (see `activation`)."""

import numpy as np
from scipy.sparse import csgraph, triu

from newsweave.mining.graph.arrays import Graph

_ROWS_AT_ONCE = 20_000


def degree_distribution(graph: Graph) -> list[tuple[int, int, float]]:
    """For each degree: the nodes that have it, and the share that have at least it (the CCDF).

    >>> degree_distribution(Graph.from_edges([("a", "b", 1), ("b", "c", 1), ("b", "d", 1)]))
    [(1, 3, 1.0), (3, 1, 0.25)]
    """
    degrees, counts = np.unique(graph.degrees, return_counts=True)
    at_least = np.cumsum(counts[::-1])[::-1] / max(len(graph), 1)
    return list(zip(degrees.tolist(), counts.tolist(), at_least.tolist(), strict=True))


def average_clustering(graph: Graph) -> float:
    """The mean, over all nodes, of the share of a node's pairs of neighbours that are joined.

    >>> average_clustering(Graph.from_edges([("a", "b", 1), ("b", "c", 1), ("a", "c", 1), ("d", "e", 1)]))
    0.6
    """
    if not len(graph):
        return 0.0
    # Each edge leads to its end of higher degree, so that no path of two steps passes through a hub.
    order = np.argsort(graph.degrees, kind="stable")
    upward = triu(graph.matrix().sign()[order][:, order], format="csr")
    downward, closed = upward.T.tocsr(), np.zeros(len(graph))
    for start in range(0, len(graph), _ROWS_AT_ONCE):
        rows = slice(start, start + _ROWS_AT_ONCE)
        # The triangles on each edge from their lowest to their highest node, and from their middle one.
        outer, inner = ((first[rows] @ upward).multiply(upward[rows]) for first in (upward, downward))
        closed[order[rows]] += 2 * (outer.sum(axis=1) + inner.sum(axis=1))
        closed[order] += 2 * outer.sum(axis=0)
    return float(np.mean(closed / np.maximum(graph.degrees * (graph.degrees - 1), 1)))


def assortativity(graph: Graph) -> float | None:
    """The correlation between the degrees at the two ends of an edge. None if they never vary.

    >>> round(assortativity(Graph.from_edges([("a", "b", 1), ("b", "c", 1), ("b", "d", 1)])), 6)
    -1.0
    """
    near, far = graph.degrees[graph.sources], graph.degrees[graph.indices]
    return float(np.corrcoef(near, far)[0, 1]) if len(near) and near.min() < near.max() else None


def component_sizes(graph: Graph) -> list[int]:
    """The sizes of the connected components, largest first."""
    if not len(graph):
        return []
    _, labels = csgraph.connected_components(graph.matrix(), directed=False)
    return sorted(np.bincount(labels).tolist(), reverse=True)


def sampled_path_length(graph: Graph, *, samples: int = 100, seed: int = 0) -> float | None:
    """The mean number of steps from a sample of nodes to the nodes that they reach.

    >>> sampled_path_length(Graph.from_edges([("a", "b", 1), ("b", "c", 1), ("b", "d", 1)]))
    1.5
    """
    if not len(graph.indices):
        return None
    sources = np.random.default_rng(seed).permutation(np.flatnonzero(graph.degrees))[:samples]
    matrix, total, reached = graph.matrix(), 0.0, 0
    for source in sources:
        steps = csgraph.dijkstra(matrix, unweighted=True, indices=source)
        total, reached = total + steps[np.isfinite(steps)].sum(), reached + np.isfinite(steps).sum() - 1
    return float(total / reached)
