"""Settling, for one article, whom each of its short forms means.

A bearer's odds are its share of the short form in the stream, times how well it fits: whether the article
names it in full, whether it holds the office that the mention gives, and failing those, its company.
"""

from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from newsweave.entities import ORG, PERSON, type_of
from newsweave.identity.candidates import parts
from newsweave.identity.evidence import MOST_ODDS, remember
from newsweave.identity.resolver import SURE, Resolver
from newsweave.index.wording import ACRONYM
from newsweave.languages.english.mentions import COURTESIES
from newsweave.records import Role

# Someone whom the article names in full has these odds against a name that comes out of the blue.
_INTRODUCED = 150.0
# The extractor's choice among those, by which was named last, has these against the others.
_NEAREST = 4.0
# How often a stranger has any one office.
_CHANCE_OFFICE = 0.03
# An office that no article gives someone counts as this much of one article.
_UNSAID = 0.002
_CREDIT = int(Role.CREDIT)


class _Mention(NamedTuple):
    position: int
    name: int
    office: int


class Settler:
    """`root` gives the entity that an id is counted as; `short_form` the short form that it is, or zero."""

    def __init__(
        self, resolver: Resolver, root: Callable[[int], int], short_form: Callable[[int], int]
    ) -> None:
        self._resolver, self._evidence, self._ids = resolver, resolver.evidence, resolver.evidence.ids
        self._root, self._short_form = root, short_form
        self._shares: dict[int, tuple[dict[int, float], float]] = {}
        self._offices: dict[tuple[int, int], float] = {}

    def settle(self, article: int) -> tuple[list[int], dict[int, int]]:
        """The positions of the article's boilerplate, and of each mention that its alias would get wrong."""
        boilerplate, meant, introduced = [], {}, set()
        shorts: dict[int, list[_Mention]] = defaultdict(list)
        rows = self._evidence.index.mentions[article].tolist()
        furniture = self._evidence.furniture(article)
        for position, (name, written, _, _, role, _, cues, _, office, _) in enumerate(rows):
            if role == _CREDIT:
                continue
            if furniture[position]:
                boilerplate.append(position)
            elif written == name and not self._short_form(name):
                introduced.add(self._root(name))
            elif written != name and (own := self._own_entity(written, name, cues)):
                meant[position] = own
            elif short := self._short_form(written) or self._short_form(name):
                shorts[short].append(_Mention(position, name, office))
            else:
                introduced.add(self._root(name))
        introduced.discard(0)
        for short, mentions in shorts.items():
            meant |= self._settle(article, short, mentions, introduced)
        return boilerplate, {at: entity for at, entity in meant.items() if entity != self._root(rows[at][0])}

    def _own_entity(self, written: int, name: int, cues: int) -> int:
        """A wording that the extractor took for a piece of a longer name, though it is better known."""
        evidence, (kind, words) = self._evidence, parts(self._ids[written])
        if kind == PERSON and cues & ACRONYM and (body := evidence.number(f"{ORG}:{'-'.join(words)}")):
            return self._root(body) if evidence.articles(body) > evidence.articles(written) else 0
        if not self._root(name) and not self._short_form(written):
            return self._root(written)
        starts_it = kind == ORG and parts(self._ids[name])[1][: len(words)] == words
        known = (
            starts_it
            and not self._short_form(written)
            and evidence.articles(written) >= 3 * evidence.articles(name)
        )
        return self._root(written) if known and self._root(name) != self._root(written) else 0

    def _settle(
        self, article: int, short: int, mentions: list[_Mention], introduced: set[int]
    ) -> dict[int, int]:
        meant: dict[int, int] = {}
        present, ways = set(introduced), {(mention.name, mention.office) for mention in mentions}
        chosen = {}
        # "President Vance" brings her into the article, for the plain "Vance" that follows.
        for name, office in sorted(
            ways, key=lambda way: (not way[1], self._evidence.index.words.texts[way[1]], self._ids[way[0]])
        ):
            chosen[name, office] = entity = self._choose(article, short, name, office, present)
            present.add(entity)
            present.discard(0)
        for mention in mentions:
            entity = chosen[mention.name, mention.office]
            titled = (
                parts(self._ids[mention.name])[1][0]
                != self._ids[mention.name].partition(":")[2].partition("-")[0]
            )
            meant[mention.position] = entity or (self._root(mention.name) if titled else 0)
        return meant

    def _choose(self, article: int, short: int, name: int, office: int, present: set[int]) -> int:
        evidence = self._evidence
        shares, unknown = self._shares_of(short)
        linked = 0 if self._short_form(name) else self._root(name)
        if linked in present and linked not in shares:
            shares = shares | {linked: unknown}
        here = [entity for entity in shares if entity in present]
        if here == [linked] and (not office or self._holds(linked, office) > _CHANCE_OFFICE):
            return linked
        lead = max((shares[entity] for entity in here), default=1)
        odds, absent = {0: unknown * (_CHANCE_OFFICE if office else 1)}, dict[int, float]()
        for entity, share in shares.items():
            fit = self._holds(entity, office) if office else 1
            if entity in present:
                # A given name that the article never uses for its bearer is no introduction of a surname.
                belongs = (
                    entity == linked
                    or share >= 0.01
                    or parts(self._ids[entity])[1][-1:] == parts(self._ids[short])[1]
                )
                odds[entity] = fit * (
                    (share / lead) ** 0.5 * _INTRODUCED * (_NEAREST if entity == linked else 1) / _NEAREST
                    if belongs
                    else share
                )
            elif share * fit * MOST_ODDS > 0.05 * odds[0]:
                obvious = share >= 0.85 and evidence.ubiquity(entity) == 1 and not here
                (odds if obvious else absent)[entity] = share * fit
        # Company is dear to look at, and a few looks mostly decide whatever the others would show.
        for entity in sorted(absent, key=absent.__getitem__, reverse=True):
            if (sure := _decided(odds, absent)) is not None:
                return sure
            odds[entity] = absent.pop(entity) * evidence.company([article], entity, short)
        return _decided(odds, absent) or 0

    def _shares_of(self, short: int) -> tuple[dict[int, float], float]:
        if (found := self._shares.get(short)) is None:
            bearers, uses = self._resolver.bearers(short), defaultdict[int, float](float)
            for name, use in bearers.uses.items():
                if (entity := self._root(name)) and type_of(self._ids[entity]) == type_of(self._ids[short]):
                    uses[entity] += use
            total = bearers.unknown + sum(uses.values())
            shares = {entity: use / total for entity, use in uses.items()}
            found = remember(self._shares, short, (shares, bearers.unknown / total))
        return found

    def _holds(self, entity: int, office: int) -> float:
        """The share of the articles on someone that give them an office."""
        if (share := self._offices.get((entity, office))) is None:
            titles, words = self._evidence.titles(entity), self._evidence.index.words.texts
            if words[office] in COURTESIES:
                told = {(article, each) for article, _, each, _ in titles if words[each] in COURTESIES}
                share = (sum(each == office for _, each in told) + 0.5) / (len(told) + 1)
            else:
                # Only the full name tells, since the short ones are what is in question.
                title = f" {words[office]}"
                holding = {
                    article
                    for article, written, each, role in titles
                    if written == entity and (each == office or f" {words[role].lower()}".endswith(title))
                }
                share = (len(holding) + _UNSAID) / (len(self._evidence.usage(entity).sample) + 1)
            remember(self._offices, (entity, office), share)
        return share


def _decided(odds: dict[int, float], absent: dict[int, float]) -> int | None:
    """Who is meant, or zero for nobody. None if that turns on the company of the absent."""
    best = max(odds, key=odds.__getitem__)
    known, open_to_doubt = sum(odds.values()), sum(absent.values())
    if round(odds[best] / (known + open_to_doubt * MOST_ODDS), 6) >= SURE:
        return best
    newcomer = max(absent.values(), default=0) * MOST_ODDS
    hope = max(odds[best] / known if best else 0, newcomer / (known + newcomer))
    return None if round(hope, 6) >= SURE else 0
