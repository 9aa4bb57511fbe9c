import pytest

from newsweave.errors import UnknownName
from tests.support.news import record


@pytest.fixture
def names(store):
    news = [record(f"z{i}", "[Zoë Marchetti] runs [org:Kestrel Savings Bank].") for i in range(3)]
    news += [record("m", "[Ivo Marchetti] left [place:Kestrel Savings Bank] for [org:Northern Ferries].")]
    news += [record("f", "[org:Nordic Films] and [ZOE MARCHETTI].")]
    news[3].names["org:northern-ferries"].append("NF")
    news[4].names["org:nordic-films"].append("NF")
    news[0].names["org:kestrel-savings-bank"].append("KSB")
    store.articles.apply(news)
    return store.names


@pytest.mark.parametrize(
    "name", ["Zoë Marchetti", " zoe MARCHETTI ", "person:zoe-marchetti", "Person:Zoë Marchetti"]
)
def test_a_name_or_id_is_found_in_any_letter_case(names, name):
    assert names.find(name) == "person:zoe-marchetti"


def test_an_alias_is_found_and_the_usual_type_wins(names):
    assert names.find("ksb") == names.find("Kestrel Savings Bank") == "org:kestrel-savings-bank"


def test_a_company_is_found_with_or_without_its_legal_form(names):
    assert names.find("Northern Ferries Ltd") == "org:northern-ferries"


def test_an_entity_is_shown_in_its_usual_spelling(names):
    assert [each.name for each in names.entities(["person:zoe-marchetti"])] == ["Zoë Marchetti"]


def test_a_shared_alias_is_not_guessed(names):
    with pytest.raises(UnknownName, match="several") as raised:
        names.find("NF")
    assert raised.value.suggestions == ["org:nordic-films", "org:northern-ferries"]


@pytest.mark.parametrize("name", ["Marchetti", "Zoe Marcheti", "person:zoe-marcheti"])
def test_an_unknown_name_gets_suggestions(names, name):
    with pytest.raises(UnknownName) as raised:
        names.find(name)
    assert raised.value.suggestions[0] == "Zoë Marchetti"


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("march", ["person:zoe-marchetti", "person:ivo-marchetti"]),
        ("marchetti i", ["person:ivo-marchetti"]),
        ("ksb", ["org:kestrel-savings-bank"]),
        ("Nrothern Feries", ["org:northern-ferries"]),
        ("barchetti", ["person:zoe-marchetti", "person:ivo-marchetti"]),
        ("xylophone", []),
        ("*", []),
    ],
)
def test_search(names, text, found):
    assert names.search(text) == found


def test_search_by_type_and_limit(names):
    assert names.search("savings", kind="place") == ["place:kestrel-savings-bank"]
    assert names.search("", 1) == ["person:zoe-marchetti"]


def test_settings_give_aliases_and_an_ignore_list(store, names):
    aliases = {"Ferry Line": ["Northern Ferries", "Nordic Films"]}
    for _ in range(2):
        store.rules.configure(aliases, ["ivo marchetti"])
        store.recount()
    assert not store.rules.configure(aliases, ["ivo marchetti"])
    assert names.find("ferry line") == names.find("Nordic Films") == "org:ferry-line"
    assert names.entities(["org:ferry-line"])[0].name == "Ferry Line"
    assert names.search("ivo") == []


@pytest.mark.parametrize("text", ["", "a", "a gu", "guest 1", "b"])
@pytest.mark.parametrize("kind", [None, "org", "ticker"])
def test_the_first_few_of_a_search_are_those_of_the_whole_search(store, monkeypatch, text, kind):
    monkeypatch.setattr("newsweave.store.names._FEW_ENTRIES", 0)
    monkeypatch.setattr("newsweave.store.ranking._PAGE", 4)
    marked = [f"[{('person', 'org', 'ticker')[i % 3]}:{'AB'[i % 7 == 0]}{i} Guest {i}]." for i in range(150)]
    store.articles.apply([record(f"n{i}", *marked[: 150 // i]) for i in range(1, 30)])
    whole = store.names.search(text, None, kind)
    assert store.names.search(text, 3, kind) == whole[:3] != []


def test_a_store_from_before_the_rankings_by_type_gets_them(store):
    store.articles.apply([record("a", "[ticker:KSB] and [ticker:NF]."), record("b", "[ticker:KSB].")])
    store.connection.redis.delete("nw:graph:typed:ticker")
    assert store.names.search("", 5, "ticker") == ["ticker:ksb", "ticker:nf"]
    store.articles.retract(["a"])
    assert store.names.search("", 5, "ticker") == ["ticker:ksb"]
