"""One person with and without a middle name, a nickname or initials."""

from collections import defaultdict
from collections.abc import Iterator

from newsweave import names
from newsweave.entities import PERSON
from newsweave.identity.aliases.joins import Joins, Pairs
from newsweave.identity.name_counts import Census
from newsweave.names import Words

# Names are compared in pairs. With more than this under one surname and initial, none is unambiguous anyway.
_LARGEST_FAMILY = 200


def given_names(census: Census, _: Joins) -> Pairs:
    """A middle name or a formal first name, if it is the only one and the two keep the same company."""
    for short, fuller in _abbreviated(census):
        if len(short[0]) > 1 and len(fuller) == 1:
            plain, full = names.id_of(PERSON, short), fuller[0]
            rare, common = sorted((full, plain), key=census.articles)
            if census.keeps_company(rare, common):
                yield (full, plain) if census.articles(full) <= 2 * census.articles(plain) else (plain, full)


def initials(census: Census, joins: Joins) -> Pairs:
    """Ada Vance is "A Vance" as long as no other Vance has that initial."""
    for short, fuller in _abbreviated(census):
        people = {joins.final(full) for full in fuller}
        if len(short[0]) == 1 and len(people) == 1:
            yield names.id_of(PERSON, short), people.pop()


def _abbreviated(census: Census) -> Iterator[tuple[Words, list[str]]]:
    """Each name that shares its surname and initial, with the fuller names that it may stand for."""
    families = defaultdict(list)
    for entity in census.casts:
        if entity.startswith(PERSON) and "-" in entity:
            name = names.words_of(entity)
            families[name[0][0], names.split_generation(name)[0][-1]].append(name)
    for family in families.values():
        for short in family if 1 < len(family) <= _LARGEST_FAMILY else ():
            fuller = [full for full in family if len(full[0]) > 1 and names.abbreviates_person(short, full)]
            yield short, [names.id_of(PERSON, full) for full in fuller]
