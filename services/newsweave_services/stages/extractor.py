"""The extractor: articles in, records of their sentences and entities out."""

import logging
import threading

from newsweave.bus import Topic
from newsweave.client import Client
from newsweave.extraction.extractor import Extractor
from newsweave.records import Article, encode
from newsweave.settings import Settings
from newsweave_services.runtime.cpus import cpu_count
from newsweave_services.runtime.retry import retrying
from newsweave_services.runtime.worker import Step, Worker

log = logging.getLogger(__name__)

# Enough sentences to fill the model's batches, yet only seconds of work to finish when told to stop.
BATCH_SIZE = 8


def run(settings: Settings, stop: threading.Event) -> None:
    """The machine's cores are shared among `settings.extractors` processes, of which this is one."""
    threads = max(1, cpu_count() // (settings.extractors or 1))
    extractor = Extractor(settings, threads=threads)
    log.debug("Loaded %s on %d threads.", settings.model, threads)
    with Client(settings) as client:

        def extract(articles: list[Article]) -> list[str]:
            messages = [(record.id, encode(record)) for record in extractor.extract(articles)]
            retrying(lambda: client.bus.publish(Topic.COOCCURRENCES, messages), stop)
            return ["extracted"] * len(messages)

        Worker(client, Step(Topic.ARTICLES, Article, BATCH_SIZE, extract), stop).run()
