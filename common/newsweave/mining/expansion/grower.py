"""The grower of Mehler and Skiena, "Expanding Network Communities from Representative Examples".

It adds the best-scoring outsider again and again. Only that node's neighbours change their score, and each is
moved within an indexed heap, so a whole run takes O(E log V).

A run is bound by cache misses, so a heap entry is one integer: the bits of the score, which sort as the score
does, with the lowest of them given over to the node. Scores that agree to about nine digits are thus a tie.
"""

from typing import Any

import numba
import numpy as np

from newsweave.mining.expansion.ranking import Nodes
from newsweave.mining.expansion.scores import binomial_surprise
from newsweave.mining.graph.arrays import Graph

# A node's tie to the members, where its figures start in the table, and its place in the heap.
_STATE = np.dtype([("tie", np.float64), ("row", np.int32), ("place", np.int32)])
_OUTSIDE, _AWAITED, _INSIDE = 0, 1, 2
_BRANCHES = 8


class Grower:
    """Grows seed sets on one graph by one of `GROWERS`. `p` is the binomial score's share of members.

    >>> graph = Graph.from_edges([("a", "b", 1), ("a", "c", 5), ("c", "d", 2)])
    >>> Grower(graph, "juxtaposition-count", p=0.25).grow(np.array([0]), until=np.array([1])).tolist()
    [2, 3, 1]
    """

    def __init__(self, graph: Graph, score: str, *, p: float) -> None:
        weighted = score.startswith("juxtaposition")
        self._edges = graph.indptr, graph.indices, graph.weights if weighted else np.empty(0)
        self._state = np.zeros(len(graph), _STATE)
        # The table holds the binomial score for each degree and tie, or else what each tie is divided by.
        if score == "binomial":
            degrees, which = np.unique(graph.degrees, return_inverse=True)
            table = np.concatenate([binomial_surprise(degree, p) for degree in degrees])
            self._state["row"] = (np.cumsum(degrees + 1) - degrees - 1)[which]
        elif score.endswith("ratio"):
            table = graph.strengths if weighted else graph.degrees.astype(np.float64)
            self._state["row"] = np.arange(len(graph))
        else:
            table = np.ones(1)
        self._scoring = table, score == "binomial", (1 << len(graph).bit_length()) - 1

    def grow(self, seeds: Nodes, *, until: Nodes) -> Nodes:
        """The nodes in the order added, up to the last of `until`, or all that can be reached.

        Of equal scores, the lower node number goes first.
        """
        roles = np.full(len(self._state), _OUTSIDE, np.int8)
        roles[until], roles[seeds] = _AWAITED, _INSIDE
        return _grow(self._edges, self._scoring, self._state, roles, seeds, len(until))


@numba.njit(cache=True, nogil=True)
def _grow(edges: Any, scoring: Any, state: Any, roles: Any, seeds: Nodes, missing: int) -> Nodes:
    mask = scoring[2]
    added, heap = np.empty(len(state), np.int64), np.empty(len(state), np.int64)
    count = size = 0
    for seed in seeds:
        size = _raise_neighbors(edges, scoring, state, roles, heap, size, seed)
    while size and missing:
        added[count] = node = ~heap[0] & mask
        count += 1
        missing -= roles[node] == _AWAITED
        roles[node] = _INSIDE
        _drop_first(state, heap, size - 1, mask)
        size = _raise_neighbors(edges, scoring, state, roles, heap, size - 1, node)
    # Resetting only what was touched keeps a short run on a large graph short.
    for node in np.concatenate((added[:count], ~heap[:size] & mask)):
        state[node]["tie"] = 0
    return added[:count].copy()


@numba.njit(cache=True, error_model="numpy")
def _raise_neighbors(
    edges: Any, scoring: Any, state: Any, roles: Any, heap: Any, size: int, node: int
) -> int:
    (indptr, indices, weights), (table, tabulated, mask) = edges, scoring
    for entry in range(indptr[node], indptr[node + 1]):
        neighbor = indices[entry]
        if roles[neighbor] == _INSIDE:
            continue
        known = state[neighbor]
        place = known["place"]
        if known["tie"] == 0:
            place, size = size, size + 1
        known["tie"] += weights[entry] if len(weights) else 1
        score = table[known["row"] + int(known["tie"])] if tabulated else known["tie"] / table[known["row"]]
        key = (np.float64(score).view(np.int64) | mask) - neighbor
        # A score never falls, so the entry can only move up.
        while place and key > heap[(place - 1) // _BRANCHES]:
            heap[place] = moved = heap[(place - 1) // _BRANCHES]
            state[~moved & mask]["place"] = place
            place = (place - 1) // _BRANCHES
        heap[place], known["place"] = key, place
    return size


@numba.njit(cache=True)
def _drop_first(state: Any, heap: Any, last: int, mask: int) -> None:
    key, place = heap[last], 0
    while place * _BRANCHES + 1 < last:
        first, best, below = place * _BRANCHES + 1, key, place
        for child in range(first, min(first + _BRANCHES, last)):
            other = heap[child]
            below = child if other > best else below
            best = max(best, other)
        if below == place:
            break
        heap[place], state[~best & mask]["place"] = best, place
        place = below
    heap[place] = key
    state[~key & mask]["place"] = place
