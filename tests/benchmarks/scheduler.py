"""A warm scheduler cycle against the first, cold one, on a live graph of a million edges."""

import multiprocessing
import resource
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from string import ascii_lowercase

from msgspec.structs import replace

from newsweave import Client
from newsweave_services.stages.scheduler.cycle import Cycle
from tests.support import corpora
from tests.support.figures import Figure
from tests.support.loaded import empty_client

EDGES = 1_000_000
NEW_ARTICLES = 100
HUBS = 100


def measure(edges=EDGES):
    records = corpora.records("us-news-2022")
    old, new = records[:-NEW_ARTICLES], records[-NEW_ARTICLES:]
    with empty_client() as client:
        fill(client.store, old, edges)
        sizes = client.store.graph.sizes()
        # In a process of its own, so that the memory measured is the scheduler's.
        with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as process:
            cold, warm, memory = process.submit(two_cycles, client.settings, new).result()
        detail = f"{warm:.1f} s against {cold:.0f} s; {sizes.articles:,} articles, {sizes.edges:,} edges"
        yield Figure(
            f"a cold cycle / a cycle after {NEW_ARTICLES} new articles", cold / warm, "x", 5, detail=detail
        )
        yield Figure("peak memory of the scheduler", memory, "GB", at_most=2)


def fill(store, records, edges):
    """Copies of the news from other sites, with new names for all but the hubs, which grow ever larger."""
    hubs = {
        entity for entity, _ in Counter(name for each in records for name in each.names).most_common(HUBS)
    }
    store.articles.apply(records)
    for letters in product(ascii_lowercase, repeat=2):
        if store.graph.sizes().edges >= edges:
            break
        store.articles.apply([copied(record, 2 * "".join(letters), hubs) for record in records])
    store.server.compact()


def copied(record, mark, kept):
    def new(entity):
        return entity if entity in kept else entity.replace("-", f"{mark}-") + mark

    def spelt(entity, name):
        return name if entity in kept else " ".join(word + mark for word in name.split())

    sentences = [
        replace(each, mentions=[replace(mention, entity=new(mention.entity)) for mention in each.mentions])
        for each in record.sentences
    ]
    names = {new(entity): [spelt(entity, name) for name in names] for entity, names in record.names.items()}
    return replace(record, id=record.id + mark, source=mark, url="", names=names, sentences=sentences)


def two_cycles(settings, records):
    with Client(settings) as client:
        cycle = Cycle(client)
        cold = timed(cycle.run)
        client.store.articles.apply(records)
        warm = timed(cycle.run)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return cold, warm, peak / 1e9


def timed(action):
    started = time.perf_counter()
    action()
    return time.perf_counter() - started
