import networkx
import pytest

from newsweave.mining.communities.cores import cores
from newsweave.mining.graph.arrays import Graph


def found(graph):
    cover = cores(graph)
    return sorted(sorted(graph.nodes[node] for node in cover.members(core)) for core in range(len(cover)))


def of_pairs(pairs):
    return Graph.from_edges((*pair, 1) for pair in pairs.split())


@pytest.mark.parametrize("seed", range(15))
@pytest.mark.parametrize(
    "make",
    [
        lambda seed: networkx.gnp_random_graph(40, 0.2 + seed / 100, seed=seed),
        lambda seed: networkx.powerlaw_cluster_graph(150, 4, 0.8, seed=seed),
        lambda seed: networkx.random_geometric_graph(120, 0.16, seed=seed),
    ],
)
def test_cores_are_the_4_clique_communities_of_networkx(make, seed):
    graph = networkx.relabel_nodes(make(seed), str)
    expected = sorted(map(sorted, networkx.community.k_clique_communities(graph, 4)))
    assert expected
    assert found(Graph.from_edges((*edge, 1) for edge in graph.edges)) == expected


def test_a_triangle_joins_a_core_only_with_the_edge_that_completes_four():
    core_and_triangle = "AB AC AD BC BD CD BE DE"
    assert found(of_pairs(core_and_triangle)) == [list("ABCD")]
    assert found(of_pairs(core_and_triangle + " CE")) == [list("ABCDE")]


def test_cores_that_share_only_an_edge_stay_apart():
    assert found(of_pairs("AB AC AD BC BD CD CE CF DE DF EF")) == [list("ABCD"), list("CDEF")]


@pytest.mark.parametrize("pairs", ["", "AB", "AB BC AC"])
def test_a_graph_too_small_has_no_core(pairs):
    assert found(of_pairs(pairs)) == []
