"""The graph as it would be if the store held only the articles of one period.

Nothing is stored for this. Articles and mentions are sorted by time, so a period is a range of each, and its
edges are the sum of its articles' tallies. The cost follows the period.
For all time, the stored counts answer.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import msgspec

from newsweave.periods import ALWAYS, Period
from newsweave.store.articles import TALLIES
from newsweave.store.changes import ChangeLog
from newsweave.store.connection import Connection
from newsweave.store.graph import ARTICLES, EDGES, MENTIONS, Edge, LiveGraph
from newsweave.store.names import Names
from newsweave.store.rules import StoredRules
from newsweave.store.steps import in_steps
from newsweave.store.tally import Tally

if TYPE_CHECKING:
    from newsweave.mining.graph.arrays import Graph

Pair = tuple[str, str]

_PER_TRIP = 1000
# A sample is taken as runs of this many articles in a row, each of which is one command.
_RUN = 5
_KEPT = 4

_unpack = msgspec.msgpack.Decoder(Tally).decode


class Counted(NamedTuple):
    """What one article adds to the graph. Each pair has the smaller id first."""

    id: str
    published: float
    entities: list[str]
    pairs: dict[Pair, int]


class Sums:
    """The totals over some articles."""

    def __init__(self, articles: Iterable[Counted]) -> None:
        self.entities: Counter[str] = Counter()
        self.pairs: Counter[Pair] = Counter()
        for article in articles:
            self.entities.update(article.entities)
            self.pairs.update(article.pairs)

    @cached_property
    def strengths(self) -> Counter[str]:
        strengths: Counter[str] = Counter()
        for (first, second), count in self.pairs.items():
            strengths[first] += count
            strengths[second] += count
        return strengths


class Excerpts:
    """Gives out excerpts, and keeps the sums of the last few periods until an article changes."""

    def __init__(self, connection: Connection, rules: StoredRules, names: Names, graph: LiveGraph) -> None:
        self.connection, self.rules, self.names, self.graph = connection, rules, names, graph
        self._kept: tuple[int, dict[Period, Sums]] = 0, {}

    def __call__(self, period: Period = ALWAYS) -> "Excerpt":
        return Excerpt(self, period)

    def last_change(self) -> int:
        return ChangeLog(self.connection).latest()

    def edge_counts(self, pairs: Iterable[Pair]) -> list[int]:
        """Over all time; 0 where there is no edge."""
        pipeline = self.connection.redis.pipeline(transaction=False)
        for first, second in pairs:
            pipeline.zscore(EDGES + first, second)
        return [int(count or 0) for count in pipeline.execute()]

    def sums(self, period: Period) -> Sums:
        change, (then, kept) = self.last_change(), self._kept
        kept = kept if change == then else {}
        if period not in kept:
            excerpt = self(period)
            # A new dictionary, as the threads of the API share this one.
            kept = dict([*kept.items()][1 - _KEPT :]) | {period: Sums(excerpt.counted(excerpt.ids()))}
            self._kept = change, kept
        return kept[period]


class Excerpt:
    """Lists of articles come newest first."""

    def __init__(self, excerpts: Excerpts, period: Period) -> None:
        self.period = period
        self._of = excerpts
        self._redis = excerpts.connection.redis
        self._low, self._high = repr(float(period.start)), f"({float(period.end)!r}"

    def count(self) -> int:
        return int(self._redis.zcount(ARTICLES, self._low, self._high)) - len(self._forgotten)

    def span(self) -> tuple[float, float] | None:
        """When the first and the last article were published."""
        enough = len(self._forgotten) + 1
        ends = (
            self._redis.zrangebyscore(ARTICLES, self._low, self._high, 0, enough, withscores=True),
            self._redis.zrevrangebyscore(ARTICLES, self._high, self._low, 0, enough, withscores=True),
        )
        times = [time for end in ends for article, time in end if article not in self._forgotten]
        return (min(times), max(times)) if times else None

    def ids(self, limit: int | None = None) -> list[str]:
        newest = self._newest(ARTICLES, None if limit is None else limit + len(self._forgotten))
        return [article for article in newest if article not in self._forgotten][:limit]

    def dated(self) -> Iterator[tuple[str, float]]:
        """Every article with its time, read as they are asked for."""
        return self._dated(ARTICLES)

    def _dated(self, key: str) -> Iterator[tuple[str, float]]:
        high, seen = self._high, set(self._forgotten)
        # Many articles may share a time, so a page resumes at the last time and skips those that had it.
        skip = 0
        while page := self._redis.zrevrangebyscore(key, high, self._low, skip, _PER_TRIP, withscores=True):
            yield from (entry for entry in page if entry[0] not in seen)
            seen.update(article for article, _ in page)
            last = page[-1][1]
            skip = sum(time == last for _, time in page) + (skip if high == repr(last) else 0)
            high = repr(last)

    def sample(self, most: int) -> list[str]:
        """At most so many articles, evenly spread, at a cost that does not depend on how many there are."""
        pipeline = self._redis.pipeline().zcount(ARTICLES, "-inf", f"({self._low}")
        first, size = pipeline.zcount(ARTICLES, self._low, self._high).execute()
        if size <= most:
            return self.ids()
        pipeline, runs = self._redis.pipeline(transaction=False), max(most // _RUN, 1)
        for start in (first + run * size // runs for run in reversed(range(runs))):
            pipeline.zrange(ARTICLES, start, start + min(_RUN, most) - 1)
        return [each for run in pipeline.execute() for each in reversed(run) if each not in self._forgotten]

    def mentioning(self, entity: str, limit: int | None = None) -> list[str]:
        return self._newest(MENTIONS + entity, limit)

    def mentioning_each(self, entities: Iterable[str], limit: int) -> list[list[str]]:
        pipeline = self._redis.pipeline(transaction=False)
        for entity in entities:
            pipeline.zrevrangebyscore(MENTIONS + entity, self._high, self._low, 0, limit)
        return list(pipeline.execute())

    def mentioning_all(self, entities: Iterable[str]) -> Iterator[str]:
        """Read as they are asked for."""
        ids = list(entities)
        rarest, *others = (entity for _, entity in sorted(zip(self.article_counts(ids), ids, strict=True)))
        for articles in in_steps((article for article, _ in self._dated(MENTIONS + rarest)), _PER_TRIP):
            for other in others:
                times = self._redis.zmscore(MENTIONS + other, articles) if articles else []
                articles = [each for each, time in zip(articles, times, strict=True) if time is not None]
            yield from articles

    def mentioning_some(self, entities: Iterable[str], least: int = 1) -> dict[str, float]:
        """The articles that mention at least so many of the entities, with their times."""
        pipeline = self._redis.pipeline(transaction=False)
        for entity in entities:
            pipeline.zrangebyscore(MENTIONS + entity, self._low, self._high, withscores=True)
        found = Counter((time, article) for row in pipeline.execute() for article, time in row)
        return {key[1]: key[0] for key in sorted(found, reverse=True) if found[key] >= least}

    def article_counts(self, entities: Sequence[str]) -> list[int]:
        if self.period == ALWAYS:
            return self._of.names.article_counts(entities)
        pipeline = self._redis.pipeline(transaction=False)
        for entity in entities:
            pipeline.zcount(MENTIONS + entity, self._low, self._high)
        return list(pipeline.execute())

    def counted(self, ids: Iterable[str]) -> Iterator[Counted]:
        """The tallies of articles, read as they are asked for. Those that are gone are left out."""
        for step in in_steps(ids, _PER_TRIP // 4):
            for article, stored in zip(step, self._of.connection.binary.hmget(TALLIES, step), strict=True):
                if stored and (tally := _unpack(stored)).counted:
                    names, numbers = ["", *tally.entities], iter(tally.edges)
                    pairs = {
                        (names[a], names[b]): n for a, b, n in zip(numbers, numbers, numbers, strict=True)
                    }
                    yield Counted(article, float(tally.published), tally.entities, pairs)

    def has_edge(self, pair: Pair) -> bool:
        steps = in_steps(self.mentioning_all(pair), _RUN)
        return any(pair in article.pairs for step in steps for article in self.counted(step))

    def search(self, text: str, limit: int | None = None, kind: str | None = None) -> list[str]:
        """As `Names.search`, among the entities of the period."""
        if self.period == ALWAYS:
            return self._of.names.search(text, limit, kind)
        if text.strip():
            ids = self._of.names.search(text, None, kind)
            counts = dict(zip(ids, self.article_counts(ids), strict=True))
            return sorted(filter(counts.get, ids), key=lambda entity: (-counts[entity], entity))[:limit]
        counts, prefix = self._of.sums(self.period).entities, f"{kind}:" if kind else ""
        ids = [entity for entity in counts if entity.startswith(prefix)]
        return sorted(ids, key=lambda entity: (counts[entity], entity), reverse=True)[:limit]

    def neighbors(self, entity: str, limit: int | None = None, by: str = "count") -> list[Edge]:
        """An entity's edges, the heaviest first."""
        if self.period == ALWAYS:
            graph = self._of.graph
            return graph.neighbors(entity, limit) if by == "count" else graph.heaviest(entity, by, limit)
        if by != "count":
            return sorted(self.neighbors(entity), key=lambda edge: -getattr(edge, by))[:limit]
        from newsweave.mining.graph import association

        sums = self._of.sums(self.period)
        row = [(count, a if b == entity else b) for (a, b), count in sums.pairs.items() if entity in (a, b)]
        if not (row := sorted(row, reverse=True)[:limit]):
            return []
        counts, others = zip(*row, strict=True)
        terms = counts, sums.strengths[entity], [sums.strengths[each] for each in others], sums.pairs.total()
        weights = (weigh(*terms).tolist() for weigh in (association.pmi, association.mi, association.npmi))
        return [Edge(*edge) for edge in zip(others, counts, *weights, strict=True)]

    def snapshot(self) -> "Graph":
        if self.period == ALWAYS:
            return self._of.graph.snapshot()
        from newsweave.mining.graph.arrays import Graph

        return Graph.from_edges((*pair, count) for pair, count in self._of.sums(self.period).pairs.items())

    def _newest(self, key: str, limit: int | None) -> list[str]:
        most = -1 if limit is None or limit > 2**31 else limit
        return list(self._redis.zrevrangebyscore(key, self._high, self._low, 0, most)) if most else []

    @cached_property
    def _forgotten(self) -> set[str]:
        """A forgotten article keeps its place in time, though it has no mentions."""
        ids = list(self._of.rules.current().forgotten)
        times = self._redis.zmscore(ARTICLES, ids) if ids else []
        return {
            each for each, time in zip(ids, times, strict=True) if time is not None and time in self.period
        }
