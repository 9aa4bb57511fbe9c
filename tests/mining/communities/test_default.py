import random
from itertools import combinations

import networkx
import pytest

from newsweave.mining.communities.corpus import Corpus
from newsweave.mining.communities.default_on_graphs import default_communities
from newsweave.mining.communities.methods import mine_graph, mine_news
from newsweave.mining.graph.arrays import Graph
from newsweave.mining.graph.cover import CORE
from tests.support.news import record
from tests.support.stories import BANK, CHOIR, CREW, ids, report, story


def groups(cover, nodes):
    return [{nodes[node] for node in cover.members(group)} for group in range(len(cover))]


def clique(nodes, weight=1):
    return [(*pair, weight) for pair in combinations(nodes, 2)]


def mined(records):
    news = Corpus(records, skip_types=["place"]).news()
    return groups(mine_news(news, method="default", tau=1).cover, news.entities)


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


def followed(make, steps):
    """The communities at each step, as sorted strings: with the previous ones given, and without."""
    previous, held, fresh = None, [], []
    for step in steps:
        graph = Graph.from_edges(make(step))
        previous = default_communities(graph, previous=previous)
        for results, cover in (held, previous), (fresh, default_communities(graph)):
            results.append(sorted("".join(sorted(group)) for group in groups(cover, graph.nodes)))
    return held, fresh


def test_a_borderline_guest_stays_until_its_tie_is_clearly_gone():
    def make(weight):
        return clique("abcde", 3) + clique("vwxyz", 3) + [("a", "x", weight), ("a", "y", weight)]

    held, fresh = followed(make, [1.2, 1.8, 1.2, 1.8, 0.2])
    apart, shared = ["abcde", "vwxyz"], ["abcde", "avwxyz"]
    assert fresh == [apart, shared, apart, shared, apart]
    assert held == [apart, shared, shared, shared, apart]


def test_a_borderline_merge_holds_until_the_parts_are_clearly_apart():
    def make(weight):
        return clique("abcde") + clique("vwxyz") + [(a, b, weight) for a in "abcde" for b in "vwxyz"]

    held, fresh = followed(make, [0.2, 0.35, 0.2, 0.35, 0.05])
    assert list(map(len, fresh)) == [2, 1, 2, 1, 2]
    assert list(map(len, held)) == [2, 1, 1, 1, 2]


def test_the_order_of_articles_does_not_matter_nor_those_removed():
    chance = random.Random(0)
    people = [f"Person {number}" for number in range(80)]
    casts = [chance.sample(people[start : start + 12], 3) for start in range(0, 70, 10) for _ in range(14)]
    records = [report(f"a{number}", cast) for number, cast in enumerate(casts)]
    corpus = Corpus([*story("bank", BANK), *chance.sample(records, len(records))])
    for gone in story("bank", BANK):
        corpus.remove(gone.id)
    news = corpus.news()
    assert len(mined(records)) > 3
    assert groups(mine_news(news, method="default", tau=1).cover, news.entities) == mined(records)
    assert corpus.digest == Corpus(records).digest


def test_a_name_from_one_article_is_on_the_fringe_and_its_own_acquaintances_are_not():
    visit = record("visit", "[Ada Vance] and [Tom Reyes] hired [Eli Marsh].", "[Eli Marsh] sued [Bo Quill].")
    news = Corpus([*story("bank", BANK), *story("crew", CREW), visit]).news()
    cover = mine_news(news, method="default", tau=1).cover
    core = {
        news.entities[node]: bool(role & CORE)
        for node, role in zip(cover.nodes, cover.roles.data, strict=True)
    }
    assert core == dict.fromkeys(ids(BANK + CREW), True) | {"person:eli-marsh": False}


def test_the_cast_of_one_article_is_a_community_only_while_there_is_little_news():
    single = report("single", CHOIR)
    assert mined([single]) == [ids(CHOIR)]
    assert mined([single, *story("bank", BANK)]) == [ids(BANK)]


def test_loosely_tied_circles_do_not_make_a_giant_of_a_small_graph():
    circles = ["abcde", "fghij", "klmno"]
    links = [(a, b, 1) for one, other in combinations(circles, 2) for a, b in zip(one, other, strict=True)]
    graph = Graph.from_edges([edge for circle in circles for edge in clique(circle)] + links)
    assert sorted(map(sorted, groups(default_communities(graph), graph.nodes))) == list(map(list, circles))


@pytest.mark.parametrize(("name", "in_core"), [("Quill", False), ("Bo Quill", True)])
def test_a_surname_that_recurs_only_in_lists_is_in_no_core(name, in_core):
    sheets = [report("bankers", [name, *BANK]), report("rowers", [name, *CREW])]
    news = Corpus([*story("bank", BANK), *story("crew", CREW), *sheets]).news()
    cover = mine_news(news, method="default", tau=1).cover
    assert any(cover.roles.data[cover.nodes == news.entities.index(*ids([name]))] & CORE) == in_core


def test_places_tie_nobody_together():
    trips = [
        report(f"trip{number}", [name, "place:Port Ellery"]) for number, name in enumerate(2 * (BANK + CREW))
    ]
    assert sorted(mined([*story("bank", BANK), *story("crew", CREW), *trips]), key=min) == [
        ids(BANK),
        ids(CREW),
    ]


@pytest.mark.parametrize("method", ["default", "published", "cliques"])
@pytest.mark.parametrize("records", [[], [record("a", "[Ada Vance] resigned.")], [report("a", BANK[:2])] * 2])
def test_news_without_a_triangle_has_no_community(method, records):
    assert len(mine_news(Corpus(records).news(), method=method, tau=2).cover) == 0
