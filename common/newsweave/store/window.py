"""The sliding window. It belongs to the data set, so that starting a process never expires an archive."""

from collections.abc import Callable

from newsweave.store.connection import META, Connection

DAY = 86_400
_UNLIMITED = "none"


class Window:
    def __init__(self, connection: Connection, clock: Callable[[], float]) -> None:
        self._connection = connection
        self._clock = clock

    def days(self) -> float | None:
        """None when there is no limit."""
        stored = self._connection.redis.hget(META, "window")
        return None if stored in (None, _UNLIMITED) else float(stored)

    def create(self, days: float | None) -> None:
        """Give a new data set its window. One that has a window keeps it; one with articles gets none."""
        redis = self._connection.redis
        if not redis.hexists(META, "window"):
            redis.hsetnx(META, "window", _UNLIMITED if days is None or redis.exists("nw:records") else days)

    def set(self, days: float | None) -> None:
        self._connection.call("nw_set_window", _UNLIMITED if days is None else days)

    def cutoff(self) -> float | None:
        """Articles published before this time are outside the window."""
        days = self.days()
        return None if days is None else self._clock() - days * DAY
