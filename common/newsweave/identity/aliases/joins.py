"""The aliases found so far."""

from collections import Counter
from collections.abc import Iterator, Mapping

Pairs = Iterator[tuple[str, str]]


class Joins:
    def __init__(self) -> None:
        self.targets: dict[str, str] = {}

    def add(self, alias: str, target: str) -> None:
        """The first word on an alias stands, and none may close a cycle."""
        if alias not in self.targets and self.final(target) != alias:
            self.targets[alias] = target

    def final(self, entity: str) -> str:
        while entity in self.targets:
            entity = self.targets[entity]
        return entity

    def agreed(self, counts: Mapping[str, int], share: float) -> str | None:
        """The entity that has this share of the counts, which must be over half, if any has."""
        votes: Counter[str] = Counter()
        for entity, count in counts.items():
            votes[self.final(entity)] += count
        needed = share * votes.total()
        return next((entity for entity, count in votes.items() if count >= needed), None)
