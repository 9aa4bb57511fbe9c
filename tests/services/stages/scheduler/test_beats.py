"""The second level: related communities are published as one beat."""

import json

import pytest

from newsweave.errors import NotFound
from newsweave_services.stages.scheduler.cycle import Cycle
from tests.support.news import record
from tests.support.stories import BANK, CHOIR, CREW, ids, members, story

# The bank and the choir share articles, though never a sentence.
SHARED = [
    record(f"both{turn}", *("[{}] met [{}].".format(*(2 * cast)[turn:][:2]) for cast in (BANK, CHOIR)))
    for turn in range(3)
]


@pytest.fixture
def mined(client):
    news = story("bank", BANK, "loans") + story("crew", CREW, "regatta") + story("choir", CHOIR, "concerts")
    client.store.articles.apply(news + SHARED)
    Cycle(client.store, client.settings).run()
    return client


def casts(client):
    return [list(map(members, client.communities(beat=beat.id))) for beat in client.beats()]


def test_communities_that_share_articles_share_a_beat(mined):
    assert casts(mined) == [[ids(BANK), ids(CHOIR)], [ids(CREW)]]
    named = {community.id: community.beat for community in mined.communities()}
    assert named == {id: beat.id for beat in mined.beats() for id in beat.communities}


def test_a_beat_is_described_by_its_communities(mined):
    beat, (bank, choir, *_) = mined.beats()[0], mined.communities(beat=mined.beats()[0].id)
    assert beat.title.startswith(f"{bank.members[0].name}, {choir.members[0].name}")
    assert beat.theme[:2] == ["loans", "concerts"]
    assert beat.articles == bank.articles + choir.articles


def test_the_command_and_the_public_keys_agree(mined, cli):
    redis = mined.store.connection.redis
    stored = [json.loads(redis.get(f"nw:beat:{id}")) for id in redis.zrange("nw:beats", 0, -1)]
    assert len(stored) == 2
    assert cli("communities", "--beats", "--json").json == stored
    assert "(2 communities)" in cli("communities", "--beats").out


def test_a_beat_keeps_its_id_after_a_restart_and_goes_with_its_last_community(mined):
    first, second = (beat.id for beat in mined.beats())
    mined.store.articles.retract(each.id for each in story("crew", CREW))
    mined.store.articles.apply(story("more", BANK[:3], "loans"))
    Cycle(mined.store, mined.settings).run()
    assert [beat.id for beat in mined.beats()] == [first]
    assert mined.store.connection.redis.keys("nw:beat:*") == [f"nw:beat:{first}"]
    with pytest.raises(NotFound, match="There is no beat"):
        mined.communities(beat=second)
