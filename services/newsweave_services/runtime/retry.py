"""Waiting for a server that is unreachable or full, and saying so once."""

import logging
import threading
from collections.abc import Callable
from typing import TypeVar

from newsweave.errors import Unavailable

log = logging.getLogger(__name__)

Result = TypeVar("Result")

_FIRST_PAUSE_SECONDS = 0.1
_LONGEST_PAUSE_SECONDS = 3.0
# A stage's whole `run` does not return, so a new try that has lasted this long is taken to have succeeded.
_RECOVERED_SECONDS = 20.0

# Why each waiting call waits.
_reasons: dict[object, str] = {}


class Stopped(Exception):
    """The process was told to stop while it waited."""


def retrying(action: Callable[[], Result], stop: threading.Event) -> Result:
    """Repeat an action while it raises `Unavailable`. Raises `Stopped` if `stop` is set meanwhile."""
    try:
        return action()
    except Unavailable as error:
        reason = str(error)
    call, pause = object(), _FIRST_PAUSE_SECONDS
    while True:
        if not _reasons:
            log.warning("Paused. %s", reason)
        _reasons[call] = reason
        if stop.wait(pause):
            _reasons.pop(call, None)
            raise Stopped
        pause = min(2 * pause, _LONGEST_PAUSE_SECONDS)
        recovery = threading.Timer(_RECOVERED_SECONDS, _resume, [call])
        recovery.start()
        try:
            result = action()
        except Unavailable as error:
            reason = str(error)
        except BaseException:
            _reasons.pop(call, None)
            raise
        else:
            _resume(call)
            return result
        finally:
            recovery.cancel()


def problem() -> str:
    """Why this process is waiting; empty if it is not."""
    return next(iter(list(_reasons.values())), "")


def _resume(call: object) -> None:
    if _reasons.pop(call, None) and not _reasons:
        log.warning("Resumed.")
