import math
import random

import networkx as nx
import numpy as np
import pytest
from scipy.stats import binom

from newsweave.mining.expansion import GROWERS
from newsweave.mining.expansion.boosting import boost, estimates, f_measure, starts, stopping_point
from newsweave.mining.expansion.grower import Grower
from newsweave.mining.expansion.scores import binomial_surprise
from newsweave.mining.graph.arrays import Graph
from tests.support.growers import PlainGrower, as_networkx, scipy_surprise


def weighted(plain, seed=0):
    chance = random.Random(seed)
    return Graph.from_edges((f"{a:03}", f"{b:03}", chance.randint(1, 4)) for a, b in plain.edges)


def test_the_papers_example_stops_after_the_seventh():
    assert stopping_point([3, 7, 10, 11, 16, 18, 21, 120, 203, 290, 387, 506]) == 7


@pytest.mark.parametrize(("insertions", "kept"), [([9], 1), ([2, 4, 6, 8], 4), ([1, 3, 4, 900], 3)])
def test_stopping_point_without_a_long_second_phase(insertions, kept):
    assert stopping_point(insertions) == kept


@pytest.mark.parametrize("p", [1e-6, 0.003, 0.4, 0.97])
@pytest.mark.parametrize("degree", [1, 8, 100, 5000])
def test_binomial_scores_match_scipy(degree, p):
    scores = binomial_surprise(degree, p)
    for inside in {1, degree // 7 + 1, degree // 2 + 1, degree}:
        assert scores[inside] == pytest.approx(scipy_surprise(inside, degree, p), rel=1e-9, abs=1e-9)
        if (tail := binom.sf(inside - 1, degree, p)) > 1e-300:
            assert scores[inside] == pytest.approx(-math.log10(tail), rel=1e-9, abs=1e-9)


def test_binomial_scores_keep_their_order_where_the_probability_underflows():
    scores = binomial_surprise(2000, 1e-5)
    assert scores[-1] == pytest.approx(10_000)
    assert (np.diff(scores) > 0).all()


@pytest.mark.parametrize(
    ("score", "first"),
    [
        ("neighbor-count", "famous"),
        ("juxtaposition-count", "loyal"),
        ("neighbor-ratio", "obscure"),
        ("juxtaposition-ratio", "obscure"),
        ("binomial", "chemist"),
    ],
)
def test_each_score_has_its_own_favourite(score, first):
    seeds = [f"seed{number}" for number in range(6)]
    edges = [("famous", other, 1) for other in seeds + [f"fan{number}" for number in range(200)]]
    edges += [("chemist", other, 1) for other in [*seeds[:5], "fan0", "fan1", "fan2"]]
    edges += [("loyal", "seed0", 30), ("loyal", "fan0", 1), ("obscure", "seed1", 1)]
    graph = Graph.from_edges(edges)
    start = np.array([graph.number[seed] for seed in seeds])
    added = Grower(graph, score, p=6 / len(graph)).grow(start, until=np.array([graph.number["fan9"]]))
    assert graph.nodes[added[0]] == first


@pytest.mark.parametrize("score", GROWERS)
def test_the_grower_adds_nodes_in_the_order_of_a_plain_one(score):
    for seed in range(4):
        graph = weighted(
            nx.disjoint_union(nx.powerlaw_cluster_graph(150, 3, 0.5, seed), nx.path_graph(3)), seed
        )
        grower, plain = Grower(graph, score, p=0.03), PlainGrower(as_networkx(graph), score, 0.03)
        # The second run awaits a node that cannot be reached. Each starts on what the last one left.
        for start, until in ([0, 40, 90], [17, 120]), ([5], [151]), ([149, 3], [60]):
            assert grower.grow(np.array(start), until=np.array(until)).tolist() == plain.grow(start, until)


@pytest.mark.parametrize(("seeds", "grown_from"), [(20, 10), (7, 4), (5, 2), (3, 1), (2, 1)])
def test_half_of_the_seeds_are_held_out_and_three_where_possible(seeds, grown_from):
    assert {len(start) for start in starts(np.arange(seeds), 10, 0)} == {grown_from}


def test_precision_is_estimated_by_dividing_by_the_validation_share():
    # Among the sure members one in four is a validation member, so each that is found stands for four.
    others = np.array([1.0] * 6 + [0.5] * 3 + [0.1] * 19)
    cutoffs, precision, recall = estimates(others, np.array([1.0, 1.0, 0.5, 0.1]))
    assert cutoffs.tolist() == [1.0, 0.5, 0.1]
    assert precision.tolist() == [1, 1, 0.5]
    assert recall.tolist() == [0.5, 0.75, 1]
    assert f_measure(precision, recall, 1).argmax() == 1
    assert f_measure(precision, recall, 3).argmax() == 2


def test_boosting_finds_a_planted_group_and_is_repeatable():
    graph, seeds = weighted(nx.planted_partition_graph(6, 50, 0.3, 0.01, seed=1)), np.arange(16)
    ranking = boost(graph, seeds, beta=5)
    assert set(ranking.members.tolist()) <= set(range(16, 50))
    assert ranking.size >= 25
    assert ranking.recall > 0.8
    assert boost(graph, seeds, beta=5).scores.tolist() == ranking.scores.tolist()
    assert boost(graph, seeds, beta=5, random_seed=1).scores.tolist() != ranking.scores.tolist()


def test_a_higher_beta_takes_more_members():
    graph = weighted(nx.planted_partition_graph(6, 50, 0.2, 0.02, seed=2))
    strict, even, loose = (boost(graph, np.arange(16), beta=beta).size for beta in (0.2, 1, 5))
    assert strict <= even <= loose
    assert strict < loose


def test_seeds_that_cannot_reach_each_other_give_no_members():
    assert boost(weighted(nx.Graph([(0, 1), (2, 3)])), np.array([0, 2])).size == 0
