"""One name under another type, or written a little differently."""

import re
from collections import defaultdict
from collections.abc import Iterable

from rapidfuzz.distance import OSA

from newsweave import names
from newsweave.entities import ORG, PERSON, slug_of, type_of
from newsweave.identity.aliases.abbreviations import SURNAME_AGREEMENT
from newsweave.identity.aliases.joins import Joins, Pairs
from newsweave.identity.name_counts import Census

_COUNTRY = re.compile(rf"^{ORG}:(?:us|united-states|uk)-")
# In a shorter word one letter makes another name: Iran and Iraq, Hanson and Hansen.
_LONG_WORD = 7


def stray_types(census: Census, joins: Joins) -> Pairs:
    """A name's usual type outvotes a rare one: two articles outvote one, and 38 outvote ten."""
    votes: defaultdict[str, dict[str, int]] = defaultdict(dict)
    for entity, articles in census.casts.items():
        votes[slug_of(entity)][entity] = len(articles)
    for short, meanings in census.meanings.items():
        if slug_of(short) in votes:
            votes[slug_of(short)][short] = census.articles(short) + meanings.total()
    for rivals in (rivals for rivals in votes.values() if len(rivals) > 1):
        usual = max(sorted(rivals), key=rivals.__getitem__)
        for entity, count in rivals.items():
            if rivals[usual] >= _votes_needed(entity, usual, count) and _may_be_mistaken(
                census, joins, entity, usual
            ):
                yield entity, usual


def possessives(census: Census, _: Joins) -> Pairs:
    """An organisation with and without "'s". Only some of its articles can show the ending to be its own."""
    for entity in census.possessives:
        bare = entity.removesuffix("s")
        if bare != entity and bare in census.casts and census.mostly(census.possessives, entity):
            own = census.articles(entity) >= max(2, census.articles(bare) / 4)
            yield (bare, entity) if own else (entity, bare)


def offices(census: Census, _: Joins) -> Pairs:
    """A public body with and without its country, and a department in either word order."""
    for entity in census.casts:
        if not entity.startswith(("org:us-", "org:uk-", "org:united-", "org:department-", "org:ministry-")):
            continue
        name = names.words_of(_COUNTRY.sub(f"{ORG}:", entity))
        orders = sorted({name, names.inverted(name)}, key=len)
        plain = next((each for order in orders if (each := names.id_of(ORG, order)) in census.casts), entity)
        if plain != entity and (len(orders[-1]) > 2 or census.keeps_company(entity, plain)):
            yield entity, plain


def spacings(census: Census, _: Joins) -> Pairs:
    """The same letters, divided into words differently: "Co-operation", "PaineWebber", "Kim Jongun"."""
    alike = defaultdict(list)
    for entity in census.casts:
        alike[entity.replace("-", "")].append(entity)
    for letters, spellings in alike.items():
        if len(spellings) > 1 and len(slug_of(letters)) > _LONG_WORD:
            usual, *others = _commonest_first(census, spellings)
            yield from ((other, usual) for other in others)


def misprints(census: Census, _: Joins) -> Pairs:
    """One letter changed in a long word, of a surname or of an organisation's long name."""
    alike = defaultdict(list)
    for entity in census.casts:
        name, person = names.words_of(entity), entity.startswith(PERSON)
        if len(name) >= (2 if person else 3) and len(name[0]) > 1:
            for position in [len(name) - 1] if person else range(len(name)):
                if len(name[position]) >= _LONG_WORD:
                    alike[person, name[:position], name[position][:2], name[position + 1 :]].append(entity)
    for (person, *_words), spellings in alike.items():
        if len(spellings) > 1:
            usual, *others = _commonest_first(census, spellings)
            for other in others:
                if OSA.distance(other, usual) == 1 and (not person or census.keeps_company(other, usual)):
                    yield other, usual


def _votes_needed(stray: str, usual: str, count: int) -> int:
    # Teams and firms share names with places, but a full name is seldom both a person's and a firm's.
    if "-" in stray and type_of(usual) == PERSON:
        return count + 1
    return 2 * count if "-" in stray and type_of(stray) == PERSON else 4 * count - 2


def _commonest_first(census: Census, entities: Iterable[str]) -> list[str]:
    return sorted(entities, key=lambda entity: (-census.articles(entity), entity))


def _may_be_mistaken(census: Census, joins: Joins, entity: str, usual: str) -> bool:
    # Dallas Corp is not the city.
    if census.mostly(census.companies, entity):
        return False
    if type_of(usual) == PERSON and "-" not in usual:
        meant = joins.agreed(census.meanings.get(usual, {}), SURNAME_AGREEMENT)
        return meant is None or census.keeps_company(entity, meant)
    return True
