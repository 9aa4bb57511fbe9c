from itertools import combinations

import networkx
import pytest

from newsweave.mining.communities.default_on_graphs import default_communities
from newsweave.mining.communities.methods import mine_graph
from newsweave.mining.graph.arrays import Graph


def groups(cover, nodes):
    return [{nodes[node] for node in cover.members(group)} for group in range(len(cover))]


def clique(nodes, weight=1):
    return [(*pair, weight) for pair in combinations(nodes, 2)]


@pytest.mark.parametrize("blocks", [4, 60])
def test_planted_groups_are_found_however_many_there_are(blocks):
    planted = networkx.random_partition_graph([12] * blocks, 0.7, 0.08 / blocks, seed=blocks)
    graph = Graph.from_edges((str(a), str(b), 1) for a, b in planted.edges)
    found = groups(default_communities(graph), graph.nodes)
    assert len(found) == blocks
    for block in planted.graph["partition"]:
        names = set(map(str, block))
        assert max(len(names & group) / len(names | group) for group in found) >= 0.8


def test_a_hub_is_in_each_of_its_groups_and_does_not_join_them():
    circles = [[f"{letter}{number}" for number in range(6)] for letter in "abcdefgh"]
    graph = Graph.from_edges(edge for circle in circles for edge in clique([*circle, "hub"]))
    found = groups(default_communities(graph), graph.nodes)
    assert sorted(map(sorted, found)) == [[*circle, "hub"] for circle in circles]


@pytest.mark.parametrize("weight", [0.001, 1, 500])
def test_the_unit_of_the_weights_in_a_file_does_not_matter(weight):
    graph = Graph.from_edges(clique("abcde", weight) + clique("efghi", weight))
    found = groups(mine_graph(graph, method="default", tau=0), graph.nodes)
    assert sorted(map(sorted, found)) == [list("abcde"), list("efghi")]


def test_loosely_tied_circles_do_not_make_a_giant_of_a_small_graph():
    circles = ["abcde", "fghij", "klmno"]
    links = [(a, b, 1) for one, other in combinations(circles, 2) for a, b in zip(one, other, strict=True)]
    graph = Graph.from_edges([edge for circle in circles for edge in clique(circle)] + links)
    assert sorted(map(sorted, groups(default_communities(graph), graph.nodes))) == list(map(list, circles))
