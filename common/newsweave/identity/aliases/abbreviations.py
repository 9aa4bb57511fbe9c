"""A short form that its article left unexplained means what it means in the articles that explain it."""

from collections import Counter

from newsweave import names
from newsweave.entities import ORG, PERSON, PLACE, slug_of, type_of
from newsweave.identity.aliases.joins import Joins, Pairs
from newsweave.identity.name_counts import Census

# A short form has one meaning if this share of the articles that explain it agree.
_AGREEMENT = 0.75
SURNAME_AGREEMENT = 0.9
# This many articles that explain a short form make it common usage.
_WITNESSES = 3
# This many make it a household name, which turns up in any company.
_HOUSEHOLD_WITNESSES = 20
# A form is the real name once it stands alone this many times as often as it is explained.
_DOMINANCE = 4
# About how many letters are likely as an initial, and how many chance fits of an acronym are bearable.
_LIKELY_INITIALS = 12
_CHANCE_FITS = 0.3


def acronyms(census: Census, joins: Joins) -> Pairs:
    """An acronym joins its long form, unless it is the name by which the body is known, as "NATO" is."""
    for acronym in census.acronyms:
        if _is_acronym(census, acronym) and (meant := _spelt_out(census, joins, acronym)):
            spelt = [full for full in _fitting(census, acronym) if joins.final(full) == meant]
            known = census.articles(acronym) > _DOMINANCE * sum(map(census.articles, spelt)) > 0
            yield (meant, acronym) if known and type_of(meant) == ORG else (acronym, meant)


def short_forms(census: Census, joins: Joins) -> Pairs:
    """A surname, or a word or two of an organisation's name, that nearly always means the same."""
    for short in census.meanings.keys() & {*census.casts, *joins.targets.values()}:
        person = type_of(short) == PERSON
        plain_surname = person and not census.mostly(census.titled, short)
        meant = joins.agreed(census.meanings[short], SURNAME_AGREEMENT if plain_surname else _AGREEMENT)
        if meant and meant in census.casts and (_is_surname if person else _is_part)(census, short, meant):
            yield short, meant


def long_forms(census: Census, _: Joins) -> Pairs:
    """A rare name whose articles go on to use its well-known start: "Kestrel Motors", then "Kestrel"."""
    for short, meanings in census.meanings.items():
        if type_of(short) == ORG and census.articles(short) >= _DOMINANCE * meanings.total():
            for full, count in meanings.items():
                shortened = full.startswith(f"{short}-") and 2 * count >= census.articles(full)
                if shortened and census.keeps_company(full, short):
                    yield full, short


def _is_surname(census: Census, short: str, meant: str) -> bool:
    witnesses, alone = census.meanings[short].total(), census.articles(short)
    if witnesses < _WITNESSES:
        return False
    # One that mostly stands alone may be a footballer's whole name, but not if it is "President Vance".
    if witnesses < alone and not census.mostly(census.titled, short):
        return False
    household = witnesses + census.titled[short] >= _HOUSEHOLD_WITNESSES
    return household or not alone or census.keeps_company(short, meant, quorum=0.75)


def _is_part(census: Census, short: str, meant: str) -> bool:
    witnesses, alone = census.meanings[short].total(), census.articles(short)
    if _is_acronym(census, short) or census.mostly(census.companies, short) or short.count("-") > 1:
        return False
    if witnesses < max(2, alone / _DOMINANCE):
        return False
    return witnesses >= _HOUSEHOLD_WITNESSES or not alone or census.keeps_company(short, meant)


def _is_acronym(census: Census, entity: str) -> bool:
    """Not if it is explained as in "KRB Holdings", which says nothing of what the letters stand for."""
    if not census.mostly(census.acronyms, entity):
        return False
    meanings = census.meanings.get(entity, Counter())
    containing = sum(count for full, count in meanings.items() if slug_of(entity) in names.words_of(full))
    return 2 * containing <= meanings.total()


def _fitting(census: Census, acronym: str) -> Counter[str]:
    return census.fitting.get(f"{type_of(acronym)}:{names.letters(names.words_of(acronym))}", Counter())


def _spelt_out(census: Census, joins: Joins, acronym: str) -> str | None:
    explained = census.meanings.get(acronym, Counter())
    meant = joins.agreed(explained or _fitting(census, acronym), _AGREEMENT)
    if meant is None or meant not in census.casts:
        return None
    length = len(names.letters(names.words_of(acronym)))
    if len(census.casts) < _CHANCE_FITS * _LIKELY_INITIALS**length or explained.total() >= _WITNESSES:
        return meant
    if type_of(acronym) == PLACE:
        return meant if census.articles(meant) > 1 and (explained or length > 2) else None
    # Where the long form is the rare one, few of the acronym's associates have had the chance to meet it.
    rare, common = sorted((acronym, meant), key=census.articles) if explained else (acronym, meant)
    return meant if census.keeps_company(rare, common) else None
