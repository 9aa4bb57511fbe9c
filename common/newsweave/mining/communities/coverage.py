"""A community's news: the articles that name two of its members in one sentence."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from newsweave.index.columns import Numbers
from newsweave.index.window import Index
from newsweave.mining.communities.cast import Cast
from newsweave.mining.communities.similarity import sentence_numbers
from newsweave.mining.graph.cover import GUEST

DAY = 86_400
HALF_LIFE = 7 * DAY
ACTIVITY_DAYS = 30

# Only the newest articles are read, unless an exact count is asked for.
READ = 1000

# A rare name joins the fringe when its articles are this much about the community.
_ABOUT = 0.5
_FRINGE = 10


class Coverage:
    """`articles` are those that were read and are the community's, newest first.

    `shares` tells how much each is about the community: the share of its mentions that are of members.
    Two guests in a sentence are news of their own communities, and so is a guest named alone.
    """

    def __init__(self, index: Index, cast: Cast, members: Numbers, roles: NDArray[np.int8]) -> None:
        self._index, self._cast = index, cast
        order = np.argsort(members)
        self.members, self.roles = members[order], roles[order]
        self._candidates = self._naming_two()
        read = index.latest(self._candidates, READ)
        self._unread = len(self._candidates) - len(read)
        owners, self._named, self._sentences, self._member, self._ties = self._read(read)
        is_own = self._is_own(self._member)
        about = np.bincount(owners, is_own | ((self._member >= 0) & self._ties), len(read))
        recurring = np.bincount(
            owners, (cast.articles[self._named] >= cast.least) | (self._member >= 0), len(read)
        )
        counted = np.bincount(owners, self._ties, len(read)) > 0
        self._shares = counted * about / np.maximum(recurring, 1)
        self._owners, self._read_articles = owners, read
        self.articles, self.shares = read[counted], self._shares[counted]
        self.times = index.articles["published"][self.articles]

    @property
    def whole(self) -> bool:
        """Whether every article was read."""
        return not self._unread

    def count(self, *, exact: bool) -> tuple[int, dict[str, int]]:
        """How many articles it has, and how many on each of its last days.

        Unless `exact`, those that were not read are taken to be the community's as often as the others.
        """
        times, weights = self.times, np.ones(len(self.times))
        if self._unread:
            rest = np.setdiff1d(self._candidates, self._read_articles, assume_unique=True)
            if exact:
                steps = np.array_split(rest, 1 + len(rest) // (5 * READ))
                rest = np.concatenate([self._counted(step) for step in steps])
            times = np.concatenate([times, self._index.articles["published"][rest]])
            weights = np.append(weights, np.full(len(rest), 1 if exact else len(self.articles) / READ))
        days, day_of = np.unique(times // DAY, return_inverse=True)
        counts = np.bincount(day_of, weights).round().astype(int)
        kept = (days > days[-1] - ACTIVITY_DAYS) & (counts > 0)
        dates = days[kept].astype("datetime64[D]").astype(str)
        return int(counts.sum()), dict(zip(dates.tolist(), counts[kept].tolist(), strict=True))

    def currency(self, naming: int | None = None) -> float:
        """The logarithm of its articles, counted by their shares and halved for each week's age.

        The passing of time halves all alike, so the order of communities changes only with the news. With
        `naming`, only the articles count that tie this entity to a member.
        """
        shares = self._shares
        if naming is not None:
            shares = shares * (
                np.bincount(self._owners, self._ties & (self._named == naming), len(shares)) > 0
            )
        times = self._index.articles["published"][self._read_articles[shares > 0]]
        logarithms = np.log2(shares[shares > 0]) + times / HALF_LIFE
        return round(float(np.logaddexp2.reduce(logarithms, initial=-np.inf)), 6)

    @cached_property
    def appearances(self) -> tuple[NDArray[np.int64], ...]:
        """Each member with each of the community's articles that names it, both by position."""
        found = (self._member >= 0) & (self._shares[self._owners] > 0)
        pairs = np.unique(self._owners[found] * len(self.members) + self._member[found])
        return tuple(np.divmod(pairs, len(self.members))[::-1])

    @cached_property
    def centrality(self) -> NDArray[np.float64]:
        """A member's articles here, by their shares, times the root of the part of all its articles that is.

        The second factor keeps someone famous from leading every community that they are in.
        """
        members, owners = self.appearances
        within = np.bincount(members, self._shares[owners], len(self.members))
        everywhere = (
            self._index.by_entity.counts[self.members] * len(self._read_articles) / len(self._candidates)
        )
        return np.asarray((within * np.sqrt(np.minimum(within / everywhere, 1))).round(6))

    def most_central(self, limit: int) -> Numbers:
        """The articles that are most about the leading members, with a preference for recent ones."""
        members, owners = self.appearances
        leading = np.bincount(owners, self.centrality[members], len(self._shares))[self._shares > 0]
        worth = np.log2(self.shares**2 * leading + 1e-9) + (self.times - self.times[0]) / (4 * HALF_LIFE)
        return self.articles[np.argsort(-worth.round(6), kind="stable")[:limit]]

    def company(self) -> tuple[Numbers, NDArray[np.float64]]:
        """The other entities in its articles, and how much of their own news that is."""
        found = (self._member < 0) | ~self._is_own(self._member)
        found &= (self._shares[self._owners] > 0) & (self._cast.articles[self._named] >= self._cast.least)
        width = len(self._cast.articles)
        owners, entities = np.divmod(np.unique(self._owners[found] * width + self._named[found]), width)
        return entities, self._shares[owners] / np.sqrt(self._cast.articles[entities])

    def fringe(self, former: Numbers) -> Numbers:
        """Names too rare to cluster that stand twice beside a member, in articles about the community.

        Those that were members before come first, and need only half as much.
        """
        cast, is_own = self._cast, self._is_own(self._member)
        counts = cast.articles[self._named]
        rare = np.flatnonzero((counts > 0) & (counts < cast.least) & (self._member < 0))
        entities, entity_of = np.unique(self._named[rare], return_inverse=True)
        beside = np.bincount(entity_of, np.bincount(self._sentences, is_own)[self._sentences[rare]])
        shares = self._aboutness(is_own)[self._owners[rare]]
        firsts = np.unique(self._owners[rare] * len(entities) + entity_of, return_index=True)[1]
        about = (np.bincount(entity_of[firsts], shares[firsts]) / cast.articles[entities]).round(6)
        staying = np.isin(entities, former)
        order = np.lexsort([cast.keys[entities], -about * beside, ~staying])
        return np.asarray(
            entities[order[((beside >= 2) & (about * (1 + staying) >= _ABOUT))[order]][:_FRINGE]]
        )

    def _aboutness(self, is_own: NDArray[np.bool_]) -> NDArray[np.float64]:
        recurring = self._cast.articles[self._named] >= self._cast.least
        return np.asarray(
            np.bincount(self._owners, is_own) / np.maximum(np.bincount(self._owners, recurring), 1)
        )

    def _is_own(self, member: Numbers) -> NDArray[np.bool_]:
        return np.asarray((member >= 0) & (self.roles[member] & GUEST == 0))

    def _naming_two(self) -> Numbers:
        """The articles that name two members, not both of them guests."""
        postings = [self._index.by_entity[member] for member in self.members.tolist()]
        own = [each for each, role in zip(postings, self.roles.tolist(), strict=True) if not role & GUEST]
        articles, counts = np.unique(np.concatenate(own), return_counts=True)
        for each, role in zip(postings, self.roles.tolist(), strict=True):
            if role & GUEST:
                counts += each[np.searchsorted(each, articles) % len(each)] == articles
        return np.asarray(articles[counts >= 2])

    def _read(self, articles: Numbers) -> tuple[NDArray[Any], ...]:
        """For each mention: its article, entity, sentence, position among the members or -1, and whether
        that sentence ties two members."""
        owners, mentions = self._index.mentions.of(articles)
        named, sentences = np.ascontiguousarray(mentions["entity"]), sentence_numbers(owners, mentions)
        member = np.searchsorted(self.members, named) % len(self.members)
        member[self.members[member] != named] = -1
        found = np.flatnonzero(member >= 0)
        earlier, later = found[:-1], found[1:]
        # Where a sentence names two members, two that differ follow each other.
        several = np.zeros(len(named), bool)
        several[
            sentences[later[(sentences[earlier] == sentences[later]) & (named[earlier] != named[later])]]
        ] = True
        has_own = np.bincount(sentences, self._is_own(member), len(named)) > 0
        return owners, named, sentences, member, (several & has_own)[sentences]

    def _counted(self, articles: Numbers) -> Numbers:
        owners, *_, ties = self._read(articles)
        return articles[np.bincount(owners, ties, len(articles)) > 0]
