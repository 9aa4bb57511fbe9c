"""Which stages are running, and what holds them up."""

import os
import socket
from contextlib import suppress
from functools import cache
from pathlib import Path

import msgspec

from newsweave.store.connection import Connection, lua

_BEATS = "nw:run:heartbeats"
_DEADLINES = "nw:run:heartbeats:deadlines"


class Heartbeat(msgspec.Struct, frozen=True, kw_only=True):
    """A running stage. `problem` is empty unless it is waiting for a server."""

    stage: str
    process: str
    bus: str = ""
    started: float = 0.0
    problem: str = ""


class Heartbeats:
    def __init__(self, connection: Connection) -> None:
        self._redis = connection.redis
        self._beat = connection.redis.register_script(lua("heartbeat.lua"))

    def beat(self, heartbeat: Heartbeat, seconds: float) -> None:
        """Count as alive for this long."""
        self._beat([_BEATS, _DEADLINES], [heartbeat.process, msgspec.json.encode(heartbeat), seconds])

    def end(self, process: str) -> None:
        with self._redis.pipeline(transaction=False) as pipeline:
            pipeline.hdel(_BEATS, process).zrem(_DEADLINES, process).execute()

    def running(self, stage: str) -> bool:
        return any(heartbeat.stage == stage for heartbeat in self.alive())

    def alive(self) -> list[Heartbeat]:
        """By stage, and then by age."""
        with self._redis.pipeline(transaction=False) as pipeline:
            pipeline.time().hgetall(_BEATS).zrange(_DEADLINES, 0, -1, withscores=True)
            (seconds, microseconds), beats, deadlines = pipeline.execute()
        found = [
            msgspec.json.decode(beats[process], type=Heartbeat)
            for process, deadline in deadlines
            if process in beats and deadline > seconds + microseconds / 1e6 and not has_exited(process)
        ]
        return sorted(found, key=lambda heartbeat: (heartbeat.stage, heartbeat.started))


def process_name() -> str:
    """This process, as no other on any machine is named."""
    return f"{_machine()}:{os.getpid()}"


def has_exited(process: str) -> bool:
    """Whether a process of this machine is known to be gone, so that nobody need wait out its lease."""
    machine, _, pid = process.rpartition(":")
    if machine != _machine():
        return False
    try:
        os.kill(int(pid), 0)
    except OSError as error:
        return isinstance(error, ProcessLookupError)
    return False


@cache
def _machine() -> str:
    # Containers may share a host name and yet not see each other's processes.
    with suppress(OSError):
        return f"{socket.gethostname()}/{Path('/proc/self/ns/pid').stat().st_ino:x}"
    return socket.gethostname()
