"""The default method."""

import numpy as np

from newsweave.mining.clusters import clusters, indicator, reinforced
from newsweave.mining.cover import CORE, HOME, MEMBER, Cover
from newsweave.mining.graph import Graph

SHARE = 0.2
PART = 0.1


def default_communities(graph: Graph, *, previous: Cover | None = None, least: int = 3) -> Cover:
    labels = clusters(reinforced(graph))
    belonging = indicator(labels)
    ties = (graph.matrix() @ belonging).tocoo()
    home = ties.col == labels[ties.row]
    inner = np.bincount(ties.col, ties.data * home, belonging.shape[1])
    guest = (ties.data > 1) & (
        (ties.data >= SHARE * graph.strengths[ties.row]) | (ties.data >= PART * inner[ties.col])
    )
    kept = home | guest
    roles = MEMBER + HOME * home + CORE * (ties.data >= 2)
    cover = Cover.from_entries(ties.col[kept], ties.row[kept], roles[kept], belonging.shape[::-1])
    return cover.select(cover.having(HOME).sum(axis=1) >= least)
