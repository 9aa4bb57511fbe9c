"""The other ways in which one person's name may be written. Unlike an alias, a variant proves nothing."""

from collections import defaultdict
from collections.abc import Iterable

from newsweave.entities import PERSON, type_of
from newsweave.names import Words, nicknames_of, split_generation, words_of


def surname(entity: str) -> str:
    return _name(entity)[0][-1]


def are_variants(first: str, second: str) -> bool:
    """Whether two people's names differ only by initials, middle names, a nickname, "Jr" or their order.

    So does a name with a second surname after it.

    >>> are_variants("person:bill-vance", "person:william-t-vance-jr")
    True
    >>> are_variants("person:ada-b-vance", "person:ada-m-vance")
    False
    """
    if type_of(first) != PERSON or type_of(second) != PERSON or "~" in first + second:
        return first == second
    (one, generation), (other, other_generation) = _name(first), _name(second)
    if min(len(one), len(other)) < 2 or (generation and other_generation and generation != other_generation):
        return first == second
    return _agree(one, other) or _rewords(one, other) or _rewords(other, one)


def plainest(entities: Iterable[str]) -> dict[str, str]:
    """Each person to the shortest of their variants among these, so that a circle has each neighbour once."""
    families = defaultdict(list)
    for entity in sorted(set(entities), key=lambda entity: (len(entity), entity)):
        if type_of(entity) == PERSON:
            families[surname(entity)].append(entity)
    return {
        entity: next(other for other in family if are_variants(entity, other))
        for family in families.values()
        for entity in family
    }


def _name(entity: str) -> tuple[Words, str]:
    return split_generation(words_of(entity))


def _agree(one: Words, other: Words) -> bool:
    if one[-1] != other[-1]:
        return False
    nickname = one[0] in nicknames_of(other[0]) or other[0] in nicknames_of(one[0])
    return (nickname or _fits(one[0], other[0])) and all(map(_fits, one[1:-1], other[1:-1]))


def _rewords(one: Words, other: Words) -> bool:
    return other in ((*one[1:], one[0]), one[:-1])


def _fits(one: str, other: str) -> bool:
    return one in (other, other[:1]) or other == one[:1]
