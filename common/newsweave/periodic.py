"""Work that goes on beside a block of code: renewing a lease, a heartbeat."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from newsweave.errors import NewsweaveError


@contextmanager
def every(seconds: float, action: Callable[[], object], *, at_once: bool = False) -> Iterator[None]:
    """Repeat the action in a thread until the block ends. While a server is away it just misses its turns."""
    done = threading.Event()

    def repeat() -> None:
        due = at_once
        while due or not done.wait(seconds):
            due = False
            with suppress(NewsweaveError):
                action()

    thread = threading.Thread(target=repeat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
