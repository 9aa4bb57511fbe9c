"""The same news through both deployments."""

import re
import urllib.request
from contextlib import ExitStack

from msgspec.structs import replace

from newsweave import Client
from tests.support.buses import on_kafka
from tests.support.newsstand import Newsstand
from tests.support.processes import Running
from tests.support.waiting import eventually


def distributed(settings, broker, stories, articles, seconds=180, idle_cycles=1):
    """Serves the stories as RSS to `newsweave run` processes on Kafka, until `articles` are counted.

    Returns the metrics that each stage serves.
    """
    settings = replace(on_kafka(settings, broker), metrics_port=0, port=0, mining_seconds=0.5)
    with ExitStack() as stack:
        client = stack.enter_context(Client(settings))
        client.feeds.add([stack.enter_context(Newsstand(stories)).url])
        stages = ("crawler", "extractor", "updater", "scheduler")
        running = {stage: stack.enter_context(Running(settings, "run", stage)) for stage in stages}
        store = client.store
        eventually(lambda: store.articles.count() >= articles and not store.intake.pending(), seconds, 0.2)
        # The cycle that is under way may have begun before the last article.
        for _ in range(1 + idle_cycles):
            now = store.clock()
            eventually(lambda now=now: (store.communities.mined_at() or 0) > now)
        metrics = {stage: _metrics(process) for stage, process in running.items()}
        assert [process.interrupt() for process in running.values()] == [0] * len(stages)
        assert not any("Traceback" in process.output for process in running.values())
    return metrics


def _metrics(process):
    with urllib.request.urlopen(process.says(r"http://\S+/metrics")[0]) as reply:
        return dict(re.findall(r"^(newsweave_\S+) (\S+)$", reply.read().decode(), re.MULTILINE))
