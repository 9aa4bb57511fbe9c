"""The Prometheus metrics that stages count. Labels take a few fixed values, never an address or an entity."""

import os

from prometheus_client import REGISTRY, CollectorRegistry, Counter, Histogram
from prometheus_client.multiprocess import MultiProcessCollector

ARTICLES = Counter("newsweave_articles", "Articles handled, by stage and outcome.", ["stage", "outcome"])
STAGE_SECONDS = Histogram(
    "newsweave_stage_seconds",
    "Time that a stage spent on one batch.",
    ["stage"],
    buckets=(0.005, 0.025, 0.1, 0.25, 1, 2.5, 10, 30, 120),
)
FETCH_TO_GRAPH_SECONDS = Histogram(
    "newsweave_fetch_to_graph_seconds",
    "Time from fetching an article to counting its edges.",
    buckets=(0.25, 0.5, 1, 2, 5, 15, 60, 300, 1800),
)
FEED_POLLS = Counter("newsweave_feed_polls", "Feed polls, by outcome.", ["outcome"])
FEED_TEXTS = Counter(
    "newsweave_feed_texts", "Articles from feeds: full text, or the cause of having less.", ["text"]
)
MINING_SECONDS = Histogram(
    "newsweave_mining_seconds", "Time of one scheduler cycle.", buckets=(0.1, 0.5, 1, 2.5, 10, 30, 120, 600)
)
WEBHOOK_POSTS = Counter("newsweave_webhook_posts", "Webhook attempts, by outcome.", ["outcome"])


def of_stages() -> CollectorRegistry:
    """The metrics above: of every stage under `up`, where the stages share a folder, or of this process."""
    if not os.environ.get("PROMETHEUS_MULTIPROC_DIR"):
        return REGISTRY
    registry = CollectorRegistry()
    MultiProcessCollector(registry)
    return registry
