"""What Redis answers when it cannot or will not, as one sentence."""

import re

import redis

from newsweave.errors import BadInput, Unavailable

_FULL = ("OOM", "MISCONF", "'maxmemory'")
_BUSY = ("BUSY ", "LOADING", "READONLY", "MASTERDOWN")
_OF_A_CLUSTER = (
    redis.exceptions.ClusterError,
    redis.exceptions.AskError,
    redis.exceptions.ClusterCrossSlotError,
)
# A pipeline's error starts with the command that failed, which may hold any text from the news.
_BEFORE_THE_CAUSE = re.compile(r"^Command # \d+ .* of pipeline caused error: ", re.DOTALL)
_DENIED = re.compile(r"no permissions to (?:run the '(.+?)' command|access)|executing the script can't", re.I)


class Forbidden(Unavailable):
    """The user lacks a right. No message is at fault, and the work can go on once the right is granted."""


def translated(error: redis.RedisError, where: str) -> Exception:
    """The error itself if only its caller can know what it means."""
    message = _BEFORE_THE_CAUSE.sub("", str(error))
    if isinstance(error, redis.AuthenticationError):
        return Unavailable(f"{where} refused the user name or password.")
    if denied := _DENIED.search(message):
        what = f"run {denied[1].upper().replace('|', ' ')}" if denied[1] else "use all that newsweave does"
        what = "use the keys nw:*" if "access" in message else what
        return Forbidden(
            f"{where} does not let this user {what}; docs/deployment.md has an ACL line that works."
        )
    if isinstance(error, _OF_A_CLUSTER) or "in cluster mode" in message:
        return BadInput(
            f"{where} is in cluster mode; newsweave needs a single server, which may have replicas."
        )
    if "DB index is out of range" in message:
        return BadInput(f"{where} has no database of that number; most servers have 0 to 15.")
    if isinstance(error, redis.OutOfMemoryError) or any(sign in message for sign in _FULL):
        return Unavailable(f"{where} is out of memory or disk space; make room, or shorten the window.")
    if isinstance(error, redis.BusyLoadingError | redis.ReadOnlyError) or message.startswith(_BUSY):
        return Unavailable(f"{where} is not ready: {message.rstrip('.')}.")
    if isinstance(error, redis.ConnectionError | redis.TimeoutError):
        return Unavailable(f"{where} cannot be reached: {message.rpartition('. ')[2].rstrip('.')}.")
    return error
