"""Which ids from different articles are one entity. In doubt they stay apart."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator

from rapidfuzz.distance import OSA

from newsweave.entities import ORG, PERSON, PLACE, slug_of, type_of
from newsweave.language import names
from newsweave.language.census import Census
from newsweave.language.names import Words

# A short form has one meaning if this share of the articles that explain it agree.
_AGREEMENT = 0.8
_SURNAME_AGREEMENT = 0.9
# This many articles that explain a short form in one way make it common usage.
_WITNESSES = 3
# This many make it a household name, which turns up in any company.
_HOUSEHOLD_WITNESSES = 20
# About how many letters are likely as an initial, which sets the odds that an acronym fits by chance.
_LIKELY_INITIALS = 12
_CHANCE = 0.3
_LONG_SURNAME = 7
_NATIONAL = re.compile(rf"^{ORG}:(?:us|united-states|uk)-")


def learn_aliases(census: Census) -> dict[str, str]:
    """Each id that stands for another, with that other. A target is never a key."""
    aliases: dict[str, str] = {}
    # The surest evidence comes first, and each rule sees what the earlier ones have joined.
    for rule in (_stray_types, _rewordings, _respellings, _given_names, _initials, _short_forms, _long_forms):
        for entity, target in sorted(rule(census, aliases)):
            if entity not in aliases and _final(target, aliases) != entity:
                aliases[entity] = target
    final = {entity: _final(entity, aliases) for entity in sorted(aliases) if entity in census.casts}
    return {entity: target for entity, target in final.items() if target in census.casts}


def _final(entity: str, aliases: dict[str, str]) -> str:
    while entity in aliases:
        entity = aliases[entity]
    return entity


def _words(entity: str) -> Words:
    return tuple(slug_of(entity).split("-"))


def _stray_types(census: Census, _: dict[str, str]) -> Iterator[tuple[str, str]]:
    """A name's usual type outvotes a rare one: two articles outvote one, and 38 outvote ten."""
    votes: defaultdict[str, dict[str, int]] = defaultdict(dict)
    for entity, articles in census.casts.items():
        votes[slug_of(entity)][entity] = len(articles)
    for short, meanings in census.meanings.items():
        if slug_of(short) in votes:
            votes[slug_of(short)][short] = census.articles(short) + meanings.total()
    for rivals in votes.values():
        if len(rivals) > 1:
            usual = max(sorted(rivals), key=rivals.__getitem__)
            for entity, count in rivals.items():
                # Teams and firms share names with places, but a full name is seldom a person's and a firm's.
                full_name = "-" in entity and PERSON in (type_of(entity), type_of(usual))
                if rivals[usual] >= (2 * count if full_name else 4 * count - 2) and _may_be_mistaken(
                    census, entity, usual
                ):
                    yield entity, usual


def _may_be_mistaken(census: Census, entity: str, usual: str) -> bool:
    # Dallas Corp is not the city.
    if census.mostly(census.companies, entity):
        return False
    if type_of(usual) == PERSON and "-" not in usual:
        meant = _agreed(census.meanings.get(usual, Counter()), {}, _SURNAME_AGREEMENT)
        return meant is None or census.keeps_company(entity, meant)
    return True


def _rewordings(census: Census, _: dict[str, str]) -> Iterator[tuple[str, str]]:
    """An organisation with and without a possessive or its country, and an office in either word order."""
    for entity in census.possessives:
        bare = entity.removesuffix("s")
        if bare != entity and bare in census.casts and census.mostly(census.possessives, entity):
            # Only some of its articles can show that the ending is the name's own.
            own = census.articles(entity) >= max(2, census.articles(bare) / 4)
            yield (bare, entity) if own else (entity, bare)
    for entity in census.casts:
        if entity.startswith(("org:department-of-", "org:ministry-of-")):
            other = f"{ORG}:{'-'.join(names.inverted(_words(entity)))}"
            if other in census.casts:
                yield entity, other
        bare = _NATIONAL.sub(f"{ORG}:", entity)
        if (
            bare != entity
            and bare in census.casts
            and (bare.count("-") > 1 or census.keeps_company(entity, bare))
        ):
            yield entity, bare


def _families(census: Census) -> Iterator[list[Words]]:
    """The names of people who share a surname."""
    families = defaultdict(list)
    for entity in census.casts:
        if entity.startswith(f"{PERSON}:") and "-" in entity:
            name = _words(entity)
            families[names.split_generation(name)[0][-1]].append(name)
    return (family for family in families.values() if len(family) > 1)


def _person(name: Words) -> str:
    return f"{PERSON}:{'-'.join(name)}"


def _respellings(census: Census, _: dict[str, str]) -> Iterator[tuple[str, str]]:
    """A long surname with one letter changed, under the same first name and in the same company."""
    alike = defaultdict(list)
    for entity in census.casts:
        given, _hyphen, surname = entity.rpartition("-")
        if given.startswith(f"{PERSON}:") and len(slug_of(given)) > 1 and len(surname) >= _LONG_SURNAME:
            alike[given, surname[:2]].append(entity)
    for spellings in alike.values():
        usual, *others = sorted(spellings, key=lambda entity: (-census.articles(entity), entity))
        for other in others:
            if OSA.distance(other, usual) == 1 and census.keeps_company(other, usual):
                yield other, usual


def _given_names(census: Census, _: dict[str, str]) -> Iterator[tuple[str, str]]:
    """A middle name or a formal first name, if it is the only one and the two keep the same company."""
    for family in _families(census):
        for short in family:
            if len(short[0]) == 1:
                continue
            fuller = [full for full in family if full[0] == short[0] or names.is_nickname(short[0], full[0])]
            fuller = [full for full in fuller if names.abbreviates_person(short, full)]
            if len(fuller) == 1:
                pair = _person(fuller[0]), _person(short)
                rare, common = sorted(pair, key=census.articles)
                if census.keeps_company(rare, common):
                    yield pair if census.articles(pair[0]) <= 2 * census.articles(pair[1]) else pair[::-1]


def _initials(census: Census, aliases: dict[str, str]) -> Iterator[tuple[str, str]]:
    """ "A Vance" is Ada Vance as long as no other Vance has that initial."""
    for family in _families(census):
        for short in family:
            if len(short[0]) == 1:
                fuller = [full for full in family if len(full[0]) > 1 and full[0][0] == short[0]]
                people = {
                    _final(_person(full), aliases) for full in fuller if names.abbreviates_person(short, full)
                }
                if len(people) == 1:
                    yield _person(short), people.pop()


def _short_forms(census: Census, aliases: dict[str, str]) -> Iterator[tuple[str, str]]:
    """A short form that its article left unexplained means what it means in the articles that explain it."""
    for entity in {*census.casts, *aliases.values()}:
        if census.mostly(census.acronyms, entity) and not _is_word_of_its_meaning(census, entity):
            meant = _spelt_out(census, entity, aliases)
        elif entity in census.meanings and not census.mostly(census.companies, entity):
            meant = _explained(census, entity, aliases)
        else:
            continue
        if meant:
            yield entity, meant


def _long_forms(census: Census, _: dict[str, str]) -> Iterator[tuple[str, str]]:
    """A rare longer name whose articles go on to use its well-known start: "Kestrel Motors", then "Kestrel"."""
    for short, meanings in census.meanings.items():
        if type_of(short) == ORG and census.articles(short) >= _WITNESSES:
            for full, count in meanings.items():
                rare = 3 * meanings.total() < census.articles(short) and 2 * count >= census.articles(full)
                if rare and full.startswith(f"{short}-") and census.keeps_company(full, short):
                    yield full, short


def _is_word_of_its_meaning(census: Census, acronym: str) -> bool:
    """As in "KRB Holdings", which says nothing about what the letters stand for."""
    meanings = census.meanings.get(acronym, Counter())
    return (
        2 * sum(count for full, count in meanings.items() if slug_of(acronym) in _words(full))
        > meanings.total()
    )


def _explained(census: Census, entity: str, aliases: dict[str, str]) -> str | None:
    meanings, alone = census.meanings[entity], census.articles(entity)
    # A name that mostly stands alone is a full name itself, as some footballers' are.
    if type_of(entity) == PERSON:
        witnessed, agreement, quorum = meanings.total() >= max(alone, _WITNESSES), _SURNAME_AGREEMENT, 0.75
    else:
        witnessed, agreement, quorum = meanings.total() >= max(alone / 3, 2), _AGREEMENT, 0.5
    meant = _agreed(meanings, aliases, agreement) if witnessed else None
    if meant is None or meant not in census.casts:
        return None
    household = meanings.total() >= _HOUSEHOLD_WITNESSES
    return meant if household or not alone or census.keeps_company(entity, meant, quorum=quorum) else None


def _spelt_out(census: Census, entity: str, aliases: dict[str, str]) -> str | None:
    explained = census.meanings.get(entity, Counter())
    meant = _agreed(explained or census.fitting.get(entity, Counter()), aliases, _AGREEMENT)
    if meant is None or meant not in census.casts:
        return None
    # A small stream has so few names that an acronym hardly fits one by chance.
    no_accident = len(census.casts) < _CHANCE * _LIKELY_INITIALS ** len(slug_of(entity))
    if no_accident or explained.total() >= _WITNESSES:
        return meant
    if type_of(entity) == PLACE:
        return meant if census.articles(meant) > 1 and (explained or len(slug_of(entity)) > 2) else None
    # Where the long form is the rare one, few of the acronym's associates have had the chance to meet it.
    rare, common = sorted((entity, meant), key=census.articles) if explained else (entity, meant)
    return meant if census.keeps_company(rare, common) else None


def _agreed(meanings: Counter[str], aliases: dict[str, str], share: float) -> str | None:
    votes: Counter[str] = Counter()
    for entity, count in meanings.items():
        votes[_final(entity, aliases)] += count
    return next((entity for entity, count in votes.items() if count >= share * votes.total()), None)
