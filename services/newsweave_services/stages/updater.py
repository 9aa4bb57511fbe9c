"""The updater: counts each record into the graph, once however often it arrives."""

import logging
import threading
import time
from collections.abc import Sequence
from contextlib import suppress

from newsweave import metrics
from newsweave.bus import Topic
from newsweave.client import Client
from newsweave.errors import NewerFormat
from newsweave.records import Record
from newsweave.settings import Settings
from newsweave.store.articles import Outcome
from newsweave_services.runtime.worker import Step, Worker

log = logging.getLogger(__name__)

_BATCH_SIZE = 200
_STUCK_BEHIND_A_BACKLOG_SECONDS = 3600


class Updater:
    def __init__(self, client: Client) -> None:
        self._client = client
        self._next_round = 0.0
        self._counted = 0

    def step(self) -> Step[Record]:
        return Step(Topic.COOCCURRENCES, Record, _BATCH_SIZE, self._update, self._tick)

    def _update(self, records: list[Record]) -> Sequence[str]:
        store = self._client.store
        outcomes = store.articles.apply(records)
        judged = list(zip(records, outcomes, strict=True))
        # The intake knows these already, unless they are being read again into a store that lost them.
        store.intake.remember(record for record, outcome in judged if outcome is not Outcome.EXPIRED)
        store.intake.release(record for record, outcome in judged if outcome is Outcome.EXPIRED)
        store.intake.settle(records)
        for record, outcome in judged:
            if outcome in (Outcome.APPLIED, Outcome.REPLACED):
                self._counted += 1
                metrics.FETCH_TO_GRAPH_SECONDS.observe(max(0.0, store.clock() - record.fetched))
        return outcomes

    def _tick(self) -> None:
        if time.monotonic() < self._next_round:
            return
        waiting = self._client.store.intake.pending()
        if waiting:
            self._resend_the_stuck(waiting)
        if self._counted:
            log.info("Counted %d more; %d waiting.", self._counted, waiting)
        self._counted = 0
        self._next_round = time.monotonic() + self._client.settings.lease_seconds / 3

    def _resend_the_stuck(self, waiting: int) -> None:
        """An article is accepted before it is published, and its sender may have died in between."""
        # Upstream first, so that a message that moves on meanwhile is not missed.
        in_flight = self._client.bus.lag(Topic.ARTICLES) + self._client.bus.lag(Topic.COOCCURRENCES)
        if waiting > in_flight:
            age = _STUCK_BEHIND_A_BACKLOG_SECONDS if in_flight else self._client.settings.lease_seconds / 3
            with suppress(NewerFormat):  # Such an article is for a newer updater to send.
                self._client.resend(age)


def run(settings: Settings, stop: threading.Event) -> None:
    with Client(settings) as client:
        Worker(client, Updater(client).step(), stop).run()
