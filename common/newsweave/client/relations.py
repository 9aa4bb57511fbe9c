"""Relation search."""

from collections.abc import Sequence
from itertools import islice
from typing import Literal

from newsweave.client.session import Session
from newsweave.entities import Entity, type_of
from newsweave.errors import BadInput
from newsweave.evidence import Quote, quote
from newsweave.mining.related.activation import combine, spread, spread_over_news
from newsweave.periods import Bound
from newsweave.records import Record
from newsweave.store import Store
from newsweave.store.excerpt import Excerpt

Method = Literal["default", "published"]

BUDGET = 120


class Related(Entity, frozen=True):
    score: float
    evidence: Quote


class RelationSearch(Session):
    def related(
        self,
        names: str | Sequence[str],
        *,
        all: bool = False,
        type: str | None = None,
        limit: int | None = None,
        method: Method = "default",
        budget: int = BUDGET,
        since: Bound = None,
        until: Bound = None,
    ) -> list[Related]:
        """The entities related to any of the names, or to `all` of them, the closest first.

        The default method reads at most `budget` articles for each name, the newest first.
        """
        given = [names] if isinstance(names, str) else names
        starts = list(dict.fromkeys(self.store.names.find(name) for name in given))
        if not starts:
            raise BadInput("Give at least one name to start from.")
        news = _LiveNews(self.store, self._news(since, until), starts if all else [])
        if method == "default":
            results = [spread(news, start, budget=budget) for start in starts]
        else:
            results = [
                spread_over_news(news, group) for group in ([[s] for s in starts] if all else [starts])
            ]
        reached = combine(results, every=all)
        ids = [entity for entity in reached if entity not in starts and type in (None, type_of(entity))]
        ids.sort(key=lambda entity: (-reached[entity].score, entity))
        found = []
        for entity in self.store.names.entities(ids[:limit]):
            score, record, sentence = reached[entity.id]
            evidence = quote(record, sentence, {entity.id, *starts})
            found.append(Related(entity.id, entity.name, entity.type, score, evidence))
        return found


class _LiveNews:
    """The store as a search sees it. Articles that name all of `together` are read before their others."""

    def __init__(self, store: Store, excerpt: Excerpt, together: Sequence[str]) -> None:
        self._store = store
        self._excerpt = excerpt
        self._together = together
        self._shared: list[str] = []
        self._more_shared = excerpt.mentioning_all(together) if len(together) > 1 else iter(())
        self._read: dict[str, Record] = {}

    def size(self) -> int:
        return self._excerpt.count()

    def article_counts(self, entities: Sequence[str]) -> list[int]:
        return self._excerpt.article_counts(entities)

    def read(self, entity: str, limit: int) -> list[Record]:
        first = self._newest_shared(limit) if entity in self._together else []
        ids = list(dict.fromkeys(first + self._excerpt.mentioning(entity, limit)))[:limit]
        if unread := [article for article in ids if article not in self._read]:
            self._read |= {record.id: record for record in self._store.articles.resolved(unread)}
        return [self._read[article] for article in ids if article in self._read]

    def _newest_shared(self, limit: int) -> list[str]:
        self._shared += islice(self._more_shared, max(0, limit - len(self._shared)))
        return self._shared[:limit]
