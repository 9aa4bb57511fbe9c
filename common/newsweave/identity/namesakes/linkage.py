"""The default way to tell namesakes apart: average-link clustering of what surrounds the name."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform

from newsweave.identity.namesakes.profiles import LEAST_LIKENESS
from newsweave.identity.namesakes.vectors import Labels, cosines, matrix, renumbered

_SMALL_GROUP = 3


def link(surroundings: Sequence[Mapping[str, float]], *, least: float = LEAST_LIKENESS) -> Labels:
    """Label two or more documents, joining groups while the mean cosine between them is at least `least`.

    Features are not weighted by rarity: among one name's articles, the common ones are exactly those that
    hold a person together.

    >>> link([{"oboe": 1, "harp": 1}, {"keel": 1}, {"harp": 1}]).tolist()
    [0, 1, 0]
    """
    distances = squareform(1 - cosines(matrix(surroundings)), checks=False)
    tree = hierarchy.linkage(np.maximum(distances, 0), "average")
    loose, strict = (hierarchy.fcluster(tree, 1 - each, "distance") for each in (least, 2 * least))
    # A mean over a few pairs passes by chance, so a small group must pass twice the mark.
    return renumbered(np.where(np.bincount(loose)[loose] <= _SMALL_GROUP, strict + len(loose), loose))
