"""Leiden's search for clusters, from a given start and with a reluctance to leave it.

From Traag, Waltman and van Eck, "From Louvain to Leiden: guaranteeing well-connected communities". It raises
the quality of the constant Potts model, in which a cluster scores

    weight within it - resolution * pairs of nodes in it

Nothing in that depends on the rest of the graph. So a part can be searched by itself, and clusters do not
grow because the graph does. Nodes are visited in their order, and nothing is left to chance.
"""

from typing import Any

import numba
import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from newsweave.index.columns import distinct

Labels = NDArray[np.int64]

_ROUNDS, _LEVELS, _SWEEPS = 3, 12, 12


def leiden(
    weights: Any,
    resolution: float,
    *,
    start: Labels | None = None,
    sizes: NDArray[Any] | None = None,
    fixed: NDArray[np.bool_] | None = None,
    reluctance: float = 0.0,
) -> Labels:
    """The cluster of each node of a symmetric sparse array.

    `start` gives labels below the number of nodes. A node may stand for several (`sizes`), and a `fixed` one
    can be joined but never moves. A move must be better than staying by the share `reluctance`.

    >>> pairs = np.array([[0, 1], [0, 2], [1, 2], [2, 3], [3, 4], [3, 5], [4, 5]]).T
    >>> half = csr_array((np.ones(7), pairs), (6, 6))
    >>> leiden(half + half.T, 0.5).tolist()
    [0, 0, 0, 1, 1, 1]
    """
    count = weights.shape[0]
    labels = np.arange(count) if start is None else start
    sizes = np.ones(count) if sizes is None else sizes.astype(np.float64)
    fixed = np.zeros(count, bool) if fixed is None else fixed
    for _ in range(_ROUNDS):
        before, labels = labels, _round(weights, sizes, fixed, labels, resolution, reluctance)
        if len(distinct(before * count + labels)) == len(distinct(before)) == len(distinct(labels)):
            break
    return labels


def _round(
    weights: Any, sizes: Any, fixed: Any, labels: Labels, resolution: float, reluctance: float
) -> Labels:
    """Move single nodes, then the well-knit parts of each cluster, then parts of those, up to clusters."""
    unit_of = np.arange(len(labels))
    for _ in range(_LEVELS):
        labels = _moved(weights, sizes, fixed, labels, resolution, reluctance)
        edges = weights.tocoo()
        inside = (labels[edges.row] == labels[edges.col]) & ~fixed[edges.row] & ~fixed[edges.col]
        within = csr_array((edges.data * inside, weights.indices, weights.indptr), weights.shape)
        parts = _moved(within, sizes, fixed, np.arange(len(labels)), resolution, 0.0)
        _, first, parts = np.unique(parts, return_index=True, return_inverse=True)
        if len(first) == len(labels):
            break
        weights = csr_array((edges.data, (parts[edges.row], parts[edges.col])), (len(first), len(first)))
        sizes, fixed, unit_of = np.bincount(parts, sizes), fixed[first], parts[unit_of]
        labels = np.unique(labels[first], return_inverse=True)[1]
    return np.asarray(labels[unit_of])


def _moved(
    weights: Any, sizes: Any, fixed: Any, labels: Labels, resolution: float, reluctance: float
) -> Labels:
    # One set of types, so that it is compiled once.
    arrays = weights.indptr.astype(np.int64), weights.indices.astype(np.int64), weights.data.astype(float)
    return np.asarray(_move(*arrays, sizes, fixed, labels.astype(np.int64), resolution, float(reluctance)))


@numba.njit(cache=True, nogil=True)
def _move(
    starts: Any,
    others: Any,
    weights: Any,
    sizes: Any,
    fixed: Any,
    labels: Any,
    price: float,
    reluctance: float,
) -> Any:
    count = len(labels)
    totals, pull = np.zeros(count), np.zeros(count)
    for node in range(count):
        totals[labels[node]] += sizes[node]
    waiting, vacant = np.ones(count, np.bool_), 0
    for _ in range(_SWEEPS):
        for node in range(count):
            if fixed[node] or not waiting[node]:
                continue
            waiting[node], own = False, labels[node]
            for edge in range(starts[node], starts[node + 1]):
                if others[edge] != node:
                    pull[labels[others[edge]]] += weights[edge]
            totals[own] -= sizes[node]
            best, most = own, pull[own] * (1 + reluctance) - price * sizes[node] * totals[own]
            if most < 0:
                while totals[vacant] > 0:
                    vacant = (vacant + 1) % count
                best, most = vacant, 0.0
            for edge in range(starts[node], starts[node + 1]):
                label = labels[others[edge]]
                gain = pull[label] / (1 + reluctance) - price * sizes[node] * totals[label]
                if gain > most and label != own:
                    best, most = label, gain
                pull[label] = 0
            labels[node] = best
            totals[best] += sizes[node]
            if best != own:
                for edge in range(starts[node], starts[node + 1]):
                    waiting[others[edge]] = True
    return labels
