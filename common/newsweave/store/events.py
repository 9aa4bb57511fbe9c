"""The stream of events, and how far each receiver has got in it."""

import hashlib
import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

import msgspec

from newsweave.entities import Entity, slug, slug_of
from newsweave.errors import BadInput
from newsweave.settings import Settings, Webhook
from newsweave.store.connection import Connection

STREAM = "nw:events"
CURSORS = "nw:events:cursors"

KINDS = ("born", "grew", "shrank", "merged", "split", "ended", "joined", "left")
START = "0-0"
KAFKA = "kafka"

# The stream keeps the newest events, and more of them while a receiver is behind.
KEPT = 5_000
KEPT_FOR_RECEIVERS = 100_000

_ID = re.compile(r"\d{1,18}(-\d{1,18})?", re.ASCII)


class Event(msgspec.Struct, frozen=True, kw_only=True):
    """A change in a community, or in a watchlist (`joined` and `left`, where `community` is empty)."""

    # Given by the stream. Ids rise, and reading can resume after any of them.
    id: str = ""
    kind: str
    community: str = ""
    time: str
    watchlist: str = ""
    title: str = ""
    joined: list[Entity] = []
    left: list[Entity] = []
    # The other communities of a merge or a split.
    related: list[str] = []
    # The ids of the members after the change.
    members: list[str] = []
    # How much news the change concerns, in articles.
    weight: float = 0.0

    def involves(self, entity: str) -> bool:
        """Whether a member, past or present, has this id or name. It need not be in the graph any more."""
        ids = {*self.members, *(moved.id for moved in (*self.joined, *self.left))}
        return entity.lower() in ids or slug(entity) in map(slug_of, ids)

    def summary(self, names: int = 5) -> str:
        """One line for a reader, with at most so many names on each side.

        For example "Kestrel Bank (c7) grew. In: Ada Vance, Tom Reyes. Out: Ines Okafor."
        """
        if self.watchlist:
            return f"{_listed(self.joined or self.left, names)} {self.kind} the watchlist {self.watchlist}."
        subject = f"{self.title} ({self.community})" if self.title else self.community
        verb = "was born" if self.kind == "born" else self.kind
        parts = [f"{subject} {verb}" + (f" (see {', '.join(self.related)})." if self.related else ".")]
        sides = ("In", self.joined), ("Out", self.left)
        return " ".join(parts + [f"{side}: {_listed(moved, names)}." for side, moved in sides if moved])


class Events:
    def __init__(self, connection: Connection, settings: Settings) -> None:
        self._redis = connection.redis
        self._receivers = [*named_webhooks(settings), *([KAFKA] if settings.kafka else [])]

    def add(self, pipeline: Any, events: Sequence[Event]) -> None:
        """Queue events in the caller's transaction, so that a change and its events are stored together."""
        if not events:
            return
        # A receiver that is in the settings is owed these events even if no notifier has run yet.
        self.enrol()
        caught_up = set(self._redis.hvals(CURSORS)) <= {self.last_id()}
        for event in events:
            pipeline.xadd(STREAM, _fields(event))
        pipeline.xtrim(STREAM, maxlen=max(KEPT, len(events)) if caught_up else KEPT_FOR_RECEIVERS)

    def read(self, after: str = START, limit: int | None = None, block: float = 0) -> list[Event]:
        """The events after an id, oldest first. If there are none, waits up to `block` seconds for one."""
        if not _ID.fullmatch(after):
            raise BadInput(f'"{after}" is not an event id; one looks like 1700000000000-0.')
        reply = self._redis.xread({STREAM: after}, count=limit, block=round(block * 1000) or None)
        return [_event(*entry) for entry in reply[0][1]] if reply else []

    def newest(self, limit: int, before: str = "") -> list[Event]:
        """The last events, or the last before an id, newest first."""
        entries = self._redis.xrevrange(STREAM, f"({before}" if before else "+", "-", count=limit)
        return [_event(*entry) for entry in entries]

    def last_id(self) -> str:
        entries = self._redis.xrevrange(STREAM, count=1)
        return str(entries[0][0]) if entries else START

    def enrol(self) -> None:
        """Start each new receiver of the settings at the present, so that it gets no flood of old events."""
        for receiver in self._receivers:
            self._redis.hsetnx(CURSORS, receiver, self.last_id())

    def cursor(self, receiver: str) -> str:
        """The id of the last event that a receiver has dealt with."""
        return str(self._redis.hget(CURSORS, receiver) or START)

    def advance(self, receiver: str, event_id: str) -> None:
        self._redis.hset(CURSORS, receiver, event_id)

    def retire(self, before: float) -> None:
        """Forget receivers that are no longer in the settings and have had nothing since a time."""
        for receiver, cursor in self._redis.hgetall(CURSORS).items():
            if receiver not in self._receivers and int(cursor.partition("-")[0]) < before * 1000:
                self._redis.hdel(CURSORS, receiver)


def named_webhooks(settings: Settings) -> dict[str, Webhook]:
    """Each webhook for events, under a name that outlasts a change of its filters and hides its URL."""
    seen: Counter[str] = Counter()
    named = {}
    for webhook in (each for each in settings.webhooks if not each.brief):
        seen[webhook.url] += 1
        digest = hashlib.sha256(webhook.url.encode()).hexdigest()[:16]
        named[f"webhook-{digest}-{seen[webhook.url]}"] = webhook
    return named


def _fields(event: Event) -> dict[str, str | bytes]:
    """A field each, so that `XRANGE` is readable: text as it is, lists as JSON."""
    return {
        name: value if isinstance(value, str) else msgspec.json.encode(value)
        for name, value in msgspec.structs.asdict(event).items()
        if name != "id"
    }


def _event(event_id: str, fields: dict[str, str]) -> Event:
    lists = {
        name: msgspec.json.decode(fields.get(name, "[]")) for name in ("joined", "left", "related", "members")
    }
    return msgspec.convert(fields | lists | {"id": event_id}, Event, strict=False)


def _listed(entities: Sequence[Entity], most: int) -> str:
    rest = f" and {len(entities) - most} more" if len(entities) > most else ""
    return ", ".join(entity.name for entity in entities[:most]) + rest
