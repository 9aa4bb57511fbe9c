"""The events of one run, and the entries that they make in each community's history."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from newsweave.communities import Change, Community
from newsweave.entities import Entity
from newsweave.mining.communities.tracking import Lineage
from newsweave.store.communities import Tracked
from newsweave.store.events import Event


@dataclass(frozen=True)
class Version:
    """A community in one run."""

    community: Community
    tracked: Tracked

    def without(self, other: "Version | None" = None) -> list[Entity]:
        """The members that the other lacks."""
        present = set(other.tracked.members) if other else set()
        return [
            Entity(each.id, each.name, each.type) for each in self.community.members if each.id not in present
        ]

    def articles_on(self, members: Iterable[Entity]) -> int:
        """How many of its articles name each of these members, in all, but no more than it has."""
        counts = dict(zip(self.tracked.members, self.tracked.appearances, strict=False))
        return min(sum(counts.get(member.id, 1) for member in members), self.community.articles)


def events_of(
    lineage: Lineage, before: Mapping[int, Version], after: Mapping[int, Version], time: str
) -> Iterator[Event]:
    """An event weighs the articles that it concerns: those of the communities, or the members, that moved.

    Each arrival and departure is in just one event.
    """

    def event(
        kind: str,
        subject: Version,
        weight: int,
        *,
        joined: Sequence[Entity] = (),
        left: Sequence[Entity] = (),
        related: Sequence[Version] = (),
    ) -> Event:
        return Event(
            kind=kind,
            community=subject.community.id,
            time=time,
            title=subject.community.title,
            joined=list(joined),
            left=list(left),
            related=[each.community.id for each in related],
            members=[member.id for member in subject.community.members],
            weight=float(weight),
        )

    for was in lineage.ended:
        old, heirs = before[was], [after[lineage.successors[was]]] if was in lineage.successors else []
        yield event("ended", old, _articles([old]), left=old.without(), related=heirs)
    for now, was in sorted(lineage.continued.items(), key=lambda pair: pair[1]):
        old, new = before[was], after[now]
        absorbed = [before[other] for other in lineage.merged.get(now, ())]
        offshoots = [after[other] for other in lineage.split.get(was, ())]
        joined, left = new.without(old), old.without(new)
        if offshoots:
            arrivals = [] if absorbed else joined
            yield event("split", new, _articles(offshoots), joined=arrivals, left=left, related=offshoots)
        if absorbed:
            departures = [] if offshoots else left
            yield event("merged", new, _articles(absorbed), joined=joined, left=departures, related=absorbed)
        if (joined or left) and not (absorbed or offshoots):
            kind, weight = "grew" if len(joined) >= len(left) else "shrank", new.articles_on(joined)
            yield event(kind, new, max(weight + old.articles_on(left), 1), joined=joined, left=left)
    for now in lineage.born:
        yield event("born", after[now], _articles([after[now]]), joined=after[now].without())


def history_of(events: Iterable[Event], versions: Iterable[Version]) -> Iterator[tuple[str, Change]]:
    """A split also starts the history of each offshoot."""
    current = {version.community.id: version for version in versions}
    for event in events:
        if event.kind == "ended":
            continue
        for name in event.community, *(event.related if event.kind == "split" else ()):
            own, community = name == event.community, current[name].community
            change = Change(
                time=event.time,
                kind=event.kind,
                size=len(community.members),
                articles=community.articles,
                joined=event.joined if own else current[name].without(),
                left=event.left if own else [],
                related=event.related if own else [event.community],
            )
            yield name, change


def _articles(versions: Iterable[Version]) -> int:
    return sum(version.community.articles for version in versions)
