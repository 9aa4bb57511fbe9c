"""The most mentioned entities that pass a test, found without reading all the others.

People, organisations and places are common, so the first of each are near the top of the one ranking. A type
of the user's own may be rare, and has a ranking to itself, which `lua/counts.lua` keeps.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from newsweave.entities import ORG, PERSON, PLACE
from newsweave.store.connection import META, Connection
from newsweave.store.graph import ENTITIES

TYPED = "nw:graph:typed:"
COMMON_TYPES = PERSON, ORG, PLACE

_PAGE = 250


class Ranking:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._redis = connection.redis

    def first(self, limit: int | None, kind: str | None) -> list[str]:
        key = self._key(kind)
        if not (limit and kind in COMMON_TYPES):
            ranked = self._redis.zrevrange(key, 0, (limit or 0) - 1)
            return [entity for entity in ranked if not kind or entity.startswith(f"{kind}:")][:limit]
        ranked = (entity for page in self._pages(key) for entity, _ in page)
        return list(islice((entity for entity in ranked if entity.startswith(f"{kind}:")), limit))

    def leading(
        self, chosen: Callable[[Sequence[str]], list[str]], limit: int, kind: str | None, *, reading: int
    ) -> set[str] | None:
        """Entities that `chosen` keeps, among them the first `limit` and any that tie with those.

        None if that takes more than `reading` entities to find out.
        """
        found: dict[str, float] = {}
        for number, page in enumerate(self._pages(self._key(kind))):
            if number * _PAGE >= reading:
                return None
            counts = {entity: count for entity, count in page if not kind or entity.startswith(f"{kind}:")}
            found |= {entity: counts[entity] for entity in chosen(list(counts))}
            if sum(count > page[-1][1] for count in found.values()) >= limit:
                break
        return set(found)

    def complete(self) -> None:
        """Make the rankings by type, once, for a store from before they were kept."""
        if not self._redis.hexists(META, "typed"):
            cursor = "0"
            while (cursor := self._connection.call("nw_rank_by_type", cursor)) != "0":
                pass

    def _key(self, kind: str | None) -> str:
        if not kind or kind in COMMON_TYPES:
            return ENTITIES
        self.complete()
        return TYPED + kind

    def _pages(self, key: str) -> Iterator[list[tuple[str, float]]]:
        start = 0
        while page := self._redis.zrevrange(key, start, start + _PAGE - 1, withscores=True):
            start += _PAGE
            yield page
