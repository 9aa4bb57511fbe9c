"""What the methods on a graph return, in node numbers."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

Nodes = NDArray[np.int64]
Values = NDArray[np.float64]


@dataclass(frozen=True)
class Ranking:
    """The members by falling score in (0, 1], without the seeds, and after them the near misses."""

    nodes: Nodes
    scores: Values
    size: int
    # Seeds that were set aside because the others hardly lead to them.
    outliers: tuple[int, ...] = ()
    precision: float | None = None
    recall: float | None = None

    @classmethod
    def of_cut(cls, order: Nodes, size: int, merits: Values, *, reach: int = 0) -> Self:
        """The first `size` of an order, scored by merit. A tenth more, or up to `reach`, nearly made it."""
        members, near = order[:size], order[size : max(reach, size + size // 10)]
        nodes = np.concatenate([members[np.argsort(-merits[members], kind="stable")], near])
        return cls(nodes, merits[nodes] / merits[nodes].max(initial=0), size)

    @property
    def members(self) -> Nodes:
        return self.nodes[: self.size]


def by_falling_score(scores: NDArray[Any], seeds: Nodes) -> Nodes:
    """The nodes that have a score and are not seeds. Equal scores go by node number."""
    scored = scores > 0
    scored[seeds] = False
    nodes = np.flatnonzero(scored)
    return nodes[np.argsort(-scores[nodes], kind="stable")]
