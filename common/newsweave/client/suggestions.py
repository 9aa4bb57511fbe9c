"""What the stream could not decide about names, as questions for a user."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal, NamedTuple

import msgspec

from newsweave.client.graph import Mentioned, mentioned
from newsweave.errors import NotFound
from newsweave.evidence import Quote

if TYPE_CHECKING:
    from newsweave.client import Client

Kind = Literal["merge", "split", "ignore"]

# Nothing estimates how likely a flagged name is to be several people.
_EVEN = 0.5


class Suggestion(msgspec.Struct, frozen=True):
    """A correction that may be right: merge `entity` into `other`, split it, or ignore it."""

    id: str
    kind: Kind
    entity: Mentioned
    other: Mentioned | None
    probability: float
    # How many articles would be counted differently.
    articles: int
    reason: str
    # A sentence for each name, or for each of the people behind one.
    evidence: list[Quote]

    def __str__(self) -> str:
        into = f" into {self.other.name}" if self.other else ""
        return f"{self.kind.capitalize()} {self.entity.name}{into}?"


class Question(NamedTuple):
    kind: Kind
    entity: str
    other: str
    probability: float
    articles: int
    reason: str

    def id(self) -> str:
        return "/".join(filter(None, (self.kind, self.entity, self.other)))


def suggestions(client: "Client", limit: int | None) -> list[Suggestion]:
    """Those that can be expected to put the most articles right come first."""
    asked = sorted(_questions(client), key=lambda each: (-each.probability * each.articles, each.id()))
    return [_explained(client, each) for each in asked[:limit]]


def question(client: "Client", id: str) -> Question:
    for each in _questions(client):
        if each.id() == id.strip():
            return each
    raise NotFound(
        f'No suggestion has the id "{id}". It may be settled already; `curate suggest` lists them.'
    )


def _questions(client: "Client") -> Iterator[Question]:
    store = client.store
    doubts = store.rules.learned.doubts()
    ids = sorted({*doubts, *(doubt.other for doubt in doubts.values() if doubt.other)})
    rules = store.rules.current().about(entities=ids)
    counts = dict(zip(ids, store.names.article_counts(ids), strict=True))
    separated = {alias for _, alias in rules.apart}
    for entity, doubt in doubts.items():
        if not counts[entity]:
            continue
        if doubt.kind == "ignore" and entity not in rules.kept:
            yield Question("ignore", entity, "", doubt.probability, counts[entity], doubt.reason)
        elif doubt.kind == "merge" and entity not in separated:
            other = rules.target(doubt.other)
            if other and other != entity and (entity, other) not in rules.apart:
                yield Question("merge", entity, other, doubt.probability, counts[entity], doubt.reason)
    for name in client.flagged_namesakes():
        if name.id not in rules.kept:
            reason = f"its articles fall into groups of {' and '.join(map(str, name.groups))}"
            yield Question("split", name.id, "", _EVEN, sum(name.groups) - max(name.groups), reason)


def _explained(client: "Client", asked: Question) -> Suggestion:
    ids = [asked.entity, *filter(None, [asked.other])]
    entity, *others = mentioned(client.store, ids)
    if asked.kind == "split":
        quotes = client.mentions(asked.entity)
        groups = client.namesakes(asked.entity, variants=False)[:3]
        typical = (
            next((each for each in quotes if each.article in group.articles), None) for group in groups
        )
        evidence = list(filter(None, typical))
    else:
        evidence = [each for name in ids for each in client.mentions(name, limit=2 // len(ids))]
    other = others[0] if others else None
    return Suggestion(
        asked.id(), asked.kind, entity, other, asked.probability, asked.articles, asked.reason, evidence
    )
