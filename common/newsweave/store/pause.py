"""Holding the graph still, so that `verify` and `backup` read one state while the pipeline runs."""

import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from newsweave.errors import Unavailable
from newsweave.periodic import every
from newsweave.store.connection import Connection

PAUSED = "nw:run:paused"

# The pause of a reader that was killed ends by itself after this long.
_LEASE_SECONDS = 15
_PATIENCE_SECONDS = 60
_BUSY = "The graph is held still by a running verify or backup; try again when it ends."


@contextmanager
def paused(connection: Connection) -> Iterator[None]:
    """No article or rule changes inside this block. Queries go on, and writers wait."""
    redis, token = connection.redis, secrets.token_hex(8)
    for _ in _attempts():
        if connection.call("nw_pause", token, _LEASE_SECONDS):
            break
    try:
        with every(_LEASE_SECONDS / 5, lambda: redis.expire(PAUSED, _LEASE_SECONDS)):
            yield
    finally:
        held = redis.get(PAUSED) == token
        if held:
            redis.delete(PAUSED)
    if not held:
        raise Unavailable("The graph could not be held still for the whole reading; try again.")


def write(connection: Connection, function: str, *arguments: str | bytes | float) -> Any:
    """Call a function of `lua/articles.lua`, waiting out a pause."""
    for _ in _attempts():
        if (reply := connection.call(function, *arguments)) != "paused":
            break
    return reply


def _attempts() -> Iterator[None]:
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while time.monotonic() < deadline:
        yield
        time.sleep(0.05)
    raise Unavailable(_BUSY)
