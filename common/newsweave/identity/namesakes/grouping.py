"""From the records that mention a name to one group of them per person, by any of the methods."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from itertools import compress, pairwise
from math import comb

import numpy as np

from newsweave.entities import PERSON, slug
from newsweave.identity.namesakes import variants
from newsweave.identity.namesakes.diffusion import diffuse
from newsweave.identity.namesakes.linkage import link
from newsweave.identity.namesakes.profiles import context
from newsweave.identity.namesakes.splicing import splice, two_step
from newsweave.identity.namesakes.vectors import Labels, matrix, pooled, unit_rows
from newsweave.index.roles import role_at
from newsweave.languages.english.roles import PEOPLE
from newsweave.records import Record

# Every method takes quadratic memory, so articles beyond this many only join the groups of the first.
_CLUSTERED = {"default": 2000, "diffusion": 600, "bipartite": 2000, "two-step": 2000}
_UNRELATED = 0.03
_BY_CHANCE = 0.05


def group(records: Sequence[Record], subject: Collection[str], method: str = "default") -> list[list[Record]]:
    """The records of each person who goes by one of the ids in `subject`, the largest group first."""
    if len(records) < 2:
        return [[record] for record in records]
    labels = _label(records[: _CLUSTERED[method]], subject, method)
    groups = defaultdict(list)
    for record, label in zip(records, _extended(labels, records, subject), strict=True):
        groups[label].append(record)
    return sorted(groups.values(), key=len, reverse=True)


def unmistakable_groups(records: Sequence[Record], entity: str, least: float) -> list[int]:
    """The sizes of the groups of at least `least` records that are plainly about different people.

    They have next to nothing to do with each other. So may two stories about one person, and therefore the
    groups must also differ in who they say that the person is.
    """
    if len(records) < 2:
        return []
    features = [context(record, {entity}) for record in records]
    labels = link(features)
    sizes = np.bincount(labels)
    totals = pooled(matrix(features), labels)
    likeness = (totals @ totals.T).toarray() / np.outer(sizes, sizes)
    kept: dict[int, list[set[str]]] = {}
    for label in np.argsort(-sizes, kind="stable"):
        if sizes[label] >= least and (likeness[label, list(kept)] < _UNRELATED).all():
            callings = [_callings(record, entity) for record in compress(records, labels == label)]
            if all(_differ(callings, other) for other in kept.values()):
                kept[label] = callings
    return [int(sizes[label]) for label in kept]


def _callings(record: Record, entity: str) -> set[str]:
    """The nouns of the roles that an article gives a person: "minister" of "finance minister"."""
    return {
        word
        for sentence in record.sentences
        for mention in sentence.mentions
        if mention.entity == entity
        for word in role_at(sentence.text, mention.start, mention.end, PERSON).lower().split()
        if word in PEOPLE
    }


def _differ(one: Sequence[set[str]], other: Sequence[set[str]]) -> bool:
    """Whether each group has callings of its own, or one is silent for too long for that to be chance."""
    if any(one) and any(other):
        return set().union(*one).isdisjoint(set().union(*other))
    telling = one if any(one) else other
    told = sum(map(bool, telling))
    return comb(len(telling), told) / comb(len(one) + len(other), told) < _BY_CHANCE


def _label(records: Sequence[Record], subject: Collection[str], method: str) -> Labels:
    if method == "default":
        return link([context(record, subject) for record in records])
    circles = _circles(records, subject)
    if method == "diffusion":
        return diffuse(circles)
    if method == "bipartite":
        return splice(circles)
    return two_step(circles, [_text(record) for record in records])


def _extended(labels: Labels, records: Sequence[Record], subject: Collection[str]) -> list[int]:
    if len(labels) == len(records):
        return list(labels)
    rows = matrix([context(record, subject) for record in records])
    centroids = unit_rows(pooled(rows[: len(labels)], labels))
    return [*labels, *(rows[len(labels) :] @ centroids.T).argmax(axis=1)]


def _circles(records: Sequence[Record], subject: Collection[str]) -> list[Counter[str]]:
    """Who is named near the name. Records keep no paragraphs, so a sentence and those beside it make one."""
    plain = variants.plainest(entity for record in records for entity in record.names)
    circles = []
    for record in records:
        casts = [sentence.entities() for sentence in record.sentences]
        naming = [number for number, cast in enumerate(casts) if any(entity in subject for entity in cast)]
        near = [cast for number, cast in enumerate(casts) if any(abs(number - n) <= 1 for n in naming)]
        circles.append(Counter(plain.get(e, e) for cast in near for e in cast if e not in subject))
    return circles


def _text(record: Record) -> Counter[str]:
    """The second step's features: tokens, bigrams, and the words of the title and the address."""
    features = Counter(record.terms)
    features.update(" ".join(pair) for sentence in record.sentences for pair in pairwise(sentence.terms))
    features.update(word for word in slug(f"{record.title} {record.url}").split("-") if len(word) > 3)
    return features
