"""Edge weights from counts. `store/lua/neighbors.lua` holds the same formulas for readers of Redis.

With `n` a pair's count, `N` the sum over all pairs and `c(a)` the sum over the pairs that contain `a`:

    pmi = log2(n·N / (c(a)·c(b)))      mi = (n/N)·pmi      npmi = pmi / -log2(n/N)   (0 when n = N)

Li, Liu and Yu weigh edges by mutual information; see docs/communities.md for the citation.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from newsweave.mining.graph.arrays import Graph

Weights = NDArray[np.float64]


def pmi(count: ArrayLike, strength_a: ArrayLike, strength_b: ArrayLike, total: float) -> Weights:
    """Pointwise mutual information, in bits.

    >>> float(pmi(2, 4, 2, 16))
    2.0
    """
    expected = np.multiply(strength_a, strength_b, dtype=np.float64) / total
    return np.asarray(np.log2(np.divide(count, expected)))


def mi(count: ArrayLike, strength_a: ArrayLike, strength_b: ArrayLike, total: float) -> Weights:
    """The pair's term of the mutual information.

    >>> float(mi(2, 4, 2, 16))
    0.25
    """
    return np.asarray(np.divide(count, total) * pmi(count, strength_a, strength_b, total))


def npmi(count: ArrayLike, strength_a: ArrayLike, strength_b: ArrayLike, total: float) -> Weights:
    """PMI scaled so that two entities seen only with each other score 1.

    >>> npmi([2, 16], [2, 16], [2, 16], 16).tolist()
    [1.0, 0.0]
    """
    weights = pmi(count, strength_a, strength_b, total)
    surprise = np.log2(np.divide(total, count))
    return np.asarray(np.divide(weights, surprise, out=np.zeros_like(weights), where=surprise > 0))


def edge_npmi(graph: Graph) -> Weights:
    """The NPMI of each entry of `graph.indices`."""
    strengths = graph.strengths
    return npmi(graph.weights, strengths[graph.sources], strengths[graph.indices], graph.weights.sum() / 2)
