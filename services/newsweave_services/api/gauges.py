"""The Prometheus metrics that describe the data set."""

import time
from collections import Counter
from collections.abc import Collection, Iterator
from datetime import datetime, timedelta

from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector

from newsweave.client import Client
from newsweave.client.operations import Status
from newsweave.display import printable
from newsweave.feeds.shortfalls import FULL, Shortfall
from newsweave.periods import HOUR
from newsweave.store.events import KEPT, KINDS

_LEADING = 10
_LONGEST_TITLE = 80


class DataSet(Collector):
    """Gauges that are read from the store at each scrape. `status` is None when it cannot be reached."""

    def __init__(self, status: Status | None, stages: Collection[str]) -> None:
        self._status = status
        self._stages = stages

    def collect(self) -> Iterator[GaugeMetricFamily]:
        status = self._status
        yield _gauge("servers_up", "1 if the store and the bus answer.", bool(status and status.lag))
        if status is None:
            return
        yield _gauge("graph_articles", "Articles that are counted.", status.articles)
        yield _gauge("graph_entities", "Entities in the graph.", status.entities)
        yield _gauge("graph_edges", "Edges in the graph.", status.edges)
        yield _gauge("communities", "Current communities.", status.communities)
        yield _gauge("pending_articles", "Articles accepted and not yet counted.", status.pending)
        yield _gauge("dead_letters", "Messages in dead letters.", status.dead_letters)
        yield _gauge("feeds", "Subscribed feeds.", status.feeds)
        yield _gauge("failing_feeds", "Feeds whose last poll failed.", status.failing_feeds)
        yield _gauge("store_memory_bytes", "Memory that Redis uses.", status.redis_bytes)
        if status.mined_at:
            age = max(0.0, time.time() - datetime.fromisoformat(status.mined_at).timestamp())
            yield _gauge("mining_age_seconds", "Time since the communities last matched the graph.", age)
        yield _by("stage", "lag_messages", "Messages that wait for a stage.", status.lag)
        running = [heartbeat.stage for heartbeat in status.stages]
        processes = {stage: running.count(stage) for stage in self._stages}
        yield _by("stage", "stage_processes", "Processes that run a stage.", processes)


class News(Collector):
    """What a monitor looks at. However much news there is, the number of series has a fixed limit."""

    def __init__(self, client: Client, status: Status) -> None:
        self._gauges = [_leading(client, status), _events(client), _texts(client)]

    def collect(self) -> Iterator[GaugeMetricFamily]:
        yield from self._gauges


def _leading(client: Client, status: Status) -> GaugeMetricFamily:
    gauge = GaugeMetricFamily(
        "newsweave_leading_community_articles",
        f"Articles in the newest 7 days of news, for the {_LEADING} communities with the most current news.",
        # No label for the rank: two that changed places would start new series.
        labels=["community", "title"],
    )
    if status.newest:
        first = str(datetime.fromisoformat(status.newest).date() - timedelta(6))
        for each in client.communities(limit=_LEADING):
            articles = sum(count for day, count in each.activity.items() if day >= first)
            gauge.add_metric([each.id, printable(each.title)[:_LONGEST_TITLE]], articles)
    return gauge


def _events(client: Client) -> GaugeMetricFamily:
    # An event's id starts with its time in milliseconds.
    recent = client.events(after=f"{(time.time() - HOUR) * 1000:.0f}", limit=KEPT)
    counts = Counter(event.kind for event in recent)
    return _by("kind", "recent_events", "Events of the last hour.", {kind: counts[kind] for kind in KINDS})


def _texts(client: Client) -> GaugeMetricFamily:
    counts: Counter[str] = Counter()
    for feed in client.feeds.list():
        counts.update({FULL: feed.full_text, **feed.summaries})
    meaning = "Articles of the current feeds: full text, or the cause of having less."
    return _by("text", "feed_articles", meaning, {text: counts[text] for text in (FULL, *Shortfall)})


def _gauge(name: str, meaning: str, value: float) -> GaugeMetricFamily:
    return GaugeMetricFamily(f"newsweave_{name}", meaning, float(value))


def _by(label: str, name: str, meaning: str, values: dict[str, int]) -> GaugeMetricFamily:
    gauge = GaugeMetricFamily(f"newsweave_{name}", meaning, labels=[label])
    for key, value in values.items():
        gauge.add_metric([str(key)], value)
    return gauge
