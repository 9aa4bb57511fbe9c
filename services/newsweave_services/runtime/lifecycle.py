"""What surrounds every stage's `run(settings, stop)`: signals, logging, a heartbeat and retries."""

import enum
import logging
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress

import msgspec

from newsweave.bus import bus_name
from newsweave.client import Client
from newsweave.errors import Unavailable
from newsweave.periodic import every
from newsweave.settings import Settings
from newsweave.store import Store
from newsweave.store.heartbeats import Heartbeat, process_name
from newsweave_services.runtime.retry import Stopped, problem, retrying

log = logging.getLogger(__name__)

_LONGEST_BEAT_SECONDS = 2.0


class Stage(enum.StrEnum):
    """In the order in which news flows."""

    CRAWLER = "crawler"
    EXTRACTOR = "extractor"
    UPDATER = "updater"
    SCHEDULER = "scheduler"
    API = "api"


def keep_running(stage: Stage, run: Callable[[], None], settings: Settings, stop: threading.Event) -> None:
    """Run a stage until `stop` is set, through any outage of its servers."""
    with suppress(Stopped):
        store = retrying(lambda: Store(settings), stop)
        with closing(store), _heartbeat(store, stage, settings):
            retrying(run, stop)


def check_servers(client: Client) -> None:
    """Fail now, in one sentence, on an address that is wrong; later the stages would wait for it instead."""
    client.store.server.check_rights()
    client.bus.check()
    if policy := client.store.server.eviction_policy():
        log.warning(
            "Redis at %s may evict keys when it is full (maxmemory-policy %s), which would silently corrupt "
            "the counts; set maxmemory-policy to noeviction.",
            client.store.connection.address,
            policy,
        )


@contextmanager
def logging_as(name: str, settings: Settings) -> Iterator[None]:
    """Log to stderr. Libraries are heard only when they warn, or at the level `debug`."""
    level = settings.log_level.upper()
    libraries = {"DEBUG": "INFO", "INFO": "WARNING"}.get(level, level)
    levels = {"": libraries, "newsweave": level, "newsweave_services": level}
    before = {package: logging.getLogger(package).level for package in levels}
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(logging.Formatter(f"%(asctime)s {name:<9} %(message)s", "%Y-%m-%d %H:%M:%S"))
    logging.root.addHandler(handler)
    for package, chosen in levels.items():
        logging.getLogger(package).setLevel(chosen)
    try:
        yield
    finally:
        logging.root.removeHandler(handler)
        for package, earlier in before.items():
            logging.getLogger(package).setLevel(earlier)


@contextmanager
def stop_on_signals() -> Iterator[threading.Event]:
    """An event set by Ctrl-C, SIGTERM or a hang-up. A second Ctrl-C raises `KeyboardInterrupt`."""
    stop = threading.Event()

    def handle(number: int, _frame: object) -> None:
        if number == signal.SIGINT and stop.is_set():
            raise KeyboardInterrupt
        # The interrupted code may hold the event's lock.
        threading.Thread(target=stop.set).start()

    numbers = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # Under `nohup` it must stay ignored.
        numbers.append(signal.SIGHUP)
    previous = {number: signal.signal(number, handle) for number in numbers}
    try:
        yield stop
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


@contextmanager
def _heartbeat(store: Store, stage: Stage, settings: Settings) -> Iterator[None]:
    heartbeat = Heartbeat(stage=stage, process=process_name(), bus=bus_name(settings), started=time.time())

    def beat() -> None:
        store.server.revive()
        store.heartbeats.beat(msgspec.structs.replace(heartbeat, problem=problem()), settings.lease_seconds)

    try:
        with every(min(settings.lease_seconds / 4, _LONGEST_BEAT_SECONDS), beat, at_once=True):
            yield
    finally:
        with suppress(Unavailable):
            store.heartbeats.end(heartbeat.process)
