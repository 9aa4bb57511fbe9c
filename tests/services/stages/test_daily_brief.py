import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime

import pytest
from msgspec.structs import replace

from newsweave import Client
from newsweave.errors import BadInput
from newsweave.periods import DAY
from newsweave.settings import Webhook
from newsweave.store.events import named_webhooks
from newsweave_services.stages import notifier
from newsweave_services.stages.notifier import relay
from newsweave_services.stages.notifier.daily import daily_briefs, last_due
from tests.support.receivers import Receiver
from tests.support.weeks import FIRST, weeks

NOON = FIRST + 21.5 * DAY


def scheduler(settings, webhook, now):
    """What one scheduler does about the brief at a time."""
    with Client(replace(settings, webhooks=(webhook,))) as client:
        client.store.clock = lambda: now
        for brief in daily_briefs(client, threading.Event()):
            assert brief.run(once=True)


def test_a_brief_goes_once_a_day_however_many_schedulers_run(client, settings, monkeypatch):
    monkeypatch.setattr(relay, "_FIRST_PAUSE_SECONDS", 0.01)
    weeks(client)
    with Receiver(503) as receiver, ThreadPoolExecutor(3) as threads:
        webhook = Webhook(receiver.url, brief="12:00")
        for now, sent in (NOON - 60, 0), (NOON, 1), (NOON + DAY - 1, 1), (NOON + 3 * DAY, 2):
            list(threads.map(lambda now: scheduler(settings, webhook, now), [now] * 3))
            assert len(receiver.taken()) == sent
    first, late = receiver.taken()
    assert (first["kind"], first["since"], first["until"]) == (
        "brief",
        "2024-05-21T12:00:00Z",
        "2024-05-22T12:00:00Z",
    )
    assert first["communities"][0]["headline"] == "Boat sinks at regatta"
    assert (late["since"], late["until"], late["articles"]) == (first["until"], "2024-05-25T12:00:00Z", 0)
    assert receiver.posts[0].headers["webhook-id"] == receiver.posts[1].headers["webhook-id"]
    assert named_webhooks(replace(settings, webhooks=(webhook,))) == {}


def test_slack_gets_the_news_as_text_and_a_missing_watchlist_blocks_no_other(client, settings):
    headline = "<!channel> *Boat* <http://127.0.0.1/x|sinks>"
    weeks(client, title=headline, url="javascript:alert(1)").watch.add("boats", ["Pia Lund", "Kit Marlow"])
    with Receiver() as receiver:
        webhook = Webhook(receiver.url, form="slack", brief="12:00", watchlists=("gone", "boats"))
        for now in NOON - 60, NOON:
            scheduler(settings, webhook, now)
    (message,) = receiver.taken()
    assert message["text"].startswith("Brief on boats")
    elements = message["blocks"][1]["elements"][1]["elements"][0]["elements"]
    assert [each["type"] for each in elements] == ["text"] * 3
    assert elements[2]["text"].strip() == headline


@pytest.mark.parametrize(
    ("now", "due"),
    [("2024-03-31T06:29Z", "2024-03-30T07:30Z"), ("2024-03-31T06:30Z", "2024-03-31T06:30Z")],
)
def test_the_time_follows_summer_time(now, due):
    seconds = [datetime.fromisoformat(each).timestamp() for each in (now, due)]
    assert last_due("7:30 Europe/London", seconds[0]) == seconds[1]


@pytest.mark.parametrize(
    ("fields", "reason"),
    [
        ({"brief": "25:00"}, 'write it as "07:30"'),
        ({"brief": "07:30 Mars/Olympus"}, "no time zone"),
        ({"brief": "07:30", "kinds": ("born",)}, "list its url twice"),
        ({"brief": "07:30", "min_weight": 5}, "list its url twice"),
    ],
)
def test_a_wrong_setting_is_refused_at_the_start(settings, fields, reason):
    with pytest.raises(BadInput, match=reason):
        notifier.drain(replace(settings, webhooks=(Webhook("http://127.0.0.1:9/", **fields),)))
