"""How fast articles pass each stage, from samples of the counters that Prometheus would read."""

import time
from collections import Counter, deque
from collections.abc import Callable
from contextlib import AbstractContextManager
from itertools import pairwise
from typing import NamedTuple

from newsweave import metrics
from newsweave.client import Client
from newsweave.periodic import every

# Not a stage: the size of the graph, which is known even when the stages run on other machines.
GRAPH = "graph"
SAMPLE_SECONDS = 10
SAMPLES = 60


class Rate(NamedTuple):
    """Articles a minute over the last minute, and the articles in each interval, oldest first."""

    per_minute: float
    history: list[int]


class Rates:
    def __init__(self, client: Client, clock: Callable[[], float] = time.monotonic) -> None:
        self._client = client
        self._clock = clock
        self._samples: deque[tuple[float, Counter[str]]] = deque(maxlen=SAMPLES)

    def sampling(self) -> AbstractContextManager[None]:
        return every(SAMPLE_SECONDS, self.sample, at_once=True)

    def sample(self) -> None:
        self._samples.append(self._read(self._client.status().articles))

    def now(self, articles: int) -> dict[str, Rate]:
        """By stage, given the present number of articles in the graph."""
        samples = [*self._samples.copy(), self._read(articles)]
        now, latest = samples[-1]
        then, earlier = next((sample for sample in reversed(samples) if sample[0] <= now - 60), samples[0])
        rates = {}
        for stage, total in latest.items():
            steps = [max(0, after[stage] - before[stage]) for (_, before), (_, after) in pairwise(samples)]
            per_minute = 60 * (total - earlier[stage]) / max(now - then, SAMPLE_SECONDS)
            rates[stage] = Rate(per_minute, [0] * (SAMPLES - len(steps)) + steps)
        return rates

    def _read(self, articles: int) -> tuple[float, Counter[str]]:
        totals = Counter({GRAPH: articles})
        for family in metrics.of_stages().collect():
            for sample in family.samples:
                if sample.name == "newsweave_articles_total":
                    totals[sample.labels["stage"]] += int(sample.value)
        return self._clock(), totals
