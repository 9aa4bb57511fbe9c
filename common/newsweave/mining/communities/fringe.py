"""The published method in full: cores, then the remaining triangles and edges by the similarity of context.

From Li, Liu and Yu, "Discovering overlapping communities of named entities".
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, diags_array

from newsweave.mining.communities.cores import core_of_triangles, cover_of_cores
from newsweave.mining.graph.arrays import Graph
from newsweave.mining.graph.association import edge_npmi
from newsweave.mining.graph.cover import CORE, MEMBER, Cover
from newsweave.mining.graph.triangles import Triangles

# Given the two ends of some edges, a sparse array with a row of term counts for each.
Contexts = Callable[[NDArray[np.int32], NDArray[np.int32]], Any]

# The most pairs compared at once, since a hub makes very many.
_COMPARISONS = 200_000


def published_communities(graph: Graph, *, tau: float, contexts: Contexts | None = None) -> Cover:
    """Mine the edges that have a count of at least `tau` and positive mutual information.

    A triangle outside the cores joins the core of the most similar triangle that shares an edge with it, by
    the cosine of the terms on their other two edges. An edge in no triangle is compared likewise with the
    cores' edges that share a node with it. What is similar to no core is a small community by itself.

    >>> edges = [(*pair, 2) for pair in "ab ac ad bc bd cd".split()] + [("x", "y", 9), ("y", "z", 1)]
    >>> published_communities(Graph.from_edges(edges), tau=2).sizes.tolist()
    [4, 2]
    """
    triangles = Triangles.of(graph.keeping((graph.weights >= tau) & (edge_npmi(graph) > 0)))
    arcs, sides, core_of = triangles.arcs, triangles.sides(), core_of_triangles(triangles)
    cores = cover_of_cores(triangles, core_of)
    ends = np.column_stack([arcs.sources, arcs.indices])
    loose_triangles = sides[core_of < 0]
    loose_edges = np.flatnonzero(np.bincount(sides.ravel(), minlength=len(ends)) == 0)
    triangle_cores, edge_cores = np.full(len(loose_triangles), -1), np.full(len(loose_edges), -1)
    if contexts and len(cores):
        terms = contexts(arcs.sources, arcs.indices)
        in_cores = sides[core_of >= 0], core_of[core_of >= 0]
        triangle_cores = _cores_for_triangles(loose_triangles, *in_cores, terms)
        edge_cores = _cores_for_edges(loose_edges, *in_cores, ends, terms)
    corners = ends[loose_triangles].reshape(-1, 6)
    return _with_elements(_with_elements(cores, corners, triangle_cores), ends[loose_edges], edge_cores)


def _cores_for_triangles(loose: Any, sides: Any, core_of: Any, terms: Any) -> NDArray[np.int64]:
    def other_sides(triangles: Any, slots: Any) -> Any:
        rows, shared = np.divmod(slots, 3)
        return terms[triangles[rows, (shared + 1) % 3]] + terms[triangles[rows, (shared + 2) % 3]]

    best = _Best(len(loose))
    for ours, theirs in _equal_pairs(loose.ravel(), sides.ravel()):
        cosines = _unit(other_sides(loose, ours)).multiply(_unit(other_sides(sides, theirs))).sum(axis=1)
        best.offer(ours // 3, core_of[theirs // 3], cosines)
    return best.cores


def _cores_for_edges(loose: Any, sides: Any, core_of: Any, ends: Any, terms: Any) -> NDArray[np.int64]:
    core_of_edge, edges = np.divmod(
        np.unique(core_of[:, None].astype(np.int64) * len(ends) + sides), len(ends)
    )
    vectors, best = _unit(terms), _Best(len(loose))
    for ours, theirs in _equal_pairs(ends[loose].ravel(), ends[edges].ravel()):
        cosines = vectors[loose[ours // 2]].multiply(vectors[edges[theirs // 2]]).sum(axis=1)
        best.offer(ours // 2, core_of_edge[theirs // 2], cosines)
    return best.cores


class _Best:
    """For each element, the most similar core so far, or -1 while every similarity is 0."""

    def __init__(self, elements: int) -> None:
        self.cores = np.full(elements, -1)
        self._similarity = np.zeros(elements)

    def offer(self, elements: Any, cores: Any, similarity: Any) -> None:
        # Rounded so that equal cosines tie whatever the order of their terms.
        similarity = similarity.round(9)
        np.maximum.at(self._similarity, elements, similarity)
        won = (similarity > 0) & (similarity == self._similarity[elements])
        self.cores[elements[won]] = cores[won]


def _equal_pairs(ours: Any, theirs: Any) -> Iterator[tuple[Any, Any]]:
    """All positions `i` and `j` with `ours[i] == theirs[j]`, in batches."""
    order = np.argsort(theirs, kind="stable")
    first, last = (np.searchsorted(theirs[order], ours, side) for side in ("left", "right"))
    done = np.cumsum(last - first)
    total = int(done[-1]) if len(done) else 0
    for start in range(0, total, _COMPARISONS):
        pairs = np.arange(start, min(start + _COMPARISONS, total))
        positions = np.searchsorted(done, pairs, "right")
        yield positions, order[last[positions] - (done[positions] - pairs)]


def _unit(vectors: Any) -> Any:
    lengths = np.sqrt(vectors.multiply(vectors).sum(axis=1))
    return csr_array(diags_array(1 / np.maximum(lengths, 1)) @ vectors)


def _with_elements(cover: Cover, nodes: Any, cores: Any) -> Cover:
    """Add each row of `nodes` to the fringe of its core, or as a new community where that is -1."""
    alone, width = cores < 0, max(cover.roles.shape[1], 1)
    groups = np.where(alone, len(cover) + np.cumsum(alone) - 1, cores)
    entries = np.concatenate([cover.groups * width + cover.nodes, (groups[:, None] * width + nodes).ravel()])
    added = np.repeat(np.where(alone, MEMBER | CORE, MEMBER), nodes.shape[1])
    entries, first = np.unique(entries, return_index=True)
    roles = np.concatenate([cover.roles.data, added])[first]
    shape = len(cover) + int(alone.sum()), cover.roles.shape[1]
    return Cover.from_entries(*np.divmod(entries, width), roles, shape)
