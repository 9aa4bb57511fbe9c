"""One cycle of the scheduler: expire, learn, mine, publish, and bring the watchlists up to date."""

import logging
import threading
import time

from newsweave import metrics
from newsweave.client import Client
from newsweave.live.upkeep import Upkeep
from newsweave.publishing.publisher import Publisher
from newsweave.publishing.run import Overtaken
from newsweave_services.runtime.retry import Stopped
from newsweave_services.stages.scheduler.lease import Lease
from newsweave_services.stages.scheduler.mirror import Mirror, Replaced

log = logging.getLogger(__name__)

_RETRY_SECONDS = 0.1


class Cycle:
    """Keeps a mirror of the store between runs, so that after the first it reads only what has changed."""

    def __init__(self, client: Client, *, stop: threading.Event | None = None) -> None:
        self._publisher = Publisher(client.settings)
        self._store = client.store
        self._settings = client.settings
        self._stop = stop or threading.Event()
        self._lease = Lease(self._store, self._settings.lease_seconds)
        self._mirror = Mirror()
        self._upkeep = Upkeep(self._store, self._settings)
        self._has_run = False
        # The entities that the watchlists and the namesake flags have yet to hear of.
        self._touched: set[str] = set()

    def run(self, *, wait: bool = True) -> bool:
        """Make the published communities current, and say whether that was done.

        While another scheduler is in a cycle this waits for its turn, or without `wait` gives up.
        """
        while not self._stop.is_set():
            if self._lease.hold():
                try:
                    self._run()
                    return True
                except Overtaken:
                    log.warning("Another scheduler took over during this cycle; its result was dropped.")
                except Stopped:
                    break
                finally:
                    self._lease.release()
            if not wait:
                break
            self._stop.wait(_RETRY_SECONDS)
        return False

    def read_ahead(self) -> None:
        """Do now the reading that the next run would start with. It writes nothing, so needs no lease."""
        self._read()

    def _read(self) -> bool:
        while True:
            try:
                return self._mirror.read(self._store, self._stop)
            except Replaced:
                self._mirror, self._publisher = Mirror(), Publisher(self._settings)

    def _run(self) -> None:
        started, communities = time.perf_counter(), self._store.communities
        last = communities.run()
        with self._lease.renewing():
            self._update_mirror()
            index = self._mirror.index
            publication = self._publisher.prepare(self._store, index, index.touched.entities, last)
        if publication is None:
            communities.confirm(self._store.clock())
        elif self._lease.hold() and communities.publish(publication, after=last, owner=self._lease.owner):
            self._publisher.stored()
        else:
            raise Overtaken
        with self._lease.renewing():
            # A first run may be the only one, as after `ingest`, so it puts no watchlist off.
            self._upkeep.run(self._touched, thorough=not self._has_run)
            self._touched, self._has_run = set(), True
        self._mirror.index.take_touched()
        self._mirror.index.tidy()
        if publication:
            metrics.MINING_SECONDS.observe(time.perf_counter() - started)

    def _update_mirror(self) -> None:
        store = self._store
        store.rules.configure(self._settings.aliases, self._settings.ignore)
        store.expire()
        if self._read():
            store.rules.learn(self._mirror.learner.learned())
        store.recount()
        self._read()
        self._touched |= self._mirror.count()
