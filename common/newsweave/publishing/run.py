"""One run: the difference between the groups that were made again and what is published of them."""

import secrets
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from msgspec.structs import replace

from newsweave.communities import Beat, Community
from newsweave.display import moment
from newsweave.index.window import Index
from newsweave.mining.communities.beats import Beats
from newsweave.mining.communities.descriptions import BEAT_SOURCES, describe_beat
from newsweave.mining.communities.groups import Group, ranked, trending
from newsweave.mining.communities.tracking import trace
from newsweave.mining.graph.cover import GUEST
from newsweave.publishing.life_cycle import Version, events_of, history_of
from newsweave.publishing.wording import hashed, worded
from newsweave.store import Store
from newsweave.store.communities import BEATS, RANKING, TRENDING, Ending, Publication, Run, Tracked


class Overtaken(Exception):
    """Another scheduler has published, or holds the lease, so the work of this cycle is void."""


@dataclass
class Published:
    """What is in the store, as far as the next run needs it. Communities go by the numbers in their ids."""

    run: Run = field(default_factory=Run)
    tracked: dict[int, Tracked] = field(default_factory=dict)
    # The community that each label of the miner stands for.
    numbers: dict[int, int] = field(default_factory=dict)
    orders: dict[str, list[str]] = field(default_factory=dict)


def id_of(number: int) -> str:
    return f"c{number}"


def number_of(community: str) -> int:
    return int(community[1:])


class Comparison:
    """Compares the groups with the labels in `changed`. `published` is left as it is, and `beats` is not."""

    def __init__(
        self,
        store: Store,
        published: Published,
        beats: Beats,
        groups: Mapping[int, Group],
        changed: Collection[int],
    ) -> None:
        self._store, self._old, self._beats, self._groups = store, published, beats, groups
        self._before = self._versions(
            sorted(published.numbers[label] for label in changed if label in published.numbers)
        )
        self._labels = ranked({label: groups[label] for label in changed if label in groups})
        self._lineage = trace(
            {was: [each.id for each in old.community.members] for was, old in self._before.items()},
            {label: groups[label].members for label in self._labels},
            _guests({was: old.tracked for was, old in self._before.items()}),
            _guests({label: groups[label] for label in self._labels}),
        )
        new = [label for label in self._labels if label not in self._lineage.continued]
        self._issued = published.run.issued + len(new)
        self._numbers = {label: number for label, number in published.numbers.items() if label not in changed}
        self._numbers |= self._lineage.continued | {
            label: n for n, label in enumerate(new, published.run.issued + 1)
        }
        self._gone = sorted(self._before.keys() - self._lineage.continued.values())

    def publication(self, index: Index, digest: str) -> tuple[Publication, Published]:
        """What to write, and what will be published once that is done. `digest` stands for what was mined."""
        old, now = self._old, self._store.clock()
        self._beats.update({self._numbers[label]: self._related(label) for label in self._labels}, self._gone)
        after = self._after()
        current = {self._numbers[label]: version for label, version in after.items()}
        written = {
            n: new for n, new in (current | self._moved(current)).items() if new.tracked != old.tracked.get(n)
        }
        tracked = old.tracked | {number: version.tracked for number, version in written.items()}
        for number in self._gone:
            del tracked[number]
        ranking = ranked(self._groups)
        beats = defaultdict(list)
        for label in ranking:
            beats[tracked[self._numbers[label]].beat].append(label)
        orders = {
            RANKING: self._ids(ranking),
            TRENDING: self._ids(trending(index, self._groups)),
            BEATS: [f"b{beat}" for beat in beats],
        }
        altered = {
            each[n].beat for each in (old.tracked, tracked) for n in (*written, *self._gone) if n in each
        }
        had, has = _memberships(self._before.values()), _memberships(after.values())
        events = list(events_of(self._lineage, self._before, after, moment(now)))
        run = Run(secrets.token_hex(8), digest, self._issued, now, self._beats.partition.issued)
        publication = Publication(
            run=run,
            ranks={key: _changed_ranks(old.orders.get(key, []), order) for key, order in orders.items()},
            written=[version.community for version in written.values()],
            beats=self._described({beat: beats[beat] for beat in sorted(altered & beats.keys())}, current),
            tracked={id_of(number): version.tracked for number, version in written.items()},
            ended={id_of(was): Ending(moment(now), self._successor(was)) for was in self._gone},
            joined=has - had,
            left=had - has,
            events=events,
            history=list(history_of(events, after.values())),
        )
        return publication, Published(run, tracked, self._numbers, orders)

    def _versions(self, numbers: Sequence[int]) -> dict[int, Version]:
        return {
            number: Version(each, self._old.tracked[number]) for number, each in self._stored(numbers).items()
        }

    def _stored(self, numbers: Sequence[int]) -> dict[int, Community]:
        found = self._store.communities.get([id_of(number) for number in numbers])
        if found is None:
            raise Overtaken
        return dict(zip(numbers, found, strict=True))

    def _ids(self, labels: Iterable[int]) -> list[str]:
        return [id_of(self._numbers[label]) for label in labels]

    def _successor(self, was: int) -> str:
        successors = self._lineage.successors
        return id_of(self._numbers[successors[was]]) if was in successors else ""

    def _related(self, label: int) -> dict[int, float]:
        related = self._groups[label].related
        return {self._numbers[other]: weight for other, weight in related.items() if other in self._numbers}

    def _after(self) -> dict[int, Version]:
        groups = {id_of(self._numbers[label]): self._groups[label] for label in self._labels}
        described = worded(self._store, groups, {id_of(was): old for was, old in self._before.items()})
        return {label: self._in_beat(*each) for label, each in zip(self._labels, described, strict=True)}

    def _moved(self, current: Collection[int]) -> dict[int, Version]:
        """The other communities whose beat has changed."""
        beat_of, tracked = self._beats.partition.labels.tolist(), self._old.tracked
        moved = [n for n in self._numbers.values() if n not in current and beat_of[n] != tracked[n].beat]
        return {number: self._in_beat(each, tracked[number]) for number, each in self._stored(moved).items()}

    def _in_beat(self, community: Community, tracked: Tracked) -> Version:
        beat = self._beats.of(number_of(community.id))
        community = replace(community, beat=f"b{beat}")
        return Version(community, replace(tracked, beat=beat, content=hashed(community)))

    def _described(self, beats: Mapping[int, list[int]], current: Mapping[int, Version]) -> list[Beat]:
        groups, numbers = self._groups, self._numbers
        largest = {
            beat: [
                numbers[label]
                for label in sorted(labels, key=lambda each: -groups[each].articles)[:BEAT_SOURCES]
            ]
            for beat, labels in beats.items()
        }
        communities = self._stored(
            [number for each in largest.values() for number in each if number not in current]
        )
        communities |= {number: version.community for number, version in current.items()}
        return [
            describe_beat(
                f"b{beat}",
                self._ids(labels),
                sum(groups[label].articles for label in labels),
                [communities[number] for number in largest[beat]],
            )
            for beat, labels in beats.items()
        ]


def _changed_ranks(before: Sequence[str], after: Sequence[str]) -> dict[str, int]:
    moved = {
        name: rank for rank, name in enumerate(after, 1) if rank > len(before) or before[rank - 1] != name
    }
    return moved | dict.fromkeys(set(before).difference(after), 0)


def _guests(rosters: Mapping[int, Tracked | Group]) -> set[tuple[int, str]]:
    return {
        (key, member)
        for key, each in rosters.items()
        for member, role in zip(each.members, each.roles, strict=True)
        if role & GUEST
    }


def _memberships(versions: Iterable[Version]) -> set[tuple[str, str]]:
    return {(member, version.community.id) for version in versions for member in version.tracked.members}
