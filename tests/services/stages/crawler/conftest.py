import contextlib
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from msgspec.structs import replace

from newsweave.bus import Topic
from newsweave.records import Article, decode
from newsweave.store.feeds import OWNERS
from newsweave_services.stages import crawler
from tests.support.sites import Site
from tests.support.waiting import eventually


class Crawl:
    """Real crawlers that poll only when asked, unless started with a short `poll_seconds`."""

    def __init__(self, client, stack):
        self.client = client
        self.running = []
        self._stack = stack
        self._consumer = client.bus.subscribe(Topic.ARTICLES, "test")
        self._articles = []

    def start(self, **changes):
        """Returns the event that stops it."""
        settings = replace(self.client.settings, **({"poll_seconds": 3600} | changes))
        stop = threading.Event()
        thread = self._stack.enter_context(ThreadPoolExecutor(1))
        self.running.append(thread.submit(crawler.run, settings, stop))
        self._stack.callback(stop.set)
        return stop

    def poll(self, url):
        """Subscribe if need be, wait for one whole poll, and return the feed's status."""
        if not self.running:
            self.start()
        result = self.client.feeds.add(url)
        [feed] = result.added + result.existing
        eventually(lambda: self._rests(feed.id), pause=0.01)
        return next((status for status in self.client.feeds.list() if status.id == feed.id), None)

    def next_poll_in(self, status):
        return self.client.store.feeds.next_polls()[status.id] - time.time()

    def articles(self):
        """All that was published so far, in order."""
        while self.client.bus.lag(Topic.ARTICLES):
            self._articles += [decode(delivery.payload, Article) for delivery in self._consumer.poll(1000, 1)]
            self._consumer.commit()
        return self._articles

    def texts(self):
        return [article.text for article in self.articles()]

    def _rests(self, feed):
        assert not all(run.done() for run in self.running), self.running[0].exception()
        due = self.client.store.feeds.next_polls().get(feed, float("inf"))
        return due > time.time() and not self.client.store.connection.redis.hexists(OWNERS, feed)


@pytest.fixture
def crawl(client):
    with contextlib.ExitStack() as stack:
        yield Crawl(client, stack)


@pytest.fixture
def site():
    with Site() as site:
        yield site


@pytest.fixture
def other_site():
    with Site() as site:
        yield site
