"""The published communities, as the articles of one period show them."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Sequence
from functools import cached_property
from itertools import islice

from msgspec.structs import replace

from newsweave.communities import Community
from newsweave.mining.movement.scores import Shares, shares_by_community
from newsweave.periods import day_of
from newsweave.store import Store
from newsweave.store.excerpt import Counted

# A headline is chosen among this many of a community's articles: those that are most about it.
_READ = 16
_TERMS = 12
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

    def described(self, community: Community, told: Container[str] = ()) -> Community:
        """`told` are articles whose headlines are not to be used."""
        from newsweave.mining.communities.descriptions import evidence, leading_article

        shares, members = self.shares.get(community.id, {}), [member.id for member in community.members]

        def weight(article: str) -> float:
            # A share alone would favour a short note that names just two members.
            return shares[article] ** 3 * sum(self.articles[article].pairs.values())

        records = self._store.articles.resolved(sorted(shares, key=weight, reverse=True)[:_READ])
        used: dict[str, float] = defaultdict(float)
        for record in records:
            for term in islice(record.terms, _TERMS):
                used[term] += shares[record.id] ** 0.5
        terms = {term: used[term] for term in sorted(used, key=lambda term: -used[term])[:_TERMS]}
        lead = leading_article([each for each in records if each.id not in told], members, terms)
        days = Counter(day_of(self.articles[article].published) for article in shares)
        return replace(
            community,
            articles=len(shares),
            activity={str(day): days[day] for day in sorted(days) if (max(days) - day).days < _ACTIVITY_DAYS},
            headline=lead.title if lead else "",
            headline_article=lead.id if lead else "",
            headline_url=lead.url if lead else "",
            evidence=evidence(records, members, terms),
        )
