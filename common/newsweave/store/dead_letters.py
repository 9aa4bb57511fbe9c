"""Messages that could not be handled, each kept byte for byte with the reason."""

import hashlib
from collections.abc import Mapping, Sequence

import msgspec

from newsweave.store.connection import Connection, lua

_LETTERS = "nw:dead-letters"
_ATTEMPTS = "nw:run:attempts"


class Letter(msgspec.Struct, frozen=True, kw_only=True):
    topic: str
    key: str
    payload: bytes
    reason: str
    time: float

    @property
    def id(self) -> str:
        """The same for the same message, however often it fails."""
        return hashlib.blake2b(self.topic.encode() + self.payload, digest_size=6).hexdigest()

    def encoded(self) -> bytes:
        return msgspec.json.encode(self)


class DeadLetters:
    def __init__(self, connection: Connection) -> None:
        self._redis = connection.redis
        self._remove = connection.redis.register_script(lua("remove_unchanged.lua"))

    def add(self, letter: Letter) -> None:
        self._redis.hset(_LETTERS, letter.id, letter.encoded())

    def count(self) -> int:
        return int(self._redis.hlen(_LETTERS))

    def all(self) -> list[Letter]:
        """Oldest first."""
        stored = dict(self._redis.hscan_iter(_LETTERS, count=200))
        letters = [msgspec.json.decode(value, type=Letter) for value in stored.values()]
        return sorted(letters, key=lambda letter: (letter.time, letter.key))

    def remove(self, letter: Letter) -> None:
        """A letter that has failed again since it was read stays."""
        self._remove([_LETTERS], [letter.id, letter.encoded()])

    def attempts(self, messages: Sequence[str]) -> list[int]:
        """How often a worker began on each message and did not live to finish."""
        return [int(count or 0) for count in self._redis.hmget(_ATTEMPTS, messages)]

    def begin_attempts(self, counts: Mapping[str, int]) -> None:
        self._redis.hset(_ATTEMPTS, mapping=counts)

    def end_attempts(self, messages: Sequence[str]) -> None:
        self._redis.hdel(_ATTEMPTS, *messages)
