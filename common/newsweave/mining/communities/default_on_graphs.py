"""The default method on a graph: clusters, each with guests from the others.

Given the previous communities, it asks less of a member that stays than of one that joins. A borderline
member therefore does not come and go.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from newsweave.mining.communities.clusters import STAYING, Clustering, indicator, strongest
from newsweave.mining.graph.arrays import Graph
from newsweave.mining.graph.cover import CORE, GUEST, HOME, MEMBER, Cover, entries_at

# A guest has this share of its own weight in the cluster, or else this share of the cluster's weight.
GUEST_SHARE = 0.2
MAINSTAY_SHARE = 0.15

_GUEST_WEIGHT = 1.5
_CORE_WEIGHT = 2


def default_communities(graph: Graph, *, previous: Cover | None = None) -> Cover:
    """The communities of a graph in which a usual edge weighs about 1.

    >>> pairs = "ab ac ad bc bd cd de df dg ef eg fg".split()
    >>> cover = default_communities(Graph.from_edges((*pair, 1) for pair in pairs))
    >>> sorted(cover.members(group).tolist() for group in range(len(cover)))
    [[0, 1, 2, 3], [3, 4, 5, 6]]
    """
    groups = candidate_groups(graph, previous=previous)
    return groups.select(viable(groups))


def candidate_groups(graph: Graph, *, previous: Cover | None = None) -> Cover:
    """Every cluster that has an edge, with its guests, however slight it is."""
    clustering = Clustering(graph).grow()
    if previous:
        former, at_home = np.full(len(graph), -1), previous.roles.data & HOME > 0
        former[previous.nodes[at_home]] = previous.groups[at_home]
        clustering.hold(np.where(graph.degrees > 0, former, -1))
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
    if previous:
        homes = Cover.from_entries(groups[home], nodes[home], MEMBER | HOME, shape)
        kept |= (standing >= STAYING) & (former_roles(homes, previous, groups, nodes) & (HOME | GUEST) > 0)
    core = (home & (several | (weight >= _CORE_WEIGHT))) | (mainstay & several)
    roles = MEMBER + CORE * core + np.where(home, HOME, GUEST)
    cover = Cover.from_entries(groups[kept], nodes[kept], roles[kept], shape)
    return cover.select(within > 0)


def viable(cover: Cover) -> NDArray[np.bool_]:
    """Which groups are communities: those with a core of three of their own, or of two and four members."""
    own = np.bincount(cover.groups, cover.roles.data == MEMBER | CORE | HOME, len(cover))
    return np.asarray((own >= 3) | ((own == 2) & (cover.sizes >= 4)))


def _ancestors(homes: Any, previous: Cover) -> NDArray[np.int64]:
    """For each row of nodes, the previous group that was home to the most of them, if to a third; or -1."""
    common = (homes @ previous.having(HOME).T).tocoo()
    enough = 3 * common.data >= homes.sum(axis=1)[common.row]
    return strongest(common.row[enough], common.col[enough], common.data[enough], homes.shape[0])


def former_roles(cover: Cover, previous: Cover, groups: NDArray[Any], nodes: NDArray[Any]) -> NDArray[Any]:
    """The role that each node had in its group's ancestor, or 0."""
    ancestor = _ancestors(cover.having(HOME), previous)[groups]
    return np.where(ancestor >= 0, entries_at(previous.roles, np.maximum(ancestor, 0), nodes), 0)
