"""The news of a period beside the news before it, read at a cost that does not grow with the window."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property

from newsweave.client.standings import Standings
from newsweave.entities import type_of
from newsweave.periods import DAY, Period
from newsweave.store import Store
from newsweave.store.articles import in_steps
from newsweave.store.excerpt import Counted, Pair

# What is usual comes from this long before the period, or from as long as the period if that is longer.
_USUAL_SPAN = 21 * DAY
_SAMPLE = 1000
# With fewer earlier articles than this, nearly every name would be new.
_LEAST_PAST = 20


class Comparison:
    def __init__(
        self, store: Store, period: Period, members: Collection[str] | None, skipped: Collection[str]
    ) -> None:
        self.store, self.members, self._skipped = store, members, skipped
        self.now = store.excerpt(period)
        self.past = store.excerpt(Period(end=period.start))
        self.has_past = self.past.count() >= _LEAST_PAST
        self._before = store.excerpt(
            Period(period.start - max(_USUAL_SPAN, period.end - period.start), period.start)
        )
        if self._before.count() < _LEAST_PAST:
            self._before = self.past
        ids = self.now.ids() if members is None else self.now.mentioning_some(members)
        self.standings = Standings(store, self.now.counted(ids))
        self.articles = self.standings.articles

    def matters(self, entity: str) -> bool:
        """What mining leaves out, such as places, is no news by itself."""
        return type_of(entity) not in self._skipped

    def usual_counts(self, entities: Sequence[str]) -> list[float]:
        """How many of the period's articles would name each entity at its earlier share of the news."""
        scale = self.now.count() / max(self._before.count(), 1)
        return [count * scale for count in self._before.article_counts(entities)]

    def first_time(self, counts: Mapping[Pair, int]) -> Iterator[Pair]:
        """Of some edges with their counts in the period, in order, those that no earlier article has."""
        usual = {pair for article in self.sample[0] for pair in article.pairs}
        has_sequel = self.store.excerpt(Period(start=self.now.period.end)).count() > 0
        for step in in_steps(pair for pair in counts if pair not in usual):
            for pair, total in zip(step, self.store.excerpt.edge_counts(step), strict=True):
                # The stored count settles it, unless the rest of that may have come later.
                if total <= counts[pair] or (has_sequel and not self.past.has_edge(pair)):
                    yield pair

    @cached_property
    def sample(self) -> tuple[list[Counted], float]:
        """Some earlier articles, and how many of the period's each of them stands for."""
        articles = list(self._before.counted(self._before.sample(_SAMPLE))) if self.has_past else []
        scale = self.now.count() / max(len(articles), 1)
        if self.members is not None:
            articles = [each for each in articles if any(entity in self.members for entity in each.entities)]
        return articles, scale
