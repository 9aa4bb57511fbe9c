"""The scheduler: runs a cycle every few seconds, and relays the events that cycles write."""

import logging
import threading
from collections.abc import Callable
from contextlib import closing, suppress
from datetime import UTC, datetime

from newsweave.settings import Settings
from newsweave.store import Store
from newsweave.store.heartbeats import process_name
from newsweave_services.runtime.lifecycle import Stage
from newsweave_services.runtime.retry import Stopped, retrying

_CHECK_SECONDS = 0.2


def run(settings: Settings, stop: threading.Event) -> None:
    """Work until `stop` is set. Any number may run; the oldest does the cycles, and the others stand by."""
    from apscheduler.schedulers.background import BackgroundScheduler

    from newsweave_services.stages import notifier
    from newsweave_services.stages.scheduler.cycle import Cycle

    # APScheduler would only log a failure. Here it ends the stage, which reports it and starts again.
    failures: list[Exception] = []
    ending = threading.Event()

    def guarded(job: Callable[[], object]) -> None:
        try:
            # An outage is waited out here, so that the index outlasts it.
            with suppress(Stopped):
                retrying(job, ending)
        except Exception as error:
            failures.append(error)
            ending.set()

    with closing(Store(settings)) as store:
        cycle = Cycle(store, settings, stop=ending)
        scheduler = BackgroundScheduler(timezone=UTC, job_defaults={"misfire_grace_time": None})
        scheduler.add_job(guarded, args=[lambda: notifier.run(settings, ending)], name="notifier")
        scheduler.add_job(
            guarded,
            "interval",
            args=[lambda: cycle.read_ahead() if _stands_by(store) else cycle.step()],
            name="cycle",
            seconds=settings.mining_seconds,
            next_run_time=datetime.now(UTC),
        )
        # It warns each time that a cycle outlasts the interval, which is how a long cycle should be met.
        logging.getLogger("apscheduler").setLevel(logging.ERROR)
        scheduler.start()
        try:
            while not (stop.wait(_CHECK_SECONDS) or ending.is_set()):
                pass
        finally:
            ending.set()
            scheduler.shutdown()
    if failures:
        raise failures[0]
    cycle.save()


def _stands_by(store: Store) -> bool:
    """Two that took turns would each have to work out again what the other had learned and mined."""
    schedulers = [each.process for each in store.heartbeats.alive() if each.stage == Stage.SCHEDULER]
    return process_name() in schedulers[1:]
