"""Whole keys of any type, as `backup` and `restore` read and write them."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import Any, Literal, NamedTuple

from newsweave.store.connection import Connection
from newsweave.store.steps import in_steps

Type = Literal["string", "hash", "list", "set", "zset", "stream"]

_READ = {
    "string": ("GET",),
    "hash": ("HGETALL",),
    "list": ("LRANGE", 0, -1),
    "set": ("SMEMBERS",),
    "zset": ("ZRANGE", 0, -1, "WITHSCORES"),
    "stream": ("XRANGE", "-", "+"),
}
_WRITE = {"string": "SET", "hash": "HSET", "list": "RPUSH", "set": "SADD", "zset": "ZADD"}
_ROWS_AT_ONCE = 1000


class Content(NamedTuple):
    """A key's type, and its rows in the order of the command that writes them."""

    type: Type
    rows: list[tuple[bytes, ...]]


def names(connection: Connection, pattern: str, but: tuple[bytes, ...] = ()) -> set[bytes]:
    """The keys that match a pattern, less those with some prefixes."""
    return {name for name in connection.binary.scan_iter(pattern, count=5000) if not name.startswith(but)}


def read(connection: Connection, keys: Sequence[bytes]) -> dict[bytes, Content]:
    """The contents of the keys at one moment. Those that do not exist are left out."""
    pipeline = connection.binary.pipeline(transaction=False)
    for key in keys:
        pipeline.type(key)
    typed = [(key, kind.decode()) for key, kind in zip(keys, pipeline.execute(), strict=True)]
    typed = [(key, kind) for key, kind in typed if kind in _READ]
    pipeline = connection.binary.pipeline()
    for key, kind in typed:
        pipeline.execute_command(_READ[kind][0], key, *_READ[kind][1:])
    contents = (
        (key, Content(kind, _rows(kind, reply)))
        for (key, kind), reply in zip(typed, pipeline.execute(), strict=True)
    )
    return {key: content for key, content in contents if content.rows}


def write(connection: Connection, contents: Mapping[bytes, Content | None]) -> None:
    """Replace the keys, each atomically. None deletes one."""
    for step in in_steps(contents.items(), _ROWS_AT_ONCE):
        pipeline = connection.binary.pipeline()
        for key, content in step:
            pipeline.unlink(key)
            for command in _commands(key, content) if content else ():
                pipeline.execute_command(*command)
        pipeline.execute()


def score(number: float) -> bytes:
    """A sorted set's score, written the same way whatever the server."""
    return repr(float(number)).encode()


def _rows(kind: str, reply: Any) -> list[tuple[bytes, ...]]:
    match kind:
        case "string":
            return [] if reply is None else [(reply,)]
        case "hash":
            return list(reply.items())
        case "zset":
            return [(score(number), member) for member, number in zip(reply[::2], reply[1::2], strict=True)]
        case "stream":
            return [(entry, *chain.from_iterable(fields.items())) for entry, fields in reply]
    return [(member,) for member in reply]


def _commands(key: bytes, content: Content) -> Iterator[tuple[str | bytes, ...]]:
    if content.type == "stream":
        for row in content.rows:
            yield "XADD", key, *row
    else:
        for rows in in_steps(content.rows, _ROWS_AT_ONCE):
            yield _WRITE[content.type], key, *chain.from_iterable(rows)
