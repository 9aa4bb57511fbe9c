"""The whole at a glance: beats, their communities, and the members that those share."""

from collections import Counter, defaultdict
from itertools import combinations

import msgspec

from newsweave.client.session import Session
from newsweave.client.standings import Standings
from newsweave.periods import ALWAYS, Bound


class MappedCommunity(msgspec.Struct, frozen=True):
    id: str
    title: str
    # The name of its most central member.
    leader: str
    theme: list[str]
    articles: int


class MappedBeat(msgspec.Struct, frozen=True):
    id: str
    title: str
    theme: list[str]
    communities: list[MappedCommunity]


class Overlap(msgspec.Struct, frozen=True):
    """Two communities, and how many members they share."""

    source: str
    target: str
    members: int


class NewsMap(msgspec.Struct, frozen=True):
    """Beats and communities come with the most articles first."""

    beats: list[MappedBeat]
    links: list[Overlap]


class Maps(Session):
    def map(self, *, since: Bound = None, until: Bound = None, limit: int | None = None) -> NewsMap:
        """The communities that have news, or the `limit` that have most, in their beats."""
        news = self._news(since, until)
        if news.period == ALWAYS:
            communities = sorted(self.store.communities.ranked(), key=lambda each: -each.articles)[:limit]
            counts = {each.id: each.articles for each in communities}
        else:
            standings = Standings(self.store, news.counted(news.ids()))
            communities = standings.published(standings.ranking()[:limit])
            counts = {id: len(shares) for id, shares in standings.shares.items()}
        of_beat, of_member = defaultdict(list), defaultdict(list)
        for each in communities:
            mapped = MappedCommunity(each.id, each.title, each.members[0].name, each.theme, counts[each.id])
            of_beat[each.beat].append(mapped)
            for member in each.members:
                of_member[member.id].append(each.id)
        beats = [
            MappedBeat(beat.id, beat.title, beat.theme, of_beat[beat.id])
            for beat in self.store.communities.beats()
            if beat.id in of_beat
        ]
        shared = Counter(pair for ids in of_member.values() for pair in combinations(ids, 2))
        return NewsMap(
            sorted(beats, key=lambda beat: -sum(each.articles for each in beat.communities)),
            [Overlap(*pair, members) for pair, members in shared.most_common()],
        )
