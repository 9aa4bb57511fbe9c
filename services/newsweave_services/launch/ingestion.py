"""Sends files through the pipeline and waits until all of their articles are counted and mined."""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import closing
from itertools import islice

import msgspec

from newsweave.bus import bus_name
from newsweave.bus.interface import READERS
from newsweave.client import Client
from newsweave.client.submission import Admission, Receipt
from newsweave.errors import Unavailable
from newsweave.files import Reading, Rejected
from newsweave.records import Article
from newsweave_services.runtime.lifecycle import Stage
from newsweave_services.runtime.retry import Result, Stopped, retrying
from newsweave_services.runtime.supervisor import Supervisor
from newsweave_services.runtime.worker import MOST_ATTEMPTS

log = logging.getLogger(__name__)

_BATCH_SIZE = 100
_MOST_EXTRACTORS = 16
# Looking costs the extractors a little, so it is done often only when the end is near.
_NEARLY_DONE = 50
_SHORT_WAIT_SECONDS, _LONG_WAIT_SECONDS = 0.1, 1.0


class Totals(msgspec.Struct):
    """Everything that was read is one of the other three."""

    read: int = 0
    applied: int = 0
    duplicate: int = 0
    rejected: int = 0


class Ingestion:
    """Uses the extractors and the updater that run on this store and bus, and starts any that do not.

    `on_rejected` hears of each article that is left out. `on_progress` gets how many are done, and an
    estimate of how many there are if one can be made.
    """

    def __init__(
        self,
        client: Client,
        stop: threading.Event,
        on_rejected: Callable[[Rejected], None],
        on_progress: Callable[[int, int | None], None],
    ) -> None:
        self.totals = Totals()
        self.corrected = 0
        self._client = client
        self._store = client.store
        self._stop = stop
        self._on_rejected = on_rejected
        self._on_progress = on_progress
        quiet = "warning" if client.settings.log_level == "info" else client.settings.log_level
        self._supervisor = Supervisor(
            msgspec.structs.replace(client.settings, log_level=quiet), _MOST_EXTRACTORS
        )
        self._started = self._store.clock()
        # The ids of each batch that may still be on its way, oldest first.
        self._underway: list[list[str]] = []
        self._accepted: set[str] = set()
        self._expected: int | None = None
        self._done = self._deaths_at_last_progress = 0
        self._problems: set[str] = set()

    def run(self, reading: Reading) -> None:
        """Count the articles and mine. After `Stopped`, what was accepted waits in the store."""
        with closing(self._supervisor):
            items = ((item, reading.file, reading.line) for item in reading)
            size = min(_BATCH_SIZE, self._client.settings.max_backlog)
            while batch := list(islice(items, size)):
                self._send(batch)
                if reading.size and reading.position:
                    self._expected = round(self.totals.read * reading.size / reading.position)
                self._wait_until(lambda: self._store.intake.pending() < self._client.settings.max_backlog)
            self._expected = self.totals.read
            self._finish()
        for rejected in self._patiently(lambda: list(self._dead_letters())):
            self.totals.applied -= 1
            self._reject(rejected)

    def _finish(self) -> None:
        """Mining leaves cores idle, so as much of it as can be is done beside the stages."""
        from newsweave_services.stages.scheduler.cycle import Cycle

        cycle = Cycle(self._store, self._client.settings, stop=self._stop)

        def all_counted() -> bool:
            cycle.read_ahead()
            return not self._underway and not self._leftovers()

        self._wait_until(all_counted)
        self._supervisor.dismiss()
        if not retrying(cycle.run, self._stop):
            raise Stopped
        cycle.save()

    def _send(self, batch: list[tuple[Article | Rejected, str, int]]) -> None:
        articles = [item for item, _, _ in batch if isinstance(item, Article)]
        receipts = iter(self._patiently(lambda: self._client.submit(articles)))
        awaited = []
        for item, file, line in batch:
            self.totals.read += 1
            if isinstance(item, Rejected):
                self._reject(item)
            elif self._count(receipt := next(receipts)):
                awaited.append(receipt.id)
            else:
                self._reject(Rejected(file, line, receipt.reason))
        self._underway.append(awaited)

    def _count(self, receipt: Receipt) -> bool:
        """Whether to wait for it. So too for a duplicate, which an interrupted run may have left waiting."""
        if receipt.accepted:
            self.totals.applied += 1
            self.corrected += receipt.outcome is Admission.CORRECTED
            self._accepted.add(receipt.id)
        elif receipt.outcome is Admission.DUPLICATE:
            self.totals.duplicate += 1
        return receipt.accepted or receipt.outcome is Admission.DUPLICATE

    def _reject(self, rejected: Rejected) -> None:
        self.totals.rejected += 1
        self._on_rejected(rejected)

    def _wait_until(self, condition: Callable[[], bool]) -> None:
        while True:
            self._patiently(self._look_after)
            self._check_deaths()
            if self._stop.is_set():
                raise Stopped
            if self._patiently(condition):
                return
            far = self.totals.read - self._done > _NEARLY_DONE
            self._stop.wait(_LONG_WAIT_SECONDS if far else _SHORT_WAIT_SECONDS)

    def _look_after(self) -> None:
        counts = [self._store.intake.waiting(ids) for ids in self._underway]
        self._underway = [ids for ids, count in zip(self._underway, counts, strict=True) if count]
        if (done := self.totals.read - sum(counts)) > self._done:
            self._done, self._deaths_at_last_progress = done, self._supervisor.deaths
        self._on_progress(self._done, self._expected)
        if self._store.intake.pending():
            self._start_missing_stages()

    def _leftovers(self) -> bool:
        """Whether the topics hold messages that nobody else would take, such as retried dead letters."""
        if not sum(self._client.bus.lag(topic) for topic in READERS):
            return False
        self._start_missing_stages()
        return self._supervisor.started

    def _start_missing_stages(self) -> None:
        bus = bus_name(self._client.settings)
        running = [heartbeat for heartbeat in self._store.heartbeats.alive() if heartbeat.bus == bus]
        for stage in (Stage.EXTRACTOR, Stage.UPDATER):
            theirs = [heartbeat for heartbeat in running if heartbeat.stage == stage]
            if not theirs:
                self._supervisor.start(stage)
            for problem in {heartbeat.problem for heartbeat in theirs if heartbeat.problem} - self._problems:
                self._problems.add(problem)
                log.warning("Waiting for the %s. %s", stage, problem)

    def _check_deaths(self) -> None:
        # A poison article is in dead letters before this many, so more means that a stage cannot run at all.
        if self._supervisor.deaths - self._deaths_at_last_progress > (MOST_ATTEMPTS + 1) * (
            self._supervisor.extractors + 1
        ):
            raise Unavailable(
                "A stage keeps dying, as logged above; if memory is short, lower NEWSWEAVE_EXTRACTORS."
            )

    def _dead_letters(self) -> Iterator[Rejected]:
        for letter in self._store.dead_letters.all():
            if letter.key in self._accepted and letter.time >= self._started:
                yield Rejected(f"Article {letter.key}", 0, f"{letter.reason} See `newsweave dead-letters`.")

    def _patiently(self, action: Callable[[], Result]) -> Result:
        def attempt() -> Result:
            self._supervisor.tend()
            self._store.server.revive()
            return action()

        return retrying(attempt, self._stop)
