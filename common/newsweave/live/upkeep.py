"""What a cycle does for the watchlists and the namesake flags, within a budget of articles read."""

from collections.abc import Collection

from newsweave.live.namesakes import Flags
from newsweave.live.watchlists import DUE, Refresher
from newsweave.settings import Settings
from newsweave.store import Store

# The work in hand is always finished, so each part makes progress however small its budget.
_LISTS_BUSY, _LISTS_IDLE = 150, 1000
_FLAGS_BUSY, _FLAGS_IDLE = 100, 1000
FLAGS_THOROUGH = 3000


class Upkeep:
    """What is put off is noted in the store, so any scheduler can catch up with it."""

    def __init__(self, store: Store, settings: Settings) -> None:
        self._lists = Refresher(store, settings)
        self._flags = Flags(store)

    def run(self, touched: Collection[str], *, thorough: bool = False) -> None:
        """`touched` holds the entities of the articles that came, went or changed since the last call.

        While news arrives, only lists that are due are expanded, the stalest first. When nothing was touched
        there is time for any change, and a `thorough` run leaves no list behind.
        """
        busy = bool(touched) and not thorough
        stale, news = self._lists.staleness(touched), self._lists.news
        news.effort = 0
        for name in sorted(stale, key=stale.__getitem__, reverse=True):
            spent = news.effort >= (_LISTS_BUSY if busy else _LISTS_IDLE)
            if (spent and not thorough) or (busy and stale[name] < DUE):
                break
            self._lists.refresh(name)
        self._flags.queue(touched)
        self._flags.look(FLAGS_THOROUGH if thorough else _FLAGS_BUSY if busy else _FLAGS_IDLE)

    def pending(self) -> bool:
        """Whether a run with nothing touched would have work to do."""
        return self._flags.pending() or bool(self._lists.staleness())
