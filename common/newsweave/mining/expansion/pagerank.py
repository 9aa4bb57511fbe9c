"""Personalised PageRank by local pushes, and the conductance sweep.

Andersen, Chung and Lang, "Local Graph Partitioning using PageRank Vectors".
"""

from typing import Any

import numba
import numpy as np

from newsweave.mining.expansion.ranking import Nodes, Ranking, Values, by_falling_score
from newsweave.mining.graph.arrays import Graph

_LARGEST_SHARE = 2 / 3


def pagerank_sweep(
    graph: Graph, seeds: Nodes, *, restart: float = 0.15, tolerance: float = 1e-4, beyond: float = 0.0
) -> Ranking:
    """Order the nodes by visits over strength, and take the prefix of least conductance.

    `beyond` is the volume of any other components, which the graph leaves out.

    >>> triangles = ["ab", "ac", "bc", "cd", "de", "df", "ef"]
    >>> graph = Graph.from_edges((first, second, 1) for first, second in triangles)
    >>> sorted(graph.nodes[node] for node in pagerank_sweep(graph, np.array([0])).members)
    ['b', 'c']
    """
    visits = walk(graph, seeds, restart=restart, tolerance=tolerance)
    order = by_falling_score(visits / np.maximum(graph.strengths, 1e-300), seeds)
    if not len(order):
        return Ranking.of_cut(order, 0, visits)
    cuts, volumes = sweep(graph, seeds, order)
    total = graph.strengths.sum() + beyond
    conductances = cuts / np.maximum(np.minimum(volumes, total - volumes), 1e-300)
    # Nothing leaves the largest component either, but that says nothing of the seeds.
    conductances[volumes > _LARGEST_SHARE * total] = np.inf
    return Ranking.of_cut(order, int(np.argmin(conductances)), visits)


def walk(graph: Graph, starts: Nodes, *, restart: float, tolerance: float) -> Values:
    """Where walks end, one from each start, that stop at each step with the probability `restart`.

    A node passes on what it holds only while that exceeds `tolerance` for each of its edges. So a start
    costs at most 1 / (restart·tolerance) steps along edges, however large the graph.
    """
    return _push(graph.indptr, graph.indices, graph.weights, graph.strengths, starts, restart, tolerance)


def sweep(graph: Graph, seeds: Nodes, order: Nodes) -> tuple[Values, Values]:
    """The weight that leaves the set, and its volume, for the seeds with 0, 1, 2... nodes of the order."""
    nodes = np.concatenate([seeds, order])
    volumes = np.cumsum(graph.strengths[nodes])
    inner = np.cumsum(_weights_to_earlier(graph.indptr, graph.indices, graph.weights, nodes))
    return np.maximum(volumes - 2 * inner, 0)[len(seeds) - 1 :], volumes[len(seeds) - 1 :]


@numba.njit(cache=True, nogil=True)
def _push(
    indptr: Any, indices: Any, weights: Any, strengths: Any, starts: Nodes, restart: float, tolerance: float
) -> Values:
    count = len(strengths)
    ended, held = np.zeros(count), np.zeros(count)
    queue, queued = np.empty(count + 1, np.int32), np.zeros(count, np.bool_)
    head = tail = 0
    for node in starts:
        if strengths[node] > 0:
            held[node], queue[tail], queued[node] = 1.0, node, True
            tail += 1
    while head != tail:
        node = queue[head]
        head = (head + 1) % len(queue)
        ended[node] += restart * held[node]
        share = (1 - restart) * held[node] / strengths[node]
        held[node], queued[node] = 0.0, False
        for entry in range(indptr[node], indptr[node + 1]):
            other = indices[entry]
            held[other] += share * weights[entry]
            if not queued[other] and held[other] > tolerance * (indptr[other + 1] - indptr[other]):
                queue[tail], queued[other] = other, True
                tail = (tail + 1) % len(queue)
    return ended + restart * held


@numba.njit(cache=True, nogil=True)
def _weights_to_earlier(indptr: Any, indices: Any, weights: Any, nodes: Nodes) -> Values:
    earlier, sums = np.zeros(len(indptr) - 1, np.bool_), np.zeros(len(nodes))
    for position, node in enumerate(nodes):
        for entry in range(indptr[node], indptr[node + 1]):
            if earlier[indices[entry]]:
                sums[position] += weights[entry]
        earlier[node] = True
    return sums
