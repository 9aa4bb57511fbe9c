"""What an article says around a name, as a vector, and which known namesake it is nearest to.

A feature is an entity id or, having no colon, a term.
"""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence

from newsweave.entities import PERSON, type_of
from newsweave.languages.english.lists import JOINING
from newsweave.names import words_of
from newsweave.records import Record

Profile = dict[str, float]

_PROFILE_SIZE = 200
# An article that is less like a profile than this is about someone else.
_LEAST_FIT = 0.11


def surroundings(record: Record, subject: Collection[str]) -> Profile:
    """A unit vector of four equal parts: entities and terms, beside the name and in the whole article.

    Splits are stored as profiles of these, so a change here would change how stored articles are counted.
    """
    return _vector(_parts(record, subject), subject)


def context(record: Record, subject: Collection[str]) -> Profile:
    """The surroundings, with the words in the names of bodies and places among the terms.

    By them the Tarn Orchestra in one article meets the Tarn Youth Orchestra, or an orchestra, in another.
    """
    near, whole, near_terms, terms = _parts(record, subject)
    own = {word for entity in subject for word in words_of(entity)}
    return _vector((near, whole, near_terms + _words(near, own), terms + _words(whole, own)), subject)


def profile(records: Iterable[Record], entity: str) -> Profile:
    """The strongest features of one person's articles."""
    total = _unit_sum(surroundings(record, {entity}) for record in records)
    strongest = sorted(total, key=lambda feature: (-total[feature], feature))[:_PROFILE_SIZE]
    return {feature: round(total[feature], 4) for feature in strongest}


def nearest(record: Record, entity: str, profiles: Sequence[Mapping[str, float]]) -> int | None:
    """The position of the profile that this article's `entity` fits best, or None for a new person."""
    features = surroundings(record, {entity})
    likeness = [
        math.fsum(weight * known.get(feature, 0.0) for feature, weight in features.items())
        for known in profiles
    ]
    best = max(likeness, default=0.0)
    return likeness.index(best) if best >= _LEAST_FIT else None


def _parts(record: Record, subject: Collection[str]) -> tuple[Counter[str], ...]:
    near = [sentence for sentence in record.sentences if any(m.entity in subject for m in sentence.mentions)]
    return (
        Counter([entity for sentence in near for entity in sentence.entities()]),
        Counter([entity for sentence in record.sentences for entity in sentence.entities()]),
        Counter([term for sentence in near for term in sentence.terms]),
        Counter(record.terms),
    )


def _words(entities: Counter[str], own: set[str]) -> Counter[str]:
    named = (word for entity in entities.elements() if type_of(entity) != PERSON for word in words_of(entity))
    return Counter([word for word in named if len(word) > 2 and word not in own and word not in JOINING])


def _vector(parts: Iterable[Counter[str]], subject: Collection[str]) -> Profile:
    return _unit_sum(
        _unit({feature: 1 + math.log(count) for feature, count in part.items() if feature not in subject})
        for part in parts
    )


def _unit(vector: Mapping[str, float]) -> Profile:
    length = math.sqrt(math.fsum(weight * weight for weight in vector.values()))
    return {feature: weight / length for feature, weight in vector.items()}


def _unit_sum(vectors: Iterable[Profile]) -> Profile:
    total: Profile = {}
    for vector in vectors:
        for feature, weight in vector.items():
            total[feature] = total.get(feature, 0.0) + weight
    return _unit(total)
