"""The four parts of a brief."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import datetime
from itertools import islice

from newsweave.briefs import Arrivals, Mover, NewTie, RisingName
from newsweave.client.brief.comparison import Comparison
from newsweave.communities import Community, Evidence
from newsweave.display import moment
from newsweave.entities import PERSON, type_of
from newsweave.evidence import Quote, quote
from newsweave.mining.movement.scores import Shares, movement, shares_by_community, varied
from newsweave.mining.movement.sentences import best_sentence
from newsweave.periods import Period
from newsweave.store.excerpt import Pair

# For each place in a section, this many of the largest candidates are looked at closely.
_CANDIDATES = 12
_BUSY = 30
_QUOTED_FROM = 8
_READ_FOR_A_TIE = 3
# A name is rising when it has this many times its usual articles.
_RISE = 2.5
# A tie is news when both ends were in this many earlier articles.
_KNOWN = 3
_EVENTS_PER_TRIP = 500


def moved(news: Comparison, places: int) -> Iterator[tuple[Community, float | None]]:
    """Communities, those that moved most first, each with its usual number of articles."""
    # The root, because a story that is a quarter of an article is still much of what that article is about.
    weights = {id: _rooted(shares) for id, shares in news.standings.shares.items()}
    largest = sorted(weights, key=lambda id: (-sum(weights[id].values()), id))[: places * _CANDIDATES]
    communities = {each.id: each for each in news.standings.published(largest)}
    memberships = defaultdict(set)
    for community in communities.values():
        for member in community.members:
            memberships[member.id].add(community.id)
    (sample, scale), guests = news.sample, news.store.communities.guests(largest)
    earlier = shares_by_community(((each.id, each.pairs) for each in sample), memberships, guests)
    usual = {id: scale * sum(_rooted(earlier.get(id, {})).values()) for id in communities}
    for id in varied({id: weights[id] for id in communities}, lambda id, n: movement(n, usual[id]), told=0.9):
        yield communities[id], round(scale * len(earlier.get(id, ())), 1) if news.has_past else None


def movers(news: Comparison, limit: int) -> list[Mover]:
    found: list[Mover] = []
    for community, usual in moved(news, limit):
        # One article is a story only where there is little other news.
        if found and len(news.standings.shares[community.id]) == 1 and len(news.articles) >= _BUSY:
            continue
        told = {each.headline_article for each in found}
        if lead := _lead(news, described := news.standings.described(community, told), told):
            found.append(
                Mover(
                    id=described.id,
                    title=described.title,
                    beat=described.beat,
                    theme=described.theme,
                    headline=lead.sentence,
                    headline_article=lead.article,
                    headline_url=lead.url,
                    source=lead.source,
                    articles=described.articles,
                    usual=usual,
                )
            )
        if len(found) == limit:
            break
    return found


def rising_names(news: Comparison, limit: int, said: set[str]) -> list[RisingName]:
    """`said` are the sentences that the brief quotes already."""
    if not news.has_past:
        return []
    naming: dict[str, Shares] = defaultdict(dict)
    for article in news.articles.values():
        for entity in filter(news.matters, article.entities):
            naming[entity][article.id] = 1
    ids = [entity for entity, articles in naming.items() if len(articles) >= 2]
    usual = dict(zip(ids, news.usual_counts(ids), strict=True))
    rising = [entity for entity in ids if len(naming[entity]) >= _RISE * usual[entity]]
    rising.sort(key=lambda entity: (-movement(len(naming[entity]), usual[entity]), entity))
    candidates = {entity: naming[entity] for entity in rising[: 2 * limit * _CANDIDATES]}
    found: list[RisingName] = []
    for id in varied(candidates, lambda each, n: movement(n, usual[each]), told=0.75):
        if evidence := _quoted(news, list(naming[id]), {id}, said):
            said.add(evidence.sentence)
            [named], role = news.store.names.entities([id]), news.store.rules.learned.roles([id]).get(id, "")
            [count], [before] = news.now.article_counts([id]), news.past.article_counts([id])
            facts = count, round(usual[id], 1), not before, evidence, role
            found.append(RisingName(id, named.name, named.type, *facts))
        if len(found) == limit:
            break
    return found


def new_ties(news: Comparison, limit: int) -> list[NewTie]:
    if not news.has_past:
        return []
    tying: dict[Pair, Shares] = defaultdict(dict)
    counts: Counter[Pair] = Counter()
    for article in news.articles.values():
        for pair, count in article.pairs.items():
            if all(map(news.matters, pair)) and (
                news.members is None or any(e in news.members for e in pair)
            ):
                tying[pair][article.id] = 1 - 0.5**count
                counts[pair] += count
    # One sentence in one article is as often a list as a meeting.
    pairs = [pair for pair, articles in tying.items() if sum(articles.values()) > 0.5]
    ends = list({entity for pair in pairs for entity in pair})
    known = dict(zip(ends, news.past.article_counts(ends), strict=True))

    everything = news.past.count()

    def score(pair: Pair, amount: float) -> float:
        # A parliament or a president meets everybody sooner or later.
        lesser, greater = sorted(known[entity] for entity in pair)
        fame = math.log(lesser) * math.log(1 + everything / greater)
        return amount**2 * fame * (1 + sum(type_of(entity) == PERSON for entity in pair))

    pairs = [pair for pair in pairs if min(map(known.__getitem__, pair)) >= _KNOWN]
    pairs.sort(key=lambda pair: (-score(pair, sum(tying[pair].values())), pair))
    first_time = news.first_time({pair: counts[pair] for pair in pairs})
    candidates = {
        pair: _closeness(news, pair, tying[pair]) for pair in islice(first_time, limit * _CANDIDATES)
    }
    found: list[NewTie] = []
    for pair in varied(candidates, score, told=0.9):
        if any({each.source.id, each.target.id} & set(pair) for each in found):
            continue
        evidence = _quoted(news, list(tying[pair]), set(pair), {each.evidence.sentence for each in found})
        if evidence:
            source, target = news.store.names.entities(pair)
            found.append(NewTie(source, target, len(tying[pair]), evidence))
        if len(found) == limit:
            break
    return found


def arrivals(news: Comparison, watchlist: str | None, clock: Period) -> list[Arrivals]:
    """The members of whom an event says that they joined, and those who were in no earlier article."""
    store = news.store
    states = {name: state for name, state in store.watchlists.all().items() if watchlist in (None, "", name)}
    announced = set(_joined(news, clock)) if states else set()
    mentioned = Counter(entity for article in news.articles.values() for entity in article.entities)
    found = []
    for name, state in states.items():
        # A seed did not join: the user put it there.
        grown = state.found()
        members = sorted(state.members, key=lambda entity: (-mentioned[entity], entity))
        joined = [
            entity
            for entity, before in zip(members, news.past.article_counts(members), strict=True)
            if ((name, entity) in announced and entity in grown)
            or (news.has_past and mentioned[entity] and not before)
        ]
        if joined:
            found.append(Arrivals(name, store.names.entities(joined)))
    return found


def _joined(news: Comparison, clock: Period) -> Iterator[tuple[str, str]]:
    before = ""
    while events := news.store.events.newest(_EVENTS_PER_TRIP, before):
        for event in events:
            time = datetime.fromisoformat(event.time).timestamp()
            if time < math.floor(clock.start):
                return
            if event.watchlist and time < clock.end:
                yield from ((event.watchlist, entity.id) for entity in event.joined)
        before = events[-1].id


def _lead(news: Comparison, community: Community, told: set[str]) -> Evidence | None:
    """Its headline, or a sentence if its articles have none. None if others have told all of its news."""
    for each in news.store.articles.resolved([community.headline_article] if community.headline else []):
        return Evidence(each.title, each.id, each.url, each.title, each.outlet(), moment(each.published))
    return next((each for each in community.evidence if each.article not in told), None)


def _closeness(news: Comparison, pair: Pair, articles: Shares) -> Shares:
    """Each article's share, less as far as the two are only items of a list there."""
    read = sorted(articles, key=articles.__getitem__, reverse=True)[:_READ_FOR_A_TIE]
    sentences = [each for record in news.store.articles.resolved(read) for each in record.sentences]
    named = [sum(map(news.matters, ids)) for each in sentences if set(pair) <= set(ids := each.entities())]
    alone = sum(1 / (count - 1) for count in named) / max(len(named), 1)
    return {article: share * alone for article, share in articles.items()}


def _rooted(shares: Shares) -> Shares:
    return {article: math.cbrt(share) for article, share in shares.items()}


def _quoted(news: Comparison, articles: list[str], entities: set[str], said: set[str]) -> Quote | None:
    """From the articles in which the entities take the largest part."""

    def part(article: str) -> float:
        pairs = news.articles[article].pairs
        return sum(n for pair, n in pairs.items() if entities <= set(pair)) / (1 + sum(pairs.values()))

    records = news.store.articles.resolved(sorted(articles, key=part, reverse=True)[:_QUOTED_FROM])
    found = best_sentence(records, entities, said)
    return quote(*found, entities) if found else None
