"""Deciding in Python and committing atomically: compare-and-swap on the fields of hashes."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import TypeVar

from newsweave.store.connection import Connection, lua

Result = TypeVar("Result")

# Lua's `unpack` takes a few thousand values at most.
_FIELDS_PER_COMMAND = 1000


class Swap:
    """A view of some hashes that shows its own writes, and makes them only if nothing it read has changed.

    Unlike WATCH this compares single fields, so writers who work on different articles do not collide.
    """

    def __init__(self, connection: Connection) -> None:
        self._redis = connection.binary
        self._read: dict[str, dict[str, bytes]] = defaultdict(dict)
        self._written: dict[str, dict[str, bytes]] = defaultdict(dict)
        self._commands: list[list[str | bytes]] = []

    def load(self, key: str, fields: Iterable[str]) -> None:
        """Read ahead, to save a round trip for each field."""
        read = self._read[key]
        if missing := list(set(fields).difference(read)):
            read.update(
                zip(missing, [value or b"" for value in self._redis.hmget(key, missing)], strict=True)
            )

    def get(self, key: str, field: str) -> bytes:
        """The value, which is empty if there is none."""
        if (written := self._written[key].get(field)) is not None:
            return written
        if field not in self._read[key]:
            self.load(key, [field])
        return self._read[key][field]

    def set(self, key: str, field: str, value: bytes) -> None:
        """Write a value; an empty one deletes the field."""
        self._written[key][field] = value

    def also(self, *command: str | bytes) -> None:
        """Run any other write with the rest."""
        self._commands.append(list(command))

    def commit(self) -> bool:
        writes = self._commands.copy()
        for key, written in self._written.items():
            for items in _slices(written):
                if kept := [part for item in items if item[1] for part in item]:
                    writes.append(["HSET", key, *kept])
                if gone := [field for field, value in items if not value]:
                    writes.append(["HDEL", key, *gone])
        if not writes:
            return True
        checks: list[list[str | bytes]] = [
            ["CHECK", key, *(field for field, _ in items), *(value for _, value in items)]
            for key, read in self._read.items()
            for items in _slices(read)
        ]
        script = self._redis.register_script(lua("swap.lua"))
        return bool(script(args=[part for step in checks + writes for part in (len(step), *step)]))


def atomically(connection: Connection, work: Callable[[Swap], Result]) -> Result:
    """Run `work` until its writes go through. It fails only when another writer succeeds, so this ends."""
    while True:
        swap = Swap(connection)
        result = work(swap)
        if swap.commit():
            return result


def _slices(values: dict[str, bytes]) -> list[list[tuple[str, bytes]]]:
    items = list(values.items())
    return [items[start : start + _FIELDS_PER_COMMAND] for start in range(0, len(items), _FIELDS_PER_COMMAND)]
