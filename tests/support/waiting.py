"""Waiting for a condition, with a limit that only a real failure reaches."""

import time


def eventually(condition, seconds=120, pause=0.05, what=None):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what or condition}."
        time.sleep(pause)
    return value
