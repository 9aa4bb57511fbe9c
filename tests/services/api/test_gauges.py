"""The metrics of the news itself."""

from prometheus_client.parser import text_string_to_metric_families

from newsweave.feeds.shortfalls import Shortfall
from newsweave.store.events import KINDS
from tests.support.served import circle, mine
from tests.support.weeks import weeks


def series(http, name, label):
    families = text_string_to_metric_families(http.get("/metrics").text)
    [family] = [each for each in families if each.name == f"newsweave_{name}"]
    return {sample.labels[label]: sample.value for sample in family.samples}


def test_the_leading_communities_have_the_articles_of_the_last_week(http, client):
    assert series(http, "leading_community_articles", "title") == {}
    weeks(client)
    bankers, rowers = (client.communities(name)[0].title for name in ("Tom Reyes", "Kit Marlow"))
    assert series(http, "leading_community_articles", "title") == {bankers: 14, rowers: 6}


def test_the_series_do_not_grow_with_the_news(http, client):
    surnames = [f"{letter}orv" for letter in "BCDFGHJKLMNP"]
    given = ["Ann", "Bob", "Cy", "Di"]
    circles = [
        circle(f"topic{name}", [f"{first} {name}{first.lower()}" for first in given]) for name in surnames
    ]
    mine(client, *circles)
    assert len(client.communities()) == 12
    assert len(series(http, "leading_community_articles", "community")) == 10
    assert series(http, "recent_events", "kind") == dict.fromkeys(KINDS, 0) | {"born": 12}
    assert set(series(http, "feed_articles", "text")) == {"full", *Shortfall}
