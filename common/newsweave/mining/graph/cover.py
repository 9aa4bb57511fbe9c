"""A cover: groups of nodes that may overlap. Every mining method returns one."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array, csr_array

# A node's role in a group is a sum of these. HOME marks the one group that it was clustered into, and GUEST
# its other groups. The numbers are stored with each run.
MEMBER, CORE, HOME, GUEST = 1, 2, 4, 8


@dataclass(frozen=True, eq=False)
class Cover:
    """`roles` is a SciPy `csr_array` with a row for each group and a column for each node.

    >>> cover = Cover.from_entries(np.array([0, 0, 1, 1, 1]), np.array([2, 0, 2, 3, 4]), MEMBER, (2, 5))
    >>> cover.sizes.tolist(), cover.members(0).tolist()
    ([2, 3], [0, 2])
    """

    roles: Any

    @classmethod
    def from_entries(
        cls, groups: NDArray[Any], nodes: NDArray[Any], roles: NDArray[Any] | int, shape: tuple[int, int]
    ) -> Self:
        """Build from one entry for each membership, with no repeats."""
        values = np.broadcast_to(roles, len(nodes)).astype(np.int8)
        return cls(coo_array((values, (groups, nodes)), shape=shape).tocsr())

    def __len__(self) -> int:
        return int(self.roles.shape[0])

    @property
    def nodes(self) -> NDArray[np.int32]:
        """The node of each membership, group after group."""
        return np.asarray(self.roles.indices)

    @cached_property
    def groups(self) -> NDArray[np.int64]:
        """The group of each membership."""
        return np.repeat(np.arange(len(self)), self.sizes)

    @cached_property
    def sizes(self) -> NDArray[np.int64]:
        return np.asarray(np.diff(self.roles.indptr), np.int64)

    def span(self, group: int) -> slice:
        """Where a group's memberships are, in `nodes` and in every array that runs along it."""
        return slice(self.roles.indptr[group], self.roles.indptr[group + 1])

    def members(self, group: int) -> NDArray[np.int32]:
        return self.nodes[self.span(group)]

    def groups_of(self, node: int) -> NDArray[np.int64]:
        return np.asarray(self.groups[self.nodes == node])

    def select(self, groups: NDArray[Any] | slice) -> Self:
        """Only these groups, given as numbers or as a mask."""
        return type(self)(self.roles[groups])

    def enclosing(self, first: NDArray[Any], second: NDArray[Any]) -> tuple[NDArray[np.int64], ...]:
        """Wherever a group holds both ends of an edge: the edge, and the memberships of its two ends.

        An edge between two guests is left out: it is news of their own communities.
        """
        order = np.argsort(self.nodes, kind="stable")
        counts = np.bincount(self.nodes, minlength=self.roles.shape[1])
        # Going through the groups of the end that has fewer keeps a hub from costing its square.
        swapped = counts[first] > counts[second]
        rarer, other = np.where(swapped, second, first), np.where(swapped, first, second)
        edges = np.repeat(np.arange(len(rarer)), counts[rarer])
        ours = order[np.arange(len(edges)) + (np.cumsum(counts)[rarer] - np.cumsum(counts[rarer]))[edges]]
        theirs = entries_at(self._numbered(), self.groups[ours], other[edges]) - 1
        kept = (theirs >= 0) & (self.roles.data[ours] & self.roles.data[theirs] & GUEST == 0)
        return edges[kept], ours[kept], theirs[kept]

    def centrality(self, first: NDArray[Any], second: NDArray[Any], weights: NDArray[Any]) -> NDArray[Any]:
        """For each membership, the member's weight within the group, times the root of the share that is.

        The share keeps a hub from leading every group that it is in.
        """
        edges, ours, theirs = self.enclosing(first, second)
        within = np.bincount(np.concatenate([ours, theirs]), np.tile(weights[edges], 2), len(self.nodes))
        whole = sum(np.bincount(ends, weights, self.roles.shape[1]) for ends in (first, second))
        return np.asarray(within * np.sqrt(within / np.asarray(whole)[self.nodes]))

    def _numbered(self) -> Any:
        return csr_array((np.arange(1, len(self.nodes) + 1), self.nodes, self.roles.indptr), self.roles.shape)


def entries_at(matrix: Any, rows: NDArray[Any], columns: NDArray[Any]) -> NDArray[Any]:
    """`matrix[rows, columns]`, for which SciPy has no plain array when there are no rows."""
    return np.asarray(matrix[rows, columns]) if len(rows) else np.zeros(0, matrix.dtype)
