"""What an article says around a name, as a vector, and which known namesake it is nearest to.

A feature is an entity id or, having no colon, a term.
"""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence

from newsweave.records import Record

Profile = dict[str, float]

_PROFILE_SIZE = 200
# Articles less alike than this are about different people. Chosen on pseudo-names: see docs/namesakes.md.
LEAST_LIKENESS = 0.055
# A profile holds all that a person's articles say, so a stranger meets it by chance more easily.
_LEAST_FIT = 0.11


def surroundings(record: Record, subject: Collection[str]) -> Profile:
    """A unit vector of four equal parts: entities and terms, beside the name and in the whole article."""
    near = [sentence for sentence in record.sentences if any(m.entity in subject for m in sentence.mentions)]
    parts = (
        Counter([entity for sentence in near for entity in sentence.entities()]),
        Counter([entity for sentence in record.sentences for entity in sentence.entities()]),
        Counter([term for sentence in near for term in sentence.terms]),
        record.terms,
    )
    return _unit_sum(
        _unit({feature: 1 + math.log(count) for feature, count in part.items() if feature not in subject})
        for part in parts
    )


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


def _unit(vector: Mapping[str, float]) -> Profile:
    length = math.sqrt(math.fsum(weight * weight for weight in vector.values()))
    return {feature: weight / length for feature, weight in vector.items()}


def _unit_sum(vectors: Iterable[Profile]) -> Profile:
    total: Profile = {}
    for vector in vectors:
        for feature, weight in vector.items():
            total[feature] = total.get(feature, 0.0) + weight
    return _unit(total)
