"""The default way to tell namesakes apart: tight groups of what surrounds the name, joined by their sums."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform

from newsweave.identity.namesakes.vectors import Labels, cosines, matrix, pooled, renumbered

# The least mean cosine between the documents of two groups, in the first step.
_TIGHT = 0.12
# The least cosine between the sums of two groups, in the second. Sums of many documents are alike by their
# everyday words alone, so the mark rises by this power of the smaller group's size.
_AKIN, _SIZE_POWER = 0.135, 0.2


def link(contexts: Sequence[Mapping[str, float]]) -> Labels:
    """Label two or more documents, given as unit vectors.

    Average linkage makes groups that are sure. It would leave out a page that shares a little with each of a
    person's many pages, so the groups are then compared as wholes, in which what recurs stands out.

    Features are not weighted by rarity: among one name's articles, the common ones are exactly those that
    hold a person together.

    >>> link([{"oboe": 0.6, "harp": 0.8}, {"keel": 1}, {"harp": 1}]).tolist()
    [0, 1, 0]
    """
    rows = matrix(contexts)
    tree = hierarchy.linkage(np.maximum(squareform(1 - cosines(rows), checks=False), 0), "average")
    labels = renumbered(hierarchy.fcluster(tree, 1 - _TIGHT, "distance"))
    sums = pooled(rows, labels)
    return renumbered(_joined((sums @ sums.T).toarray(), np.bincount(labels))[labels])


def _joined(products: NDArray[np.float64], sizes: Labels) -> Labels:
    """Label groups, joining the most alike first. Uses up the products of their sums, and their sizes."""

    def likeness(group: int) -> NDArray[np.float64]:
        lengths = np.sqrt(np.maximum(products.diagonal(), 1e-12))
        row = products[group] / lengths / lengths[group] / np.minimum(sizes, sizes[group]) ** _SIZE_POWER
        row[group] = 0
        return np.asarray(row)

    labels = np.arange(len(sizes))
    alike = np.array([likeness(group) for group in range(len(sizes))])
    while True:
        kept, gone = divmod(int(alike.argmax()), len(sizes))
        if alike[kept, gone] < _AKIN:
            return labels
        products[kept] += products[gone]
        products[:, kept] += products[:, gone]
        products[gone] = products[:, gone] = alike[gone] = alike[:, gone] = 0
        sizes[kept] += sizes[gone]
        labels[labels == gone] = kept
        alike[kept] = alike[:, kept] = likeness(kept)
