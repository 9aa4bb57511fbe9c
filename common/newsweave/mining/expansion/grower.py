"""The grower of Mehler and Skiena, "Expanding Network Communities from Representative Examples".

It adds the best-scoring outsider again and again. Only that node's neighbours change their score, and each is
moved within an indexed heap, so a whole run takes O(E log V).
"""

from typing import Any

import numba
import numpy as np
from numpy.typing import NDArray

from newsweave.mining.expansion.ranking import Nodes
from newsweave.mining.expansion.scores import binomial_surprise
from newsweave.mining.graph import Graph

# All that a step needs to know of a node, side by side, since a run is bound by cache misses.
_STATE = np.dtype([("tie", np.float64), ("scale", np.float64), ("row", np.int32), ("place", np.int32)])
_ENTRY = np.dtype([("score", np.float64), ("node", np.int64)])
_UNSEEN, _INSIDE = -1, -2
_BRANCHES = 4


class Grower:
    """Grows seed sets on one graph by one of `GROWERS`. `p` is the binomial score's share of members.

    >>> graph = Graph.from_edges([("a", "b", 1), ("a", "c", 5), ("c", "d", 2)])
    >>> Grower(graph, "juxtaposition-count", p=0.25).grow(np.array([0]), until=np.array([1])).tolist()
    [2, 3, 1]
    """

    def __init__(self, graph: Graph, score: str, *, p: float) -> None:
        self._graph = graph
        self._weights = graph.weights if score.startswith("juxtaposition") else np.empty(0)
        self._table = np.empty(0)
        self._state = np.zeros(len(graph), _STATE)
        self._state["place"] = _UNSEEN
        self._state["scale"] = 1
        if score.endswith("ratio"):
            self._state["scale"] = graph.degrees if score == "neighbor-ratio" else graph.strengths
        if score == "binomial":
            degrees, which = np.unique(graph.degrees, return_inverse=True)
            self._table = np.concatenate([binomial_surprise(degree, p) for degree in degrees])
            self._state["row"] = (np.cumsum(degrees + 1) - degrees - 1)[which]
        self._heap = np.empty(len(graph), _ENTRY)

    def grow(self, seeds: Nodes, *, until: Nodes) -> Nodes:
        """The nodes in the order added, up to the last of `until`, or all that can be reached.

        Of equal scores, the lower node number goes first.
        """
        graph = self._graph
        awaited = np.zeros(len(graph), np.bool_)
        awaited[until] = True
        edges = graph.indptr, graph.indices, self._weights
        return _grow(edges, self._table, self._state, self._heap, seeds, awaited, len(until))


@numba.njit(cache=True, nogil=True)
def _grow(
    edges: Any, table: Any, state: Any, heap: Any, seeds: Nodes, awaited: NDArray[np.bool_], missing: int
) -> Nodes:
    added = np.empty(len(state), np.int64)
    count = size = 0
    for seed in seeds:
        state[seed]["place"] = _INSIDE
    for seed in seeds:
        size = _raise_neighbors(edges, table, state, heap, size, seed)
    while size and missing:
        added[count] = node = heap[0]["node"]
        count += 1
        missing -= awaited[node]
        _drop_first(state, heap, size)
        state[node]["place"] = _INSIDE
        size = _raise_neighbors(edges, table, state, heap, size - 1, node)
    # Resetting only what was touched keeps a short run on a large graph short.
    for node in np.concatenate((seeds, added[:count], heap[:size]["node"])):
        state[node]["tie"], state[node]["place"] = 0, _UNSEEN
    return added[:count].copy()


@numba.njit(cache=True)
def _raise_neighbors(edges: Any, table: Any, state: Any, heap: Any, size: int, node: int) -> int:
    indptr, indices, weights = edges
    for entry in range(indptr[node], indptr[node + 1]):
        neighbor = indices[entry]
        known = state[neighbor]
        if known["place"] == _INSIDE:
            continue
        known["tie"] += weights[entry] if len(weights) else 1
        score = table[known["row"] + int(known["tie"])] if len(table) else known["tie"] / known["scale"]
        place = known["place"]
        if place == _UNSEEN:
            place, size = size, size + 1
        # A score never falls, so the entry can only move up.
        while place and _ahead(score, neighbor, heap[(place - 1) // _BRANCHES]):
            parent = (place - 1) // _BRANCHES
            _put(state, heap, place, heap[parent]["score"], heap[parent]["node"])
            place = parent
        _put(state, heap, place, score, neighbor)
    return size


@numba.njit(cache=True)
def _drop_first(state: Any, heap: Any, size: int) -> None:
    last, place = size - 1, 0
    while place * _BRANCHES + 1 < last:
        best = place * _BRANCHES + 1
        for child in range(best + 1, min(best + _BRANCHES, last)):
            if _ahead(heap[child]["score"], heap[child]["node"], heap[best]):
                best = child
        if _ahead(heap[last]["score"], heap[last]["node"], heap[best]):
            break
        _put(state, heap, place, heap[best]["score"], heap[best]["node"])
        place = best
    _put(state, heap, place, heap[last]["score"], heap[last]["node"])


@numba.njit(cache=True)
def _ahead(score: float, node: int, other: Any) -> bool:
    return bool((score > other["score"]) | ((score == other["score"]) & (node < other["node"])))


@numba.njit(cache=True)
def _put(state: Any, heap: Any, place: int, score: float, node: int) -> None:
    heap[place]["score"], heap[place]["node"] = score, node
    state[node]["place"] = place
