from itertools import pairwise

import networkx as nx
import numpy as np
import pytest

from newsweave.mining.expansion import METHODS
from newsweave.mining.expansion.methods import Expander
from newsweave.mining.expansion.network import Network, NetworkBuilder
from newsweave.mining.expansion.pagerank import sweep, walk
from newsweave.mining.graph.arrays import Graph
from tests.support.circles import BANKERS, meeting, two_circles
from tests.support.news import record


def expander(plain, weight=1):
    return Expander(Network(Graph.from_edges((f"{a:03}", f"{b:03}", weight) for a, b in plain.edges)))


def members(expander, seeds, **options):
    return set(expander.expand(seeds, **options).members.tolist())


def network_of(records):
    builder = NetworkBuilder()
    for each in records:
        builder.add(each)
    return builder.network()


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
    network = network_of([meeting("a", "Ada Vance"), meeting("b", "Tom Reyes")])
    assert Expander(network).expand([0, 1], method=method).size == 0


def test_articles_lead_to_people_who_share_no_sentence_with_the_circle():
    aside = [
        record(f"aside-{number}", f"[{one}] met [{other}].", "[Nora Quill] and [Eli Stroud] took notes.")
        for number, (one, other) in enumerate(pairwise(BANKERS))
    ]
    network = network_of([*two_circles(), *aside])
    seeds = [network.graph.number[seed] for seed in ("person:ada-vance", "person:tom-reyes")]
    nora = network.graph.number["person:nora-quill"]
    assert nora in members(Expander(network), seeds)
    assert nora not in members(Expander(Network(network.graph)), seeds)


def test_the_network_is_that_of_the_records_held_whatever_came_before():
    builder = NetworkBuilder()
    for each in [meeting("gone", "Zed Arlow", "Ada Vance"), *reversed(two_circles())]:
        builder.add(each)
    builder.remove("gone")
    changed, fresh = builder.network(), network_of(two_circles())
    assert changed.graph.nodes == fresh.graph.nodes
    assert (changed.graph.matrix() != fresh.graph.matrix()).nnz == 0
    assert changed.mentions.tolist() == fresh.mentions.tolist()


def test_the_walk_and_the_sweep_agree_with_networkx():
    plain = nx.karate_club_graph()
    graph = Graph.from_edges((f"{a:02}", f"{b:02}", weight) for a, b, weight in plain.edges(data="weight"))
    expected = nx.pagerank(plain, personalization={0: 1}, tol=1e-12, max_iter=1000)
    visits = walk(graph, np.array([0]), restart=0.15, tolerance=1e-12)
    assert visits == pytest.approx([expected[node] for node in range(34)], abs=1e-8)
    cuts, volumes = sweep(graph, np.array([0, 1]), np.arange(2, 20))
    assert cuts.tolist() == [nx.cut_size(plain, range(size), weight="weight") for size in range(2, 21)]
    assert volumes.tolist() == [nx.volume(plain, range(size), weight="weight") for size in range(2, 21)]
