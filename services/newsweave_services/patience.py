"""Waiting for a server that is unreachable or full, and saying so once."""

import logging
import threading
import time
from collections.abc import Callable
from typing import TypeVar

from newsweave.errors import Unavailable

log = logging.getLogger(__name__)

Result = TypeVar("Result")

_FIRST_PAUSE_SECONDS = 0.1
_LONGEST_PAUSE_SECONDS = 3.0
# A stage's whole `run` never returns, so an attempt that has lasted this long is taken to have succeeded.
_RECOVERED_SECONDS = 30.0

# For each waiting thread: why, and when it last failed.
_waiting: dict[int, tuple[str, float]] = {}


class Stopped(Exception):
    """The process was told to stop while it waited."""


def patiently(action: Callable[[], Result], stop: threading.Event) -> Result:
    """Repeat an action while it raises `Unavailable`. Raises `Stopped` if `stop` is set meanwhile."""
    thread = threading.get_ident()
    pause = _FIRST_PAUSE_SECONDS
    while True:
        try:
            result = action()
        except Unavailable as error:
            if not problem():
                pause = _FIRST_PAUSE_SECONDS
                log.warning("Paused. %s", error)
            _waiting[thread] = (str(error), time.monotonic())
        else:
            if _waiting.pop(thread, None) and not stop.is_set():
                log.warning("Resumed.")
            return result
        if stop.wait(pause):
            del _waiting[thread]
            raise Stopped
        pause = min(2 * pause, _LONGEST_PAUSE_SECONDS)


def problem() -> str:
    """Why this process is waiting; empty if it is not."""
    recent = time.monotonic() - _RECOVERED_SECONDS
    return next((reason for reason, failed in list(_waiting.values()) if failed > recent), "")
