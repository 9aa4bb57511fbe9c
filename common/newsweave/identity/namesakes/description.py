"""What sets each group of a name's articles apart from the others."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from newsweave.entities import PLACE, type_of
from newsweave.identity.namesakes.profiles import surroundings
from newsweave.records import Record

_TERMS = 8
_ASSOCIATES = 5


class Description(NamedTuple):
    terms: list[str]
    associates: list[str]
    # The sentence that introduces the person in the group's most typical article.
    sentence: str


def describe(groups: Sequence[Sequence[Record]], subject: Collection[str]) -> list[Description]:
    """Features rank by their weight in a group, times the group's share of their weight in all groups."""
    features = [[surroundings(record, subject) for record in records] for records in groups]
    totals = [_sum(rows) for rows in features]
    overall = _sum(totals)
    described = []
    for records, rows, total in zip(groups, features, totals, strict=True):
        ranked = sorted(
            total, key=lambda feature: (-(total[feature] ** 1.5) / overall[feature] ** 0.5, feature)
        )
        entities = [feature for feature in ranked if ":" in feature]
        fits = [sum(weight * total[feature] for feature, weight in row.items()) for row in rows]
        described.append(
            Description(
                [feature for feature in ranked if ":" not in feature][:_TERMS],
                sorted(entities[: 2 * _ASSOCIATES], key=lambda e: type_of(e) == PLACE)[:_ASSOCIATES],
                _introduction(records[fits.index(max(fits))], subject),
            )
        )
    return described


def _sum(rows: Sequence[dict[str, float]]) -> dict[str, float]:
    total: dict[str, float] = {}
    for row in rows:
        for feature, weight in row.items():
            total[feature] = total.get(feature, 0.0) + weight
    return total


def _introduction(record: Record, subject: Collection[str]) -> str:
    naming = [s.text for s in record.sentences if any(mention.entity in subject for mention in s.mentions)]
    return next((text for text in naming if text != record.title), record.title)
