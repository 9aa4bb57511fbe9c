"""250,000 articles against 25,000: the cycle, memory, queries, the brief, and from a fetch to a community.

All but the last are CPU time, the store's included, as the clock would also measure the machine's other work.
"""

import ctypes
import http.client
import os
import random
import statistics
import sys
import time
from contextlib import ExitStack, closing, suppress
from itertools import combinations
from urllib.parse import urlencode

import pytest
from msgspec.structs import replace

from newsweave import Client, Settings
from newsweave.errors import UnknownName
from newsweave.records import Article
from tests.benchmarks.api import milliseconds
from tests.benchmarks.scheduler import SIZE
from tests.benchmarks.subject import NEW_ARTICLES, NOW
from tests.benchmarks.windows import bench
from tests.support.figures import Figure
from tests.support.newsstand import Newsstand
from tests.support.ports import listening
from tests.support.processes import Running
from tests.support.reprints import Reprints
from tests.support.waiting import eventually

ONLY_BY_NAME = True
LARGE = 250_000
REQUESTS = 200
BRIEFS = 5
FAMILIES = "Yarrowby", "Quillfeather", "Oxendale", "Umberstone", "Zellweather"


def measure(large=LARGE):
    with bench() as sets, ExitStack() as stack:
        small, big, released = sets.today(SIZE), sets.today(large), sets.first_release(SIZE)
        name = f"a cycle after {NEW_ARTICLES} new articles, {large:,} / {SIZE:,}"
        detail = (
            f"{big['cycle']:.2f} s against {small['cycle']:.2f} s; the longest {max(big['cycles']):.2f} s"
        )
        yield Figure(name, big["cycle"] / small["cycle"], "x", at_most=2, detail=detail)
        yield Figure("a first start", big["start"], "s", detail=f"a restart {big['restart']:.1f} s")
        yield Figure(
            "the scheduler's peak for each article", big["scheduler_bytes"] / large / 1000, "KB", at_most=10
        )
        limit = round(released["redis_bytes"] / SIZE / 1000, 1)
        yield Figure("Redis for each article", big["redis_bytes"] / large / 1000, "KB", at_most=limit)
        folders = (sets.folder / f"today-{size}" for size in (SIZE, large))
        clients = [stack.enter_context(Client(Settings(data_dir=str(each), port=0))) for each in folders]
        yield from latencies(clients, list(Reprints(sets.source().records, NOW).between(-900, 0)))
        yield brief(clients)
        yield freshness(clients[1])


def latencies(clients, records):
    """The same requests go to both servers in turn."""
    with ExitStack() as stack:
        servers = [_served(client, stack) for client in clients]
        for route, paths in _requests(clients, records).items():
            for ask in servers:
                ask(paths[0])  # The first call imports what the route needs.
            times = [[ask(path) for ask in servers] for path in paths]
            small, large = (statistics.quantiles(each, n=100)[-1] for each in zip(*times, strict=True))
            medians = " against ".join(
                f"{statistics.median(each):.1f}" for each in [*zip(*times, strict=True)][::-1]
            )
            detail = f"{large:.1f} ms against {small:.1f}; median {medians}"
            yield Figure(f"p99 of {route}, large / small", large / small, "x", at_most=2, detail=detail)


def brief(clients):
    """Of the last day, which has as many articles in both."""

    def seconds(client):
        clock = _cpu_clock(os.getpid(), client.store.connection.server.pid())
        started = clock()
        assert client.brief().communities
        return clock() - started

    small, large = (statistics.median(seconds(client) for _ in range(BRIEFS)) for client in clients)
    detail = f"{large:.2f} s against {small:.2f} s"
    return Figure("a day's brief, large / small", large / small, "x", at_most=2, detail=detail)


def freshness(client):
    """Under `up` with the default settings, a feed brings four stories on four people who are new."""
    store, delays, ids = client.store, [], []
    days = store.window.days()
    store.window.set(None)
    with Newsstand() as stand, Running(replace(client.settings, poll_seconds=0.5), "up", stand.url) as up:
        up.says("Web page")
        for family in FAMILIES:
            names = [
                f"{given} {family}{end}"
                for given, end in zip(
                    ("Anna", "Peter", "Maria", "David"), ("", "son", "ley", "ford"), strict=True
                )
            ]
            stand.stories = [_story(trio) for trio in combinations(names, 3)]
            eventually(lambda name=names[0]: _has_community(client, name), seconds=600, pause=0.1)
            delays.append(time.time() - max(stand.polled_at[story.id] for story in stand.stories))
            ids += [store.intake.article_at(stand.link(story)) for story in stand.stories]
            # Or each would come just after a cycle, and wait a whole interval for the next.
            time.sleep(random.uniform(0, client.settings.mining_seconds))
    store.intake.release(record for record in store.articles.get(ids) if record)
    store.articles.retract(ids)
    client.feeds.remove([stand.url])
    store.window.set(days)
    # The first waits for the model and the index to load.
    detail = f"slowest {max(delays[1:]):.1f} s; a cycle starts every {client.settings.mining_seconds:g} s"
    return Figure(
        "from a fetched article to its community, median", statistics.median(delays[1:]), "s", detail=detail
    )


def _cpu_clock(*processes):
    """Reads the seconds that these have used, more finely than the ticks in which psutil counts."""
    if sys.platform != "linux":
        pytest.skip("only Linux has a clock for another process's CPU time")
    clocks = [ctypes.c_int() for _ in processes]
    for process, clock in zip(processes, clocks, strict=True):
        assert not ctypes.CDLL(None).clock_getcpuclockid(process, ctypes.byref(clock))
    return lambda: sum(time.clock_gettime(clock.value) for clock in clocks)


def _served(client, stack):
    """A function that asks an API server for a path, and returns the milliseconds that it cost."""
    # First, or the API would start the store, and take it along when it is stopped.
    store = client.store.connection.server.pid()
    api = stack.enter_context(Running(replace(client.settings, requests_per_minute=0), "run", "api"))
    port = int(api.says(r"http://127\.0\.0\.1:(\d+)")[1])
    eventually(lambda: listening(port))
    clock = _cpu_clock(api.process.pid, store)

    def ask(path):
        with closing(http.client.HTTPConnection("127.0.0.1", port)) as connection:
            started = clock()
            milliseconds(connection, path)
            return 1000 * (clock() - started)

    return ask


def _requests(clients, records):
    """Names come as often as they are in the news, so that the slow hubs are in the tail."""
    chance, casts = random.Random(0), []
    while len(casts) < REQUESTS:
        names = [name for name in chance.choice(records).names if not name.startswith("place:")]
        with suppress(UnknownName, ValueError):
            cast = chance.sample(names, 3)
            if all(client.entity(name) for client in clients for name in cast):
                casts.append(cast)
    asked = {
        "related": ("name", 1),
        "neighbors": ("name", 1),
        "communities": ("entity", 1),
        "expand": ("name", 3),
    }
    return {
        route: [f"/api/v1/{route}?{urlencode({parameter: cast[:count]}, doseq=True)}" for cast in casts]
        for route, (parameter, count) in asked.items()
    }


def _story(names):
    first, second, third = names
    text = (
        f"{first}, {second} and {third} opened a boatyard on the river this week. "
        f'"We have waited years for this," {first} said, as {second} and {third} showed visitors around.'
    )
    return Article(
        id="-".join(names).replace(" ", "-"), title=f"{first} and {third} open a boatyard", text=text
    )


def _has_community(client, name):
    with suppress(UnknownName):
        return client.communities(name)
