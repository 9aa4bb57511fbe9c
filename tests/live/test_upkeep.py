import pytest

from newsweave.live import news, upkeep
from newsweave.live.namesakes import Flags
from newsweave.live.upkeep import Upkeep
from newsweave.live.watchlists import Refresher
from tests.support.beat import JUSTICES, PRESIDENT, SENATORS, beat
from tests.support.circles import BANKERS, ROWERS, meeting, two_circles
from tests.support.namesakes import NAME, diver, oboist


@pytest.fixture
def expanded(monkeypatch):
    """The names of the lists that are refreshed."""
    names, refresh = [], Refresher.refresh
    monkeypatch.setattr(Refresher, "refresh", lambda self, name: names.append(name) or refresh(self, name))
    return names


def cycle(client, *records, **options):
    """Each by a new scheduler, as nothing may depend on what one remembers."""
    client.store.articles.apply(records)
    work = Upkeep(client.store, client.settings)
    work.run({entity for each in records for entity in each.names}, **options)
    return work


def test_a_hub_in_the_news_puts_a_list_off_until_a_quiet_cycle(client, expanded):
    client.store.articles.apply(beat())
    client.watch.add("court", JUSTICES[3:])
    client.watch.add("senate", SENATORS[:4], without=[PRESIDENT])
    assert cycle(client, meeting("new", JUSTICES[0], PRESIDENT)).pending()
    assert expanded == []
    assert not cycle(client).pending()
    assert expanded == ["court"]


def test_as_many_articles_going_as_coming_add_up_until_the_list_is_due(client, expanded):
    client.store.articles.apply([*two_circles(), meeting("turn-0", "Ada Vance")])
    client.watch.add("bank", BANKERS[:4])
    for turn in range(1, 7):
        client.store.articles.retract([f"turn-{turn - 1}"])
        cycle(client, meeting(f"turn-{turn}", "Ada Vance"))
        assert turn > 1 or expanded == []
    assert "bank" in expanded


def test_a_waiting_seed_that_appears_is_due_at_once(client):
    client.store.articles.apply(beat())
    client.watch.add("senate", [*SENATORS, "Nora Quill"])
    cycle(client, meeting("first", "Nora Quill", "Eli Stroud"))
    assert "person:nora-quill" in client.store.watchlists.get("senate").members


def test_lists_beyond_the_budget_wait_and_the_stalest_goes_first(client, expanded, monkeypatch):
    monkeypatch.setattr(upkeep, "_LISTS_BUSY", 1)
    client.store.articles.apply(two_circles())
    client.watch.add("bank", BANKERS[:2])
    client.watch.add("boats", ROWERS[:2])
    cycle(client, meeting("a", *BANKERS), meeting("b", *ROWERS), meeting("c", *ROWERS))
    assert expanded == ["boats"]
    cycle(client, meeting("d", "Nora Quill", "Eli Stroud"))
    assert expanded == ["boats", "bank"]
    cycle(client, meeting("e", *BANKERS, *ROWERS), thorough=True)
    assert sorted(expanded[2:]) == ["bank", "boats"]


def test_a_name_is_looked_at_again_only_when_its_articles_have_changed_much(client):
    cycle(client, *map(oboist, range(12)))
    flags = Flags(client.store)
    client.store.articles.apply([diver(0), diver(1)])
    flags.queue([NAME])
    assert not flags.pending()
    cycle(client, diver(2))
    assert client.store.namesakes.flagged() == {NAME: [12, 3]}
    client.store.articles.retract([f"oboist-{number}" for number in range(12)])
    flags.queue([NAME])
    assert (client.store.namesakes.flagged(), client.store.namesakes.last_counts([NAME])) == ({}, [0])


@pytest.mark.parametrize("method", ["pagerank", "published"])
def test_on_a_large_graph_the_edges_around_the_seeds_give_the_same_members(client, monkeypatch, method):
    island = [each for each in two_circles() if each.id != "bridge"]
    client.store.articles.apply([*beat(), *island])
    whole = client.expand(BANKERS[:4], method=method).members
    monkeypatch.setattr(news, "_MOST_EDGES", 100)
    monkeypatch.setattr(news, "_ROWS_PER_TRIP", 2)
    assert {each.id for each in client.expand(BANKERS[:4], method=method).members} == {e.id for e in whole}
    assert whole
