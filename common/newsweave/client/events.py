"""Reading the events of communities and watchlists."""

import threading
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from itertools import islice

from newsweave.client.session import Session
from newsweave.errors import BadInput, UnknownName
from newsweave.store.events import KINDS, Event

_PAGE = 500
_BLOCK_SECONDS = 0.5


class EventQueries(Session):
    def events(
        self,
        *,
        after: str | None = None,
        limit: int | None = None,
        kinds: Collection[str] = (),
        entities: Sequence[str] = (),
        watchlists: Collection[str] = (),
        min_weight: float = 0,
        wait: float = 0,
    ) -> list[Event]:
        """Events, oldest first: the last `limit` of them, or with `after` the first `limit` after that id.

        An event must pass each filter that is given. With `after`, `wait` is how many seconds (under 30) to
        wait when nothing is new.
        """
        wanted = self.event_filter(kinds, entities, watchlists, min_weight)
        if after is None:
            return list(islice(filter(wanted, self._events_backwards()), limit))[::-1]
        return list(islice(filter(wanted, self._events_after(after, wait)), limit))

    def follow_events(
        self,
        after: str | None = None,
        *,
        kinds: Collection[str] = (),
        entities: Sequence[str] = (),
        watchlists: Collection[str] = (),
        min_weight: float = 0,
        stop: threading.Event | None = None,
    ) -> Iterator[Event]:
        """Events as they happen, from now or from after an id, until `stop` is set."""
        self.event_filter(kinds, min_weight=min_weight)  # Refuses bad filters before the first event.

        def following(cursor: str) -> Iterator[Event]:
            while not (stop and stop.is_set()):
                if events := self.store.events.read(cursor, _PAGE, _BLOCK_SECONDS):
                    cursor = events[-1].id
                    yield from filter(self.event_filter(kinds, entities, watchlists, min_weight), events)

        return following(after or self.store.events.last_id())

    def event_filter(
        self,
        kinds: Collection[str] = (),
        entities: Sequence[str] = (),
        watchlists: Collection[str] = (),
        min_weight: float = 0,
    ) -> Callable[[Event], bool]:
        """A test of events. Names are looked up now, and one that is not in the news is no error."""
        check_kinds(kinds)
        if not min_weight >= 0:
            raise BadInput(f"The least weight of an event must be zero or more, not {min_weight}.")
        names = list(entities)
        for name in entities:
            with suppress(UnknownName):
                names.append(self.store.names.find(name))
        return lambda event: (
            event.weight >= min_weight
            and (not kinds or event.kind in kinds)
            and (not watchlists or event.watchlist in watchlists)
            and (not names or any(map(event.involves, names)))
        )

    def _events_backwards(self) -> Iterator[Event]:
        before = ""
        while events := self.store.events.newest(_PAGE, before):
            yield from events
            before = events[-1].id

    def _events_after(self, after: str, wait: float) -> Iterator[Event]:
        while events := self.store.events.read(after, _PAGE, wait):
            yield from events
            after, wait = events[-1].id, 0


def check_kinds(kinds: Collection[str]) -> None:
    for kind in kinds:
        if kind not in KINDS:
            raise BadInput(f'"{kind}" is not a kind of event; the kinds are {", ".join(KINDS)}.')
