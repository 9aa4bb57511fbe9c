"""Two crawler processes on 1,000 loopback feeds, a tenth of them slow, broken or rate-limiting.

The feeds are on 100 hosts. Slow and broken ones share theirs with healthy ones; those that answer 429 have
hosts of their own, since a 429 pauses the whole host. A healthy feed has two full texts and one page.
Articles are counted where the extractors would read them. The baseline is the healthy feeds alone.
"""

import contextlib
import os
import subprocess
import sys
import tempfile
import time
from collections import Counter

from newsweave import Client
from newsweave.bus import Topic
from newsweave.records import Article, decode
from newsweave.settings import Settings
from tests.support.figures import Figure
from tests.support.sites import Site, item, page, rss, story
from tests.support.waiting import eventually

FEEDS = 1000
FEEDS_PER_HOST = 10


def measure():
    with _newsstands() as (_, healthy, _, _), _crawlers() as client:
        baseline = _round(client, healthy, [])
    with _newsstands() as (sites, healthy, unhealthy, texts), _crawlers() as client:
        first = _round(client, healthy, unhealthy)
        asked_before = [len(site.requests) for site in sites]
        second = _round(client, healthy, [])
        counts = Counter(article.text for article in _published(client))
        eventually(lambda: client.store.feeds.health()[1] >= len(unhealthy), seconds=300, pause=1)
        failing = {feed.url for feed in client.feeds.list() if feed.last_error}
        again = [
            request.status
            for site, before in zip(sites, asked_before, strict=True)
            for request in site.requests[before:]
            if not request.path.startswith("/bad")
        ]
    once = sum(counts[text] == 1 for text in texts)
    yield Figure("healthy articles published exactly once", once, at_least=len(texts))
    yield Figure("other articles published", counts.total() - once, at_most=0)
    yield Figure(
        "healthy feeds that answered 304 in the second round", again.count(304), at_least=len(healthy)
    )
    yield Figure(
        "other requests to healthy feeds and pages in the second round",
        len(again) - again.count(304),
        at_most=0,
    )
    yield Figure("unhealthy feeds that show a reason", len(failing & set(unhealthy)), at_least=len(unhealthy))
    detail = f"{first:.1f} s against {baseline:.1f} s"
    yield Figure(
        "first round of the healthy, against no unhealthy feeds", first / baseline, "x", detail=detail
    )
    yield Figure("second round, against the first", second / first, "x", detail=f"{second:.1f} s")


@contextlib.contextmanager
def _newsstands():
    with contextlib.ExitStack() as stack:
        sites = [stack.enter_context(Site(idle=0.1)) for _ in range(FEEDS // FEEDS_PER_HOST)]
        limiting = FEEDS // 30 // FEEDS_PER_HOST
        healthy, unhealthy, texts = [], [], []
        for number in range(FEEDS):
            if number < limiting * FEEDS_PER_HOST:
                unhealthy.append(sites[number % limiting].serve(f"/bad/{number}", status=429, Retry_After=2))
                continue
            site = sites[limiting + number % (len(sites) - limiting)]
            if number < FEEDS // 10:
                unhealthy.append(_serve_trouble(site, number))
                continue
            texts += (stories := [story(f"{number}/{part}") for part in range(3)])
            entries = [item(f"/{number}/{part}", content=text) for part, text in enumerate(stories[:2])]
            entries.append(item(site.serve(f"/{number}/page", page(stories[2]))))
            healthy.append(site.serve(f"/{number}", rss(*entries), ETag=f'"{number}"'))
        yield sites, healthy, unhealthy, texts


def _serve_trouble(site, number):
    if number % 2:
        return site.serve(f"/bad/{number}", site.drip)
    body, status = [("", 500), ("<rss><channel><item><ti", 200), (lambda _: None, 200)][number // 2 % 3]
    return site.serve(f"/bad/{number}", body, status)


@contextlib.contextmanager
def _crawlers():
    with tempfile.TemporaryDirectory() as folder:
        settings = Settings(data_dir=folder, max_backlog=10 * FEEDS, log_level="error")
        command = [sys.executable, "-m", "newsweave_services", "run", "crawler"]
        with Client(settings) as client, contextlib.ExitStack() as stack:
            heartbeats = client.store.heartbeats
            for _ in range(2):
                process = subprocess.Popen(command, env=os.environ | settings.environment())
                stack.callback(stack.enter_context(process).terminate)
            eventually(lambda: len(heartbeats.alive()) == 2)
            yield client


def _round(client, healthy, unhealthy):
    """The seconds until every healthy feed has been polled. Adding a feed again makes it due."""
    started = time.time()
    client.feeds.add(unhealthy + healthy)

    def polled():
        return sum((feed.last_success or 0) > started for feed in client.store.feeds.all())

    eventually(lambda: polled() == len(healthy), seconds=600, pause=0.25)
    return time.time() - started


def _published(client):
    consumer = client.bus.subscribe(Topic.ARTICLES, "benchmark")
    while deliveries := consumer.poll(1000, 0.1):
        yield from (decode(delivery.payload, Article) for delivery in deliveries)
        consumer.commit()
