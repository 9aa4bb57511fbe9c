"""The published communities and beats, narrowed to a period or a subject."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice

from msgspec.structs import replace

from newsweave.client.brief.comparison import Comparison
from newsweave.client.brief.sections import moved
from newsweave.client.standings import Standings
from newsweave.client.subjects import SEARCHED, Subject
from newsweave.communities import Beat, Community, Tie
from newsweave.periods import ALWAYS, Period
from newsweave.store import Store
from newsweave.store.excerpt import Pair
from newsweave.store.steps import in_steps

# A community is on a subject when this much of its news is, counting each article by its share.
_ON_SUBJECT = 0.2
_TRENDING = 20


def narrowed(
    store: Store,
    period: Period,
    *,
    about: str | None,
    among: list[Community] | None,
    trending: bool,
    limit: int | None,
) -> list[Community]:
    """`among` keeps only those communities. Only the ones that are returned have their articles read."""
    news = store.excerpt(period)
    standings = Standings(store, news.counted(news.ids(SEARCHED if period == ALWAYS else None)))
    ids = _on_subject(store, standings, Subject(about), period) if about else standings.ranking()
    if among is not None:
        wanted = {community.id for community in among}
        ids = [id for id in ids if id in wanted]
    if trending and period != ALWAYS:
        wanted = set(ids)
        ids = [id for id in _rising(store, period) if id in wanted]
    found = standings.published(ids[:limit])
    return found if period == ALWAYS else list(map(standings.described, found))


def in_period(store: Store, period: Period, community: Community) -> tuple[Community, list[Tie]]:
    """One community, and the edges among its members, the highest count first."""
    news, members = store.excerpt(period), {member.id for member in community.members}
    standings = Standings(store, news.counted(news.mentioning_some(members, least=2)))
    counts: Counter[Pair] = Counter()
    for article in standings.articles.values():
        counts.update({pair: count for pair, count in article.pairs.items() if members.issuperset(pair)})
    return standings.described(community), [Tie(*pair, count) for pair, count in counts.most_common()]


def beats_in(store: Store, period: Period, limit: int | None) -> list[Beat]:
    news = store.excerpt(period)
    standings = Standings(store, news.counted(news.ids()))
    ranks = {id: rank for rank, id in enumerate(standings.ranking())}
    beats = [
        replace(beat, communities=ids, articles=sum(len(standings.shares[id]) for id in ids))
        for beat in store.communities.beats()
        if (ids := sorted(ranks.keys() & set(beat.communities), key=ranks.__getitem__))
    ]
    return [
        replace(beat, headline=standings.described(first).headline)
        for beat in sorted(beats, key=lambda beat: -beat.articles)[:limit]
        for first in standings.published(beat.communities[:1])
    ]


def _rising(store: Store, period: Period) -> Iterator[str]:
    if span := store.excerpt(period).span():
        news = Comparison(store, Period(max(period.start, span[0]), min(period.end, span[1] + 1)), None, ())
        for community, usual in islice(moved(news, _TRENDING), _TRENDING):
            if usual is not None and len(news.standings.shares[community.id]) > max(usual, 1):
                yield community.id


def _on_subject(store: Store, standings: Standings, subject: Subject, period: Period) -> list[str]:
    """The most news on the subject first, with those that have little else ahead of those that have much."""
    steps = in_steps(islice(standings.articles, SEARCHED))
    fitting = {each.id for step in steps for each in store.articles.resolved(step) if subject.fits(each)}
    scores = {}
    for community in store.communities.ranked():
        shares = standings.shares.get(community.id, {})
        on_subject = [share for article, share in shares.items() if article in fitting]
        amount = sum(on_subject)
        part = amount / sum(shares.values()) if shares else 0
        # In a small community, one article that strays onto the subject is a large part.
        recurs = len(on_subject) >= min(len(shares), 2)
        in_theme = subject.is_in(" ".join([community.title, *community.theme]))
        if ((part >= _ON_SUBJECT and recurs) or in_theme) and (shares or period == ALWAYS):
            scores[community.id] = amount * (part + in_theme / 2)
    return sorted(scores, key=lambda id: -scores[id])
