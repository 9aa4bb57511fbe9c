"""The articles that one expansion has read."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import islice
from typing import Protocol

from newsweave.records import Record

# Of a famous name's articles, only the newest so many are considered.
_HORIZON = 500


class News(Protocol):
    """What expansion asks of the news. Records are given as they are counted."""

    def size(self) -> int: ...

    def article_counts(self, entities: Sequence[str]) -> list[int]: ...

    def mentioning(self, entities: Sequence[str], limit: int) -> list[list[str]]:
        """For each entity, the ids of its newest articles, newest first."""

    def read(self, articles: Sequence[str]) -> list[Record]: ...


class Sample:
    def __init__(self, news: News, takes_part: Callable[[str], bool]) -> None:
        self._news = news
        self._takes_part = cache(takes_part)
        self._listings: dict[str, list[str]] = {}
        self._asked: set[str] = set()
        self.window = news.size()
        self.records: dict[str, Record] = {}
        # Who takes part in each article that was read, and the reverse.
        self.casts: dict[str, list[str]] = {}
        self.appearances: defaultdict[str, list[str]] = defaultdict(list)
        # In how many articles of the whole news each of those entities is.
        self.counts: dict[str, int] = {}

    def articles(self, entities: Sequence[str]) -> list[list[str]]:
        """Each entity's articles within the horizon, read or not, newest first."""
        # An entity whose articles have all been read needs no asking.
        unknown = [each for each in entities if each not in self._listings and not self.has_all(each)]
        self._listings.update(zip(unknown, self._news.mentioning(unknown, _HORIZON), strict=True))
        return [self._listings.get(each) or self.appearances.get(each, []) for each in entities]

    def has_all(self, entity: str) -> bool:
        return entity in self.counts and len(self.appearances[entity]) >= self.counts[entity]

    def unread(self, articles: Iterable[str], limit: int) -> list[str]:
        return list(islice((each for each in articles if each not in self._asked), max(limit, 0)))

    def read(self, articles: Iterable[str]) -> None:
        wanted = sorted(set(articles) - self._asked)
        self._asked.update(wanted)
        seen: dict[str, None] = {}
        for record in self._news.read(wanted):
            cast = list(filter(self._takes_part, record.names))
            self.records[record.id], self.casts[record.id] = record, cast
            for entity in cast:
                self.appearances[entity].append(record.id)
                seen[entity] = None
        new = [entity for entity in seen if entity not in self.counts]
        self.counts.update(zip(new, self._news.article_counts(new), strict=True))
        # The news moves while it is read, and no share of an entity's articles may come out above one.
        for entity in seen:
            self.counts[entity] = max(self.counts[entity], len(self.appearances[entity]))

    def company(self) -> defaultdict[str, Counter[str]]:
        """How many of the sentences that were read each entity shares with each other, if it shares any."""
        shared: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for record in self.records.values():
            for sentence in record.sentences:
                for first, second in sentence.pairs() if len(sentence.mentions) > 1 else ():
                    if first in self.counts and second in self.counts:
                        shared[first][second] += 1
                        shared[second][first] += 1
        return shared

    def read_together(self, entities: Sequence[str], each: int) -> None:
        """Read so many articles of each entity.

        Half are those that name the most of them, which say most about what they have in common. The rest
        are its newest, or the entities would seem to keep no company but each other's.
        """
        listings = self.articles(entities)
        shared = Counter(article for listing in listings for article in listing)
        chosen: list[str] = []
        for listing in listings:
            common = sorted(listing, key=lambda article: -shared[article])[: each // 2]
            chosen += list(dict.fromkeys(common + listing))[:each]
        self.read(chosen)

    def top_up(self, entities: Sequence[str], least: int) -> None:
        """Read until each entity is seen in so many articles, or in all that it has."""
        self.read(
            article
            for entity, listing in zip(entities, self.articles(entities), strict=True)
            for article in self.unread(listing, least - len(self.appearances.get(entity, ())))
        )
