"""Community cores: triangles merged wherever two of them share an edge and make a complete graph of four.

From Li, Liu and Yu, "Discovering overlapping communities of named entities". It is the same as
4-clique percolation.
"""

from typing import Any

import numba
import numpy as np
from numpy.typing import NDArray

from newsweave.mining.graph.arrays import Graph
from newsweave.mining.graph.cover import CORE, MEMBER, Cover
from newsweave.mining.graph.triangles import Triangles


def cores(graph: Graph) -> Cover:
    """The cores of a graph, taking every edge as it is.

    >>> graph = Graph.from_edges((*pair, 1) for pair in ["ab", "ac", "ad", "bc", "bd", "cd", "de", "ce"])
    >>> [graph.nodes[node] for node in cores(graph).members(0)]
    ['a', 'b', 'c', 'd']
    """
    triangles = Triangles.of(graph)
    return cover_of_cores(triangles, core_of_triangles(triangles))


def core_of_triangles(triangles: Triangles) -> NDArray[np.int32]:
    """The number of each triangle's core, or -1 if it is in no complete graph of four."""
    arcs = triangles.arcs
    return np.asarray(_percolate(len(arcs), arcs.indices, triangles.starts, triangles.near, triangles.far))


def cover_of_cores(triangles: Triangles, core_of: NDArray[np.int32]) -> Cover:
    arcs = triangles.arcs
    shape = int(core_of.max(initial=-1)) + 1, len(arcs)
    groups, nodes = _corners(core_of, *shape, arcs.sources, arcs.indices, triangles.near, triangles.far)
    return Cover.from_entries(groups, nodes, MEMBER | CORE, shape)


@numba.njit(cache=True, nogil=True)
def _corners(core_of: Any, cores: int, nodes: int, tails: Any, heads: Any, near: Any, far: Any) -> Any:
    """Each core with each of its nodes, once. Chaining a core's triangles together spares a sort."""
    last, previous = np.full(cores, -1, np.int32), np.empty(len(core_of), np.int32)
    for triangle in range(len(core_of)):
        if core_of[triangle] >= 0:
            previous[triangle], last[core_of[triangle]] = last[core_of[triangle]], triangle
    seen_in = np.full(nodes, -1, np.int32)
    groups, members = [], []
    for core in range(cores):
        triangle = last[core]
        while triangle >= 0:
            for corner in (tails[near[triangle]], tails[far[triangle]], heads[far[triangle]]):
                if seen_in[corner] != core:
                    seen_in[corner] = core
                    groups.append(core)
                    members.append(corner)
            triangle = previous[triangle]
    return np.array(groups), np.array(members)


@numba.njit(cache=True, nogil=True)
def _percolate(nodes: int, heads: Any, starts: Any, near: Any, far: Any) -> Any:
    parent = np.arange(len(near), dtype=np.int32)
    merged = np.zeros(len(near), np.bool_)
    triangle_to = np.full(nodes, -1, np.int64)
    for arc in range(len(heads)):
        for triangle in range(starts[arc], starts[arc + 1]):
            triangle_to[heads[near[triangle]]] = triangle
        # With u -> v as the arc, (u, v, w) and (u, v, x) make four with (u, w, x) and (v, w, x) if w -> x.
        for triangle in range(starts[arc], starts[arc + 1]):
            root = _root(parent, triangle)
            for side in (near[triangle], far[triangle]):
                for other in range(starts[side], starts[side + 1]):
                    sibling = triangle_to[heads[near[other]]]
                    if sibling >= starts[arc]:
                        merged[triangle] = merged[sibling] = merged[other] = True
                        root = _join(parent, _join(parent, root, other), sibling)
    core_of = np.full(len(near), -1, np.int32)
    found = 0
    for triangle in range(len(near)):
        root = _root(parent, triangle)
        if root < triangle:
            core_of[triangle] = core_of[root]
        elif merged[triangle]:
            core_of[triangle] = found
            found += 1
    return core_of


@numba.njit(cache=True, inline="always")
def _root(parent: Any, item: Any) -> Any:
    item = np.int64(item)
    while parent[item] != item:
        parent[item] = parent[parent[item]]
        item = np.int64(parent[item])
    return item


@numba.njit(cache=True, inline="always")
def _join(parent: Any, root: Any, item: Any) -> Any:
    if parent[item] == root:
        return root
    other = _root(parent, item)
    parent[max(root, other)] = min(root, other)
    return min(root, other)
