"""The default method on news. It keeps its result, and works again only where the news has changed.

Work is put off until it matters. An entity's ties, and a group, are made again at once when a good part of
their articles is new. The rest is done a little in each update, the most changed first.
"""

from collections.abc import Collection, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from newsweave.index.columns import Numbers, grown
from newsweave.index.window import Index
from newsweave.mining.communities.cast import FEW_ARTICLES, Cast
from newsweave.mining.communities.groups import Group, Survey
from newsweave.mining.communities.membership import (
    KNOWN,
    MEMBERSHIP,
    SMALLEST,
    Cluster,
    confirmed,
    members_of,
)
from newsweave.mining.communities.similarity import SAMPLE, ties_of
from newsweave.mining.graph.cover import GUEST, HOME
from newsweave.mining.graph.partition import TIE, Partition

# The weight that a cluster needs for each pair of its entities. The lower, the larger the communities.
RESOLUTION = 0.024
# The share of its articles that must have changed for the work on something not to wait.
URGENT = 0.2
# How much of the work that can wait is done in one update: articles read for ties, and groups made.
PACE_ARTICLES, PACE_GROUPS = 4000, 40

_SLIGHT = 1e-6
_NONE = np.zeros(0, np.int64)


class Miner:
    """Holds arrays and no text, and can be pickled. `groups` is the result, by the label of each cluster.

    `without` holds the types and the ids that are not mined.
    """

    def __init__(self, without: Collection[str] = (), *, few: int = FEW_ARTICLES) -> None:
        self.cast = Cast(without, few)
        self.groups: dict[int, Group] = {}
        self._partition = Partition(RESOLUTION, smallest=SMALLEST)
        self._partition.reserve(1)
        self._memberships = np.zeros(0, MEMBERSHIP)
        # The share of each entity's articles, and of each group's, that has changed since it was last done.
        self._entity_change, self._group_change = np.zeros(1, np.float32), np.zeros(1, np.float32)
        # The groups whose counts are estimates.
        self._estimated: set[int] = set()

    @property
    def pending(self) -> bool:
        """Whether work has been put off."""
        return bool(self._estimated or self._entity_change.any() or self._group_change.any())

    @property
    def homes(self) -> NDArray[np.int64]:
        return self._partition.labels

    def update(self, index: Index, touched: Collection[int], *, thorough: bool = False) -> set[int]:
        """Follow a change of these entities' articles. Returns the labels whose group was made again or went.

        With `thorough`, nothing is put off.
        """
        self.notice(index, touched)
        return self.work(index, thorough=thorough, lull=not touched)

    def work(self, index: Index, *, thorough: bool, lull: bool) -> set[int]:
        """The second half of an update. `lull` says that no news has come since the last."""
        thorough = thorough or not len(self._partition.sources)
        self._cluster(index, self._due_entities(thorough))
        labels = _due(
            self._group_change, np.ones(len(self._group_change)), np.inf if thorough else PACE_GROUPS
        )
        # An exact count of a large group reads all its articles, so it waits for a lull.
        exact = set(sorted(self._estimated)[: None if thorough else int(lull)])
        labels = np.union1d(labels, np.array(list(exact), np.int64))
        self._make_groups(index, labels, set(labels.tolist()) if thorough else exact)
        return set(labels.tolist())

    def notice(self, index: Index, touched: Collection[int]) -> None:
        """Note the work that a change brings, and do none. It must be told before the index is tidied."""
        cast, least = self.cast, self.cast.least
        entities = np.fromiter(touched, np.int64) if least else np.flatnonzero(index.by_entity.counts)
        before = grown(cast.articles, len(index.entities.texts))[entities]
        cast.update(index, entities)
        self._partition.reserve(len(index.entities.texts))
        self._entity_change = grown(self._entity_change, len(index.entities.texts))
        if least and cast.least != least:
            entities = np.union1d(entities, np.flatnonzero(cast.articles))
            before = np.full(len(entities), least)
            self._entity_change[entities] = 1
        after, moved = cast.articles[entities], np.zeros(len(cast.articles))
        moved[entities] = np.maximum(np.abs(after - before), 1)
        self._entity_change[entities] += moved[entities] / np.maximum(after, 1)
        self._entity_change[entities[after < cast.least]] = 0
        self._note_groups(index, moved)
        # More news may bear out an entity that is in a cluster and not yet a member.
        self._hurry(self.homes[entities], _SLIGHT)
        lapsed = entities[(after < cast.least) & (before >= least)] if least else _NONE
        if len(lapsed):
            self._hurry(self.homes[lapsed])
            self.revisit(lapsed)
            # Those who had a tie to one of them must choose again.
            sources = self._partition.ties_at(self._partition.marked(lapsed))[0]
            self._entity_change[sources[cast.articles[sources] >= cast.least]] += _SLIGHT
            self._partition.replace(_NONE, np.zeros(0, TIE), gone=lapsed)
        self.revisit(entities[after == 0])
        self._memberships = self._memberships[cast.articles[self._memberships["entity"]] > 0]

    def revisit(self, entities: Numbers) -> None:
        """Have the next update make again the groups that these entities are in."""
        self._hurry(self._memberships["label"][self._partition.marked(entities)[self._memberships["entity"]]])

    def adopt(
        self,
        index: Index,
        published: Iterable[tuple[Sequence[str], Sequence[int]]],
        instead_of: Collection[int],
    ) -> list[int]:
        """Carry on from another miner's communities, given as members and roles. Returns their labels."""
        homes, cast, former = self.homes, self.cast, self.homes.copy()
        dropped = np.array(list(instead_of), np.int64)
        homes[np.isin(homes, dropped)] = 0
        labels, rows = [], []
        for members, roles in published:
            self._partition.issued += 1
            labels.append(self._partition.issued)
            numbers = (index.entities.get(member, 0) for member in members)
            rows += [
                (labels[-1], entity, role)
                for entity, role in zip(numbers, roles, strict=True)
                if cast.articles[entity]
            ]
        adopted = np.array(rows, MEMBERSHIP)
        at_home = adopted[(adopted["role"] & HOME > 0) & (cast.articles[adopted["entity"]] >= cast.least)]
        homes[at_home["entity"]] = at_home["label"]
        self._memberships = np.concatenate([self._memberships, adopted])
        self._entity_change[np.flatnonzero(homes != former)] += _SLIGHT
        self._hurry(np.concatenate([dropped, former[homes != former], np.array(labels, np.int64)]))
        return labels

    def _note_groups(self, index: Index, moved: NDArray[Any]) -> None:
        """A guest's news alone does not change a group, as each of its articles names another member."""
        own = self._memberships[self._memberships["role"] & GUEST == 0]
        length = len(self._group_change)
        change = np.bincount(own["label"], moved[own["entity"]], length)
        self._group_change += change / np.maximum(
            np.bincount(own["label"], self.cast.articles[own["entity"]], length), 1
        )
        # What is quoted must not outlast its article, which may have been forgotten on purpose.
        digests = index.articles["digest"]
        for label in np.flatnonzero(change).tolist():
            if label in self.groups and any(
                digests[number] != digest for _, number, digest in self.groups[label].sources
            ):
                self._group_change[label] = 1

    def _hurry(self, labels: Numbers, change: float = 1) -> None:
        self._group_change = grown(self._group_change, self._partition.issued + 1)
        self._group_change[labels[labels > 0]] += change

    def _due_entities(self, thorough: bool) -> Numbers:
        return _due(
            self._entity_change, np.minimum(self.cast.articles, SAMPLE), np.inf if thorough else PACE_ARTICLES
        )

    def _cluster(self, index: Index, entities: Numbers) -> None:
        if not len(entities):
            return
        partition, former = self._partition, self.homes.copy()
        ties = ties_of(index, self.cast, entities)
        partition.replace(entities, ties, gone=_NONE)
        partition.settle(entities, self.cast.keys)
        self._entity_change[entities] = 0
        moved = np.flatnonzero(self.homes != former)
        self._hurry(np.concatenate([former[moved], self.homes[moved]]))
        # These may gain or lose a guest.
        changed = partition.marked(entities) | partition.marked(moved)
        visited = self._memberships["label"][changed[self._memberships["entity"]]]
        self._hurry(np.concatenate([self.homes[ties["target"]], visited]), _SLIGHT)

    def _make_groups(self, index: Index, labels: Numbers, exact: set[int]) -> None:
        if not len(labels):
            return
        survey, redone = Survey(index, self.homes), np.isin(self._memberships["label"], labels)
        former, others = self._memberships[redone], self._memberships[~redone]
        former, made = former[np.argsort(former["label"], kind="stable")], {}
        self._group_change[labels] = 0
        self._estimated.difference_update(labels.tolist())
        for label in labels.tolist():
            self.groups.pop(label, None)

        def make(cluster: Cluster) -> None:
            label = cluster.label
            span = slice(*np.searchsorted(former["label"], [label, label + 1]))
            if coverage := confirmed(index, self.cast, cluster, former["entity"][span]):
                self.groups[label] = survey.group(coverage, exact=label in exact)
                if not (coverage.whole or label in exact):
                    self._estimated.add(label)
                rows = made[label] = np.empty(len(coverage.members), MEMBERSHIP)
                rows["label"], rows["entity"], rows["role"] = label, coverage.members, coverage.roles

        clusters = list(members_of(self._partition, labels, former))
        for cluster in clusters:
            make(cluster)
        # Whoever is left without a community gets a second chance with the others that draw them.
        placed = self._partition.marked(np.concatenate([others, *made.values()])["entity"])
        for cluster in clusters:
            near = cluster.near
            if len(lodgers := near[~placed[near] & (self.cast.articles[near] >= KNOWN)]):
                make(cluster.lodging(lodgers))
        self._memberships = np.concatenate([others, *made.values()])


def _due(change: NDArray[Any], costs: NDArray[Any], budget: float) -> NDArray[np.int64]:
    """All that is urgent, and as much of the rest as the budget pays for, the most changed first."""
    waiting = np.flatnonzero(change)
    waiting = waiting[np.argsort(-change[waiting], kind="stable")]
    return np.sort(waiting[np.cumsum(costs[waiting] * (change[waiting] < URGENT)) <= budget])
