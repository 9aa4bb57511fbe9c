from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from newsweave.mining.expansion import METHODS
from newsweave.mining.expansion.methods import Expander, expand_on_graph
from newsweave.mining.expansion.pagerank import sweep, walk
from newsweave.mining.expansion.question import Question
from newsweave.mining.graph.arrays import Graph


def expander(plain, weight=1):
    return Expander(Graph.from_edges((f"{a:03}", f"{b:03}", weight) for a, b in plain.edges))


def members(expander, seeds, **options):
    return set(expander.expand(seeds, **options).members.tolist())


@pytest.fixture(scope="module")
def groups():
    """Eight groups of thirty: 0 to 29, 30 to 59..."""
    return expander(nx.planted_partition_graph(8, 30, 0.4, 0.01, seed=3))


@pytest.mark.parametrize("count", [1, 2, 3, 5, 20])
def test_a_planted_group_is_found_from_any_number_of_seeds(groups, count):
    assert members(groups, range(count)) == set(range(count, 30))


@pytest.mark.parametrize(("right", "wrong"), [(4, [100]), (8, [100, 200]), (18, [100, 101])])
def test_wrong_seeds_do_not_bring_their_own_groups(groups, right, wrong):
    found = members(groups, [*range(right), *wrong])
    assert found >= set(range(right, 30))
    assert len(found - set(range(30))) <= 2


def test_a_seed_that_the_others_cannot_reach_is_reported():
    ranking = expander(nx.caveman_graph(3, 8)).expand([0, 1, 2, 20])
    assert ranking.outliers == (20,)
    assert sorted(ranking.members) == [3, 4, 5, 6, 7]


def test_seeds_from_two_groups_alike_give_both(groups):
    seeds = [*range(6), *range(30, 36)]
    assert members(groups, seeds) == set(range(60)) - set(seeds)


def test_more_seeds_than_are_walked_from():
    large = expander(nx.planted_partition_graph(4, 120, 0.15, 0.003, seed=1))
    assert members(large, range(90)) == set(range(90, 120))


@pytest.mark.parametrize(
    ("plain", "seeds", "found"),
    [
        (nx.path_graph(2), [0], {1}),
        (nx.complete_graph(3), [0, 1], {2}),
        (nx.complete_graph(6), [0, 1], {2, 3, 4, 5}),
        (nx.complete_graph(4), [0, 1, 2, 3], set()),
        (nx.barbell_graph(6, 0), range(6), set()),
        (nx.barbell_graph(6, 0), [0], {1, 2, 3, 4, 5}),
        (nx.caveman_graph(6, 5), [0, 5], {1, 2, 3, 4, 6, 7, 8, 9}),
    ],
)
def test_tiny_graphs(plain, seeds, found):
    assert members(expander(plain), seeds) == found


def test_the_scale_of_the_weights_does_not_matter():
    plain = nx.planted_partition_graph(5, 20, 0.4, 0.03, seed=1)
    assert members(expander(plain, 1e-6), [0, 1, 2]) == members(expander(plain, 1e6), [2, 1, 0])


def test_a_higher_beta_takes_more_members():
    blurred = expander(nx.planted_partition_graph(8, 30, 0.2, 0.03, seed=3))
    strict, even, loose = (members(blurred, [0, 1, 2], beta=beta) for beta in (0.1, 1, 10))
    assert strict <= even <= loose
    assert strict != loose


@pytest.mark.parametrize("method", METHODS)
def test_members_come_by_falling_score_without_the_seeds(groups, method):
    ranking = groups.expand(range(10), method=method)
    scores = ranking.scores[: ranking.size]
    assert ranking.members.min() >= 10
    assert (np.diff(scores) <= 0).all()
    assert 0 < scores[-1] <= scores[0] <= 1


@pytest.mark.parametrize("method", METHODS)
def test_seeds_without_edges_give_no_members(method):
    graph = Graph.from_edges([("a", "b", 1)]).among(np.array([False, False]))
    assert Expander(graph).expand([0, 1], method=method).size == 0


def test_those_whom_only_an_excluded_node_ties_in_are_left_out_with_it():
    graph = Graph.from_edges(
        (*pair, 1) for pair in [*combinations("abcde", 2), "ef", *combinations("vwxyz", 2)]
    )
    everyone, fewer = (expand_on_graph(graph, Question("ab", without)).members for without in ("", "e"))
    assert {each.entity for each in everyone} == set("cdef")
    assert {each.entity for each in fewer} == set("cd")


def test_the_walk_and_the_sweep_agree_with_networkx():
    plain = nx.karate_club_graph()
    graph = Graph.from_edges((f"{a:02}", f"{b:02}", weight) for a, b, weight in plain.edges(data="weight"))
    expected = nx.pagerank(plain, personalization={0: 1}, tol=1e-12, max_iter=1000)
    visits = walk(graph, np.array([0]), restart=0.15, tolerance=1e-12)
    assert visits == pytest.approx([expected[node] for node in range(34)], abs=1e-8)
    cuts, volumes = sweep(graph, np.array([0, 1]), np.arange(2, 20))
    assert cuts.tolist() == [nx.cut_size(plain, range(size), weight="weight") for size in range(2, 21)]
    assert volumes.tolist() == [nx.volume(plain, range(size), weight="weight") for size in range(2, 21)]
