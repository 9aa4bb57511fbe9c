"""The default method on a plain graph: clusters, each with guests from the others."""

import numpy as np
from numpy.typing import NDArray

from newsweave.mining.communities.clusters import Clustering, indicator
from newsweave.mining.graph.arrays import Graph
from newsweave.mining.graph.cover import CORE, GUEST, HOME, MEMBER, Cover, entries_at

# A guest has this share of its own weight in the cluster, or else this share of the cluster's weight.
GUEST_SHARE = 0.2
MAINSTAY_SHARE = 0.15

_GUEST_WEIGHT = 1.5
_CORE_WEIGHT = 2


def default_communities(graph: Graph) -> Cover:
    """The communities of a graph in which a usual edge weighs about 1.

    >>> pairs = "ab ac ad bc bd cd de df dg ef eg fg".split()
    >>> cover = default_communities(Graph.from_edges((*pair, 1) for pair in pairs))
    >>> sorted(cover.members(group).tolist() for group in range(len(cover)))
    [[0, 1, 2, 3], [3, 4, 5, 6]]
    """
    groups = _candidate_groups(graph)
    return groups.select(_viable(groups))


def _candidate_groups(graph: Graph) -> Cover:
    """Every cluster that has an edge, with its guests, however slight it is."""
    clustering = Clustering(graph).grow()
    belonging, weights = indicator(clustering.labels), graph.matrix()
    ties = (weights @ belonging).tocoo()
    nodes, groups, weight = ties.row, ties.col, ties.data
    several = entries_at(weights.sign() @ belonging, nodes, groups) >= 2
    home = groups == clustering.labels[nodes]
    within = np.bincount(groups, weight * home, belonging.shape[1]) / 2
    mainstay = weight >= MAINSTAY_SHARE * within[groups]
    standing = weight / np.minimum(
        GUEST_SHARE * graph.strengths[nodes], MAINSTAY_SHARE * within[groups] + 1e-9
    )
    kept = home | (several & (weight >= _GUEST_WEIGHT) & (standing >= 1))
    shape = belonging.shape[::-1]
    core = (home & (several | (weight >= _CORE_WEIGHT))) | (mainstay & several)
    roles = MEMBER + CORE * core + np.where(home, HOME, GUEST)
    cover = Cover.from_entries(groups[kept], nodes[kept], roles[kept], shape)
    return cover.select(within > 0)


def _viable(cover: Cover) -> NDArray[np.bool_]:
    """Which groups are communities: those with a core of three of their own, or of two and four members."""
    own = np.bincount(cover.groups, cover.roles.data == MEMBER | CORE | HOME, len(cover))
    return np.asarray((own >= 3) | ((own == 2) & (cover.sizes >= 4)))
