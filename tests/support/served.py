"""The API on a real port, in a thread of the test's own process."""

import threading
from contextlib import contextmanager

import httpx
from msgspec.structs import replace

from newsweave_services import api
from newsweave_services.stages.scheduler.cycle import Cycle
from tests.support.news import record
from tests.support.ports import free_port, listening
from tests.support.waiting import eventually

BANKERS = ["Ada Vance", "Tom Reyes", "Ines Okafor", "Mira Castell", "Joel Brandt"]
ROWERS = ["Pia Lund", "Omar Teague", "Wren Adler", "Kit Marlow", "Lena Voss"]


@contextmanager
def served(settings, **changes):
    """Yields an HTTP client for it."""
    settings, stop = replace(settings, port=free_port(), **changes), threading.Event()
    thread = threading.Thread(target=api.run, args=(settings, stop))
    thread.start()
    try:
        eventually(lambda: listening(settings.port) or not thread.is_alive(), pause=0.01)
        with httpx.Client(base_url=f"http://127.0.0.1:{settings.port}", timeout=120, trust_env=False) as http:
            yield http
    finally:
        stop.set()
        thread.join()


def circle(topic, names, articles=6, **fields):
    """Articles in which any four of the names are together."""
    for number in range(articles):
        present = [f"[{name}]" for position, name in enumerate(names) if position != number % len(names)]
        yield record(
            f"{topic}-{number}",
            f"{', '.join(present)} discussed {topic} on day {number}.",
            published=1_700_000_000.0 + number * 86_400,
            **{"title": f"More on {topic}", "url": f"http://127.0.0.1/{topic}/{number}"} | fields,
        )


def mine(client, *circles):
    """By default, five bankers and five rowers."""
    for records in circles or (circle("loans", BANKERS), circle("rowing", ROWERS)):
        client.store.articles.apply(list(records))
    Cycle(client.store, client.settings).run()
