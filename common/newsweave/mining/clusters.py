"""Disjoint clusters, grown by rules that look only at a cluster and its neighbours.

Nothing depends on the size of the whole graph, on chance or on the order of the edges. So a cluster is the
same among a hundred articles as among twenty thousand others, and news about one leaves the rest alone.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components

from newsweave.mining.graph import Graph
from newsweave.mining.triangles import shared_weights

COUPLING = 0.1
POWER = 0.5

# Each round lowers the affinity that a merge needs, so that the surest merges come first.
_AFFINITIES = [*0.5 * 0.7 ** np.arange(10), *[0.0] * 10]
_MOVING_ROUNDS = 2


def reinforced(graph: Graph) -> Any:
    """The weights as a sparse array, raised where the two ends have neighbours in common."""
    arcs, shared = shared_weights(graph)
    weights = arcs.weights * (1 + shared / arcs.weights) ** POWER
    half = csr_array((weights, arcs.indices, arcs.indptr), (len(graph), len(graph)))
    return half + half.T


def clusters(weights: Any) -> NDArray[np.int32]:
    """The cluster of each node."""
    labels = _agglomerate(weights, np.arange(weights.shape[0], dtype=np.int32), _AFFINITIES)
    for _ in range(_MOVING_ROUNDS):
        labels = _move(weights, labels)
    return _agglomerate(weights, labels, [0.0] * 3)


def contracted(weights: Any, labels: NDArray[Any]) -> Any:
    """The weights between clusters, with twice the weight within each on the diagonal."""
    belonging = indicator(labels)
    return csr_array(belonging.T) @ (weights @ belonging)


def indicator(labels: NDArray[Any]) -> Any:
    """A sparse array with a row for each node, and a one in the column of its cluster."""
    shape = len(labels), int(labels.max(initial=-1)) + 1
    return csr_array((np.ones(len(labels)), labels, np.arange(len(labels) + 1)), shape)


def components(first: NDArray[Any], second: NDArray[Any], size: int) -> NDArray[np.int32]:
    """Label the connected components, in the order of their first nodes."""
    links = coo_array((np.ones(len(first), bool), (first, second)), (size, size))
    return np.asarray(connected_components(links, directed=False)[1])


def strongest(rows: NDArray[Any], columns: NDArray[Any], values: NDArray[Any], size: int) -> NDArray[Any]:
    """For each of `size` rows the column with the greatest value, the first of equals; -1 if it has none."""
    greatest, chosen = np.full(size, -np.inf), np.full(size, np.iinfo(np.int64).max)
    np.maximum.at(greatest, rows, values)
    best = values == greatest[rows]
    np.minimum.at(chosen, rows[best], columns[best].astype(np.int64))
    return np.where(np.isfinite(greatest), chosen, -1)


def _agglomerate(weights: Any, labels: NDArray[np.int32], affinities: list[float]) -> NDArray[np.int32]:
    between = contracted(weights, labels)
    for least in affinities:
        links, inner, volume = between.tocoo(), np.sqrt(between.diagonal()), np.sqrt(between.sum(axis=1))
        affinity = links.data / (volume[links.row] * volume[links.col])
        near = np.flatnonzero((affinity >= least) & (links.row != links.col))
        near = near[links.data[near] >= COUPLING * inner[links.row[near]] * inner[links.col[near]]]
        if len(near) == 0:
            if least == 0:
                break
            continue
        partners = strongest(links.row[near], links.col[near], affinity[near].round(9), len(inner))
        merged = components(np.flatnonzero(partners >= 0), partners[partners >= 0], len(inner))
        labels, between = merged[labels], contracted(between, merged)
    return labels


def _move(weights: Any, labels: NDArray[np.int32]) -> NDArray[np.int32]:
    ties = (weights @ indicator(labels)).tocoo()
    staying = ties.col == labels[ties.row]
    volume = np.bincount(ties.col, ties.data)
    chosen = strongest(
        ties.row,
        ties.col,
        (ties.data * (1 + 1e-6 * staying) / volume[ties.col] ** MOVE).round(9),
        len(labels),
    )
    return np.where(chosen >= 0, chosen, labels).astype(np.int32)


MOVE = 0.25
