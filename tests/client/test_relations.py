import pytest

from newsweave.mining.related.activation import spread_as_published
from tests.support.news import record


@pytest.fixture
def client(client):
    """A country that is in every article, and a small circle."""
    news = [record(f"n{i}", f"[place:Marl] welcomed [Visitor {i}].", published=2e9 + i) for i in range(300)]
    news += [
        record("a", "[Ada Vance] hired [Bo Lind] in [place:Marl].", "[Cy Moor] objected."),
        record("b", "[Ada Vance] and [Bo Lind] founded [org:Kestrel].", "[Ada Vance] lives in [place:Marl]."),
        record("c", "[Ada Vance] toured [place:Marl]."),
        record("d", "[Bo Lind] trained [Di Roe]."),
        record("e", "[Eli Fox] sued [org:Kestrel] and [Flo Ash]."),
    ]
    client.store.articles.apply(news)
    return client


def names(results):
    return [each.name for each in results]


def test_a_hub_that_is_reached_neither_leads_nor_floods(client):
    found = names(client.related("Ada Vance"))
    assert found[0] == "Bo Lind"
    assert "Marl" in found
    assert not [name for name in found if name.startswith("Visitor")]


def test_activation_crosses_articles_and_second_steps(client):
    found = names(client.related("Ada Vance", type="person"))
    assert {"Cy Moor", "Di Roe"} < set(found)
    assert "Kestrel" not in found


def test_a_hub_works_as_a_start_within_the_budget(client):
    found = client.related("Marl", budget=20)
    assert len(found) == 20
    assert "Visitor 299" in names(found)


def test_or_joins_and_all_intersects(client):
    assert {"Flo Ash", "Bo Lind"} <= set(names(client.related(["Eli Fox", "Di Roe"])))
    assert names(client.related(["Ada Vance", "Eli Fox"], all=True))[0] == "Kestrel"
    assert "Cy Moor" not in names(client.related(["Ada Vance", "Eli Fox"], all=True))


def test_all_finds_the_old_articles_that_a_hub_shares(client):
    assert names(client.related(["Marl", "Ada Vance"], all=True, budget=20))[0] == "Bo Lind"


def test_evidence_names_both_ends_where_a_sentence_does(client):
    evidence = {each.name: each.evidence for each in client.related("Ada Vance")}["Kestrel"]
    assert (evidence.article, evidence.sentence) == ("b", "Ada Vance and Bo Lind founded Kestrel.")
    assert [evidence.sentence[each.start : each.end] for each in evidence.mentions] == [
        "Ada Vance",
        "Kestrel",
    ]


def test_the_published_method_runs_on_the_live_graph(client):
    assert names(client.related("Di Roe", method="published"))[0] == "Bo Lind"


def test_the_published_method_passes_over_a_hub():
    star = {"hub": list("abcdef")} | {leaf: ["hub"] for leaf in "abcdef"}
    assert spread_as_published(lambda node, most: star[node], ["hub"], visits=5) == {"hub": 5}
