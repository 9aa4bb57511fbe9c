"""Namesakes by splicing the social circles of their articles, alone or followed by the text.

Tang, Lu, Wang, Wang and Li, "A Bipartite Graph Based Social Network Splicing Method for Person Name
Disambiguation".
"""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy import sparse

from newsweave.identity.namesakes.vectors import (
    Labels,
    by_rarity,
    cosines,
    matrix,
    pooled,
    renumbered,
    unit_rows,
)

Bags = Sequence[Mapping[str, float]]

_MAX_PASSES = 50


def splice(circles: Bags, *, radius: float = 1.25) -> Labels:
    """Label each document, given how often it names each neighbour of the name.

    A candidate is the unit vector of its edge weights, and joins the cluster with the nearest normalised
    centroid if that is within the Euclidean distance `radius`. The clusters are the next pass's candidates,
    until nothing changes.

    >>> splice([{"ada": 2, "ben": 1}, {"cy": 1}, {"ada": 1}]).tolist()
    [0, 1, 0]
    """
    return _until_stable(unit_rows(matrix(circles)), np.arange(len(circles)), radius)


def two_step(circles: Bags, texts: Bags, *, radius: float = 1.25, text_radius: float = 1.25) -> Labels:
    """Splice the circles, then treat each cluster as one document and cluster those by their text.

    >>> two_step([{"ada": 1}, {"ben": 1}, {"cy": 1}], [{"oboe": 1}, {"keel": 1}, {"oboe": 2}]).tolist()
    [0, 1, 0]
    """
    return _until_stable(by_rarity(matrix(texts)), splice(circles, radius=radius), text_radius)


def _until_stable(rows: sparse.csr_array, labels: Labels, radius: float) -> Labels:
    for _ in range(_MAX_PASSES):
        merged = _one_pass(pooled(rows, labels), radius)
        if merged.max() == labels.max():
            break
        labels = merged[labels]
    return labels


def _one_pass(candidates: sparse.csr_array, radius: float) -> Labels:
    # The sparse product does the work of the paper's dimension array: it only meets pairs with a shared
    # neighbour. Between unit vectors, distance squared is 2 - 2 cosine.
    products, least = cosines(candidates), 1 - radius**2 / 2
    labels = np.arange(len(products))
    squared_lengths = np.ones(len(products))
    for candidate in range(1, len(products)):
        shared = np.bincount(labels[:candidate], products[candidate, :candidate], minlength=candidate)
        closeness = shared / np.sqrt(squared_lengths[:candidate])
        if closeness[nearest := closeness.argmax()] >= least:
            labels[candidate] = nearest
            squared_lengths[nearest] += 2 * shared[nearest] + 1
    return renumbered(labels)
