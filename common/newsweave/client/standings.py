"""The published communities, as the articles of one period show them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import islice

from msgspec.structs import replace

from newsweave.communities import Community, Evidence
from newsweave.display import moment
from newsweave.mining.movement.scores import Shares, shares_by_community
from newsweave.mining.movement.telling import best_sentence, by_headline
from newsweave.periods import day_of
from newsweave.records import Record
from newsweave.store import Store
from newsweave.store.excerpt import Counted

# A headline is chosen among this many of a community's articles: those that are most about it.
_READ = 16
_EVIDENCE = 3
_ACTIVITY_DAYS = 30


class Standings:
    """Ids, members and themes stay as published. Counts, order, headlines and evidence are the period's."""

    def __init__(self, store: Store, articles: Iterable[Counted]) -> None:
        self._store = store
        self.articles = {article.id: article for article in articles}

    @cached_property
    def shares(self) -> dict[str, Shares]:
        """Of each community that has an article."""
        tied = list({entity for each in self.articles.values() for pair in each.pairs for entity in pair})
        memberships = dict(zip(tied, self._store.communities.memberships(tied), strict=True))
        guests = self._store.communities.guests(list(set[str]().union(*memberships.values())))
        return shares_by_community(
            ((each.id, each.pairs) for each in self.articles.values()), memberships, guests
        )

    def ranking(self) -> list[str]:
        """The most articles first."""
        shares = self.shares
        return sorted(shares, key=lambda id: (-len(shares[id]), -sum(shares[id].values()), len(id), id))

    def published(self, ids: Sequence[str]) -> list[Community]:
        """Those that a mining run has not ended in the meantime."""
        get = self._store.communities.get
        return get(ids) or [community for id in ids for community in get([id]) or ()]

    def leading(self, community: Community) -> list[Record]:
        """A few of its articles, with the best headline first."""
        shares = self.shares.get(community.id, {})

        def weight(article: str) -> float:
            # A share alone would favour a short note that names just two members.
            return float(
                shares[article] * (shares[article] * sum(self.articles[article].pairs.values())) ** 0.5
            )

        records = self._store.articles.resolved(sorted(shares, key=weight, reverse=True)[:_READ])
        return by_headline(records, shares, {member.id for member in community.members})

    def described(self, community: Community) -> Community:
        records, members = self.leading(community), {member.id for member in community.members}
        days = Counter(day_of(self.articles[each].published) for each in self.shares.get(community.id, ()))
        last = max(days, default=None)
        sentences = filter(None, (best_sentence([record], members, least=2) for record in records))
        distinct = {sentence.text: record for record, sentence in sentences}
        return replace(
            community,
            articles=days.total(),
            activity={
                str(day): days[day] for day in sorted(days) if last and (last - day).days < _ACTIVITY_DAYS
            },
            headline=records[0].title if records else "",
            headline_article=records[0].id if records else "",
            headline_url=records[0].url if records else "",
            evidence=[
                Evidence(text, each.id, each.url, each.title, each.outlet(), moment(each.published))
                for text, each in islice(distinct.items(), _EVIDENCE)
            ],
        )
