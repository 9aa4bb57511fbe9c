"""Carrying the events to one receiver, in order and at least once."""

import logging
import threading
import uuid
from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import suppress
from typing import Protocol

import msgspec

from newsweave.bus import Topic
from newsweave.client import Client
from newsweave.errors import NewsweaveError, Unavailable
from newsweave.store.events import Event

log = logging.getLogger(__name__)

_FIRST_PAUSE_SECONDS = 0.5
_LONGEST_PAUSE_SECONDS = 300
_LONGEST_REQUESTED_PAUSE_SECONDS = 3600
_BLOCK_SECONDS = 0.5


class Later(Unavailable):
    """The receiver did not take the events, and may have said how long to wait."""

    def __init__(self, message: str, seconds: float = 0) -> None:
        super().__init__(message)
        self.seconds = min(seconds, _LONGEST_REQUESTED_PAUSE_SECONDS)


class Gone(NewsweaveError):
    """The receiver has said that it wants no more."""


class Receiver(Protocol):
    # How many events it is offered at a time.
    batch: int

    def deliver(self, events: Sequence[Event]) -> Event:
        """Deal with the first events and return the last of those. After `Unavailable` all come again."""


class TopicReceiver:
    """The bus's events topic, keyed so that the events of one community or watchlist stay in order."""

    batch = 200

    def __init__(self, client: Client) -> None:
        self._client = client

    def deliver(self, events: Sequence[Event]) -> Event:
        messages = [(event.community or event.watchlist, msgspec.json.encode(event)) for event in events]
        self._client.bus.publish(Topic.EVENTS, messages)
        return events[-1]


class Courier(ABC):
    """Of several notifiers, only the holder of the receiver's lease delivers to it."""

    def __init__(self, client: Client, name: str, stop: threading.Event) -> None:
        self._store = client.store
        self._lease_seconds = client.settings.lease_seconds
        self._name = name
        self._lease = f"notifier:{name}"
        self._owner = uuid.uuid4().hex
        self._stop = stop

    def run(self, *, once: bool = False) -> bool:
        """Relay until stopped or, with `once`, until nothing is left to do here. True in the latter case."""
        pause = _FIRST_PAUSE_SECONDS
        try:
            while not self._stop.is_set():
                try:
                    if not self._step(block=0 if once else _BLOCK_SECONDS) and once:
                        return True
                    pause = _FIRST_PAUSE_SECONDS
                except Gone as error:
                    log.error(
                        "%s Nothing more is posted to it until newsweave starts again; "
                        "correct its url or take it out of `webhooks`.",
                        error,
                    )
                    break
                except Exception as error:
                    self._back_off(error, pause)
                    pause = min(2 * pause, _LONGEST_PAUSE_SECONDS)
            return False
        finally:
            with suppress(Unavailable):
                self._store.leases.release(self._lease, self._owner)

    def _step(self, block: float) -> bool:
        if not self._hold():
            self._stop.wait(block)
            return False
        return self._deliver(block)

    def _hold(self) -> bool:
        return self._store.leases.hold(self._lease, self._owner, self._lease_seconds)

    @abstractmethod
    def _deliver(self, block: float) -> bool:
        """Deliver what is next. False if there was nothing within `block` seconds."""

    def _back_off(self, error: Exception, pause: float) -> None:
        if self._stop.is_set():
            return
        seconds = max(pause, error.seconds) if isinstance(error, Later) else pause
        unexpected = not isinstance(error, NewsweaveError)
        log.warning("%s What it is owed waits; next try in %g s.", error, seconds, exc_info=unexpected)
        self._stop.wait(seconds)


class Relay(Courier):
    """Delivers the events, and moves the receiver's cursor after each delivery."""

    def __init__(self, client: Client, name: str, receiver: Receiver, stop: threading.Event) -> None:
        super().__init__(client, name, stop)
        self._receiver = receiver

    def _deliver(self, block: float) -> bool:
        events = self._store.events.read(self._store.events.cursor(self._name), self._receiver.batch, block)
        if events:
            self._store.events.advance(self._name, self._receiver.deliver(events).id)
        return bool(events)
