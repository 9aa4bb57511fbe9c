"""BBC Sport by `ingest` on the embedded store, against the same as RSS through `run` processes on Kafka."""

import tempfile
from pathlib import Path

from msgspec.structs import replace

from newsweave import Client, Settings
from newsweave.identity.learning import LULL
from tests.support import corpora
from tests.support.broker import Broker
from tests.support.commands import Commands
from tests.support.deployments import distributed
from tests.support.figures import Figure
from tests.support.invented import write_stories


def measure(limit=None):
    # A feed's dates would put the articles in another order, and of two near-copies the first is kept.
    stories = [replace(article, published=None) for article in corpora.articles("bbcsport")[:limit]]
    with tempfile.TemporaryDirectory() as name, Broker(Path(name) / "kafka") as broker:
        embedded = Settings.load(data_dir=Path(name) / "embedded", exact_ner=True, redis_url="", kafka="")
        on_kafka = replace(embedded, data_dir=str(Path(name) / "distributed"))
        file = write_stories(Path(name) / "news.jsonl", stories)
        applied = Commands(embedded)("ingest", file, "--json").json["applied"]
        # The order of arrival leaves no trace once a lull, and the pass that follows it, are over.
        distributed(on_kafka, broker, stories, applied, seconds=3600, idle_cycles=2 * LULL)
        (articles, edges), (other_articles, other_edges) = _state(embedded), _state(on_kafka)
    yield Figure("articles that only one run counted", abs(articles - other_articles), at_most=0)
    yield Figure(
        "edges that are missing from one graph or differ in count",
        len({edge[:2] for edge in edges ^ other_edges}),
        at_most=0,
        detail=f"{articles:,} articles, {len(edges):,} edges",
    )


def _state(settings):
    with Client(settings) as client:
        return client.store.articles.count(), set(client.store.graph.edges())
