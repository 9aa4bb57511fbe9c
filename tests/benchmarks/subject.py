"""One step of the scheduler's benchmark, in a process of its own: `subject.py STEP FOLDER SIZE [CYCLES]`.

Today's code and the first release both run this file. It prints what it measured as JSON. Times are seconds
of CPU, of this process and the store together.
"""

import json
import resource
import sys
import time
from collections import deque
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from unittest import mock

import msgspec

from newsweave import Client, Settings
from newsweave.records import Record
from newsweave.store import Store
from newsweave.store.articles import in_steps
from tests.support.reprints import A_DAY, Reprints

NOW = 1_797_800_000
NEW_ARTICLES = 100
SOURCE = "source.msgpack"


class Source(msgspec.Struct):
    """What the benchmark hands to every step, in a file beside the data folders."""

    records: list[Record]
    watchlists: list[list[str]]


class Subject:
    """A data set whose clock moves on with the news, so that as much expires as arrives."""

    def __init__(self, folder):
        started, bare = time.process_time(), _peak()
        self._source = msgspec.msgpack.decode((folder.parent / SOURCE).read_bytes(), type=Source)
        self._news = Reprints(self._source.records, NOW)
        # The corpora that the news is made from are no part of a scheduler.
        self.own_bytes = _peak() - bare
        self.client = Client(Settings(data_dir=str(folder)))
        self.client.store = self.store = Store(self.client.settings, clock=self._clock)
        newest = self.store.articles.newest()
        self._next = 0 if newest is None else round((newest - NOW) * A_DAY / 86_400)
        # What a scheduler would spend on its imports counts towards its start. Making the news does not.
        self._unmeasured = time.process_time() - started + self._store_seconds()

    def fill(self, size):
        redis = self.store.connection.redis
        redis.config_set("appendonly", "no")
        self.store.window.set(size / A_DAY)
        # The server counts one batch while the next is made.
        with ThreadPoolExecutor(2) as pool:
            running = deque()
            for records in in_steps(self._news.between(-size, 0), 100):
                running.append(pool.submit(self.store.articles.apply, records))
                if len(running) > 3:
                    running.popleft().result()
        for each in running:
            each.result()
        # Showing a list reads its whole frontier, which nobody looks at here.
        with mock.patch.object(self.client.watch, "show"):
            for number, seeds in enumerate(self._source.watchlists):
                self.client.watch.add(f"list-{number}", seeds)
        redis.config_set("appendonly", "yes")
        self.store.server.compact()

    def arrive(self, count=NEW_ARTICLES):
        started = self.seconds()
        self._next += count
        self.store.articles.apply(list(self._news.between(self._next - count, self._next)))
        self._unmeasured += self.seconds() - started

    def scheduler(self):
        """A function that runs a cycle as the stage does, and one that ends the stage."""
        if find_spec("newsweave_services.scheduler"):  # Where the first release has it.
            return import_module("newsweave_services.scheduler.cycle").Cycle(self.client).run, lambda: None
        from newsweave_services.stages.scheduler.cycle import Cycle

        cycle = Cycle(self.store, self.client.settings)
        return cycle.step, cycle.save

    def seconds(self):
        return time.process_time() + self._store_seconds() - self._unmeasured

    def timed(self, action):
        started = self.seconds()
        action()
        return self.seconds() - started

    def _store_seconds(self):
        used = self.store.connection.redis.info("cpu")
        return used["used_cpu_sys"] + used["used_cpu_user"]

    def _clock(self):
        return self._news.time(self._next - 0.5)


def _peak():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def start(subject, cycles):
    run, save = subject.scheduler()
    run()
    found = {"start": subject.seconds(), "cycles": []}
    for _ in range(cycles):
        subject.arrive()
        found["cycles"].append(subject.timed(run))
    found["save"] = subject.timed(save)
    peak = _peak() - subject.own_bytes
    sizes = subject.store.graph.sizes()._asdict()
    return found | sizes | {"scheduler_bytes": peak, "redis_bytes": subject.store.server.memory()}


def main(step, folder, size, cycles=0):
    subject = Subject(Path(folder))
    with subject.client:
        if step == "restart":
            subject.arrive()
        print(json.dumps(subject.fill(int(size)) if step == "fill" else start(subject, int(cycles))))


if __name__ == "__main__":
    main(*sys.argv[1:])
