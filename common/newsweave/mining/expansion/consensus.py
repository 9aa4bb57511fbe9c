"""The default on a plain graph: a walk from each seed, and the boundary that best explains their votes.

The walks put the nodes in order. Each prefix of that order is a candidate for the community, weighed by

    (conductance + floor)^-2.5 · size^-(1.5·min(seeds, 3)) · the product over seeds of P(its rank | size)

where a seed's rank is its place in the order made by the other seeds. So one seed is answered by the shape of
the graph alone, and each further seed says more about how far the community must reach.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from newsweave.mining.expansion.pagerank import sweep, walk
from newsweave.mining.expansion.ranking import Nodes, Ranking, Values, by_falling_score
from newsweave.mining.graph.arrays import Graph
from newsweave.mining.graph.triangles import shared_weights

_RESTART = 0.05
_TOLERANCE = 1e-5
_MOST_WALKS = 50
# A seed is set aside when the others reach it less than this, relative to the median seed.
_LEAST_SUPPORT = 0.03
# The prior chance that a seed which was kept is still not in the community.
_STRAY = 0.2
# Below this conductance one boundary is hardly better than another.
_FLOOR = 0.02
_BOUNDARY_POWER = 2.5
_SIZE_POWER = 1.5
# At most so many seeds argue for a small community, and so many for one that is large enough to hold them.
_SEEDS_FOR_SMALL = 3
_SEEDS_FOR_LARGE = 8
_SMALLEST = 4
# The likeliest size may be stretched or shrunk by this factor to meet a better boundary.
_LEEWAY = 1.25


def affinities(graph: Graph) -> Graph:
    """The graph to walk on.

    An edge weighs sqrt(count)·(1 + shared neighbours) / sqrt(product of the degrees), so that a walk seldom
    crosses a bridge or enters a hub.
    """
    arcs, shared = shared_weights(replace(graph, weights=np.ones(len(graph.weights))))
    first, second = arcs.sources, arcs.indices
    counts = graph.matrix()[first, second] if len(first) else np.empty(0)
    closeness = np.sqrt(counts / (graph.degrees[first] * graph.degrees[second])) * (1 + shared)
    return Graph.from_arrays(graph.nodes, first, second, closeness)


def consensus(graph: Graph, seeds: Nodes, *, beta: float = 1.0) -> Ranking:
    """Expand on `affinities`.

    The cut falls near where a node's chance of being inside drops below 1 / (1 + beta²).
    """
    seeds = seeds[graph.strengths[seeds] > 0]
    if not len(seeds):
        return Ranking(seeds, np.empty(0), 0)
    walks = _Walks(graph, seeds[:: -(-len(seeds) // _MOST_WALKS)])
    outliers = walks.set_aside()
    kept = np.setdiff1d(seeds, outliers)
    order = by_falling_score(walks.spread(walks.votes.sum(axis=0)), seeds)

    boundaries = _boundary_evidence(graph, kept, order)
    sizes = len(kept) + np.arange(len(order) + 1)
    boundaries[sizes < min(_SMALLEST, sizes[-1])] = -np.inf
    evidence = boundaries + _seed_evidence(walks.held_out_ranks(), sizes, len(graph))
    needed = 1 / (1 + beta**2)
    size, reach = (_cut(evidence, boundaries, sizes, chance) for chance in (needed, needed / 2))

    # Only the members' order is left to settle, and a reader wants the well-connected ones first.
    visits = walks.spread(np.square(walks.votes).sum(axis=0)) * graph.strengths
    ranking = Ranking.of_cut(order, size, visits * np.sqrt(graph.degrees), reach=reach)
    return replace(ranking, outliers=tuple(outliers.tolist()))


class _Walks:
    """`votes[i, j]` is the vote of the walk from `starts[i]` for the node `reached[j]`.

    A vote is the square root of visits over strength, so many seeds that agree outweigh one that is close.
    """

    def __init__(self, graph: Graph, starts: Nodes) -> None:
        self._count = len(graph)
        self.starts = starts
        walked = []
        for start in starts:
            visits = walk(graph, np.array([start]), restart=_RESTART, tolerance=_TOLERANCE)
            nodes = np.flatnonzero(visits)
            walked.append((nodes, np.sqrt(visits[nodes] / graph.strengths[nodes])))
        self.reached = np.unique(np.concatenate([nodes for nodes, _ in walked]))
        self.votes = np.zeros((len(starts), len(self.reached)))
        for row, (nodes, votes) in zip(self.votes, walked, strict=True):
            row[np.searchsorted(self.reached, nodes)] = votes

    def spread(self, values: Values) -> Values:
        """From values along `reached` to values for every node."""
        everywhere = np.zeros(self._count)
        everywhere[self.reached] = values
        return everywhere

    def set_aside(self) -> Nodes:
        """Drop the walks of the seeds that the others hardly reach, and return those seeds."""
        support = np.square(self._support())
        trusted = support >= _LEAST_SUPPORT * np.median(support)
        outliers = self.starts[~trusted]
        self.starts, self.votes = self.starts[trusted], self.votes[trusted]
        return np.asarray(outliers)

    def held_out_ranks(self) -> Values:
        """For each seed, how many other nodes come before it when its own walk is left out."""
        others = np.delete(self.votes, np.searchsorted(self.reached, self.starts), axis=1)
        total = others.sum(axis=0)
        ahead = [
            np.count_nonzero(total - own > support * (1 + 1e-9)) if support else np.inf
            for own, support in zip(others, self._support(), strict=True)
        ]
        return np.array(ahead, np.float64)

    def _support(self) -> Values:
        mutual = self.votes[:, np.searchsorted(self.reached, self.starts)]
        np.fill_diagonal(mutual, 0)
        return np.asarray(mutual.sum(axis=0))


def _boundary_evidence(graph: Graph, seeds: Nodes, order: Nodes) -> Values:
    cuts, volumes = sweep(graph, seeds, order)
    shares = volumes / graph.strengths.sum()
    # The last term keeps nearly the whole graph, which nothing can leave, from looking like a community.
    leaks = cuts / volumes / np.maximum(1 - shares, 1e-6) + _FLOOR + shares**4 / 2
    return np.asarray(-_BOUNDARY_POWER * np.log(leaks))


def _seed_evidence(ranks: Values, sizes: NDArray[np.int64], nodes: int) -> Values:
    """People name well-known members, not a fair sample, so a long list of seeds counts as a few."""
    count = len(ranks)
    evidence = -_SIZE_POWER * min(count, _SEEDS_FOR_SMALL) * np.log(sizes)
    # A seed's rank is measured by the others, so one seed alone says nothing.
    weight = (min(count, _SEEDS_FOR_LARGE) - 1) / count
    # Were the seeds spread evenly through the community, none would lie twice as deep as the upper quartile.
    deepest = 2 * (np.sort(ranks)[3 * (count - 1) // 4] + count) - count if count > 3 else np.inf
    for rank in ranks[ranks <= deepest]:
        inside = 1 / (1 + (rank / (sizes - sizes[0] + 1)) ** 4)
        evidence += weight * np.log((1 - _STRAY) * inside + _STRAY * sizes / nodes)
    return np.asarray(evidence)


def _cut(evidence: Values, boundaries: Values, sizes: NDArray[np.int64], chance: float) -> int:
    """The best boundary near the longest prefix that has this chance of lying within the community."""
    posterior = np.exp(evidence - evidence.max())
    likely = sizes[np.count_nonzero(np.cumsum(posterior[::-1]) >= chance * posterior.sum()) - 1]
    near = (sizes >= likely // _LEEWAY) & (sizes <= likely * _LEEWAY)
    return int(np.argmax(np.where(near, boundaries, -np.inf)))
