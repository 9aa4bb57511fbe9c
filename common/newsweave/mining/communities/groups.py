"""A group: all that the index can say of a community. Its id and its wording come later."""

from collections.abc import Mapping
from typing import Any

import msgspec
import numpy as np
from numpy.typing import NDArray

from newsweave.index.window import Index
from newsweave.mining.communities.coverage import DAY, Coverage
from newsweave.mining.graph.cover import GUEST

# The wording of a community is taken from this many of its articles, and its terms from this many.
SOURCES, _TERM_SOURCES = 8, 30
_TERMS = 24
_BACKGROUND = 2000
_RELATED = 5
# In standard deviations of a Poisson count.
_LEAST_SURPRISE = 0.5


class Group(msgspec.Struct, frozen=True, kw_only=True, gc=False):
    # Their ids, the most central first; their roles; and how many of the group's articles name each.
    members: list[str]
    roles: list[int]
    appearances: list[int]
    articles: int
    activity: dict[str, int]
    currency: float
    # The sum of its articles' shares, and the time and share of each article of its last day.
    news: float
    latest: list[tuple[float, float]]
    # The id, number and digest of its most central articles, the best first.
    sources: list[tuple[str, int, int]]
    # The words that are commoner in its articles than elsewhere, with scores.
    terms: dict[str, float]
    # The labels of the groups that its articles name most, with their shares of its company.
    related: dict[int, float]


class Survey:
    """Makes the groups of one run. `homes` gives the label of each entity's group, or zero."""

    def __init__(self, index: Index, homes: NDArray[Any]) -> None:
        self._index, self._homes = index, homes
        background = index.present()
        if len(background) > _BACKGROUND:
            # Those with the lowest keys are a fair sample, which changes little from one run to the next.
            background = background[
                np.argpartition(index.articles["key"][background], _BACKGROUND)[:_BACKGROUND]
            ]
        # An even fraction is added, so that among a few articles on one story its words still stand out.
        self._usual = (np.bincount(index.terms.of(background)[1], minlength=len(index.words.texts)) + 1) / (
            len(background) + 20
        )

    def group(self, coverage: Coverage, *, exact: bool = True) -> Group:
        index = self._index
        ids = [index.entities.texts[member] for member in coverage.members.tolist()]
        centrality = coverage.centrality.tolist()
        order = sorted(range(len(ids)), key=lambda member: (-centrality[member], ids[member]))
        articles, activity = coverage.count(exact=exact)
        central = coverage.most_central(_TERM_SOURCES)
        last_day = coverage.times > coverage.times[0] - DAY
        scale = articles / len(coverage.articles)
        return Group(
            members=[ids[member] for member in order],
            roles=coverage.roles[order].tolist(),
            appearances=coverage.attendance()[order].tolist(),
            articles=articles,
            activity=activity,
            currency=coverage.currency(),
            news=float(coverage.shares.sum()) * scale,
            latest=list(
                zip(coverage.times[last_day].tolist(), coverage.shares[last_day].tolist(), strict=True)
            ),
            sources=[
                (index.id_of(article), article, int(index.articles["digest"][article]))
                for article in central[:SOURCES].tolist()
            ],
            terms=self._terms(central),
            related=self._related(coverage),
        )

    def _terms(self, articles: NDArray[Any]) -> dict[str, float]:
        """A word scores p * log(1 + p / q) for being in the share p of these articles and q of all.

        The more central an article, the more it counts.
        """
        owners, words = self._index.terms.of(articles)
        words, word_of, counts = np.unique(words, return_inverse=True, return_counts=True)
        weights = 1 / (np.arange(len(articles)) + SOURCES / 2)
        within = np.bincount(word_of, weights[owners], len(words)) / weights.sum()
        scores = (within * np.log1p(within / self._usual[words])).round(6)[counts >= 2]
        good = scores >= np.sort(scores)[-_TERMS:][:1]
        texts = map(self._index.words.texts.__getitem__, words[counts >= 2][good].tolist())
        ranked = sorted(zip((-scores[good]).tolist(), texts, strict=True))
        return {word: -score for score, word in ranked[:_TERMS]}

    def _related(self, coverage: Coverage) -> dict[int, float]:
        """The share of its company that each other group is. All are slight if it keeps to itself."""
        entities, weights = coverage.company()
        labels, label_of = np.unique(self._homes[entities], return_inverse=True)
        shares = np.bincount(label_of, weights) / weights.sum()
        own = self._homes[coverage.members[coverage.roles & GUEST == 0]]
        shares = (shares * (labels > 0) * (labels[:, None] != own).all(axis=1)).round(6)
        best = np.argsort(-shares, kind="stable")[: min(_RELATED, np.count_nonzero(shares))]
        return dict(zip(labels[best].tolist(), shares[best].tolist(), strict=True))


def ranked(groups: Mapping[int, Group]) -> list[int]:
    """The labels, those with the most current news first; then by size, then by members."""
    return sorted(
        groups,
        key=lambda label: (-groups[label].currency, -len(groups[label].members), groups[label].members),
    )


def trending(index: Index, groups: Mapping[int, Group]) -> list[int]:
    """The labels of those with more than their usual share of the latest news, the most surprising first.

    The latest news is the last day's, or the last quarter of a window that spans less than four days.
    """
    if not groups:
        return []
    times = index.articles["published"][index.present()]
    since = float(times.max() - min(DAY, np.ptp(times) / 4))
    usual, rising = float((times > since).mean()), []
    for label, group in groups.items():
        if len(group.latest) >= 2 and group.latest[1][0] > since:
            expected = group.news * usual
            surprise = (sum(share for time, share in group.latest if time > since) - expected) / (
                expected + 1
            ) ** 0.5
            if surprise >= _LEAST_SURPRISE:
                rising.append((-round(surprise, 6), -group.currency, group.members, label))
    return [label for *_, label in sorted(rising)]
