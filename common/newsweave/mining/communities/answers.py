"""Communities mined from some records for one answer. Nothing is published, and the ids do not last."""

from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cached_property

import numpy as np
from msgspec.structs import replace

from newsweave.communities import Community
from newsweave.entities import Entity, type_of
from newsweave.index.window import Index
from newsweave.mining.communities.beats import Beats
from newsweave.mining.communities.coverage import Coverage
from newsweave.mining.communities.descriptions import describe, title
from newsweave.mining.communities.groups import Group, Survey, ranked, trending
from newsweave.mining.communities.methods import check_method
from newsweave.mining.communities.miner import Miner
from newsweave.mining.communities.sentence_graph import SentenceGraph
from newsweave.mining.graph.cover import CORE, GUEST, MEMBER
from newsweave.records import Record

# Gives the entities that have these ids, in their order.
Names = Callable[[Sequence[str]], Sequence[Entity]]

# An entity in fewer articles than this has circles that a single article shows.
_FEW_FOR_FACETS = 30


class Mined:
    """Groups by label, which are described only when they are asked for."""

    def __init__(self, records: Iterable[Record], names: Names) -> None:
        self._records, self._names = {record.id: record for record in records}, names
        listed = list(self._records.values())
        self.index = Index()
        self.index.put(
            listed, [[named.entity for one in each.sentences for named in one.mentions] for each in listed]
        )
        self.groups: dict[int, Group] = {}

    def mine(self, *, skip_types: Collection[str], method: str, tau: float) -> None:
        if check_method(method) == "default":
            miner = Miner(skip_types)
            miner.update(self.index, ())
            self.groups = miner.groups
        else:
            self.groups = SentenceGraph(self._records.values(), skip_types).groups(
                self.index, method=method, tau=tau
            )

    def select(
        self, *, member: str | None = None, rising: bool = False, limit: int | None = None
    ) -> list[Community]:
        labels = trending(self.index, self.groups) if rising else ranked(self.groups)
        labels = [label for label in labels if member is None or member in self.groups[label].members][:limit]
        return [
            replace(community, beat=self._beat_of[label])
            for label, community in zip(labels, self.described(labels, "g"), strict=True)
        ]

    def described(self, labels: Sequence[int], prefix: str) -> list[Community]:
        ids = list({member for label in labels for member in self.groups[label].members})
        entities = dict(zip(ids, self._names(ids), strict=True))
        return [
            describe(f"{prefix}{rank}", self.groups[label], entities, self._records)
            for rank, label in enumerate(labels, 1)
        ]

    @cached_property
    def _beat_of(self) -> dict[int, str]:
        rank_of, beats = {label: rank for rank, label in enumerate(ranked(self.groups))}, Beats()
        beats.update(
            {
                rank: {
                    rank_of[other]: weight
                    for other, weight in self.groups[label].related.items()
                    if other in rank_of
                }
                for label, rank in rank_of.items()
            }
        )
        return {label: f"gb{beats.of(rank)}" for label, rank in rank_of.items()}


def mine_records(
    records: Iterable[Record],
    names: Names,
    *,
    skip_types: Collection[str],
    method: str = "default",
    tau: float = 2,
) -> Mined:
    """The communities of some records, which must be as they are counted."""
    mined = Mined(records, names)
    mined.mine(skip_types=skip_types, method=method, tau=tau)
    return mined


def facets(
    entity: str,
    records: Iterable[Record],
    names: Names,
    *,
    skip_types: Collection[str],
    method: str,
    tau: float,
    limit: int | None = None,
) -> list[Community]:
    """The communities in an entity's own articles, those with the most current news first.

    Being tied to everyone there, the entity would hold its circles together. So the default method mines
    without it, and then adds it to each group that it is named with. The other methods run as they are.
    """
    mined = Mined(records, names)
    if method == "default":
        mined.groups = _circles(mined.index, entity, skip_types)
    else:
        mined.mine(skip_types=set(skip_types) - {type_of(entity)}, method=method, tau=tau)
    return [
        replace(facet, title=title([each.name for each in facet.members if each.id != entity]))
        for facet in mined.described(ranked(mined.groups)[:limit], "f")
    ]


def _circles(index: Index, entity: str, skip_types: Collection[str]) -> dict[int, Group]:
    if entity not in index.entities:
        return {}
    miner = Miner({entity, *skip_types} - {type_of(entity)}, few=_FEW_FOR_FACETS)
    miner.update(index, ())
    survey, circles = Survey(index, miner.homes), {}
    for label, group in miner.groups.items():
        members = np.array([index.entities[member] for member in (*group.members, entity)])
        # As a guest, so that its news with another guest is not the news of every facet that has both.
        coverage = Coverage(
            index, miner.cast, members, np.array([*group.roles, MEMBER | CORE | GUEST], np.int8)
        )
        # Ranked by the sentences that name the entity, or a story that mentions it in passing could lead.
        if np.isfinite(currency := coverage.currency(naming=members[-1])):
            circles[label] = replace(survey.group(coverage), currency=currency)
    return circles
