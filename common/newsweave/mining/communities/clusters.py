"""Disjoint clusters of a plain graph, grown by merging neighbours. Nothing depends on chance or on order.

Two clusters A and B, with the weight w between them, may merge when both of these are high enough:

    coupling = w / (2 * sqrt(weight within A * weight within B))
    affinity = w / (mass of A * mass of B)

Coupling is about 1 for any two parts of one evenly knit group, and so finds where a group ends. Affinity
falls as clusters grow, the faster for holding hubs, and so keeps a dense graph from becoming one giant.
Unlike modularity, neither grows lax as the graph grows.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components

from newsweave.mining.graph.arrays import Graph
from newsweave.mining.graph.cover import entries_at
from newsweave.mining.graph.triangles import shared_weights

# The coupling for a merge is twice the clusters' share of the whole graph, within these limits. Only in a
# small graph, where affinity is no check, is it above the least.
LEAST_COUPLING, MOST_COUPLING = 0.09, 0.4
AFFINITY = 0.002

# Each round asks for less affinity, so that the surest merges come first.
_ROUNDS = [*0.5 * 0.6 ** np.arange(11), *[AFFINITY] * 3]
_REFINEMENTS = 2
# Coupling ignores this much of what runs through one node, as two groups that share a member are still two.
_BRIDGE = 0.8

Labels = NDArray[np.int32]


class Clustering:
    """Every node starts alone; `labels` gives the cluster of each.

    >>> pairs = ["ab", "ac", "bc", "cd", "de", "df", "ef"]
    >>> Clustering(Graph.from_edges((*pair, 1) for pair in pairs)).grow().labels.tolist()
    [0, 0, 0, 1, 1, 1]
    """

    def __init__(self, graph: Graph) -> None:
        arcs, shared = shared_weights(graph)
        # An edge counts for more where its ends have neighbours in common.
        weights = np.sqrt(arcs.weights * (arcs.weights + shared))
        half = csr_array((weights, arcs.indices, arcs.indptr), (len(graph), len(graph)))
        self._weights = half + half.T
        self._masses = np.sqrt(self._weights.sum(axis=1) * np.sqrt(graph.degrees))
        self.labels: Labels = np.arange(len(graph), dtype=np.int32)

    def grow(self) -> "Clustering":
        """Merge, then mend the early merges by letting single nodes move."""
        self._merge(self._weights, _ROUNDS)
        for _ in range(_REFINEMENTS):
            self._move()
            self._move()
            self._merge(_contracted(self._weights, self.labels), [AFFINITY] * 2)
        self._move()
        return self

    def _merge(self, between: Any, affinities: Iterable[float]) -> None:
        masses = np.bincount(self.labels, self._masses)
        for least in affinities:
            first, second, affinity = self._mergeable(between, masses, least)
            if not len(first):
                continue
            partners = strongest(first, second, affinity, len(masses))
            choosers = np.flatnonzero(partners >= 0)
            # A lone node may join unasked. If clusters could, chains of them would pass under the bars.
            agreed = (partners[partners[choosers]] == choosers) | (between.diagonal()[choosers] == 0)
            merged = _components(choosers[agreed], partners[choosers[agreed]], len(masses))
            self.labels, masses = merged[self.labels], np.bincount(merged, masses)
            between = _contracted(between, merged)

    def _mergeable(self, between: Any, masses: NDArray[Any], least: float) -> tuple[NDArray[Any], ...]:
        """The pairs of clusters that clear both bars, in both directions, with their affinity."""
        links = between.tocoo(copy=False)
        affinity = links.data / (masses[links.row] * masses[links.col])
        near = np.flatnonzero((affinity >= least) & (links.row != links.col))
        first, second, weight = links.row[near], links.col[near], links.data[near]
        bar = _coupling_bars(between, first, second)
        is_group = np.bincount(self.labels) >= 3
        unsure = is_group[first] & is_group[second] & (weight >= bar) & ((1 - _BRIDGE) * weight < bar)
        weight[unsure] -= _BRIDGE * self._bridges(self.labels, first[unsure], second[unsure])
        return first[weight >= bar], second[weight >= bar], affinity[near[weight >= bar]]

    def _bridges(self, labels: Labels, first: NDArray[Any], second: NDArray[Any]) -> NDArray[np.float64]:
        """For pairs of clusters, the most of the weight between the two that runs through a single node."""
        if not len(first):
            return np.zeros(0)
        nodes = np.flatnonzero(np.isin(labels, np.concatenate([first, second]), kind="table"))
        ties = (self._weights[nodes] @ indicator(labels)).tocoo()
        low, high = np.minimum(first, second), np.maximum(first, second)
        pairs, pair_of = np.unique(low.astype(np.int64) * ties.shape[1] + high, return_inverse=True)
        numbers = csr_array(
            (np.arange(1, len(pairs) + 1), np.divmod(pairs, ties.shape[1])), ties.shape[1:] * 2
        )
        most = np.zeros(len(pairs) + 1)
        np.maximum.at(most, entries_at(numbers + numbers.T, labels[nodes[ties.row]], ties.col), ties.data)
        return most[pair_of + 1]

    def _move(self) -> None:
        labels, ties = self.labels, (self._weights @ indicator(self.labels)).tocoo()
        staying = ties.col == labels[ties.row]
        others = np.bincount(labels, self._masses)[ties.col] - staying * self._masses[ties.row]
        # Dividing by the root of the mass offsets the pull that a cluster has by its mere size.
        chosen = strongest(
            ties.row, ties.col, ties.data / np.sqrt(others) * (1 + 1e-6 * staying), len(labels)
        )
        self.labels = np.where(chosen >= 0, chosen, labels).astype(np.int32)


def indicator(labels: Labels) -> Any:
    """A sparse array with a row for each node, and a one in the column of its cluster."""
    shape = len(labels), int(labels.max(initial=-1)) + 1
    return csr_array((np.ones(len(labels)), labels, np.arange(len(labels) + 1, dtype=np.int32)), shape)


def strongest(
    rows: NDArray[Any], columns: NDArray[Any], values: NDArray[Any], size: int
) -> NDArray[np.int64]:
    """For each of `size` rows the column with the greatest value, the first of equals; -1 if it has none."""
    # In single precision, values that differ only by rounding are equal.
    values, greatest = values.astype(np.float32), np.full(size, -np.inf, np.float32)
    np.maximum.at(greatest, rows, values)
    best, chosen = values == greatest[rows], np.full(size, np.iinfo(np.int64).max)
    np.minimum.at(chosen, rows[best], columns[best].astype(np.int64))
    return np.where(np.isfinite(greatest), chosen, -1)


def _coupling_bars(between: Any, first: NDArray[Any], second: NDArray[Any]) -> NDArray[np.float64]:
    """The weight that each pair of clusters needs to be coupled."""
    within, volumes = between.diagonal(), between.sum(axis=1)
    share = np.sqrt(volumes[first] * volumes[second]) / volumes.sum()
    coupling = np.clip(2 * share, LEAST_COUPLING, MOST_COUPLING)
    return np.asarray(coupling * np.sqrt(within[first] * within[second]))


def _contracted(weights: Any, labels: Labels) -> Any:
    """The weights between clusters, with twice the weight within each on the diagonal."""
    belonging = indicator(labels)
    relabelled = csr_array((weights.data, labels[weights.indices], weights.indptr), belonging.shape)
    return csr_array(belonging.T) @ relabelled


def _components(first: NDArray[Any], second: NDArray[Any], size: int) -> Labels:
    links = coo_array((np.ones(len(first), bool), (first, second)), (size, size))
    return np.asarray(connected_components(links, directed=False)[1])
