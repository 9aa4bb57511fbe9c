"""The scheduler: runs a cycle every few seconds, and relays the events that cycles write."""

import logging
import threading
from collections.abc import Callable
from datetime import UTC, datetime

from newsweave.client import Client
from newsweave.settings import Settings

_CHECK_SECONDS = 0.2


def run(settings: Settings, stop: threading.Event) -> None:
    """Work until `stop` is set. Any number may run; a lease lets one of them at a time do a cycle."""
    from apscheduler.schedulers.background import BackgroundScheduler

    from newsweave_services.stages import notifier
    from newsweave_services.stages.scheduler.cycle import Cycle

    # APScheduler would only log a failure. Here it ends the stage, which reports it and starts again.
    failures: list[Exception] = []
    ending = threading.Event()

    def guarded(job: Callable[[], object]) -> None:
        try:
            job()
        except Exception as error:
            failures.append(error)
            ending.set()

    with Client(settings) as client:
        cycle = Cycle(client, stop=ending)
        scheduler = BackgroundScheduler(timezone=UTC, job_defaults={"misfire_grace_time": None})
        scheduler.add_job(guarded, args=[lambda: notifier.run(settings, ending)], name="notifier")
        scheduler.add_job(
            guarded,
            "interval",
            args=[lambda: cycle.run(wait=False)],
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
