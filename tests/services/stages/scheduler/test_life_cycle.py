"""Scripted streams, each of which must give one event."""

import pytest

from newsweave.errors import NotFound
from newsweave.store import communities
from newsweave_services.stages.scheduler.cycle import Cycle
from tests.support.stories import BANK, CHOIR, CREW, bridge, ids, members, report, story


@pytest.fixture(params=["warm", "cold"])
def step(request, client):
    """Changes the articles, runs two cycles, and gives the new events. `cold` restarts before each cycle."""
    warm = Cycle(client.store, client.settings)

    def step(add=(), remove=()):
        after = client.store.events.last_id()
        client.store.articles.apply(add)
        client.store.articles.retract(record.id for record in remove)
        for _ in range(2):
            assert (warm if request.param == "warm" else Cycle(client.store, client.settings)).run()
        assert_public_keys_agree(client)
        return client.store.events.read(after)

    return step


def assert_public_keys_agree(client):
    redis, published = client.store.connection.redis, client.communities()
    assert set(redis.keys("nw:community:*")) == {f"nw:community:{each.id}" for each in published}
    stored = {(key, id) for key in redis.keys("nw:entity:*") for id in redis.smembers(key)}
    assert stored == {
        (f"nw:entity:{entity}:communities", each.id) for each in published for entity in members(each)
    }


def told(events):
    return [
        (each.kind, each.community, {e.id for e in each.joined}, {e.id for e in each.left}, each.related)
        for each in events
    ]


def test_a_community_is_born_grows_shrinks_and_ends(client, step):
    step(story("crew", CREW))
    bank, hired = story("bank", BANK), [report("hired", [*BANK[:2], "Eli Marsh"])]
    assert told(step(bank)) == [("born", "c2", ids(BANK), set(), [])]
    assert told(step(hired)) == [("grew", "c2", {"person:eli-marsh"}, set(), [])]
    (shrank,) = step(remove=hired)
    assert (shrank.kind, shrank.community, [each.name for each in shrank.left]) == (
        "shrank",
        "c2",
        ["Eli Marsh"],
    )
    history = client.community("c2").history
    assert [(each.kind, each.size) for each in history] == [("born", 5), ("grew", 6), ("shrank", 5)]
    assert told(step(remove=bank)) == [("ended", "c2", set(), ids(BANK), [])]
    with pytest.raises(NotFound, match="c2 ended at"):
        client.community("c2")
    assert told(step(bank)) == [("born", "c3", ids(BANK), set(), [])]


def test_communities_merge_and_split_and_an_old_id_leads_to_its_successor(client, step):
    step(story("bank", BANK))
    step(story("choir", CHOIR))
    links = bridge("link", BANK, CHOIR)
    assert told(step(links)) == [("merged", "c1", ids(CHOIR), set(), ["c2"])]
    assert client.community("c2").id == "c1"
    assert told(step(remove=links)) == [("split", "c1", set(), ids(CHOIR), ["c3"])]
    offshoot = client.community("c3")
    assert members(offshoot) == ids(CHOIR)
    assert [(each.kind, each.related) for each in offshoot.history] == [("split", ["c1"])]


def test_an_event_weighs_the_articles_that_it_concerns(step):
    def weights(*changes):
        return [(each.kind, each.weight) for each in step(*changes)]

    assert weights(story("bank", BANK)) == [("born", 10)]
    assert weights(story("choir", CHOIR)) == [("born", 4)]
    hired = [report("hired", [*BANK[:2], "Eli Marsh"])]
    assert weights(hired) == [("grew", 1)]
    assert weights([], hired) == [("shrank", 1)]
    assert weights(bridge("link", BANK, CHOIR)) == [("merged", 4)]


def test_more_news_of_the_same_people_is_no_event(client, step):
    step(story("bank", BANK))
    assert step([report("more", BANK[:3])]) == []
    assert [(each.id, each.articles) for each in client.communities()] == [("c1", 11)]


def test_a_borderline_member_does_not_flap(step):
    ties = [report(f"tie{number}", [BANK[0], CREW[number % 2]]) for number in range(4)]
    step(story("bank", BANK) + story("crew", CREW) + ties[:3])
    assert [(each.kind, len(each.joined)) for each in step(ties[3:])] == [("grew", 1)]
    for _ in range(2):
        assert step(remove=ties[3:]) == step(ties[3:]) == []
    assert [(each.kind, len(each.left)) for each in step(remove=ties)] == [("shrank", 1)]


def test_the_last_community_ends_when_no_news_is_left(client, step):
    step(story("bank", BANK))
    assert [each.kind for each in step(remove=story("bank", BANK))] == ["ended"]
    assert client.communities() == []


def test_history_and_endings_are_bounded(client, step, monkeypatch):
    monkeypatch.setattr(communities, "HISTORY_KEPT", 2)
    monkeypatch.setattr(communities, "ENDINGS_KEPT", 1)
    visitors = [report("visit", [*BANK[:2], "Eli Marsh"]), *story("choir", CHOIR)]
    step(story("bank", BANK))
    for _ in range(3):
        step(visitors)
        step(remove=visitors)
    assert [each.kind for each in client.community("c1").history] == ["grew", "shrank"]
    with pytest.raises(NotFound, match="There is no community"):
        client.community("c2")
    with pytest.raises(NotFound, match="c4 ended"):
        client.community("c4")
