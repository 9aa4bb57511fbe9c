from itertools import combinations

import networkx
import numpy as np
import pytest

from newsweave.mining.graph.leiden import leiden
from newsweave.mining.graph.partition import TIE, Partition, as_ties, strongest_ties

NONE = np.zeros(0, np.int64)


def clusters(labels):
    return sorted(np.flatnonzero(labels == label).tolist() for label in set(labels.tolist()))


def matrix(graph):
    return networkx.to_scipy_sparse_array(graph, nodelist=sorted(graph), dtype=float)


@pytest.mark.parametrize("count", [3, 60])
def test_a_ring_of_cliques_is_cut_into_them_however_long_it_is(count):
    found = leiden(matrix(networkx.ring_of_cliques(count, 4)), 0.3)
    assert clusters(found) == [list(range(start, start + 4)) for start in range(0, 4 * count, 4)]


@pytest.mark.parametrize("seed", range(5))
def test_every_cluster_is_connected_and_worth_its_pairs(seed):
    graph = networkx.gnm_random_graph(120, 300, seed=seed)
    found = clusters(leiden(matrix(graph), 0.1))
    assert len(found) < 60
    for nodes in found:
        inside = graph.subgraph(nodes)
        assert networkx.is_connected(inside)
        assert inside.number_of_edges() >= 0.1 * len(nodes) * (len(nodes) - 1) / 2


@pytest.mark.parametrize(("reluctance", "beside"), [(0, 3), (0.3, 0)])
def test_a_node_leaves_only_for_a_clearly_better_cluster(reluctance, beside):
    graph = networkx.Graph([(0, 1, {"weight": 9}), (2, 3, {"weight": 9})])
    graph.add_weighted_edges_from([(4, 0, 2), (4, 3, 2.2)])
    found = leiden(matrix(graph), 0.6, start=np.array([0, 0, 1, 1, 0]), reluctance=reluctance)
    assert found[4] == found[beside]
    assert found[0] != found[3]


def test_fixed_nodes_can_be_joined_and_never_join_each_other():
    found = leiden(matrix(networkx.complete_graph(3)), 0.1, fixed=np.array([True, True, False]))
    assert found[0] != found[1]
    assert found[2] in found[:2]


def give(partition, *cliques):
    """Have the nodes of these cliques tie themselves to each other, in place of their old ties."""
    pairs = [pair for clique in cliques for pair in combinations(clique, 2)]
    ties = np.array([(*ends, 0.25) for pair in pairs for ends in (pair, pair[::-1])], TIE)
    nodes = np.unique(ties["source"])
    partition.replace(nodes, ties, gone=NONE)
    partition.settle(nodes, np.arange(len(partition.labels)))
    return partition.labels[:12].tolist()


@pytest.fixture
def partition():
    partition = Partition(0.03, smallest=3)
    partition.reserve(12)
    return partition


def test_a_label_stays_with_the_greater_part_and_is_not_given_out_again(partition):
    assert give(partition, range(8), range(8, 11)) == [1] * 8 + [2] * 3 + [0]
    assert give(partition, range(3), range(3, 8)) == [3] * 3 + [1] * 5 + [2] * 3 + [0]
    assert give(partition, range(2), range(2, 8)) == [0] * 2 + [1] * 6 + [2] * 3 + [0]
    assert give(partition, [0, 1, 11]) == [4] * 2 + [1] * 6 + [2] * 3 + [4]


def test_two_cliques_that_share_a_node_stay_two(partition):
    labels = give(partition, range(5), range(4, 9))
    assert len({*labels[:4]}) == len({*labels[5:9]}) == 1
    assert labels[0] != labels[5]


def test_each_source_keeps_its_heaviest_ties_which_add_up_to_one():
    ties = as_ties([1, 1, 1, 2], [5, 6, 7, 5], [1, 6, 2, 0.1])
    assert strongest_ties(ties, 2, ties["target"]).tolist() == [(1, 6, 0.75), (1, 7, 0.25), (2, 5, 1)]
