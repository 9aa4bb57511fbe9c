"""How far each Kafka partition has been read, kept beside the effects so that both are lost together."""

from collections.abc import Mapping, Sequence

import redis

from newsweave.store.connection import Connection

_PREFIX = "nw:run:offset:"


class Checkpoint:
    """The offsets as they were before a batch, and the means to move them on after it.

    It watches them over one connection that stays open meanwhile. So if the server restarts, fails over or
    is emptied, and may have lost the batch's effects, the offsets cannot be moved past that batch.
    """

    def __init__(self, connection: Connection, partitions: Sequence[str]) -> None:
        keys = [_PREFIX + partition for partition in partitions]
        self._pipeline = connection.redis.pipeline()
        self._pipeline.watch(*keys)
        stored = self._pipeline.mget(keys)
        self.offsets = [None if offset is None else int(offset) for offset in stored]

    def advance(self, offsets: Mapping[str, int]) -> bool:
        """Store these offsets, unless anything happened to the server or to them in the meantime."""
        self._pipeline.multi()
        self._pipeline.mset({_PREFIX + partition: offset for partition, offset in offsets.items()})
        try:
            self._pipeline.execute()
        except redis.WatchError:
            return False
        return True

    def close(self) -> None:
        self._pipeline.reset()


class Offsets:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def checkpoint(self, partitions: Sequence[str]) -> Checkpoint:
        return Checkpoint(self._connection, partitions)

    def read(self, partitions: Sequence[str]) -> list[int | None]:
        stored = self._connection.redis.mget([_PREFIX + partition for partition in partitions])
        return [None if offset is None else int(offset) for offset in stored]
