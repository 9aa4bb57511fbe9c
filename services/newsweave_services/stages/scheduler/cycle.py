"""One cycle of the scheduler: expire, learn, mine, publish, and bring the watchlists up to date."""

import hashlib
import logging
import threading
import time

import msgspec

from newsweave import metrics
from newsweave.client import Client
from newsweave.mining.communities.corpus import News
from newsweave.mining.communities.methods import check_method, mine_news
from newsweave.store.communities import Publication, Run, Tracked
from newsweave_services.runtime.retry import Stopped
from newsweave_services.stages.scheduler.lease import Lease
from newsweave_services.stages.scheduler.mirror import Mirror, Replaced
from newsweave_services.stages.scheduler.publication import Comparison, Overtaken, Predecessor

log = logging.getLogger(__name__)

_RETRY_SECONDS = 0.1


class Cycle:
    """Keeps a mirror of the store between runs, so that after the first it reads only what has changed."""

    def __init__(self, client: Client, *, stop: threading.Event | None = None) -> None:
        check_method(client.settings.mining_method)
        self._client = client
        self._store = client.store
        self._settings = client.settings
        self._stop = stop or threading.Event()
        self._lease = Lease(self._store, self._settings.lease_seconds)
        self._mirror = Mirror(self._settings.mining_skip_types)
        # The communities of the run with this token, which spares reading them back.
        self._token = ""
        self._tracked: dict[str, Tracked] = {}
        # The entities that the namesake flags have yet to catch up with.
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
                self._mirror = Mirror(self._settings.mining_skip_types)

    def _run(self) -> None:
        started, communities = time.perf_counter(), self._store.communities
        last, publication = communities.run(), None
        with self._lease.renewing():
            self._update_mirror()
            if self._digest() != last.digest and (len(self._mirror.corpus) or last.token):
                publication = self._mine(self._mirror.corpus.news(), last)
        if publication is None:
            communities.confirm(self._store.clock())
        elif self._lease.hold() and communities.publish(publication, after=last, owner=self._lease.owner):
            self._remember(publication)
        else:
            raise Overtaken
        with self._lease.renewing():
            self._client.watch.refresh()
            self._client.flag_namesakes(self._touched)
            self._touched = set()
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
        self._touched |= self._mirror.count(store.rules.current())

    def _digest(self) -> str:
        """Stands for all that a run depends on."""
        settings = self._settings
        chosen = settings.mining_method, settings.mining_tau, sorted(settings.mining_skip_types)
        return f"{self._mirror.corpus.digest ^ _hashed([chosen, self._store.rules.current().names]):016x}"

    def _mine(self, news: News, last: Run) -> Publication:
        if last.token != self._token:
            self._token, self._tracked = last.token, self._store.communities.tracked()
        digest, old = self._digest(), Predecessor(last, self._tracked, news)
        method, tau = self._settings.mining_method, self._settings.mining_tau
        new = mine_news(news, method=method, tau=tau, previous=old.cover)
        # A rule can rename a member and leave every article as it was.
        comparison = Comparison(self._store, old, new, salt=_hashed(self._store.rules.current().names))
        return comparison.publication(digest, self._mirror.record)

    def _remember(self, publication: Publication) -> None:
        self._token = publication.run.token
        self._tracked |= publication.tracked
        for community in publication.ended:
            del self._tracked[community]
        log.debug(
            "Published %d communities, %d of them changed.", len(self._tracked), len(publication.written)
        )


def _hashed(value: object) -> int:
    return int.from_bytes(hashlib.blake2b(msgspec.json.encode(value, order="sorted"), digest_size=8).digest())
