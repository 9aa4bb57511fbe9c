import random
from collections import Counter, defaultdict
from itertools import combinations

import pytest

from newsweave.identity.namesakes import METHODS, grouping
from newsweave.identity.namesakes.diffusion import diffuse
from newsweave.identity.namesakes.linkage import link
from newsweave.identity.namesakes.profiles import context, nearest, profile
from newsweave.identity.namesakes.splicing import splice, two_step
from newsweave.identity.namesakes.variants import are_variants, plainest
from tests.support.namesakes import NAME, diver, oboist
from tests.support.news import record


def partition(labels):
    groups = defaultdict(set)
    for number, label in enumerate(labels, 1):
        groups[label].add(number)
    return sorted(groups.values(), key=min)


@pytest.mark.parametrize("fourth", [{"metal"}, {"metal", "heat"}])
def test_diffusion_separates_the_two_mercuries_of_its_paper(fourth):
    # The words underlined in Figure 1. The fourth fragment also has "heat", which links it to the planet.
    contexts = [
        {"metal", "gold", "silver", "aluminum"},
        {"heat", "earth"},
        {"water", "material", "earth"},
        fourth,
        {"aircraft", "aluminum", "metal"},
        {"earth", "planet"},
    ]
    assert partition(diffuse(contexts)) == [{1, 4, 5}, {2, 3, 6}]


def diffuse_node_by_node(contexts, rounds, kept=2 / 3):
    """The paper's three rules, on a graph with its edges written out."""
    edges, volumes, repository = defaultdict(Counter), defaultdict(Counter), Counter()
    for document, words in enumerate(contexts):
        for one, other in combinations([document, *words], 2):
            edges[one][other] += 1
            edges[other][one] += 1
        for node in [document, *words]:
            volumes[node][document] = 1

    def dominant(node):
        near = [(node, 1), *edges[node].items()]
        return max(range(len(contexts)), key=lambda c: round(sum(w * volumes[n][c] for n, w in near), 9))

    for _ in range(rounds):
        colours, after = {node: dominant(node) for node in edges}, defaultdict(Counter)
        interior = [node for node in edges if all(colours[other] == colours[node] for other in edges[node])]
        for node in edges:
            for colour, volume in volumes[node].items():
                staying = kept * volume if colour == colours[node] else 0
                after[node][colour] += staying
                if node in interior and colour != colours[node]:
                    repository[colour] += volume
                    continue
                for other, weight in edges[node].items():
                    after[other][colour] += (volume - staying) * weight / edges[node].total()
        for colour, claims in Counter(colours[node] for node in interior).items():
            share = repository.pop(colour, 0) / claims
            for node in interior:
                after[node][colour] += share if colours[node] == colour else 0
        volumes = after
    return [dominant(document) for document in range(len(contexts))]


@pytest.mark.parametrize("seed", range(12))
def test_vectorised_diffusion_follows_the_rules(seed):
    chance = random.Random(seed)
    contexts = [{f"w{chance.randrange(30)}" for _ in range(3)} for _ in range(14)]
    assert partition(diffuse(contexts, max_rounds=3)) == partition(diffuse_node_by_node(contexts, 3))


def test_a_document_without_context_stays_alone():
    assert partition(diffuse([set(), {"a"}, set(), {"a"}])) == [{1}, {2, 4}, {3}]
    assert partition(splice([{}, {"a": 1}, {}, {"a": 1}])) == [{1}, {2, 4}, {3}]


def test_splicing_joins_clusters_that_a_later_article_bridges():
    circles = [{"ada": 1}, {"ben": 1}, {"ada": 1, "ben": 1}, {"cy": 1}]
    assert partition(splice(circles)) == [{1, 2, 3}, {4}]


def test_the_second_step_joins_by_text_what_the_circles_could_not():
    circles, texts = [{"ada": 1}, {"ada": 1}, {}, {}], [{"oboe": 1}, {"reed": 1}, {"reed": 1}, {"keel": 1}]
    assert partition(two_step(circles, texts)) == [{1, 2, 3}, {4}]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("clustered", [100, 4])
def test_every_method_tells_two_people_apart(method, clustered, monkeypatch):
    monkeypatch.setitem(grouping._CLUSTERED, method, clustered)
    records = [oboist(0), diver(0), oboist(1), diver(1), oboist(2), diver(2), oboist(3)]
    groups = grouping.group(records, {NAME}, method)
    assert [[each.id for each in records] for records in groups] == [
        ["oboist-0", "oboist-1", "oboist-2", "oboist-3"],
        ["diver-0", "diver-1", "diver-2"],
    ]


def unit(*features):
    return dict.fromkeys(features, len(features) ** -0.5)


def test_a_page_that_shares_a_little_with_each_of_a_persons_pages_joins_them():
    pages = [unit("oboe", *(f"{page}-{number}" for number in range(7))) for page in range(12)]
    faint = unit("oboe", *(f"other-{number}" for number in range(19)))
    assert partition(link([*pages, faint, unit("keel")])) == [set(range(1, 14)), {14}]
    assert partition(link([pages[0], faint])) == [{1}, {2}]


def test_two_well_covered_people_are_not_joined_by_an_everyday_word():
    topics = [[f"{person}-{number}" for number in range(4)] for person in "ab"]
    pages = [
        unit("said", *topic, *(f"{topic}{page}{n}" for n in range(9)))
        for topic in topics
        for page in range(20)
    ]
    assert partition(link(pages)) == [set(range(1, 21)), set(range(21, 41))]


def test_the_words_in_a_bodys_name_are_context_and_those_in_a_persons_are_not():
    features = context(record("a", "[Sam Hale] met [Ada Vance] at [org:Hale and Tarn Orchestra]."), {NAME})
    assert {feature for feature in features if ":" not in feature} == {"tarn", "orchestra"}


def test_a_new_article_goes_to_the_nearest_person_or_to_nobody():
    profiles = [profile([person(0), person(1)], NAME) for person in (oboist, diver)]
    assert nearest(oboist(2), NAME, profiles) == 0
    assert nearest(diver(2), NAME, profiles) == 1
    assert nearest(record("c", "[Sam Hale] bakes bread for [org:Quay Market]."), NAME, profiles) is None
    assert nearest(oboist(2), NAME, []) is None


def test_a_profile_is_bounded():
    records = [record(str(number), f"[Sam Hale] met [Guest{number} Name].") for number in range(500)]
    assert len(profile(records, NAME)) == 200


@pytest.mark.parametrize(
    "variant", ["s-hale", "sam-t-hale", "samuel-hale", "hale-sam", "s-t-hale-jr", "sam-hale-orr"]
)
def test_name_variants(variant):
    assert are_variants(NAME, f"person:{variant}")
    assert are_variants(f"person:{variant}", NAME)


@pytest.mark.parametrize("other", ["person:hale", "person:sue-hale", "person:sam-hale~1", "org:sam-hale"])
def test_what_is_no_variant(other):
    assert not are_variants(NAME, other)


def test_neighbours_are_counted_under_their_plainest_variant():
    plain = plainest(["person:ben-t-orr", "person:ben-orr", "person:cy-orr"])
    assert plain["person:ben-t-orr"] == "person:ben-orr"
    assert plain["person:cy-orr"] == "person:cy-orr"
