"""The Prometheus metrics that describe the data set."""

import time
from collections.abc import Collection, Iterator
from datetime import datetime

from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector

from newsweave.client.operations import Status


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
        yield _by_stage("lag_messages", "Messages that wait for a stage.", status.lag)
        running = [heartbeat.stage for heartbeat in status.stages]
        processes = {stage: running.count(stage) for stage in self._stages}
        yield _by_stage("stage_processes", "Processes that run a stage.", processes)


def _gauge(name: str, meaning: str, value: float) -> GaugeMetricFamily:
    return GaugeMetricFamily(f"newsweave_{name}", meaning, float(value))


def _by_stage(name: str, meaning: str, values: dict[str, int]) -> GaugeMetricFamily:
    gauge = GaugeMetricFamily(f"newsweave_{name}", meaning, labels=["stage"])
    for stage, value in values.items():
        gauge.add_metric([stage], value)
    return gauge
