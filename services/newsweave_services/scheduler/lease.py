"""The lease that lets one scheduler at a time do a cycle."""

import contextlib
import secrets
import threading
from collections.abc import Iterator

from newsweave.errors import Unavailable
from newsweave.store import Store
from newsweave.store.communities import LEASE
from newsweave.store.heartbeats import process_name


class Lease:
    def __init__(self, store: Store, seconds: float) -> None:
        self._leases = store.leases
        self._seconds = seconds
        self.owner = f"{process_name()}-{secrets.token_hex(4)}"

    def hold(self) -> bool:
        """Take it or renew it. False while another scheduler has it."""
        return self._leases.hold(LEASE, self.owner, self._seconds)

    def release(self) -> None:
        with contextlib.suppress(Unavailable):
            self._leases.release(LEASE, self.owner)

    @contextlib.contextmanager
    def renewing(self) -> Iterator[None]:
        """Keep it through long work. Publish outside this block: a renewal would abort the transaction."""
        done = threading.Event()

        def renew() -> None:
            while not done.wait(self._seconds / 4):
                with contextlib.suppress(Unavailable):
                    self.hold()

        thread = threading.Thread(target=renew, name="lease", daemon=True)
        thread.start()
        try:
            yield
        finally:
            done.set()
            thread.join()
