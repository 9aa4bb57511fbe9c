"""Following communities from one run to the next: which is which, and what became of the others."""

from collections import defaultdict
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

# Two groups may be the same community when this share of either is in both, and at least two members.
_KINSHIP = 0.5
# An id that has ended still leads to the community which has this share of it.
_TRACE = 0.25

Rosters = Mapping[int, Sequence[str]]
# Each is the key of a group, and a member.
Guests = Container[tuple[int, str]]


@dataclass(frozen=True)
class Lineage:
    """How old groups became new ones, by their keys."""

    # New to old, for the groups that carry on.
    continued: dict[int, int]
    # New to the old groups that it took in.
    merged: dict[int, list[int]]
    # Old to the new groups that broke away from it.
    split: dict[int, list[int]]
    born: list[int]
    ended: list[int]
    # Old to new, for the groups that merged, and for those that ended and left enough members in one place.
    successors: dict[int, int]


class _Overlap(NamedTuple):
    was: int
    now: int
    # The share of each group that their common members stand for.
    of_old: float
    of_new: float


def standing_at(rank: int) -> float:
    """How much a member stands for its community: the leader, at rank 0, counts for one."""
    return 2 / (rank + 2)


def trace(old: Rosters, new: Rosters, old_guests: Guests = (), new_guests: Guests = ()) -> Lineage:
    """Match groups, each given as its members with the leaders first. Leaders count for more than the rest.

    Kindred groups are paired off, the most alike first. An old group that is left over has merged into its
    closest kin, or else ended; a new one has split from its closest kin, or else is born. Guests come
    and go without a merge or a split, as their home is elsewhere.

    >>> lineage = trace({1: "abcd", 2: "efg"}, {3: "hij", 4: "abcdef"})
    >>> lineage.continued, lineage.merged, lineage.born
    ({4: 1}, {4: [2]}, [3])
    """
    overlaps = _overlaps(old, new)

    def at_home(members: Sequence[str], group: int, roster: Sequence[str], guests: Guests) -> bool:
        settled = {each for each in roster if (group, each) not in guests}
        return round(sum(share for each, share in _shares(members).items() if each in settled), 9) >= _KINSHIP

    continued: dict[int, int] = {}
    taken = set()
    for was, now, of_old, of_new in overlaps:
        if max(of_old, of_new) >= _KINSHIP and was not in taken and now not in continued:
            continued[now] = was
            taken.add(was)
    # The last of a key wins, so the closest come last.
    left_over = [each for each in reversed(overlaps) if each.was not in taken]
    absorbed = {
        each.was: each.now
        for each in left_over
        if at_home(old[each.was], each.now, new[each.now], new_guests)
    }
    traces = {each.was: each.now for each in left_over if each.of_old >= _TRACE}
    parents = {
        each.now: each.was
        for each in reversed(overlaps)
        if each.now not in continued and at_home(new[each.now], each.was, old[each.was], old_guests)
    }
    return Lineage(
        continued=continued,
        merged=_inverted(absorbed),
        split=_inverted(parents),
        born=[now for now in new if now not in continued and now not in parents],
        ended=[was for was in old if was not in taken and was not in absorbed],
        successors=traces | absorbed,
    )


def _overlaps(old: Rosters, new: Rosters) -> list[_Overlap]:
    """The pairs with two members in common, the most alike first."""
    places = defaultdict(list)
    for now, members in new.items():
        for member, share in _shares(members).items():
            places[member].append((now, share))
    found = []
    for was, members in old.items():
        common = defaultdict(list)
        for member, share in _shares(members).items():
            for now, new_share in places.get(member, ()):
                common[now].append((share, new_share))
        for now, shares in common.items():
            if len(shares) >= 2:
                found.append(_Overlap(was, now, *(round(sum(side), 9) for side in zip(*shares, strict=True))))
    return sorted(found, key=lambda each: (-each.of_old * each.of_new, each))


def _shares(members: Sequence[str]) -> dict[str, float]:
    total = sum(map(standing_at, range(len(members))))
    return {member: standing_at(rank) / total for rank, member in enumerate(members)}


def _inverted(mapping: dict[int, int]) -> dict[int, list[int]]:
    inverse = defaultdict(list)
    for key, value in sorted(mapping.items()):
        inverse[value].append(key)
    return dict(inverse)
