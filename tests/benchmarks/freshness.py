"""Time from the feed's reply to the article's edges and frontiers, on an idle `newsweave up`."""

import statistics
import tempfile
import time
from pathlib import Path

from msgspec.structs import replace

from newsweave import Client, Settings
from tests.support import corpora
from tests.support.broker import Broker
from tests.support.buses import on_kafka
from tests.support.figures import Figure
from tests.support.newsstand import Newsstand
from tests.support.processes import Running
from tests.support.waiting import eventually


def measure(count=15):
    # Far apart in the corpus, so that none is a copy of another.
    stories = [
        replace(article, published=None) for article in corpora.articles("bbcsport")[::40][: count + 1]
    ]
    with tempfile.TemporaryDirectory() as name:
        settings = Settings.load(
            data_dir=Path(name) / "one", port=0, poll_seconds=0.5, redis_url="", kafka=""
        )
        yield _figure("streams", _delays(settings, stories))
        with Broker(Path(name) / "kafka") as broker:
            settings = on_kafka(settings, broker, data_dir=str(Path(name) / "two"), kafka_partitions=12)
            yield _figure("Kafka", _delays(settings, stories))


def _delays(settings, stories):
    """One article at a time. The first waits for the model to load, and is left out."""
    delays = []
    with Newsstand() as stand, Running(settings, "up", stand.url) as up, Client(settings) as client:
        up.says("Web page")
        for count, story in enumerate(stories, 1):
            stand.stories = [story]
            eventually(lambda count=count: client.store.articles.count() == count, pause=0.01)
            delays.append(time.time() - stand.polled_at[story.id])
            if count == 1:
                # Frontiers are written in the same atomic step as the edges.
                client.watch.add("benchmark", [entity.id for entity in client.entities(limit=3)])
                eventually(client.store.communities.mined_at)
    return delays[1:]


def _figure(bus, delays):
    detail = f"slowest {max(delays):.2f} s of {len(delays)} articles"
    return Figure(
        f"from fetch to graph on {bus}, median", statistics.median(delays), "s", at_most=2, detail=detail
    )
