import json

import pytest
from msgspec.structs import replace

from tests.support.circles import meeting
from tests.support.happenings import event, publish
from tests.support.processes import Running


@pytest.fixture(autouse=True)
def _events(store):
    publish(
        store,
        event("born", "c1", "Ada Vance", members=["Ada Vance"]),
        *[event("grew", "c2", "Pia Lund")] * 600,
        event("joined", "bank", "Nora \x1b[2JQuill"),
    )


def test_json_is_complete_and_oldest_first_and_a_limit_keeps_the_newest(cli):
    events = cli("events", "--json").json
    assert (len(events), events[0]["kind"]) == (602, "born")
    assert set(events[0]) >= {"kind", "community", "time"}
    assert cli("events", "--json", "--limit", 2).json == events[-2:]
    assert cli("events", "--json", "--after", events[0]["id"]).json == events[1:]
    assert cli("events", "--json", "--after", events[0]["id"], "--limit", 2).json == events[1:3]


@pytest.mark.parametrize(
    ("option", "value", "kind"),
    [("--kind", "born", "born"), ("--entity", "ada vance", "born"), ("--watchlist", "bank", "joined")],
)
def test_filters(cli, option, value, kind):
    assert [each["kind"] for each in cli("events", option, value, "--json").json] == [kind]


def test_a_floor_keeps_the_events_that_weigh_as_much(cli, store):
    publish(store, *(replace(event("grew", "c3"), weight=weight) for weight in (9, 10, 11)))
    assert [each["weight"] for each in cli("events", "--min-weight", 10, "--json").json] == [10, 11]


def test_an_entity_may_be_named_by_an_alias(cli, client):
    client.store.articles.apply([meeting("a", "Ada Vance", "Addie Vance")])
    client.curate.merge("Ada Vance", "Addie Vance")
    assert [each["kind"] for each in cli("events", "--entity", "Addie Vance", "--json").json] == ["born"]


def test_a_screenful_for_reading_with_no_escape_sequence(cli):
    lines = cli("events").out.splitlines()
    assert len(lines) == 25
    assert lines[-1].endswith("Nora  [2JQuill joined the watchlist bank.")


@pytest.mark.parametrize(
    ("option", "value", "cause"), [("--kind", "birth", "born"), ("--after", "$", "event id")]
)
def test_refusals(cli, option, value, cause):
    result = cli("events", option, value)
    assert result.code == 1
    assert cause in result.err


def test_follow_goes_on_from_the_past_until_interrupted(settings, store):
    with Running(settings, "events", "--follow", "--json", "--kind", "born", "--kind", "ended") as following:
        following.says("born")
        publish(store, event("grew", "c1"), event("ended", "c1"))
        following.says("ended")
        assert following.interrupt() == 0
        assert [json.loads(line)["kind"] for line in following.output.splitlines()] == ["born", "ended"]
