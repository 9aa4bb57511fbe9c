"""Clusters of a graph that keeps changing. They are searched again only around the nodes that changed."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from newsweave.index.columns import Numbers, grown
from newsweave.mining.graph.leiden import Labels, leiden

TIE = np.dtype([("source", "i4"), ("target", "i4"), ("weight", "f4")])

# A node, or a part of a cluster, moves only if that is better by this share. So nothing flickers.
RELUCTANCE = 0.45

# Close-knit groups are those found at this many times the resolution.
_CLOSE_KNIT = 4
# A node is the bridge between two of them when it carries this share of the weight between them.
_BRIDGE = 0.7


class Partition:
    """Each node has ties to a few others, and the weight between two nodes is the sum of both directions.

    `labels` gives each node's cluster, or zero if that has fewer than `smallest` nodes. A label stays with
    the greater part of its cluster, and is never given out twice.
    """

    def __init__(self, resolution: float, *, smallest: int) -> None:
        self._resolution, self._smallest = resolution, smallest
        self.sources, self.targets = np.zeros(0, np.int32), np.zeros(0, np.int32)
        self.weights = np.zeros(0, np.float32)
        self.labels = np.zeros(0, np.int64)
        self.issued = 0

    def reserve(self, nodes: int) -> None:
        self.labels = grown(self.labels, nodes)

    def marked(self, nodes: Numbers) -> NDArray[np.bool_]:
        mask = np.zeros(len(self.labels), bool)
        mask[nodes] = True
        return mask

    def ties_at(self, marked: NDArray[np.bool_]) -> tuple[NDArray[Any], ...]:
        """The sources, targets and weights of the ties that have a marked node at either end."""
        found = np.flatnonzero(marked[self.sources] | marked[self.targets])
        return self.sources[found], self.targets[found], self.weights[found].astype(np.float64)

    def replace(self, nodes: Numbers, ties: NDArray[Any], *, gone: Numbers) -> None:
        """Give some nodes new ties in place of their old ones, and forget those that are gone."""
        self.labels[gone] = 0
        is_gone = self.marked(gone)
        kept = ~((self.marked(nodes) | is_gone)[self.sources] | is_gone[self.targets])
        self.sources = np.concatenate([self.sources[kept], ties["source"]])
        self.targets = np.concatenate([self.targets[kept], ties["target"]])
        self.weights = np.concatenate([self.weights[kept], ties["weight"]])

    def settle(self, nodes: Numbers, order: NDArray[Any]) -> None:
        """Search again among these nodes and the rest of their clusters, visiting them by `order[node]`."""
        if not len(nodes):
            return
        labels = np.setdiff1d(self.labels[nodes], [0])
        inside = self.marked(nodes) | np.isin(self.labels, labels)
        region = np.flatnonzero(inside)
        region = region[np.argsort(order[region], kind="stable")]
        weights, outer = self._around(region, inside)
        former = np.concatenate([self.labels[region], outer])
        fixed = np.arange(len(former)) >= len(region)
        sizes = np.where(fixed, np.bincount(self.labels)[former], 1)
        alone = np.where(former > 0, former, -1 - np.arange(len(former)))
        found = leiden(
            self._without_bridges(weights, sizes, fixed, former),
            self._resolution,
            start=np.unique(alone, return_inverse=True)[1] if former.any() else None,
            sizes=sizes,
            fixed=fixed,
            reluctance=RELUCTANCE if former.any() else 0,
        )
        self.labels[region] = self._relabelled(found, former, sizes, fixed)[: len(region)]

    def _around(self, region: Numbers, inside: NDArray[np.bool_]) -> tuple[Any, Labels]:
        """The graph of a region, with a further node for each cluster next to it; and their labels."""
        sources, targets, weights = self.ties_at(inside)
        ends = np.stack([sources, targets])
        kept = (inside[ends] | (self.labels[ends] > 0)).all(axis=0)
        ends, weights = ends[:, kept], weights[kept]
        place = np.zeros(len(inside), np.int64)
        place[region] = np.arange(len(region))
        beyond = ends[~inside[ends]]
        outer, position = np.unique(self.labels[beyond], return_inverse=True)
        place[beyond] = len(region) + position
        half = csr_array((weights, tuple(place[ends])), (len(region) + len(outer),) * 2)
        return half + half.T, outer

    def _without_bridges(
        self, weights: Any, sizes: NDArray[Any], fixed: NDArray[np.bool_], former: Labels
    ) -> Any:
        """Two groups that share a member are still two, so drop the ties through which it would join them."""
        knots = leiden(weights, _CLOSE_KNIT * self._resolution, sizes=sizes, fixed=fixed)
        edges, is_group = weights.tocoo(), np.bincount(knots, sizes) >= 3
        near, far = knots[edges.row], knots[edges.col]

        def totals(first: Numbers, second: Numbers) -> NDArray[Any]:
            pairs = np.unique(first.astype(np.int64) * len(knots) + second, return_inverse=True)[1]
            return np.asarray(np.bincount(pairs, edges.data)[pairs])

        through = np.maximum(
            totals(edges.row, far) * ~fixed[edges.row], totals(edges.col, near) * ~fixed[edges.col]
        )
        together = (former[edges.row] == former[edges.col]) & (former[edges.row] > 0)
        bar = _BRIDGE * np.where(together, 1 + RELUCTANCE, 1)
        kept = (near == far) | ~is_group[near] | ~is_group[far] | (through < bar * totals(near, far))
        return csr_array((edges.data[kept], (edges.row[kept], edges.col[kept])), weights.shape)

    def _relabelled(self, found: Labels, former: Labels, sizes: NDArray[Any], fixed: NDArray[Any]) -> Labels:
        """Hand each former label to the cluster that has most of its nodes, and give the others new ones."""
        labels = np.zeros(len(found), np.int64)
        large = np.bincount(found, sizes, len(found)) >= self._smallest
        labels[found[fixed]] = former[fixed]
        known = (former > 0) & ~fixed & large[found]
        pairs, counts = np.unique(former[known] * len(found) + found[known], return_counts=True)
        taken = set()
        for pair in pairs[np.argsort(-counts, kind="stable")].tolist():
            label, cluster = divmod(pair, len(found))
            if label not in taken and not labels[cluster]:
                labels[cluster] = label
                taken.add(label)
        in_order = found[np.sort(np.unique(found, return_index=True)[1])]
        new = in_order[large[in_order] & (labels[in_order] == 0)]
        labels[new] = self.issued + 1 + np.arange(len(new))
        self.issued += len(new)
        return np.asarray(labels[found])


def strongest_ties(ties: NDArray[Any], most: int, order: NDArray[Any]) -> NDArray[Any]:
    """Each source's heaviest ties, scaled to add up to one. Among equals, `order` decides."""
    ties = ties[np.lexsort([order, -ties["weight"], ties["source"]])]
    ties = ties[np.arange(len(ties)) - np.searchsorted(ties["source"], ties["source"]) < most]
    sources = np.unique(ties["source"], return_inverse=True)[1]
    ties["weight"] /= np.bincount(sources, ties["weight"])[sources]
    return ties


def as_ties(sources: Any, targets: Any, weights: Any) -> NDArray[Any]:
    ties = np.empty(len(targets), TIE)
    ties["source"], ties["target"], ties["weight"] = sources, targets, weights
    return ties
