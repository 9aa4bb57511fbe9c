"""From clusters to members: those at home in a cluster, guests from other clusters, and those with none."""

from collections.abc import Iterator
from itertools import pairwise, starmap
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from newsweave.index.columns import Numbers, distinct
from newsweave.index.window import Index
from newsweave.mining.communities.cast import Cast
from newsweave.mining.communities.coverage import Coverage
from newsweave.mining.graph.cover import CORE, GUEST, HOME, MEMBER
from newsweave.mining.graph.partition import Partition

MEMBERSHIP = np.dtype([("label", "i8"), ("entity", "i4"), ("role", "i1")])

# The weight between a cluster and an entity outside it that makes that entity a member. Each entity gives
# out a weight of one, and gets about as much.
PULL = 0.35
# That weight must also be this share of all that the entity has, which keeps a hub out.
DEVOTION = 0.1
# What it takes to stay, as a fraction of what it takes to join.
STAYING = 0.5
# The weight that will do for someone whom no community has taken, however famous.
LODGING = 0.18
# Evidence as weak as that, or as `_MOSTLY`, says too little about a name in fewer articles than these.
KNOWN = 5

SMALLEST = 3

_CORE_PULL = 2 * PULL
# A member is in this many articles for each unit of the square root of the community's: 5 of 400.
_PRESENCE = 0.25
# Whoever has this share of their articles there need not share a sentence with a member.
_MOSTLY = 0.5
# The most rare names on a fringe, and the share of their articles that must be about the community.
_FRINGE, _ABOUT = 4, 0.5


class Cluster(NamedTuple):
    label: int
    members: Numbers
    roles: NDArray[np.int8]
    # Outsiders whom it draws, though too little to take them from another community.
    near: Numbers

    def lodging(self, lodgers: Numbers) -> "Cluster":
        roles = np.append(self.roles, np.full(len(lodgers), MEMBER + GUEST, np.int8))
        return self._replace(members=np.append(self.members, lodgers), roles=roles)


def members_of(partition: Partition, labels: Numbers, former: NDArray[Any]) -> Iterator[Cluster]:
    """Each of these clusters that still exists.

    `former` holds the memberships that they had.
    """
    homes, width = partition.labels, len(partition.labels)
    inside = np.isin(homes, labels, kind="table")
    sources, targets, weights = partition.ties_at(inside)
    entities, others = np.concatenate([sources, targets]), np.concatenate([targets, sources])
    inward = inside[others]
    # With a tie of no weight from each entity at home to itself, so that none is missed.
    at_home = np.flatnonzero(inside)
    entities, others = (np.concatenate([ends[inward], at_home]) for ends in (entities, others))
    weights = np.concatenate([np.tile(weights, 2)[inward], np.zeros(len(at_home))])
    pairs, pair_of = np.unique(homes[others] * width + entities, return_inverse=True)
    pull = np.bincount(pair_of, weights).round(6)
    tied = np.bincount(
        distinct((pair_of * width + others)[entities != others]) // width, minlength=len(pairs)
    )
    label, entity = np.divmod(pairs, width)

    strength = 1 + np.bincount(partition.targets, partition.weights, width)[entity]
    standing = (pull / np.maximum(PULL, DEVOTION * strength)).round(6)
    was_in = np.isin(pairs, former["label"] * width + former["entity"])
    home = homes[entity] == label
    kept = home | (was_in & (standing >= STAYING)) | ((standing >= 1) & (tied >= 2))
    roles = MEMBER + HOME * home + GUEST * (~home & (homes[entity] > 0)) + CORE * (pull >= _CORE_PULL)
    near, roles = ~kept & (pull >= LODGING * np.where(was_in, STAYING, 1)), roles.astype(np.int8)
    found, starts = np.unique(label, return_index=True)
    for each, span in zip(found.tolist(), starmap(slice, pairwise([*starts, len(label)])), strict=True):
        yield Cluster(each, entity[span][kept[span]], roles[span][kept[span]], entity[span][near[span]])


def confirmed(index: Index, cast: Cast, cluster: Cluster, former: Numbers) -> Coverage | None:
    """The members that the news bears out, with a fringe of rare names. None if they are no community.

    A member is in two of the community's articles, and is named beside another member in one; or in more, if
    the community has many. Outside the core, these articles must also be a fair part of the member's own.
    A known name needs no such sentence if its news is mostly the community's. `former` were members before.
    """
    found = Coverage(index, cast, cluster.members, cluster.roles)
    needed = len(found.articles) ** 0.5 * _PRESENCE
    ease = np.where((found.members[:, None] == former).any(axis=1), STAYING, 1)
    attendance, own = found.attendance(), found.own_articles()
    fair_part = DEVOTION * own * (found.roles & CORE == 0)
    kept = found.presence() >= max(needed, 1) * ease
    kept |= (own >= KNOWN) & (attendance >= np.maximum(_MOSTLY * own, needed) * ease)
    kept &= attendance >= np.maximum(fair_part, min(cast.least, 2)) * ease
    at_home = np.count_nonzero(found.roles[kept] & HOME)
    if kept.sum() < SMALLEST or at_home < SMALLEST - 1 or len(found.articles) < cast.least:
        return None
    fringe = _fringe(cast, found, former, needed)
    if kept.all() and not len(fringe):
        return found
    roles = np.append(found.roles[kept], np.full(len(fringe), MEMBER, np.int8))
    found = Coverage(index, cast, np.append(found.members[kept], fringe), roles)
    return found if len(found.articles) else None


def _fringe(cast: Cast, coverage: Coverage, former: Numbers, needed: float) -> Numbers:
    """Rare names that stand twice beside a member, in articles about the community. Former ones go first."""
    if needed * STAYING > cast.least - 1:
        return former[:0]
    names, beside, about = coverage.rare_names()
    staying = (names[:, None] == former).any(axis=1)
    ease = np.where(staying, STAYING, 1)
    fit = (beside >= 2) & (about >= _ABOUT * ease) & (cast.articles[names] >= needed * ease)
    order = np.lexsort([cast.keys[names], -about * beside, ~staying])
    return np.asarray(names[order[fit[order]][:_FRINGE]])
