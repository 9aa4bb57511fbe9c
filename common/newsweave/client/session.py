"""What every part of the client shares: the settings, the store, the bus and the way from a name to an id."""

import math
from functools import cached_property
from types import TracebackType
from typing import Self

from newsweave.bus import Bus, open_bus
from newsweave.entities import Entity
from newsweave.periods import ALWAYS, DAY, Bound, Period, read_period
from newsweave.settings import Settings
from newsweave.store import Store
from newsweave.store.excerpt import Excerpt

# Feeds that have brought nothing newer than this are taken for an archive.
_DORMANT = 7 * DAY


class Session:
    """Connects on first use, so that work on a file of edges needs no store."""

    def __init__(self, settings: Settings | None = None) -> None:
        self.settings = settings or Settings.load()

    @cached_property
    def store(self) -> Store:
        return Store(self.settings)

    @cached_property
    def bus(self) -> Bus:
        return open_bus(self.settings, self.store)

    def entity(self, name: str) -> Entity:
        """The entity with this id, name or alias. Raises `UnknownName`, which carries suggestions."""
        return self.store.names.entities([self.store.names.find(name)])[0]

    def period(self, since: Bound = None, until: Bound = None) -> Period:
        """The time that `since` and `until` mean to every query. Raises `BadInput`."""
        return read_period(since, until, now=self._present()) if since or until else ALWAYS

    def _news(self, since: Bound, until: Bound) -> Excerpt:
        return self.store.excerpt(self.period(since, until))

    def _present(self) -> float:
        """What an age counts back from: the clock while feeds bring news, or else the newest article."""
        clock, span = self.store.clock(), self.store.excerpt().span()
        if span and (span[1] < clock - _DORMANT or not self.store.feeds.count()):
            return math.floor(span[1]) + 1
        # In whole minutes, so that the sums of "the last day" can be kept for a while.
        return (clock // 60 + 1) * 60

    def close(self) -> None:
        for name in ("bus", "store"):
            if opened := self.__dict__.pop(name, None):
                opened.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self.close()
