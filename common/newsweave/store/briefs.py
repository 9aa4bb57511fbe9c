"""When each webhook last had its daily brief."""

from newsweave.store.connection import Connection

SENT = "nw:briefs:sent"


class SentBriefs:
    def __init__(self, connection: Connection) -> None:
        self._redis = connection.redis

    def last(self, receiver: str, *, otherwise: float) -> float:
        """The end of the last period that was sent. For a new receiver, `otherwise` is stored as that."""
        pipeline = self._redis.pipeline().hsetnx(SENT, receiver, otherwise)
        return float(pipeline.hget(SENT, receiver).execute()[1])

    def advance(self, receiver: str, time: float) -> None:
        self._redis.hset(SENT, receiver, time)
