"""Passages that a site puts into many articles, whatever they are about: promotions, teasers, hover cards."""

from collections import Counter

import numpy as np
from numpy.typing import NDArray

from newsweave.entities import PLACE, type_of
from newsweave.identity.evidence import SAMPLE
from newsweave.index.window import Index

# One site has put it into this many articles, on this many subjects that its sentence does not name. The
# subjects tell it from background that is repeated as one story develops.
_REPEATS, _SUBJECTS = 4, 3


def judge_passages(index: Index, passages: NDArray[np.uint32]) -> list[int]:
    """Those of some distinct passages that are boilerplate."""
    owners, articles = index.by_passage.find(passages)
    order = owners.argsort(kind="stable")
    counts = np.bincount(owners, minlength=len(passages))
    ends, articles = np.cumsum(counts), articles[order]
    asides: dict[int, tuple[int, set[int]]] = {}
    found = []
    for position in np.flatnonzero(counts >= _REPEATS).tolist():
        passage, having = (
            int(passages[position]),
            articles[ends[position] - counts[position] : ends[position]],
        )
        subjects = set()
        for article in index.latest(having, SAMPLE).tolist():
            if article not in asides:
                asides[article] = _asides(index, article)
            subject, aside = asides[article]
            if passage in aside:
                subjects.add(subject)
            if len(subjects) >= _SUBJECTS:
                found.append(passage)
                break
    return found


def _asides(index: Index, article: int) -> tuple[int, set[int]]:
    """The name that an article mentions most, and the passages of the sentences that are not about it."""
    rows, ids = index.mentions[article], index.entities.texts
    counts = Counter(rows["name"].tolist())
    subject = max(counts, key=lambda name: (type_of(ids[name]) != PLACE, counts[name]))
    about = np.isin(rows["sentence"], rows["sentence"][rows["name"] == subject])
    return subject, set(rows["passage"][~about].tolist())
