"""The names that look like several people, and the queue of names still to be looked at."""

from collections.abc import Mapping, Sequence

import msgspec

from newsweave.store.connection import Connection

FLAGGED = "nw:namesakes:flagged"
WAITING = "nw:run:namesakes:waiting"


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

    def settle(self, findings: Mapping[str, Sequence[int]]) -> None:
        """Store the sizes of each entity's groups. Fewer than two groups clear its flag."""
        pipeline = self._redis.pipeline()
        for entity, sizes in findings.items():
            pipeline.zrem(WAITING, entity)
            if len(sizes) > 1:
                pipeline.hset(FLAGGED, entity, msgspec.json.encode(sizes))
            else:
                pipeline.hdel(FLAGGED, entity)
        pipeline.execute()

    def flagged(self) -> dict[str, list[int]]:
        stored = self._redis.hgetall(FLAGGED)
        return {entity: msgspec.json.decode(sizes, type=list[int]) for entity, sizes in stored.items()}
