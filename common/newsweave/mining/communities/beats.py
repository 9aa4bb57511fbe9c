"""Beats: clusters of communities, each tied to those whose members its articles name most."""

from collections.abc import Collection, Mapping

import numpy as np

from newsweave.mining.graph.partition import TIE, Partition

# As for communities: the lower, the larger the beats.
RESOLUTION = 0.015


class Beats:
    """Communities and beats go by the numbers of their ids."""

    def __init__(self) -> None:
        self.partition = Partition(RESOLUTION, smallest=1)

    def of(self, community: int) -> int:
        return int(self.partition.labels[community])

    def update(self, related: Mapping[int, Mapping[int, float]], ended: Collection[int] = ()) -> None:
        """Take in the new ties of some communities, and the end of others."""
        partition = self.partition
        rows = [
            (one, other, weight)
            for one, ties in related.items()
            for other, weight in ties.items()
            if other != one
        ]
        ties, nodes = np.array(rows, TIE), np.array(list(related), np.int64)
        partition.reserve(max([*related, *ended, 0]) + 1)
        partition.replace(nodes, ties, gone=np.array(list(ended), np.int64))
        partition.settle(nodes, np.arange(len(partition.labels)))

    def adopt(self, beats: Mapping[int, int], issued: int) -> None:
        """Carry on from the published beat of each community, which is zero if it has none."""
        partition = self.partition
        partition.reserve(max([*beats, 0]) + 1)
        unknown = np.flatnonzero(~partition.marked(np.array(list(beats), np.int64)))
        partition.replace(unknown, np.zeros(0, TIE), gone=unknown)
        partition.labels[list(beats)] = list(beats.values())
        partition.issued = issued
