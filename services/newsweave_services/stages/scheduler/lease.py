"""The lease that lets one scheduler at a time do a cycle."""

import contextlib
import secrets

from newsweave.errors import Unavailable
from newsweave.periodic import every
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

    def renewing(self) -> contextlib.AbstractContextManager[None]:
        """Keep it through long work. Publish outside this block: a renewal would abort the transaction."""
        return every(self._seconds / 4, self.hold)
