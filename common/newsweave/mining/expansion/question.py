"""What is asked of an expansion, and its answer, in entity ids. Both load without NumPy."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import msgspec

from newsweave.entities import type_of


class Question(NamedTuple):
    seeds: Sequence[str]
    # Those who are known not to belong.
    without: Sequence[str] = ()
    method: str = "default"
    # Only these types may be members. Paths lead through the others too, but not through `skipped`.
    types: Sequence[str] = ()
    skipped: Sequence[str] = ()
    beta: float = 1.0
    random_seed: int = 0

    def takes_part(self, entity: str) -> bool:
        kind = type_of(entity)
        return kind not in self.skipped or kind in self.types or entity in self.seeds

    def admits(self, entity: str) -> bool:
        wanted = type_of(entity) in self.types if self.types else type_of(entity) not in self.skipped
        return wanted and entity not in self.seeds and entity not in self.without


class Reason(msgspec.Struct, frozen=True, omit_defaults=True):
    """Why the default method takes someone to be a member."""

    # The seed that it is most like.
    like: str
    # Of its `articles`, `shared` name a seed or, if the answer is a whole `field`, lie in that.
    articles: int
    shared: int
    field: bool = False
    # The seeds that it is listed with, as in "A, B and C", and a word that comes before its name and theirs.
    listed: tuple[str, ...] = ()
    title: str = ""


class Member(NamedTuple):
    entity: str
    score: float
    reason: Reason | None = None
    # The seeds and members with which it shares the most sentences, the closest first.
    ties: Sequence[str] = ()


class Answer(NamedTuple):
    """The members by falling score in (0, 1], without the seeds.

    A near miss is too weak to join a watchlist but strong enough to stay on one, so that nobody flaps.
    """

    members: Sequence[Member] = ()
    near: Sequence[Member] = ()
    # Seeds that were set aside because the others hardly lead to them.
    outliers: Sequence[str] = ()
    precision: float | None = None
    recall: float | None = None

    def tied(self, seeds: Sequence[str], company: Callable[[str], Mapping[str, float]]) -> "Answer":
        """With each member's ties, given the weights of an entity's edges."""
        inside = {*seeds, *(member.entity for member in self.members)}

        def ties(weights: Mapping[str, float]) -> list[str]:
            return sorted(inside.intersection(weights), key=lambda other: (-weights[other], other))

        return self._replace(
            members=[each._replace(ties=ties(company(each.entity))) for each in self.members]
        )
