"""The names that look like several people, and the queue of names still to be looked at."""

from collections.abc import Mapping, Sequence

import msgspec

from newsweave.store.connection import Connection

FLAGGED = "nw:namesakes:flagged"
WAITING = "nw:run:namesakes:waiting"
# How many articles each name had when it was last looked at.
SEEN = "nw:run:namesakes:seen"


class Namesakes:
    def __init__(self, connection: Connection) -> None:
        self._redis = connection.redis

    def queue(self, entities: Sequence[str]) -> None:
        """Entities keep their place, so a name that is always in the news cannot hold up the others."""
        if entities:
            last = self._redis.zrange(WAITING, -1, -1, withscores=True)
            start = int(last[0][1]) + 1 if last else 0
            self._redis.zadd(
                WAITING, {entity: place for place, entity in enumerate(entities, start)}, nx=True
            )

    def waiting(self, limit: int) -> list[str]:
        return list(self._redis.zrange(WAITING, 0, limit - 1))

    def last_counts(self, entities: Sequence[str]) -> list[int]:
        return [int(count or 0) for count in self._redis.hmget(SEEN, entities)] if entities else []

    def settle(self, findings: Mapping[str, Sequence[int]], counts: Mapping[str, int]) -> None:
        """Store the sizes of each entity's groups. Fewer than two groups clear its flag.

        An entity that is not among the `counts` is forgotten.
        """
        pipeline = self._redis.pipeline()
        for entity, sizes in findings.items():
            pipeline.zrem(WAITING, entity)
            if entity in counts:
                pipeline.hset(SEEN, entity, counts[entity])
            else:
                pipeline.hdel(SEEN, entity)
            if len(sizes) > 1:
                pipeline.hset(FLAGGED, entity, msgspec.json.encode(sizes))
            else:
                pipeline.hdel(FLAGGED, entity)
        pipeline.execute()

    def flagged(self) -> dict[str, list[int]]:
        stored = self._redis.hgetall(FLAGGED)
        return {entity: msgspec.json.decode(sizes, type=list[int]) for entity, sizes in stored.items()}
