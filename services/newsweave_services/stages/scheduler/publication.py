"""From one run to the next: lasting ids, events, and the keys that need writing."""

import secrets
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import chain, repeat

import numpy as np

from newsweave.communities import Change, Community, oldest_first
from newsweave.display import moment
from newsweave.entities import Entity
from newsweave.mining.communities.corpus import News
from newsweave.mining.communities.coverage import Coverage
from newsweave.mining.communities.descriptions import describe
from newsweave.mining.communities.tracking import trace
from newsweave.mining.graph.cover import Cover
from newsweave.records import Record
from newsweave.store import Store
from newsweave.store.communities import Ending, Publication, Run, Tracked
from newsweave.store.events import Event


class Overtaken(Exception):
    """Another scheduler has published, or holds the lease, so the work of this cycle is void."""


class Predecessor:
    """The published run, oldest community first, with its members as nodes of the present news."""

    def __init__(self, run: Run, tracked: Mapping[str, Tracked], news: News) -> None:
        self.run = run
        self.ids = oldest_first(tracked)
        self.tracked = [tracked[community] for community in self.ids]
        self.sizes = np.array([len(each.members) for each in self.tracked], np.int64)
        members = chain.from_iterable(each.members for each in self.tracked)
        nodes = np.fromiter(map(news.weighted.number.get, members, repeat(-1)), np.int64)
        roles = np.fromiter(chain.from_iterable(each.roles for each in self.tracked), np.int8)
        groups, known = np.repeat(np.arange(len(self.ids)), self.sizes), nodes >= 0
        shape = len(self.ids), len(news.entities)
        self.cover = Cover.from_entries(groups[known], nodes[known], roles[known], shape)


class Comparison:
    """Compares newly mined communities with the published ones. A change of `salt` rewrites them all."""

    def __init__(self, store: Store, old: Predecessor, new: Coverage, *, salt: int) -> None:
        self._store = store
        self._old, self._new = old, new
        self._now = store.clock()
        self._lineage = trace(old.cover, new.cover, old_sizes=old.sizes)
        self._digests = (new.digests() ^ np.uint64(salt)).tolist()
        self._issued = old.run.issued
        self._ids = [self._id_for(group) for group in range(len(new.cover))]

    def publication(self, digest: str, record: Callable[[str], Record]) -> Publication:
        """`digest` stands for what was mined, and `record` gives an article as it is counted."""
        old, lineage, ids = self._old, self._lineage, self._ids
        changed = self._changed()
        gone = [*lineage.ended, *chain.from_iterable(lineage.merged.values())]
        olds = [*gone, *(lineage.continued[group] for group in changed if group in lineage.continued)]
        published = self._store.communities.get([old.ids[was] for was in olds])
        if published is None:
            raise Overtaken
        before = dict(zip(olds, published, strict=True))
        coverage = self._new.select(np.array(changed, np.int64))
        entities = {entity.id: entity for entity in self._store.names.entities(coverage.entities())}
        described = describe(coverage, [ids[group] for group in changed], entities, record)
        after = dict(zip(changed, described, strict=True))
        had, has = _memberships(before.values()), _memberships(after.values())
        events = list(self._events(before, after))
        return Publication(
            run=Run(secrets.token_hex(8), digest, self._issued, self._now),
            ranking=ids,
            trending=[ids[group] for group in self._new.trending().tolist()],
            written=list(after.values()),
            tracked={ids[group]: self._tracked(group) for group in changed},
            ended={old.ids[was]: self._ending(was) for was in gone},
            joined=has - had,
            left=had - has,
            events=events,
            history=list(_history(events, {community.id: community for community in after.values()})),
        )

    def _id_for(self, group: int) -> str:
        if group in self._lineage.continued:
            return self._old.ids[self._lineage.continued[group]]
        self._issued += 1
        return f"c{self._issued}"

    def _changed(self) -> list[int]:
        """The groups that are new, or have other members or news than they had, or merged or split."""
        old, new, lineage = self._old, self._new.cover, self._lineage
        groups, olds = np.array(list(lineage.continued.items()), np.int64).reshape(-1, 2).T
        moved = (new.roles[groups] != old.cover.roles[olds]).sum(axis=1) > 0
        steady = ~moved & (new.sizes[groups] == old.sizes[olds])
        same = {
            group
            for group, was in zip(groups[steady].tolist(), olds[steady].tolist(), strict=True)
            if self._digests[group] == old.tracked[was].digest
            and group not in lineage.merged
            and was not in lineage.split
        }
        return [group for group in range(len(new)) if group not in same]

    def _tracked(self, group: int) -> Tracked:
        cover, entities = self._new.cover, self._new.news.entities
        members = [entities[node] for node in cover.members(group).tolist()]
        return Tracked(members, cover.roles.data[cover.span(group)].tolist(), self._digests[group])

    def _ending(self, was: int) -> Ending:
        successor = self._lineage.successors.get(was)
        return Ending(moment(self._now), "" if successor is None else self._ids[successor])

    def _events(self, before: Mapping[int, Community], after: Mapping[int, Community]) -> Iterator[Event]:
        lineage = self._lineage
        for was in lineage.ended:
            successors = [self._ids[lineage.successors[was]]] if was in lineage.successors else []
            yield self._event("ended", before[was], left=_absent(before[was]), related=successors)
        for group, was in sorted(item for item in lineage.continued.items() if item[0] in after):
            absorbed = [self._old.ids[other] for other in lineage.merged.get(group, ())]
            offshoots = [self._ids[other] for other in lineage.split.get(was, ())]
            yield from self._changes(before[was], after[group], absorbed, offshoots)
        for group in lineage.born:
            yield self._event("born", after[group], joined=_absent(after[group]))

    def _changes(
        self, old: Community, new: Community, absorbed: list[str], offshoots: list[str]
    ) -> Iterator[Event]:
        """The events of a community that carries on. Each arrival and departure is in just one of them."""
        joined, left = _absent(new, old), _absent(old, new)
        if offshoots:
            yield self._event("split", new, joined=[] if absorbed else joined, left=left, related=offshoots)
        if absorbed:
            yield self._event("merged", new, joined=joined, left=[] if offshoots else left, related=absorbed)
        if (joined or left) and not (absorbed or offshoots):
            yield self._event("grew" if len(joined) >= len(left) else "shrank", new, joined=joined, left=left)

    def _event(
        self,
        kind: str,
        community: Community,
        joined: Iterable[Entity] = (),
        left: Iterable[Entity] = (),
        related: Iterable[str] = (),
    ) -> Event:
        return Event(
            kind=kind,
            community=community.id,
            time=moment(self._now),
            title=community.title,
            joined=list(joined),
            left=list(left),
            related=list(related),
            members=[member.id for member in community.members],
        )


def _absent(community: Community, other: Community | None = None) -> list[Entity]:
    """The members of one community that the other lacks."""
    present = {member.id for member in other.members} if other else set()
    return [Entity(each.id, each.name, each.type) for each in community.members if each.id not in present]


def _memberships(communities: Iterable[Community]) -> set[tuple[str, str]]:
    return {(member.id, community.id) for community in communities for member in community.members}


def _history(events: Iterable[Event], current: Mapping[str, Community]) -> Iterator[tuple[str, Change]]:
    def entry(community: Community, event: Event) -> tuple[str, Change]:
        own = community.id == event.community
        return community.id, Change(
            time=event.time,
            kind=event.kind,
            size=len(community.members),
            articles=community.articles,
            joined=event.joined if own else _absent(community),
            left=event.left if own else [],
            related=event.related if own else [event.community],
        )

    for event in events:
        if event.kind != "ended":
            for community in event.community, *(event.related if event.kind == "split" else ()):
                yield entry(current[community], event)
