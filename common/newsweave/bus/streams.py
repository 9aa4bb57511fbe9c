"""The bus on Redis Streams, in the store's own server. A stream holds only what is not yet committed."""

import time
from collections.abc import Sequence

import redis

from newsweave.bus.interface import READERS, Delivery, Topic
from newsweave.settings import Settings
from newsweave.store import Store
from newsweave.store.connection import lua
from newsweave.store.heartbeats import has_exited

_UNREAD_TOPIC_LENGTH = 10_000
_ADOPTION_SECONDS = 1.0


def _key(topic: Topic) -> str:
    return f"nw:topic:{topic}"


class StreamsBus:
    def __init__(self, settings: Settings, store: Store) -> None:
        self._settings = settings
        self._store = store

    def check(self) -> None:
        self._store.connection.redis.ping()

    def publish(self, topic: Topic, messages: Sequence[tuple[str, bytes]]) -> None:
        longest = None if topic in READERS else _UNREAD_TOPIC_LENGTH
        with self._store.connection.binary.pipeline(transaction=False) as pipeline:
            for key, payload in messages:
                pipeline.xadd(_key(topic), {"key": key, "payload": payload}, maxlen=longest)
            pipeline.execute()

    def subscribe(self, topic: Topic, name: str) -> "StreamsConsumer":
        return StreamsConsumer(self._store, topic, name, self._settings.lease_seconds)

    def lag(self, topic: Topic) -> int:
        return int(self._store.connection.redis.xlen(_key(topic))) if topic in READERS else 0

    def close(self) -> None:
        """The connection is the store's, and closes with it."""


class StreamsConsumer:
    def __init__(self, store: Store, topic: Topic, name: str, lease_seconds: float) -> None:
        self._heartbeats = store.heartbeats
        self._redis = store.connection.binary
        self._adopt = self._redis.register_script(lua("adopt.lua"))
        self._stream, self._group, self._name = _key(topic), READERS[topic], name
        self._lease_seconds = lease_seconds
        self._next_adoption = 0.0
        self._polled: list[Delivery] = []

    def poll(self, limit: int, seconds: float) -> list[Delivery]:
        self._polled = []
        try:
            self._polled = self._receive(limit, seconds)
        except redis.ResponseError as error:
            # The stream is new, or the server has come back empty.
            if not any(sign in str(error) for sign in ("NOGROUP", "no such key", "UNBLOCKED")):
                raise
            self._create_group()
            self._polled = self._receive(limit, seconds)
        return self._polled

    def commit(self) -> None:
        if positions := [delivery.position for delivery in self._polled]:
            with self._redis.pipeline() as pipeline:
                pipeline.xack(self._stream, self._group, *positions).xdel(self._stream, *positions).execute()
        self._polled = []

    def close(self) -> None:
        """The member that adopts this one's messages also takes its name off the group."""

    def _receive(self, limit: int, seconds: float) -> list[Delivery]:
        if time.monotonic() >= self._next_adoption:
            self._adopt_from_the_dead()
            self._next_adoption = time.monotonic() + _ADOPTION_SECONDS
        return self._read("0", limit) or self._read(">", limit, block=max(1, int(seconds * 1000)))

    def _read(self, after: str, limit: int, block: int | None = None) -> list[Delivery]:
        reply = self._redis.xreadgroup(self._group, self._name, {self._stream: after}, limit, block)
        return [
            Delivery(
                position.decode(),
                fields.get(b"key", b"").decode(errors="replace"),
                fields.get(b"payload", b""),
            )
            for _, entries in reply
            for position, fields in entries
        ]

    def _create_group(self) -> None:
        try:
            self._redis.xgroup_create(self._stream, self._group, "0", mkstream=True)
        except redis.ResponseError as error:
            if "BUSYGROUP" not in str(error):
                raise

    def _adopt_from_the_dead(self) -> None:
        for member in self._redis.xinfo_consumers(self._stream, self._group):
            name = member["name"].decode()
            if name != self._name and self._is_dead(name, member["idle"] / 1000):
                self._adopt([self._stream], [self._group, name, self._name])

    def _is_dead(self, name: str, idle_seconds: float) -> bool:
        if has_exited(name):
            return True
        # A member with a heartbeat keeps its messages however long they take.
        return idle_seconds > self._lease_seconds and all(
            heartbeat.process != name for heartbeat in self._heartbeats.alive()
        )
