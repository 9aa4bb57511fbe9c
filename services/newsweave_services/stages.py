"""What surrounds every stage's `run(settings, stop)`: signals, logging, a heartbeat, metrics and patience."""

import enum
import importlib
import logging
import signal
import socket
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress

import msgspec

from newsweave.bus import bus_name
from newsweave.client import Client
from newsweave.errors import Unavailable
from newsweave.periodic import every
from newsweave.settings import Settings
from newsweave.store import Store
from newsweave.store.heartbeats import Heartbeat, process_name
from newsweave_services.patience import Stopped, patiently, problem

log = logging.getLogger(__name__)

_FIRST_METRICS_PORT = 9420
_LONGEST_BEAT_SECONDS = 2.0


class Stage(enum.StrEnum):
    """In the order in which news flows. Each is a module of this package."""

    CRAWLER = "crawler"
    EXTRACTOR = "extractor"
    UPDATER = "updater"
    SCHEDULER = "scheduler"
    API = "api"


def serve(stage: Stage, settings: Settings, stop: threading.Event) -> None:
    """Run a stage until `stop` is set, through any outage of its servers."""
    with suppress(Stopped):
        store = patiently(lambda: Store(settings), stop)
        with closing(store), _heartbeat(store, stage, settings):
            module = importlib.import_module(f"newsweave_services.{stage}")
            patiently(lambda: module.run(settings, stop), stop)


def check_servers(client: Client) -> None:
    """Fail now, in one sentence, on an address that is wrong; later the stages would wait for it instead."""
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
def metrics_server(stage: Stage, settings: Settings) -> Iterator[int]:
    """Yields the port: `metrics_port`, or else the stage's usual one, or any if a second copy holds that."""
    from newsweave_services.api.server import serve_metrics

    port = settings.metrics_port
    if port is None:
        port = port_or_any(settings, _FIRST_METRICS_PORT + list(Stage).index(stage))
    with serve_metrics(msgspec.structs.replace(settings, metrics_port=port)) as bound:
        yield bound


def with_a_free_port(settings: Settings) -> Settings:
    """Raises `BadInput` now if the API could not listen, and turns port 0 into a number that can be shown."""
    from newsweave_services.api.server import listen

    with listen(settings) as listener:
        return msgspec.structs.replace(settings, port=listener.getsockname()[1])


def port_or_any(settings: Settings, port: int) -> int:
    """This port if it is free, else 0, which stands for any."""
    family = socket.AF_INET6 if ":" in settings.host else socket.AF_INET
    with suppress(OSError), socket.create_server((settings.host, port), family=family):
        return port
    return 0


def web_address(settings: Settings, port: int) -> str:
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(settings.host, settings.host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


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
