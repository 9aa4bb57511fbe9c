"""Following communities from one run to the next: which is which, and what became of the others."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from newsweave.mining.graph.cover import Cover

# Two groups may be the same community when this share of the smaller is in both, and at least two nodes.
_KINSHIP = 0.5
# An id that has ended still leads to the community which has this share of its members.
_TRACE = 0.25


@dataclass(frozen=True)
class Lineage:
    """How the groups of an old cover became those of a new one, by their numbers in each."""

    # New to old, for the groups that carry on.
    continued: dict[int, int]
    # New to the old groups that it took in.
    merged: dict[int, list[int]]
    # Old to the new groups that broke away from it.
    split: dict[int, list[int]]
    born: list[int]
    ended: list[int]
    # Old to new, for the groups that merged, and for those that ended and left enough members in one place.
    successors: dict[int, int]


def trace(old: Cover, new: Cover, *, old_sizes: NDArray[np.int64] | None = None) -> Lineage:
    """Match two covers of the same nodes. `old_sizes` also counts members that are no longer nodes.

    Kindred groups are paired off, the most alike first by Jaccard's index. An old group that is left over has
    merged into its closest kin, or else ended; a new one has split from its closest kin, or else is born.

    >>> old = Cover.from_groups([[0, 1, 2, 3], [4, 5, 6]], 10)
    >>> lineage = trace(old, Cover.from_groups([[7, 8, 9], [0, 1, 2, 3, 4, 5]], 10))
    >>> lineage.continued, lineage.merged, lineage.born
    ({1: 0}, {1: [1]}, [0])
    """
    sizes = old.sizes if old_sizes is None else old_sizes
    overlap = (old.having() @ new.having().T).tocoo()
    before, after, common = sizes[overlap.row], new.sizes[overlap.col], overlap.data
    order = np.lexsort([overlap.col, overlap.row, -common / (before + after - common)])

    def pairs(kept: NDArray[np.bool_]) -> list[tuple[int, int]]:
        chosen = order[(kept & (common >= 2))[order]]
        return list(zip(overlap.row[chosen].tolist(), overlap.col[chosen].tolist(), strict=True))

    continued: dict[int, int] = {}
    taken = set()
    for was, now in pairs(common >= _KINSHIP * np.minimum(before, after)):
        if was not in taken and now not in continued:
            continued[now] = was
            taken.add(was)
    absorbed = {was: now for was, now in reversed(pairs(common >= _KINSHIP * before)) if was not in taken}
    parents = {now: was for was, now in reversed(pairs(common >= _KINSHIP * after)) if now not in continued}
    traces = {was: now for was, now in reversed(pairs(common >= _TRACE * before)) if was not in taken}
    return Lineage(
        continued=continued,
        merged=_inverted(absorbed),
        split=_inverted(parents),
        born=[now for now in range(len(new)) if now not in continued and now not in parents],
        ended=[was for was in range(len(old)) if was not in taken and was not in absorbed],
        successors=traces | absorbed,
    )


def _inverted(mapping: dict[int, int]) -> dict[int, list[int]]:
    inverse = defaultdict(list)
    for key, value in sorted(mapping.items()):
        inverse[value].append(key)
    return dict(inverse)
