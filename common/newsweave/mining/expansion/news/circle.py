"""The circle of those who are like the seeds.

Each seed is scored by the others just as a candidate is. That shows what a true member scores, so close seeds
give a tight circle and loose ones a wide one.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from math import sqrt

import numpy as np

from newsweave.entities import type_of
from newsweave.mining.expansion.news.likeness import Likeness
from newsweave.mining.expansion.news.sample import Sample
from newsweave.mining.expansion.question import Answer, Member, Question, Reason
from newsweave.mining.expansion.ranking import Values

_CANDIDATES, _CANDIDATES_PER_SEED = 120, 10
# Of the likeliest so many candidates, at least so many articles are read.
_STUDIED, _READ_OF_EACH = 60, 6
# So many of the best candidates get a vote too, which counts for this much of a seed's.
_LEADERS, _LEADERS_VOTE = 4, 0.4
# A seed is set aside if it scores less than this share of what the median seed does.
_LEAST_SUPPORT = 0.15
# The cut, as a share of what a true member scores, and a near miss as a share of the cut.
_CUT, _NEAR = 0.63, 0.8
_REPULSION = 0.5


def find_circle(sample: Sample, seeds: Sequence[str], without: Sequence[str], question: Question) -> Answer:
    # A circle is mostly of its seeds' types, unless only others are asked for.
    kinds = {type_of(seed) for seed in seeds}
    kinds = kinds.intersection(question.types or kinds)
    candidates = _candidates(sample, seeds, kinds, question)
    if not candidates:
        return Answer()
    sample.top_up(candidates[:_STUDIED], _READ_OF_EACH)
    entities, count = [*seeds, *without, *candidates], len(seeds)
    likeness, first = Likeness(sample, entities), len(seeds) + len(without)

    votes = (np.arange(len(entities)) < count).astype(np.float64)
    support = _scores(likeness.matrix, votes)[:count]
    votes[:count] = support >= _LEAST_SUPPORT * np.median(support)
    kept, against = np.flatnonzero(votes), np.isin(entities, without).astype(np.float64)

    def rescored() -> Values:
        scores = _scores(likeness.matrix, votes)
        # Whoever is more like the excluded than like the seeds loses some of the difference.
        excess = np.maximum(_scores(likeness.matrix, against) - scores, 0)[first:]
        scores[first:] = np.maximum(scores[first:] - _REPULSION * excess, 0)
        return scores

    typical = [row for row in range(first, len(entities)) if type_of(entities[row]) in kinds]
    scores = rescored()
    leaders = sorted(typical or range(first, len(entities)), key=lambda row: -scores[row])[:_LEADERS]
    votes[leaders] = _LEADERS_VOTE * min(1, len(kept) / _LEADERS)
    scores = rescored()

    # A few seeds are a poor sample, so the leaders' scores stand in for what they cannot show.
    trust = (len(kept) - 1) / (len(kept) + 3) if kinds else 0
    usual = scores[kept].mean() ** trust * scores[leaders].mean() ** (1 - trust)
    cut, best = max(usual * _CUT**question.beta, 1e-9), scores[first:].max()
    reasons = _Reasons(sample, likeness, [entities[row] for row in kept])
    members: list[Member] = []
    near: list[Member] = []
    for row in first + np.argsort(-scores[first:].round(9), kind="stable"):
        if scores[row] >= _NEAR * cut:
            like = entities[kept[likeness.matrix[row, kept].argmax()]]
            member = Member(entities[row], float(scores[row] / best), reasons.of(entities[row], like))
            (members if scores[row] >= cut else near).append(member)
    outliers = [seed for seed, vote in zip(seeds, votes, strict=False) if not vote]
    return Answer(members, near, outliers).tied(question.seeds, sample.company().__getitem__)


def _scores(likeness: Values, votes: Values) -> Values:
    """A mean of square roots, so that being like all the voters beats being very like one."""
    return np.asarray((np.sqrt(likeness) @ votes / np.maximum(votes.sum() - votes, 1e-12)) ** 2)


def _candidates(sample: Sample, seeds: Sequence[str], kinds: set[str], question: Question) -> list[str]:
    """Those who share the most of their articles with the seeds, sentences counting double."""
    promise: defaultdict[str, float] = defaultdict(float)
    for seed in seeds:
        articles = sample.appearances[seed]
        shared = Counter(entity for article in articles for entity in sample.casts[article])
        for article in articles:
            casts = (sentence.entities() for sentence in sample.records[article].sentences)
            shared.update({each for cast in casts if seed in cast for each in cast if each in sample.counts})
        for entity, times in shared.items():
            promise[entity] += sqrt(times / len(articles) * sqrt(sample.counts[seed] / sample.counts[entity]))

    def rank(entity: str) -> tuple[float, str]:
        trust = sample.counts[entity] / (sample.counts[entity] + 2)
        return -(promise[entity] ** 2) * trust * (1 if type_of(entity) in kinds else 0.25), entity

    return sorted(filter(question.admits, promise), key=rank)[
        : _CANDIDATES + _CANDIDATES_PER_SEED * len(seeds)
    ]


class _Reasons:
    def __init__(self, sample: Sample, likeness: Likeness, seeds: Sequence[str]) -> None:
        self._sample, self._likeness, self._seeds = sample, likeness, seeds
        self._articles = set().union(*sample.articles(seeds))
        titled = Counter(word for seed in seeds for word in likeness.titles(seed))
        self._titles = {word for word, count in titled.items() if 2 * count >= len(seeds)}

    def of(self, entity: str, like: str) -> Reason:
        listed = self._likeness.listed[entity]
        return Reason(
            like,
            self._sample.counts[entity],
            len(self._articles.intersection(*self._sample.articles([entity]))),
            listed=tuple(sorted(filter(listed.get, self._seeds), key=lambda seed: -listed[seed])[:2]),
            title=next(filter(self._titles.__contains__, self._likeness.titles(entity)), ""),
        )
