"""Reading, comparing and mending millions of cells in little memory. A cell is one member of one key.

To compare two streams of cells, each is folded into a fixed number of sums. Only the cells of the sums that
differ are then kept, in a second reading.
"""

import enum
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from newsweave.store.connection import Connection
from newsweave.store.steps import in_steps

# An int is a count, and may come in several parts, which add up.
Value = int | float | bytes
Cell = tuple[str, str, Value]
Cells = Callable[[], Iterable[Cell]]

_SUMS = 1 << 16
_AT_ONCE = 1000


class Shape(enum.Enum):
    """A key's type in Redis, and whether its values are counts."""

    COUNTS = "hash", True
    CONTENTS = "hash", False
    RANKING = "zset", True
    SCORES = "zset", False
    MEMBERS = "set", False

    def __init__(self, type: str, counts: bool) -> None:
        self.type, self.counts = type, counts


# None for a key that should not exist.
Shapes = Callable[[str], Shape | None]


class Difference(NamedTuple):
    """None stands for a member that is not there."""

    found: Value | None
    expected: Value | None


def text(stored: bytes) -> str:
    """Damage may be no UTF-8, and must still be found again to be removed."""
    return stored.decode(errors="surrogateescape")


def misshapen(connection: Connection, keys: Iterable[str], shapes: Shapes) -> dict[str, str]:
    """What is wrong with the keys that have another type than they should."""
    faults = {}
    for step in in_steps(keys, _AT_ONCE):
        pipeline = connection.redis.pipeline(transaction=False)
        for key in step:
            pipeline.type(_stored(key))
        for key, kind in zip(step, pipeline.execute(), strict=True):
            if (shape := shapes(key)) is None:
                faults[key] = "should not exist"
            elif kind != shape.type:
                faults[key] = f"is a {kind} and should be a {shape.type}"
    return faults


def read(connection: Connection, keys: Iterable[str], shapes: Shapes) -> Iterator[Cell]:
    """Key after key, a long one in pages. Nothing may be written meanwhile."""
    for step in in_steps(keys, _AT_ONCE):
        shaped = [(key, shape) for key in step if (shape := shapes(key))]
        pipeline = connection.binary.pipeline(transaction=False)
        for key, shape in shaped:
            pipeline.execute_command(*_page(key, shape, 0))
        for (key, shape), first in zip(shaped, pipeline.execute(), strict=True):
            for member, value in _rows(connection, key, shape, first):
                yield key, text(member), _count(value) if shape.counts else value


def mend(
    connection: Connection, strays: Iterable[str], wrong: Mapping[tuple[str, str], Difference], shapes: Shapes
) -> None:
    """Delete the stray keys, and give the wrong cells their expected values."""
    for keys in in_steps(strays, _AT_ONCE):
        connection.binary.unlink(*map(_stored, keys))
    for step in in_steps(wrong.items(), _AT_ONCE):
        pipeline = connection.binary.pipeline()
        for (key, member), (_, value) in step:
            if shape := shapes(key):
                pipeline.execute_command(*_write(_stored(key), _stored(member), value, shape))
        pipeline.execute()


def differences(found: Cells, expected: Cells) -> dict[tuple[str, str], Difference]:
    """The cells that differ, by key and member. Each side is read once if there are none, else twice."""
    pairs = zip(_folded(expected()), _folded(found()), strict=True)
    suspect = {position for position, (ours, theirs) in enumerate(pairs) if ours != theirs}
    if not suspect:
        return {}
    right, stored = _gathered(expected(), suspect), _gathered(found(), suspect)
    return {
        place: Difference(stored.get(place), right.get(place))
        for place in right.keys() | stored.keys()
        if stored.get(place) != right.get(place)
    }


def _folded(cells: Iterable[Cell]) -> list[int]:
    sums = [0] * _SUMS
    for key, member, value in cells:
        mark = hash((key, member))
        sums[mark % _SUMS] += mark * value if type(value) is int else hash((mark, value))
    return sums


def _gathered(cells: Iterable[Cell], suspect: set[int]) -> dict[tuple[str, str], Value]:
    values: dict[tuple[str, str], Value] = {}
    for key, member, value in cells:
        if hash((key, member)) % _SUMS in suspect:
            earlier = values.get((key, member))
            values[key, member] = earlier + value if type(earlier) is int and type(value) is int else value
    return values


def _stored(name: str) -> bytes:
    return name.encode(errors="surrogateescape")


def _page(key: str, shape: Shape, cursor: int) -> tuple[Any, ...]:
    if shape.type == "zset":
        return "ZRANGE", _stored(key), cursor, cursor + _AT_ONCE - 1, "WITHSCORES"
    return "HSCAN" if shape.type == "hash" else "SSCAN", _stored(key), cursor, "COUNT", _AT_ONCE


def _rows(connection: Connection, key: str, shape: Shape, reply: Any) -> Iterator[tuple[bytes, Any]]:
    cursor, seen = 0, set[bytes]()
    while True:
        if shape.type == "zset":
            yield from zip(reply[::2], map(float, reply[1::2]), strict=True)
            cursor = cursor + _AT_ONCE if len(reply) == 2 * _AT_ONCE else 0
        else:
            cursor, found = reply
            # A scan may give a member twice.
            rows = found if shape.type == "hash" else dict.fromkeys(found, b"")
            yield from (row for row in rows.items() if row[0] not in seen)
            seen.update(rows)
        if not cursor:
            return
        reply = connection.binary.execute_command(*_page(key, shape, cursor))


def _count(value: float | bytes) -> Value:
    """What is no whole number above zero stays as it is, and so equals no count."""
    whole = value.isdigit() if isinstance(value, bytes) else value.is_integer()
    return int(value) if whole and int(value) > 0 else value


def _write(key: bytes, member: bytes, value: Value | None, shape: Shape) -> tuple[Any, ...]:
    if value is None:
        return {"hash": "HDEL", "zset": "ZREM", "set": "SREM"}[shape.type], key, member
    if shape.type == "set":
        return "SADD", key, member
    return ("HSET", key, member, value) if shape.type == "hash" else ("ZADD", key, value, member)
