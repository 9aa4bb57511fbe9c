"""Namesakes by colour diffusion.

Rahimian, Girdzijauskas and Haridi, "Parallel Community Detection for Cross-Document Coreference".
"""

from collections.abc import Collection, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from newsweave.identity.namesakes.vectors import Labels, matrix, renumbered

Volumes = NDArray[np.float64]

# Colours may pause for several rounds before they break through to the next region.
_STEADY_ROUNDS = 10


def diffuse(contexts: Sequence[Collection[str]], *, kept: float = 2 / 3, max_rounds: int = 100) -> Labels:
    """Label each document by the colour that comes to dominate its mention of the name.

    A document is a clique of its mention and its context words, and starts with a colour of its own. In
    each round a node keeps the share `kept` (the paper's alpha) of its dominant colour (attract) and passes
    all else to its neighbours (repel). A node inside a region of one colour instead swaps foreign colours
    for its own at a repository (recycle).

    >>> diffuse([{"oboe", "harp"}, {"harp", "oboe", "viola"}, {"keel", "mast"}]).tolist()
    [0, 0, 1]
    """
    graph = _Cliques(contexts)
    volumes = graph.members.T.toarray()
    repository = np.zeros(len(contexts))
    dominant, steady = graph.dominant(volumes), 0
    for _ in range(max_rounds):
        volumes = _round(graph, volumes, dominant, repository, kept)
        previous, dominant = dominant, graph.dominant(volumes)
        steady = steady + 1 if np.array_equal(previous, dominant) else 0
        if steady == _STEADY_ROUNDS:
            break
    return renumbered(dominant[: len(contexts)])


class _Cliques:
    """The graph, held as which nodes each document has: its edges are quadratic in that, so never built."""

    def __init__(self, contexts: Sequence[Collection[str]]) -> None:
        words = matrix([dict.fromkeys(sorted(context), 1.0) for context in contexts])
        self.members = sparse.hstack([sparse.eye_array(len(contexts)), words], format="csr")
        self._documents = self.members.sum(axis=0)[:, None]
        self.strength = self.gather(np.ones_like(self._documents))

    def gather(self, values: Volumes) -> Volumes:
        """For each node, its neighbours' values, each times the number of documents that they share."""
        return np.asarray(self.members.T @ (self.members @ values) - self._documents * values)

    def dominant(self, volumes: Volumes) -> Labels:
        """The most plentiful colour at each node and its neighbours; the lowest of equals."""
        return np.asarray((volumes + self.gather(volumes)).round(9).argmax(axis=1))

    def interior(self, dominant: Labels) -> NDArray[np.bool_]:
        colours, starts = dominant[self.members.indices], self.members.indptr[:-1]
        mixed = np.minimum.reduceat(colours, starts) != np.maximum.reduceat(colours, starts)
        return np.asarray(self.members.T @ mixed.astype(float) == 0)


def _round(graph: _Cliques, volumes: Volumes, dominant: Labels, repository: Volumes, kept: float) -> Volumes:
    """The volumes after one round. The repository is updated in place."""
    nodes, interior = np.arange(len(volumes)), graph.interior(dominant)
    own = volumes[nodes, dominant]
    sent = volumes.copy()
    sent[nodes, dominant] = 0
    repository += sent[interior].sum(axis=0)
    sent[interior] = 0
    staying = np.where(graph.strength[:, 0] > 0, kept * own, own)
    sent[nodes, dominant] = own - staying

    claims = np.bincount(dominant[interior], minlength=len(repository))
    staying[interior] += (repository / np.maximum(claims, 1))[dominant[interior]]
    repository[claims > 0] = 0

    received = graph.gather(sent / np.maximum(graph.strength, 1))
    received[nodes, dominant] += staying
    return received
