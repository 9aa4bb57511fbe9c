"""Listing triangles, and the compiled loops that are built on the list.

Each edge is kept once, as an *arc* from its end of lower degree. No node then has more than sqrt(2m) arcs,
however large a hub it is, and each triangle is found once (Chiba and Nishizeki, "Arboricity and subgraph
listing algorithms").
"""

from dataclasses import dataclass
from typing import Any, Self

import numba
import numpy as np
from numpy.typing import NDArray

from newsweave.mining.graph.arrays import Graph


@dataclass(frozen=True, eq=False)
class Triangles:
    """Triangle `t` lies on the arc `a` with `starts[a] <= t < starts[a + 1]`.

    If that arc is u -> v, then `near[t]` is the arc u -> w and `far[t]` the arc v -> w.
    """

    arcs: Graph
    starts: NDArray[np.int64]
    near: NDArray[np.int32]
    far: NDArray[np.int32]

    @classmethod
    def of(cls, graph: Graph) -> Self:
        arcs = graph.keeping(_upward(graph))
        return cls(arcs, *_list(arcs.indptr, arcs.indices))

    def __len__(self) -> int:
        return len(self.near)

    def sides(self) -> NDArray[np.int32]:
        """The three arcs of each triangle."""
        base = np.repeat(np.arange(len(self.arcs.indices), dtype=np.int32), np.diff(self.starts))
        return np.column_stack([base, self.near, self.far])


def shared_weights(graph: Graph) -> tuple[Graph, NDArray[np.float64]]:
    """The arcs, and for each the sum over its triangles of the lighter of the two other sides.

    >>> arcs, shared = shared_weights(Graph.from_edges([("a", "b", 5), ("a", "c", 2), ("b", "c", 3)]))
    >>> arcs.weights.tolist(), shared.tolist()
    ([5.0, 2.0, 3.0], [2.0, 3.0, 2.0])
    """
    arcs = graph.keeping(_upward(graph))
    return arcs, _share(arcs.indptr, arcs.indices, arcs.weights)


def _upward(graph: Graph) -> NDArray[np.bool_]:
    order = graph.degrees * len(graph) + np.arange(len(graph))
    return order[graph.sources] < order[graph.indices]


@numba.njit(cache=True, nogil=True)
def _list(indptr: Any, heads: Any) -> Any:
    starts = np.zeros(len(heads) + 1, np.int64)
    near, far = np.empty(0, np.int32), np.empty(0, np.int32)
    # The first pass counts, and the second fills arrays of just that size.
    for filling in range(2):
        arc_to = np.full(len(indptr) - 1, -1, np.int64)
        found = 0
        for node in range(len(indptr) - 1):
            for arc in range(indptr[node], indptr[node + 1]):
                arc_to[heads[arc]] = arc
            for arc in range(indptr[node], indptr[node + 1]):
                for onward in range(indptr[heads[arc]], indptr[heads[arc] + 1]):
                    closing = arc_to[heads[onward]]
                    if closing >= indptr[node]:
                        if filling:
                            near[found], far[found] = closing, onward
                        found += 1
                starts[arc + 1] = found
        if not filling:
            near, far = np.empty(found, np.int32), np.empty(found, np.int32)
    return starts, near, far


@numba.njit(cache=True, nogil=True)
def _share(indptr: Any, heads: Any, weights: Any) -> Any:
    shared = np.zeros(len(heads))
    arc_to = np.full(len(indptr) - 1, -1, np.int64)
    for node in range(len(indptr) - 1):
        for arc in range(indptr[node], indptr[node + 1]):
            arc_to[heads[arc]] = arc
        for arc in range(indptr[node], indptr[node + 1]):
            for onward in range(indptr[heads[arc]], indptr[heads[arc] + 1]):
                closing = arc_to[heads[onward]]
                if closing >= indptr[node]:
                    shared[arc] += min(weights[onward], weights[closing])
                    shared[onward] += min(weights[arc], weights[closing])
                    shared[closing] += min(weights[arc], weights[onward])
    return shared
