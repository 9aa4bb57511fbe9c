"""The cores of com-dblp, against networkx; and a dense graph with hubs."""

import gc
import time

import networkx
import numpy as np

from newsweave.files.edges import read_edges
from newsweave.mining.communities.cores import cores
from newsweave.mining.communities.methods import METHODS, mine_graph
from newsweave.mining.graph.arrays import Graph
from tests.support import needs
from tests.support.figures import Figure


def measure():
    graph = Graph.from_edges(read_edges(needs.data("graphs/com-dblp.edges.gz")))
    # Compiles the loops, or loads them from the cache.
    for method in METHODS:
        mine_graph(Graph.from_edges([("a", "b", 1)]), method=method, tau=1)
    yield from against_networkx(graph)
    dense = dense_with_hubs()
    for method in METHODS:
        started = time.perf_counter()
        found = mine_graph(dense, method=method, tau=1)
        detail = f"{len(dense.indices) // 2:,} edges, {len(found):,} communities"
        yield Figure(
            f"a dense graph with hubs, method {method}", time.perf_counter() - started, "s", detail=detail
        )


def against_networkx(graph):
    """Each starts from the graph in its own form, and ends with a set of nodes for each core."""
    theirs = networkx.from_scipy_sparse_array(graph.matrix())
    started = time.perf_counter()
    expected = set(networkx.community.k_clique_communities(theirs, 4))
    baseline = time.perf_counter() - started
    # Its graph has cycles, and would otherwise be collected in the time of ours.
    del theirs
    gc.collect()
    started = time.perf_counter()
    cover = cores(graph)
    found = [frozenset(cover.members(core).tolist()) for core in range(len(cover))]
    ours = time.perf_counter() - started
    detail = f"{ours:.2f} s against {baseline:.1f} s"
    yield Figure("cores of com-dblp / networkx k_clique_communities", baseline / ours, "x", 15, detail=detail)
    yield Figure("cores that differ", len(expected ^ set(found)), at_most=0, detail=f"of {len(expected):,}")


def dense_with_hubs(nodes=20_000, edges=1_200_000):
    """Ends drawn by a power law, so that the hubs touch most nodes and are all tied to each other."""
    chances = np.arange(1, nodes + 1) ** -0.7
    first, second = np.random.default_rng(0).choice(nodes, (2, edges), p=chances / chances.sum())
    return Graph.from_arrays([str(node) for node in range(nodes)], first, second, np.ones(edges))
