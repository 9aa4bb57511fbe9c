from itertools import combinations

from newsweave.mining.communities import fringe
from newsweave.mining.communities.fringe import published_communities
from newsweave.mining.communities.sentence_graph import SentenceGraph
from newsweave.mining.graph.arrays import Graph
from newsweave.mining.graph.cover import CORE
from tests.support.news import record


def mined(*ties, tau=1):
    """Each tie is some letters and a word. A community is its core in capitals, then its fringe."""
    sentences = [f"[{a}] [{b}] {word}" for letters, word in ties for a, b in combinations(letters, 2)]
    news = SentenceGraph([record("article", *sentences)])
    cover = published_communities(news.graph, tau=tau, contexts=news.contexts)
    letters = [
        news.graph.nodes[node][-1].upper() if role & CORE else news.graph.nodes[node][-1]
        for node, role in zip(cover.nodes, cover.roles.data, strict=True)
    ]
    return sorted("".join(sorted(letters[cover.span(group)])) for group in range(len(cover)))


# They give the graph enough other pairs for every edge of a test to have positive mutual information.
ELSEWHERE = [("yz", "weather")] * 40


def test_a_triangle_joins_the_core_whose_context_is_most_alike():
    cores = [("abcd", "election"), ("defg", "wedding")]
    assert mined(*cores, ("ax", "election"), ("bx", "election"), *ELSEWHERE) == ["ABCDx", "DEFG", "YZ"]


def test_a_triangle_between_two_cores_is_placed_by_its_other_two_edges():
    cores = [("ab", "plans"), *((pair, "election") for pair in ("ac", "ad", "bc", "bd", "cd"))]
    cores += [(pair, "wedding") for pair in ("ae", "af", "be", "bf", "ef")]
    assert mined(*cores, ("ax", "wedding"), ("bx", "wedding"), *ELSEWHERE) == ["ABCD", "ABEFx", "YZ"]


def test_an_edge_joins_the_core_whose_context_is_most_alike(monkeypatch):
    monkeypatch.setattr(fringe, "_COMPARISONS", 2)
    cores = [("abcd", "election"), ("defg", "wedding")]
    assert mined(*cores, ("dx", "wedding"), ("dw", "election"), *ELSEWHERE) == ["ABCDw", "DEFGx", "YZ"]


def test_what_is_like_no_core_is_a_community_by_itself():
    loose = ("ax", "film"), ("bx", "film"), ("dw", "golf")
    assert mined(("abcd", "election"), *loose, *ELSEWHERE) == ["ABCD", "ABX", "DW", "YZ"]


def test_edges_seen_fewer_than_tau_times_are_left_out():
    twice = [("abcd", "election")] * 2
    assert mined(*twice, ("efgh", "wedding"), *ELSEWHERE, tau=2) == ["ABCD", "YZ"]


def test_edges_without_positive_mutual_information_are_left_out():
    graph = Graph.from_edges([("a", "b", 1), ("a", "x", 20), ("b", "y", 20)])
    cover = published_communities(graph, tau=1)
    assert sorted([graph.nodes[node] for node in cover.members(group)] for group in (0, 1)) == [
        ["a", "x"],
        ["b", "y"],
    ]
    assert len(cover) == 2
