"""The default way to tell namesakes apart."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.cluster import hierarchy
from scipy.spatial.distance import squareform

from newsweave.mining.namesakes.vectors import Labels, by_rarity, cosines, matrix, renumbered


def link(surroundings: Sequence[Mapping[str, float]], *, least: float = 0.04) -> Labels:
    distances = squareform(1 - cosines(by_rarity(matrix(surroundings))), checks=False)
    tree = hierarchy.linkage(np.maximum(distances, 0), "average")
    return renumbered(hierarchy.fcluster(tree, 1 - least, "distance"))
