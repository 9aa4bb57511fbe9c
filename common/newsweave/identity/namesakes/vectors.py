"""Sparse rows of weighted features, and the labels that the methods give them."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Labels = NDArray[np.intp]


def matrix(rows: Sequence[Mapping[str, float]]) -> sparse.csr_array:
    """A row per mapping and a column per feature."""
    columns: dict[str, int] = {}
    indices = [columns.setdefault(feature, len(columns)) for row in rows for feature in row]
    weights = np.array([weight for row in rows for weight in row.values()], dtype=float)
    offsets = np.cumsum([0, *map(len, rows)])
    return sparse.csr_array((weights, indices, offsets), shape=(len(rows), max(len(columns), 1)))


def unit_rows(rows: sparse.csr_array) -> sparse.csr_array:
    lengths = np.sqrt(rows.multiply(rows).sum(axis=1))
    return sparse.diags_array(1 / np.maximum(lengths, 1e-12)) @ rows


def by_rarity(rows: sparse.csr_array) -> sparse.csr_array:
    """Unit rows, each feature weighted by its smoothed inverse document frequency."""
    frequency = np.bincount(rows.indices, minlength=rows.shape[1])
    return unit_rows(rows @ sparse.diags_array(1 + np.log((1 + rows.shape[0]) / (1 + frequency))))


def cosines(rows: sparse.csr_array) -> NDArray[np.float64]:
    unit = unit_rows(rows)
    return np.asarray((unit @ unit.T).toarray())


def pooled(rows: sparse.csr_array, labels: Labels) -> sparse.csr_array:
    """The sum of the rows of each label."""
    return sparse.csr_array((np.ones(len(labels)), (labels, np.arange(len(labels))))) @ rows


def renumbered(labels: NDArray[np.integer]) -> Labels:
    """The same partition, labelled from zero without gaps."""
    return np.unique(labels, return_inverse=True)[1]
