"""The server itself, as opposed to the data in it."""

import time
from contextlib import suppress

import redis

from newsweave.store.connection import Connection
from newsweave.store.failures import Forbidden

# One command of each kind that the stages use.
_NEEDED = (
    "TIME",
    "FCALL nw_library 0",
    "EVALSHA 0 0",
    "SCRIPT LOAD return",
    "SCAN 0",
    *(
        f"{command} nw:run:probe nw:run:probe"
        for command in ("SET", "UNLINK", "HDEL", "SADD", "RPUSH", "ZREM", "XDEL")
    ),
)


class Server:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def check_rights(self) -> None:
        """Raise `Forbidden` now for a right whose lack would otherwise stop a write half-way."""
        if not self._connection.server:
            self._connection.rehearse(_NEEDED)

    def eviction_policy(self) -> str:
        """The policy by which a full server would drop keys; empty if it would not, or will not say."""
        with suppress(redis.ResponseError, Forbidden):
            policy = self._connection.redis.info("memory").get("maxmemory_policy", "noeviction")
            return "" if policy == "noeviction" else str(policy)
        return ""

    def memory(self) -> int:
        """The bytes that the server uses, or 0 if it will not say."""
        with suppress(redis.ResponseError, Forbidden):
            return int(self._connection.redis.info("memory")["used_memory"])
        return 0

    def revive(self) -> None:
        """Start the embedded server again if it has died."""
        if self._connection.server:
            self._connection.server.ensure_running()

    def wipe(self) -> None:
        """Delete the whole data set of the embedded server. An external one is never touched."""
        if self._connection.server:
            self._connection.redis.flushall()
            self._connection.prepare()

    def compact(self) -> None:
        """Turn the embedded server's log of writes into a snapshot, which loads many times faster."""
        if not self._connection.server:
            return
        self._wait_for_rewrite()
        with suppress(redis.ResponseError):  # It has just begun one by itself.
            self._connection.redis.bgrewriteaof()
        self._wait_for_rewrite()

    def _wait_for_rewrite(self) -> None:
        while self._connection.redis.info("persistence")["aof_rewrite_in_progress"]:
            time.sleep(0.02)
