"""The news that communities carry: the articles and sentences that name two of their members together."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from newsweave.mining.communities.corpus import News
from newsweave.mining.graph.cover import Cover

DAY = 86_400
HALF_LIFE = 7 * DAY
ACTIVITY_DAYS = 30

# In standard deviations of a Poisson count.
_LEAST_SURPRISE = 0.5


@dataclass(frozen=True, eq=False)
class Coverage:
    """`pairs` is a sparse array with a row for each community, and a one for each pair within it."""

    news: News
    cover: Cover
    pairs: Any

    @classmethod
    def of(cls, news: News, cover: Cover) -> Self:
        pairs, memberships, _ = cover.enclosing(news.first, news.second)
        entries = np.ones(len(pairs), np.int8), (cover.groups[memberships], pairs)
        return cls(news, cover, csr_array(entries, (len(cover), len(news.first))))

    def select(self, groups: NDArray[Any] | slice) -> Self:
        return type(self)(self.news, self.cover.select(groups), self.pairs[groups])

    def entities(self) -> list[str]:
        """Every member, once."""
        return [self.news.entities[node] for node in np.unique(self.cover.nodes).tolist()]

    @cached_property
    def shares(self) -> Any:
        """For each community and article, the share of the article's pairs that is within the community."""
        news = self.news
        shares = self._summed(news.weights[self.pairs.indices], news.article_of_pair, len(news.articles))
        shares.data /= np.bincount(news.article_of_pair, news.weights)[shares.indices]
        return shares

    def sentences(self, weights: NDArray[np.float64]) -> Any:
        """For each community and sentence, the sum of `weights`, which run along the entries of `pairs`."""
        return self._summed(weights, self.news.sentence_of_pair, len(self.news.article_of_sentence))

    @property
    def article_counts(self) -> NDArray[np.int64]:
        return np.asarray(np.diff(self.shares.indptr), np.int64)

    def digests(self) -> NDArray[np.uint64]:
        """A number for each community that changes when its articles do."""
        running = np.cumsum(np.concatenate([np.zeros(1, np.uint64), self.news.digests[self.shares.indices]]))
        return np.asarray(np.diff(running[self.shares.indptr]))

    def currency(self) -> NDArray[np.float64]:
        """The logarithm of each community's articles, counted by their shares and halved for each week's age.

        The passing of time halves all alike, so the order of communities changes only with the news.
        """
        if not len(self.cover):
            return np.zeros(0)
        published = self.news.published[self.shares.indices]
        logarithms = np.log2(self.shares.data) + (published - published.max()) / HALF_LIFE
        return np.asarray(np.logaddexp2.reduceat(logarithms, self.shares.indptr[:-1])).round(6)

    def trending(self) -> NDArray[np.intp]:
        """The communities with more than their usual share of the latest news, the most surprising first.

        The latest news is the last day's, or the last quarter of a corpus that spans less than four days.
        """
        if not len(self.cover):
            return np.zeros(0, np.intp)
        times = self.news.published[self.news.present]
        latest = self.news.published > times.max() - min(DAY, np.ptp(times) / 4)
        expected = self.shares.sum(axis=1) * latest[self.news.present].mean()
        surprise = ((self.shares @ latest - expected) / np.sqrt(expected + 1)).round(6)
        order = np.argsort(-surprise, kind="stable")
        rising = (self.shares.sign() @ latest >= 2) & (surprise >= _LEAST_SURPRISE)
        return np.asarray(order[rising[order]])

    def activity(self, group: int) -> dict[str, int]:
        """A community's articles by day, over its last days."""
        articles = self.shares.indices[self.shares.indptr[group] : self.shares.indptr[group + 1]]
        days, counts = np.unique(self.news.published[articles] // DAY, return_counts=True)
        kept = days > days[-1] - ACTIVITY_DAYS
        dates = days[kept].astype("datetime64[D]").astype(str)
        return dict(zip(dates.tolist(), counts[kept].tolist(), strict=True))

    def _summed(self, weights: NDArray[np.float64], column_of_pair: NDArray[np.int32], width: int) -> Any:
        parts = weights.copy(), column_of_pair[self.pairs.indices], self.pairs.indptr.copy()
        matrix = csr_array(parts, (len(self.cover), width))
        matrix.sum_duplicates()
        return matrix
