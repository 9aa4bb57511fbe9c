"""The field around some seeds: a set of articles that few names lead out of, such as one sport's.

A walk from each seed goes from entity to article to entity, and is followed outwards by a round of reading at
a time. The articles are put in the order in which the walks favour them, and cut where the least leaks. The
members are those who have most of their articles inside.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from newsweave.entities import type_of
from newsweave.mining.expansion.news.sample import Sample
from newsweave.mining.expansion.question import Answer, Member, Question, Reason
from newsweave.mining.expansion.ranking import Values

_MOST_ARTICLES = 600
_ROUND = 80
_READ_OF_EACH = 5
_RESTART = 0.1
_STEPS = 20
# A field leaks at most this much of what as many articles, taken at random, would.
_MOST_LEAK = 0.2
# It has ended where the leak is so many times its lowest so far, and a little more.
_REOPENED, _STRAY = 2, 0.02
# Nothing leaks from the whole window either, but that says nothing of the seeds.
_LARGEST_SHARE = 2 / 3
# A seed has no say in the order if the others give it less than this share of the median seed's votes.
_LEAST_SUPPORT = 0.3
_LEAST_SEEDS_INSIDE = 0.7
_WELL_KNOWN = 3
# A field may have this many times the well-known members that the seeds imply.
_SLACK = 3


def find_field(
    sample: Sample, seeds: Sequence[str], without: Sequence[str], question: Question
) -> Answer | None:
    """None if there is no field, or if the seeds lie too close together to be asking for all of it."""
    while True:
        walks = _Walks(sample, seeds, without)
        read, (size, leak, likely_size) = len(sample.casts), walks.best_cut(sample.window)
        closed = leak <= _MOST_LEAK
        # A cut is trusted once the reading has gone well past it.
        if (closed and read > size + _ROUND // 2) or read >= _MOST_ARTICLES:
            break
        if not closed and read >= _ROUND // 2 and likely_size > _MOST_ARTICLES:
            break
        unfinished = [entity for entity in walks.leads() if not sample.has_all(entity)][:_ROUND]
        leads = (each for ids in sample.articles(unfinished) for each in sample.unread(ids, _READ_OF_EACH))
        sample.read(sample.unread(dict.fromkeys(leads), _ROUND))
        if len(sample.casts) == read:
            break
    if not closed:
        return None
    inside = walks.casts[:size].sum(axis=0)
    if not walks.are_scattered(inside > walks.counts / 2, _SLACK * question.beta**2):
        return None
    return _answer(sample, walks, inside, question)


class _Walks:
    """Over the articles read so far. What steps to an unread article is lost.

    `votes[e, s]` is the vote of the walk from seed `s` for entity `e`. The rows of `casts` are the articles,
    those with the most votes first.
    """

    def __init__(self, sample: Sample, seeds: Sequence[str], without: Sequence[str]) -> None:
        self.entities = sorted(sample.counts)
        number = {entity: position for position, entity in enumerate(self.entities)}
        self.seeds = [number[entity] for entity in seeds]
        self.counts = np.array([sample.counts[entity] for entity in self.entities], np.float64)
        rows = [sample.casts[article] for article in sorted(sample.casts)]
        columns, offsets = [number[each] for row in rows for each in row], np.cumsum([0, *map(len, rows)])
        casts = sparse.csr_array((np.ones(len(columns)), columns, offsets), (len(rows), len(number)))

        starts = [*self.seeds, *map(number.__getitem__, without)]
        # A name that is in one article leads nowhere.
        leading = self.counts > 1
        leading[starts] = True
        steps = casts @ sparse.diags_array(leading.astype(np.float64))
        to_articles = sparse.diags_array(1 / np.maximum(steps.sum(axis=1), 1)) @ steps
        to_entities = (sparse.diags_array((1 - _RESTART) / self.counts) @ casts.T).tocsr()
        reach = origin = np.zeros((len(number), len(starts)))
        origin[starts, np.arange(len(starts))] = 1 / self.counts[starts]
        for _ in range(_STEPS):
            reach = origin + to_entities @ (to_articles @ reach)
        # Roots, so that many seeds that agree outweigh one that is close.
        self.votes = (reach - origin)[:, : len(seeds)] ** 0.25
        support = self.votes[self.seeds].sum(axis=1) - self.votes[self.seeds].diagonal()
        trusted = np.flatnonzero(support >= _LEAST_SUPPORT * np.median(support))
        favour = ((to_articles @ reach[:, trusted]) ** 0.25).sum(axis=1)
        self.casts = casts[np.argsort(-favour, kind="stable")]
        self.repelled = reach[:, len(seeds) :].max(axis=1, initial=0) > 2 * reach[:, : len(seeds)].sum(axis=1)

    def leads(self) -> list[str]:
        """The entities whose further articles are likeliest to be near the seeds."""
        # The walks miss an entity's unread articles, so one with many has too few votes.
        promise = self.votes.sum(axis=1) / (self.casts.sum(axis=0) / self.counts) ** 0.125
        return [self.entities[each] for each in np.argsort(-promise, kind="stable")]

    def best_cut(self, window: int) -> tuple[int, float, float]:
        """How many articles leak least, how much they leak, and the size of field that all of them suggest.

        The leak is the chance that a name in one of the articles leads to an article outside them.
        """
        columns = self.casts.tocsc()
        columns.sort_indices()
        lengths, read = np.diff(columns.indptr), self.casts.shape[0]
        earlier = np.arange(columns.nnz) - np.repeat(columns.indptr[:-1], lengths)
        counts = np.repeat(self.counts, lengths)
        staying = np.bincount(columns.indices, 2 * earlier / counts, read).cumsum()
        leading = np.bincount(columns.indices, 1 - 1 / counts, read).cumsum()
        kept = staying / np.maximum(leading, 1e-12)
        shares = np.arange(1, read + 1) / max(window, read)
        held = self.casts[:, self.seeds].toarray().cumsum(axis=0) > self.counts[self.seeds] / 2
        possible = (shares <= _LARGEST_SHARE) & (held.mean(axis=1) >= _LEAST_SEEDS_INSIDE)
        leaks = np.where(possible, (1 - kept) / np.maximum(1 - shares, 1e-12), np.inf).round(9)
        # Two fields together leak less than one, so the first that closes is taken.
        lowest = np.minimum.accumulate(leaks)
        beyond = np.flatnonzero(possible & (lowest <= _MOST_LEAK) & (leaks > _REOPENED * lowest + _STRAY))
        best = int(np.argmin(leaks[: beyond[0]] if len(beyond) else leaks))
        return best + 1, float(leaks[best]), read / max(kept[-1], 1e-12)

    def are_scattered(self, members: NDArray[np.bool_], slack: float) -> bool:
        """Whether the field's well-known members are about as many as the seeds imply.

        Were the seeds drawn from n members, the others' votes would rank each seed about n / 2.
        """
        held = [column for column, seed in enumerate(self.seeds) if members[seed]]
        seeds = [self.seeds[column] for column in held]
        types = {type_of(self.entities[seed]) for seed in seeds}
        peers = members & (self.counts >= min(_WELL_KNOWN, *self.counts[seeds]))
        peers &= [type_of(entity) in types for entity in self.entities]
        peers[seeds] = False
        others = self.votes.sum(axis=1, keepdims=True) - self.votes[:, held]
        ranks = (others[peers] > others[seeds, np.arange(len(held))] + 1e-9).sum(axis=0)
        return bool(peers.sum() <= slack * (len(seeds) + 2 * (ranks.mean() + 1)))


def _answer(sample: Sample, walks: _Walks, inside: Values, question: Question) -> Answer:
    shares, needed = inside / walks.counts, 1 / (1 + question.beta**2)
    # A reader wants the well-known members first.
    merits = walks.votes.mean(axis=1) * np.sqrt(inside)
    # A name that never shares a sentence is seldom a member.
    company = sample.company()
    ranked = [
        each
        for each in np.argsort(-merits.round(9), kind="stable")
        if shares[each] > needed / 2 and merits[each] and not walks.repelled[each]
        if walks.entities[each] in company and question.admits(walks.entities[each])
    ]
    members: list[Member] = []
    near: list[Member] = []
    for each in ranked:
        like = walks.entities[walks.seeds[walks.votes[each].argmax()]]
        reason = Reason(like, int(walks.counts[each]), int(inside[each]), field=True)
        member = Member(walks.entities[each], float(merits[each] / merits[ranked[0]]), reason)
        (members if shares[each] > needed else near).append(member)
    outliers = [walks.entities[seed] for seed in walks.seeds if shares[seed] <= 1 / 4]
    return Answer(members, near, outliers).tied(question.seeds, company.__getitem__)
