"""What is related to a name: spreading activation over entities, sentences and articles.

Laclavík, Dlugolinský and Ciglan, "Discovering Relations by Entity Search in Lightweight Semantic Text
Graphs", give `spread_as_published`. It cannot start from a hub, and lets a hub that it reaches take first
place. `spread` reads a bounded number of any entity's articles, and damps what is in the news anyway.
"""

import math
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import NamedTuple, Protocol, TypeVar

from newsweave.records import Record, Sentence

Node = TypeVar("Node", bound=Hashable)
# An entity is its id; a sentence is (article, position), and an article is (article, -1).
_Place = str | tuple[str, int]

# The share of a sentence's activation that goes on to its article, and from there to all its entities.
_TO_ARTICLE = 0.25
# The second wave: how many entities fire, with what share of their activation and of the budget.
_RELAYS = 6
_RELAYED = 0.5
_RELAY_BUDGET = 0.25
# An entity is a hub, and relays nothing, when it is in more articles than both of these.
_HUB_SHARE = 0.02
_HUB_ARTICLES = 50


class News(Protocol):
    """The part of the live graph that a search visits."""

    def size(self) -> int: ...

    def article_counts(self, entities: Sequence[str]) -> list[int]: ...

    def read(self, entity: str, limit: int) -> list[Record]:
        """Some of the articles that mention an entity, as they are counted."""


class Reached(NamedTuple):
    """An entity's activation, and the sentence that brought it the most."""

    score: float
    record: Record
    sentence: Sentence


def spread(news: News, start: str, *, budget: int) -> dict[str, Reached]:
    """Activation from one entity, reading at most `budget` articles.

    It flows to the entity's sentences, and from each to its other entities and its article. The strongest
    entities that are no hubs then relay a part of theirs. A score is the activation received, times
    `log(1 + articles / articles with the entity)` scaled to at most 1.
    """
    flow = _Flow(start)
    per_relay = int(budget * _RELAY_BUDGET) // _RELAYS
    flow.fire(start, 1.0, news.read(start, budget - per_relay * _RELAYS), direct=True)
    size = max(news.size(), 1)
    counts = dict(zip(flow.received, news.article_counts(list(flow.received)), strict=True))

    def score(entity: str) -> float:
        return flow.received[entity] * math.log1p(size / max(counts[entity], 1)) / math.log1p(size)

    hub = max(_HUB_ARTICLES, _HUB_SHARE * size)
    relays = sorted((each for each in counts if counts[each] <= hub), key=lambda each: (-score(each), each))
    for relay, activation in [(each, flow.received[each]) for each in relays[: _RELAYS if per_relay else 0]]:
        flow.fire(relay, _RELAYED * activation, news.read(relay, per_relay), direct=False)
    further = [entity for entity in flow.received if entity not in counts]
    counts.update(zip(further, news.article_counts(further), strict=True))
    return {entity: Reached(score(entity), *flow.evidence[entity][1:]) for entity in flow.received}


class _Flow:
    def __init__(self, start: str) -> None:
        self._start = start
        self.received: dict[str, float] = defaultdict(float)
        self.evidence: dict[str, tuple[tuple[bool, bool, float], Record, Sentence]] = {}

    def fire(self, source: str, activation: float, records: Iterable[Record], *, direct: bool) -> None:
        # The root keeps one long article from outweighing many short ones.
        articles = []
        for record in records:
            sentences = [(sentence, sentence.entities()) for sentence in record.sentences]
            if own := sum(source in entities for _, entities in sentences):
                articles.append((record, sentences, own))
        total = sum(math.sqrt(own) for _, _, own in articles)
        for record, sentences, own in articles:
            share = activation * math.sqrt(own) / total
            per_mention = share * _TO_ARTICLE / sum(len(entities) for _, entities in sentences)
            for sentence, entities in sentences:
                shared = source in entities and len(entities) > 1
                amount = per_mention + (
                    share * (1 - _TO_ARTICLE) / own / (len(entities) - 1) if shared else 0
                )
                rank = direct, shared, amount
                for entity in entities:
                    if entity != source and entity != self._start:
                        self.received[entity] += amount
                        if entity not in self.evidence or rank > self.evidence[entity][0]:
                            self.evidence[entity] = rank, record, sentence


def spread_as_published(
    neighbors: Callable[[Node, int], Sequence[Node]],
    starts: Sequence[Node],
    *,
    visits: int = 10_000,
    threshold: float = 1.0,
) -> dict[Node, float]:
    """Breadth-first activation: a node gives each neighbour an equal part of its own.

    A node is passed over if the part is not above the threshold, or its neighbours are no fewer than the
    visits left. `neighbors(node, most)` may return nothing for a node with more than `most` of them.

    >>> path = {"a": ["b"], "b": ["a", "c"], "c": ["b"]}
    >>> spread_as_published(lambda node, most: path[node], ["a"], visits=4)
    {'a': 6.0, 'b': 4.0, 'c': 2.0}
    """
    relevance = dict.fromkeys(starts, visits / len(starts))
    queue = deque(starts)
    while queue and visits > 0:
        node = queue.popleft()
        most = min(visits - 1, math.ceil(relevance[node] / threshold) - 1)
        near = neighbors(node, most)
        if not 0 < len(near) <= most:
            continue
        part = relevance[node] / len(near)
        for other in near:
            if other not in relevance:
                queue.append(other)
            relevance[other] = relevance.get(other, 0.0) + part
        visits -= len(near)
    return relevance


def spread_over_news(news: News, starts: Sequence[str], *, visits: int = 10_000) -> dict[str, Reached]:
    """The published method, on a graph in which a sentence joins its entities and its article."""
    records: dict[str, Record] = {}
    first_seen: dict[str, tuple[Record, Sentence]] = {}

    def neighbors(node: _Place, most: int) -> Sequence[_Place]:
        if isinstance(node, str):
            read = news.read(node, most) if 0 < news.article_counts([node])[0] <= most else []
            records.update((record.id, record) for record in read)
            return [
                (record.id, position)
                for record in read
                for position, sentence in enumerate(record.sentences)
                if node in sentence.entities()
            ]
        record = records[node[0]]
        if node[1] < 0:
            return [(record.id, position) for position in range(len(record.sentences))]
        sentence = record.sentences[node[1]]
        for entity in sentence.entities():
            first_seen.setdefault(entity, (record, sentence))
        return [*sentence.entities(), (record.id, -1)]

    relevance = spread_as_published(neighbors, list[_Place](starts), visits=visits)
    return {
        node: Reached(score, *first_seen[node])
        for node, score in relevance.items()
        if isinstance(node, str) and node not in starts
    }


def combine(results: Sequence[Mapping[str, Reached]], *, every: bool) -> dict[str, Reached]:
    """OR averages the scores from several starts. AND keeps what all of them reach, and multiplies."""
    found = Counter(entity for result in results for entity in result)
    combined = {}
    for entity, count in found.items():
        if count == len(results) or not every:
            reached = [result[entity] for result in results if entity in result]
            scores = [each.score for each in reached]
            best = reached[scores.index(max(scores))]
            combined[entity] = best._replace(score=math.prod(scores) if every else sum(scores) / len(results))
    return combined
