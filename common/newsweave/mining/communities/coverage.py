"""A community's news: the articles that name two of its members in one sentence."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from newsweave.index.columns import Numbers, distinct
from newsweave.index.window import Index
from newsweave.mining.communities.cast import Cast
from newsweave.mining.communities.similarity import sentence_numbers, subjects
from newsweave.mining.graph.cover import GUEST

DAY = 86_400
HALF_LIFE = 7 * DAY
ACTIVITY_DAYS = 30

# Only the newest articles are read, unless an exact count is asked for.
READ = 1000
# To be named in an article's first sentence, which is mostly its headline, counts as much as six mentions.
_OPENING = 2


class Reading:
    """The mentions in some articles, as arrays with a value for each. `members` must be sorted."""

    def __init__(self, index: Index, articles: Numbers, members: Numbers, roles: NDArray[np.int8]) -> None:
        self.articles = articles
        # Positions in `articles`.
        self.owners, mentions = index.mentions.of(articles)
        self.entities = subjects(mentions)
        self.sentences = sentence_numbers(self.owners, mentions)
        self.opening = mentions["sentence"] == 0
        # Positions in `members`, which mean something only where `is_member`.
        self.positions = np.searchsorted(members[:-1], self.entities)
        self.is_member = members[self.positions] == self.entities
        self.is_own = self.is_member & (roles & GUEST == 0)[self.positions]
        # Where a sentence names two members, two that differ follow each other.
        sentences, named = self.sentences[self.is_member], self.entities[self.is_member]
        several, with_own = np.zeros((2, len(self.entities)), bool)
        several[sentences[1:][(sentences[1:] == sentences[:-1]) & (named[1:] != named[:-1])]] = True
        with_own[self.sentences[self.is_own]] = True
        # Whether the sentence ties two members. One that names only guests is news of their own communities.
        self.in_tie = (several & with_own)[self.sentences]

    def per_article(self, chosen: NDArray[np.bool_]) -> NDArray[np.int64]:
        return np.bincount(self.owners[chosen], minlength=len(self.articles))

    def once(self, values: Numbers, chosen: NDArray[np.bool_]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The values at the chosen mentions with their articles' positions, each such pair once."""
        width = max(len(self.articles), 1)
        return np.divmod(distinct(values[chosen].astype(np.int64) * width + self.owners[chosen]), width)


class Coverage:
    """`articles` are those that were read and are the community's, newest first.

    `shares` tells how much each is about the community: the share of its mentions that are of members. A
    guest counts only beside another member.
    """

    def __init__(self, index: Index, cast: Cast, members: Numbers, roles: NDArray[np.int8]) -> None:
        self._index, self._cast = index, cast
        order = np.argsort(members)
        self.members, self.roles = members[order].astype(np.int32), roles[order]
        self._candidates = self._naming_two()
        self.reading = read = Reading(index, index.latest(self._candidates, READ), self.members, self.roles)
        self.whole = len(read.articles) == len(self._candidates)
        self._recurs = cast.articles[read.entities] >= cast.least
        counted = read.per_article(read.in_tie) > 0
        about = read.per_article(read.is_own | (read.is_member & read.in_tie))
        # Zero for an article that was read and is not the community's.
        self._shares = counted * about / read.per_article(self._recurs | read.is_member).clip(1)
        self.articles, self.shares = read.articles[counted], self._shares[counted]
        self.times = index.articles["published"][self.articles]

    def count(self, *, exact: bool) -> tuple[int, dict[str, int]]:
        """How many articles it has, and how many on each of its last days.

        Unless `exact`, those that were not read are taken to be the community's as often as the others.
        """
        times, weights = self.times, np.ones(len(self.times))
        if not self.whole:
            rest = self._candidates[~np.isin(self._candidates, self.reading.articles, kind="table")]
            if exact:
                steps = np.array_split(rest, 1 + len(rest) // READ)
                readings = (Reading(self._index, step, self.members, self.roles) for step in steps)
                rest = np.concatenate([read.articles[read.per_article(read.in_tie) > 0] for read in readings])
            times = np.concatenate([times, self._index.articles["published"][rest]])
            weights = np.append(weights, np.full(len(rest), 1 if exact else len(self.articles) / READ))
        days = (times // DAY).astype(np.int64)
        first = days.max() - ACTIVITY_DAYS + 1
        counts = np.bincount(days[days >= first] - first, weights[days >= first]).round().astype(int)
        dates = (first + np.flatnonzero(counts)).astype("datetime64[D]").astype(str)
        return round(weights.sum()), dict(zip(dates.tolist(), counts[counts > 0].tolist(), strict=True))

    def currency(self, naming: int | None = None) -> float:
        """The logarithm of its articles, counted by their shares and halved for each week's age.

        The passing of time halves all alike, so the order of communities changes only with the news. With
        `naming`, only the articles count that tie this entity to a member.
        """
        logarithms, read = np.log2(self.shares) + self.times / HALF_LIFE, self.reading
        if naming is not None:
            logarithms = logarithms[
                read.per_article(read.in_tie & (read.entities == naming))[self._shares > 0] > 0
            ]
        return round(float(np.logaddexp2.reduce(logarithms, initial=-np.inf)), 6)

    def presence(self) -> NDArray[np.int64]:
        """For each member, the articles that name it in one sentence with another."""
        read = self.reading
        return np.bincount(
            read.once(read.positions, read.is_member & read.in_tie)[0], minlength=len(self.members)
        )

    def attendance(self) -> NDArray[np.int64]:
        """For each member, the community's articles that name it at all."""
        return np.bincount(self.appearances[0], minlength=len(self.members))

    def own_articles(self) -> NDArray[np.float64]:
        """For each member, all its articles, scaled down as the community's are if not all were read."""
        read = len(self._shares) / len(self._candidates) if len(self._candidates) else 1
        return np.asarray(self._index.by_entity.counts[self.members] * float(read))

    @cached_property
    def appearances(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """Each member with each of the community's articles that names it, both by position."""
        read = self.reading
        return read.once(read.positions, read.is_member & (self._shares > 0)[read.owners])

    @cached_property
    def centrality(self) -> NDArray[np.float64]:
        """A member's articles here, by their shares, times the root of the part of all its articles that is.

        The second factor keeps someone famous from leading every community that they are in.
        """
        members, owners = self.appearances
        within = np.bincount(members, self._shares[owners], len(self.members))
        return np.asarray((within * np.sqrt(np.minimum(within / self.own_articles(), 1))).round(6))

    def most_central(self, limit: int) -> Numbers:
        """The articles that are most about the leading members, with a preference for recent ones.

        A member counts for more the more often an article names it, and most if the article opens with it.
        """
        read, width = self.reading, len(self.reading.articles)
        pairs, pair_of = np.unique(
            (read.positions * width + read.owners)[read.is_member], return_inverse=True
        )
        members, owners = np.divmod(pairs, width)
        stress = np.log1p(np.bincount(pair_of)) + _OPENING * (
            np.bincount(pair_of, read.opening[read.is_member]) > 0
        )
        leading = np.bincount(owners, self.centrality[members] * stress, width)[self._shares > 0]
        worth = np.log2(self.shares**2 * leading + 1e-9) + (self.times - self.times[0]) / (4 * HALF_LIFE)
        return self.articles[np.argsort(-worth.round(6), kind="stable")[:limit]]

    def company(self) -> tuple[Numbers, NDArray[Any]]:
        """Each recurring entity in each of its articles, with a weight that is less for a common one."""
        read = self.reading
        entities, owners = read.once(read.entities, self._recurs & (self._shares > 0)[read.owners])
        return entities, self._shares[owners] / np.sqrt(self._cast.articles[entities])

    def rare_names(self) -> tuple[Numbers, NDArray[Any], NDArray[Any]]:
        """Those too rare to cluster, how often each is beside a member, and how far its news is theirs."""
        read, counts = self.reading, self._cast.articles
        rare = ~self._recurs & ~read.is_member & (counts[read.entities] > 0)
        entities, owners = read.once(read.entities, rare)
        names, name_of = np.unique(entities, return_inverse=True)
        members_beside = np.bincount(read.sentences[read.is_own], minlength=len(rare))[read.sentences[rare]]
        beside = np.bincount(np.searchsorted(names, read.entities[rare]), members_beside)
        about = read.per_article(read.is_own) / read.per_article(self._recurs).clip(1)
        return names, beside, (np.bincount(name_of, about[owners]) / counts[names]).round(6)

    def _naming_two(self) -> Numbers:
        """The articles that name two members, not both of them guests."""
        postings = [self._index.by_entity[member] for member in self.members.tolist()]
        is_guest = (self.roles & GUEST > 0).tolist()
        own = [each for each, guest in zip(postings, is_guest, strict=True) if not guest]
        articles, counts = np.unique(np.concatenate(own), return_counts=True)
        for each, guest in zip(postings, is_guest, strict=True):
            if guest:
                counts += each[np.searchsorted(each[:-1], articles)] == articles
        return np.asarray(articles[counts >= 2])
