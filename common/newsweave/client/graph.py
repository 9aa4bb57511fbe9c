"""Entities, edges and their evidence."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Literal

import msgspec

from newsweave.client.session import Session
from newsweave.entities import Entity
from newsweave.errors import BadInput
from newsweave.evidence import Quote, quote
from newsweave.periods import Bound
from newsweave.records import Record, Sentence
from newsweave.store import Store
from newsweave.store.excerpt import Excerpt
from newsweave.store.steps import in_steps

Weight = Literal["count", "pmi", "mi", "npmi"]

_ARTICLES_PER_TRIP = 25


class Mentioned(Entity, frozen=True):
    articles: int
    # What the news says that it is, such as "finance minister", if it says.
    role: str = ""


class Neighbor(Entity, frozen=True):
    """The far end of an edge. `count` is the number of sentences that name both ends."""

    count: int
    pmi: float
    mi: float
    npmi: float


class Link(msgspec.Struct, frozen=True):
    source: str
    target: str
    count: int


def mentioned(store: Store, ids: list[str], news: Excerpt | None = None) -> list[Mentioned]:
    counts = (news or store.names).article_counts(ids)
    roles = store.rules.learned.roles(ids)
    return [
        Mentioned(entity.id, entity.name, entity.type, articles, roles.get(entity.id, ""))
        for entity, articles in zip(store.names.entities(ids), counts, strict=True)
    ]


class GraphQueries(Session):
    def entities(
        self,
        text: str = "",
        *,
        limit: int | None = None,
        type: str | None = None,
        since: Bound = None,
        until: Bound = None,
    ) -> list[Mentioned]:
        """Search names and aliases by the start of any word, most mentioned first. Forgives a misspelling."""
        news = self._news(since, until)
        return mentioned(self.store, news.search(text, limit, type), news)

    def article_count(self, name: str, *, since: Bound = None, until: Bound = None) -> int:
        """How many articles mention an entity."""
        return self._news(since, until).article_counts([self.store.names.find(name)])[0]

    def role(self, name: str) -> str:
        """What the news says that a person or an organisation is. Empty if it does not say."""
        entity = self.store.names.find(name)
        return self.store.rules.learned.roles([entity]).get(entity, "")

    def roles(self, entities: Iterable[Entity]) -> dict[str, str]:
        """The roles of those that have one, by id."""
        return self.store.rules.learned.roles([entity.id for entity in entities])

    def aliases(self, name: str) -> list[str]:
        """Every way in which the news writes an entity, the commonest first."""
        return self.store.names.aliases(self.store.names.find(name))

    def neighbors(
        self,
        name: str,
        *,
        limit: int | None = None,
        by: Weight = "count",
        since: Bound = None,
        until: Bound = None,
    ) -> list[Neighbor]:
        """An entity's edges with their current weights, the heaviest first."""
        edges = self._news(since, until).neighbors(self.store.names.find(name), limit, by)
        entities = self.store.names.entities(edge.entity for edge in edges)
        return [
            Neighbor(entity.id, entity.name, entity.type, edge.sentences, edge.pmi, edge.mi, edge.npmi)
            for entity, edge in zip(entities, edges, strict=True)
        ]

    def edges(self, ids: Iterable[str]) -> list[Link]:
        """The edges among a few entities, given by id."""
        return [Link(*edge) for edge in self.store.graph.among(ids)]

    def why(
        self, first: str, second: str, *, limit: int | None = None, since: Bound = None, until: Bound = None
    ) -> list[Quote]:
        """The sentences that an edge counts, newest first."""
        ends = [self.store.names.find(name) for name in (first, second)]
        pair = min(ends), max(ends)
        if pair[0] == pair[1]:
            raise BadInput(f'"{first}" and "{second}" are one entity, {pair[0]}; give two different ones.')
        sentences = self._sentences(self._news(since, until).mentioning_all(pair))
        counted = (quote(record, each, pair) for record, each in sentences if pair in each.pairs())
        # Two hubs can share thousands of articles and few sentences, so stop once all of those are found.
        total = sum(count for _, _, count in self.store.graph.among(pair))
        return list(islice(counted, total if limit is None else min(limit, total)))

    def mentions(
        self, name: str, *, limit: int | None = None, since: Bound = None, until: Bound = None
    ) -> list[Quote]:
        """The sentences that name an entity, newest first."""
        entity = self.store.names.find(name)
        sentences = self._sentences(self._news(since, until).mentioning(entity, limit))
        naming = (quote(record, each, {entity}) for record, each in sentences if entity in each.entities())
        return list(islice(naming, limit))

    def _sentences(self, ids: Iterable[str]) -> Iterator[tuple[Record, Sentence]]:
        for step in in_steps(ids, _ARTICLES_PER_TRIP):
            for record in self.store.articles.resolved(step):
                yield from ((record, sentence) for sentence in record.sentences)
