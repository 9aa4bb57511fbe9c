"""The graph that every algorithm takes: undirected, with counts on its edges, as CSR arrays."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Graph:
    """Node `u` is `nodes[u]`; its neighbours, ascending, are `indices[indptr[u]:indptr[u + 1]]`.

    >>> graph = Graph.from_edges([("b", "a", 2), ("b", "c", 1)])
    >>> graph.nodes, graph.degrees.tolist(), graph.strengths.tolist()
    (['a', 'b', 'c'], [1, 2, 1], [2.0, 3.0, 1.0])
    """

    nodes: Sequence[str]
    indptr: NDArray[np.int64]
    indices: NDArray[np.int32]
    weights: NDArray[np.float64]

    @classmethod
    def from_arrays(
        cls, nodes: Sequence[str], first: NDArray[Any], second: NDArray[Any], weights: NDArray[Any]
    ) -> Self:
        """Build from edges given by node number, in either direction. Repeats add up; loops are dropped."""
        from scipy.sparse import coo_array

        kept = first != second
        first, second, weights = first[kept], second[kept], weights[kept].astype(np.float64)
        ends = np.concatenate([first, second]), np.concatenate([second, first])
        matrix = coo_array((np.concatenate([weights, weights]), ends), shape=(len(nodes), len(nodes))).tocsr()
        matrix.sort_indices()
        return cls(nodes, matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32), matrix.data)

    @classmethod
    def from_edges(cls, edges: Iterable[tuple[str, str, float]]) -> Self:
        """Build from named edges. Nodes are numbered in sorted order, so the edges' order does not matter."""
        listed = list(edges)
        nodes = sorted({edge[0] for edge in listed} | {edge[1] for edge in listed})
        number = {node: position for position, node in enumerate(nodes)}
        return cls.from_arrays(
            nodes,
            np.array([number[edge[0]] for edge in listed], np.int32),
            np.array([number[edge[1]] for edge in listed], np.int32),
            np.array([edge[2] for edge in listed], np.float64),
        )

    def __len__(self) -> int:
        return len(self.nodes)

    @cached_property
    def number(self) -> dict[str, int]:
        return {node: position for position, node in enumerate(self.nodes)}

    @cached_property
    def degrees(self) -> NDArray[np.int64]:
        return np.diff(self.indptr)

    @cached_property
    def sources(self) -> NDArray[np.int32]:
        """The node at the near end of each entry of `indices`."""
        return np.repeat(np.arange(len(self), dtype=np.int32), self.degrees)

    @cached_property
    def strengths(self) -> NDArray[np.float64]:
        return np.bincount(self.sources, self.weights, len(self)).astype(np.float64)

    def neighbors(self, node: int) -> NDArray[np.int32]:
        return self.indices[self.indptr[node] : self.indptr[node + 1]]

    def keeping(self, entries: NDArray[np.bool_]) -> Self:
        """The same nodes with only some edges. The mask runs along `indices` and must be symmetric."""
        indptr = np.concatenate([[0], np.cumsum(entries)])[self.indptr].astype(np.int64)
        return type(self)(self.nodes, indptr, self.indices[entries], self.weights[entries])

    def among(self, chosen: NDArray[np.bool_]) -> Self:
        """The same nodes with only the edges between chosen ones."""
        return self.keeping(chosen[self.sources] & chosen[self.indices])

    def matrix(self) -> Any:
        """The weights as a SciPy `csr_array`."""
        from scipy.sparse import csr_array

        return csr_array((self.weights, self.indices, self.indptr), shape=(len(self), len(self)))
