import base64
import hmac
import json
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from itertools import pairwise

import pytest
import standardwebhooks
from msgspec.structs import replace

from newsweave.errors import BadInput
from newsweave.settings import Webhook
from newsweave.store import Store
from newsweave_services.stages import notifier
from newsweave_services.stages.notifier import endpoint, relay, slack
from tests.support.buses import on_kafka
from tests.support.happenings import event, publish
from tests.support.processes import Running
from tests.support.proxies import Proxy, self_signed
from tests.support.receivers import HANG, Receiver
from tests.support.waiting import eventually

EVENTS = [
    event("born", "c1", "Ada Vance", members=["Ada Vance"]),
    event("grew", "c1", "Tom Reyes", members=["Ada Vance", "Tom Reyes"]),
    event("joined", "bank", "Nora Quill"),
    event("left", "boats", "Ada Vance"),
]
KINDS = [each.kind for each in EVENTS]


@pytest.fixture(autouse=True)
def _short_pauses(monkeypatch):
    monkeypatch.setattr(relay, "_FIRST_PAUSE_SECONDS", 0.01)


def published(settings, *hooks, events=EVENTS):
    """Settings with these webhooks, under which the events were stored while no notifier ran."""
    settings = replace(settings, webhooks=hooks)
    with closing(Store(settings)) as store:
        publish(store, *events)
    return settings


@contextmanager
def notifying(settings):
    stop = threading.Event()
    with ThreadPoolExecutor(1) as thread:
        running = thread.submit(notifier.run, settings, stop)
        try:
            yield
        finally:
            stop.set()
            running.result()


def kinds(receiver):
    return [body["kind"] for body in receiver.taken()]


def test_a_receiver_that_fails_twice_gets_every_event_once_and_in_order(settings, caplog):
    with Receiver(500, 503) as receiver:
        settings = published(settings, Webhook(receiver.url))
        assert notifier.drain(settings, 120)
        assert notifier.drain(settings, 120)
    assert kinds(receiver) == KINDS
    assert len({post.headers["webhook-id"] for post in receiver.posts[:3]}) == 1
    assert "answered 503" in caplog.text
    assert "private-path" not in caplog.text


@pytest.mark.parametrize(("secret", "key"), [("open sesame", b"open sesame"), ("whsec_a2V5", b"key")])
def test_the_signature_covers_the_id_the_time_and_the_body(settings, secret, key):
    with Receiver() as receiver:
        notifier.drain(published(settings, Webhook(receiver.url, secret=secret)), 120)
    _, headers, body, *_ = receiver.posts[0]
    signed = f"{json.loads(body)['id']}.{headers['webhook-timestamp']}.".encode() + body
    assert (
        headers["webhook-signature"] == f"v1,{base64.b64encode(hmac.digest(key, signed, 'sha256')).decode()}"
    )


@pytest.mark.parametrize(
    ("secret", "theirs"),
    [(secret, secret) for secret in ("whsec_c2VjcmV0cw==", "whsec_c2VjcmV0cw")] + [("plain", b"plain")],
)
def test_the_standardwebhooks_package_verifies_a_post(settings, secret, theirs):
    with Receiver() as receiver:
        notifier.drain(published(settings, Webhook(receiver.url, secret=secret)), 120)
    post = receiver.posts[0]
    assert standardwebhooks.Webhook(theirs).verify(post.body, dict(post.headers))["kind"] == "born"
    with pytest.raises(standardwebhooks.WebhookVerificationError):
        standardwebhooks.Webhook(b"another").verify(post.body, dict(post.headers))


@pytest.mark.parametrize(
    ("filters", "passed"),
    [
        ({"kinds": ("grew", "left")}, ["grew", "left"]),
        ({"watchlists": ("bank",)}, ["joined"]),
        ({"entities": ("ADA VANCE",)}, ["born", "grew", "left"]),
        ({"entities": ("person:ada-vance",), "kinds": ("left", "joined")}, ["left"]),
    ],
)
def test_filters(settings, filters, passed):
    with Receiver() as receiver:
        assert notifier.drain(published(settings, Webhook(receiver.url, **filters)), 120)
    assert kinds(receiver) == passed


def test_events_below_the_least_weight_are_not_posted(settings):
    events = [replace(each, weight=weight) for each, weight in zip(EVENTS, (9, 1, 5, 4), strict=True)]
    with Receiver() as receiver:
        assert notifier.drain(published(settings, Webhook(receiver.url, min_weight=5), events=events), 120)
    assert [(body["kind"], body["weight"]) for body in receiver.taken()] == [("born", 9), ("joined", 5)]


def test_in_the_slack_form_news_text_stays_text(settings):
    name = "<!channel> *A&B* <https://example.org|here>"
    with Receiver() as receiver:
        hook = Webhook(receiver.url, form="slack")
        notifier.drain(published(settings, hook, events=[event("joined", "bank", name)]), 120)
    (message,) = receiver.taken()
    assert message["text"].startswith("&lt;!channel&gt; *A&amp;B* &lt;https")
    assert message["mrkdwn"] is False
    (block,) = message["blocks"]
    assert (block["text"]["type"], block["text"]["text"]) == (
        "plain_text",
        f"{name} joined the watchlist bank.",
    )


def lines(receiver):
    return [[block["text"]["text"] for block in message["blocks"]] for message in receiver.taken()]


def joining(*names):
    return [event("joined", "bank", name) for name in names]


def test_a_burst_reaches_slack_gathered_in_order_and_a_second_apart(settings):
    names = [f"Ada {number}" for number in range(60)]
    burst = [each for joined in joining(*names) for each in (joined, event("left", "bank", "Tom Reyes"))]
    with Receiver() as receiver:
        hook = Webhook(receiver.url, form="slack", kinds=("joined",))
        assert notifier.drain(published(settings, hook, events=burst), 120)
    assert [line.partition(" joined")[0] for message in lines(receiver) for line in message] == names
    assert len(receiver.posts) == 3
    assert all(later.time - post.time >= 1 for post, later in pairwise(receiver.posts))


def test_of_events_that_slack_refuses_together_only_the_one_at_fault_is_lost(settings, monkeypatch, caplog):
    monkeypatch.setattr(slack, "SECONDS_BETWEEN_POSTS", 0)
    with Receiver(refusing=b"Bo", reason="invalid_blocks") as receiver:
        hook = Webhook(receiver.url, form="slack")
        assert notifier.drain(published(settings, hook, events=joining("Ada", "Bo", "Cy")), 120)
    assert lines(receiver) == [["Ada joined the watchlist bank."], ["Cy joined the watchlist bank."]]
    assert "answered 400 (invalid_blocks). It keeps refusing" in caplog.text


def test_long_lines_are_spread_over_several_messages():
    assert list(map(len, slack.fitting(["x" * 5000] * 3))) == [3000, 3000]


def test_after_a_410_nothing_more_is_posted_and_the_events_wait_for_the_next_start(settings, caplog):
    with Receiver(410, reason="channel_is_archived") as gone, Receiver() as healthy:
        settings = published(settings, Webhook(gone.url), Webhook(healthy.url))
        assert not notifier.drain(settings, 120)
        assert (len(gone.posts), kinds(healthy)) == (1, KINDS)
        assert "answered 410 (channel_is_archived). Nothing more is posted" in caplog.text
        assert notifier.drain(settings, 120)
    assert kinds(gone) == KINDS


@pytest.mark.parametrize(
    ("reply", "logged"),
    [
        ({"reason": "Cannot POST /hooks/private-path\n\x1b[2J"}, "404 (Cannot POST /hooks/... [2J)."),
        ({"reason": "<h1>Sorry</h1>", "headers": [("content-type", "text/html")]}, "404 (Not Found)."),
    ],
)
def test_the_reason_of_a_reply_is_logged_without_the_address(settings, caplog, reply, logged):
    with Receiver(404, **reply) as receiver:
        notifier.drain(published(settings, Webhook(receiver.url)), 120)
    assert logged in caplog.text


def test_a_signed_address_goes_through_the_proxy_as_written_and_a_private_authority_is_trusted(
    settings, tmp_path
):
    certificate, tls = self_signed(tmp_path, "hooks.example")
    with Receiver(tls=tls) as receiver, Proxy(receiver.port) as proxy:
        settings = replace(settings, proxy=proxy.url, ca_file=str(certificate))
        assert notifier.drain(published(settings, Webhook(f"{receiver.url}?sig=a%2Cb%27")), 120)
    assert proxy.asked == [f"CONNECT 127.0.0.1:{receiver.port}"] * len(EVENTS)
    assert {post.target for post in receiver.posts} == {"/hooks/private-path?sig=a%2Cb%27"}


def test_a_receiver_that_never_answers_holds_up_no_other_and_keeps_its_events(settings, monkeypatch):
    monkeypatch.setattr(endpoint, "_TIMEOUT_SECONDS", 3600)
    with Receiver(HANG) as stuck, Receiver() as healthy:
        settings = published(settings, Webhook(stuck.url), Webhook(healthy.url))
        with notifying(settings):
            eventually(lambda: stuck.posts and kinds(healthy) == KINDS)
        assert kinds(stuck) == []
        notifier.drain(settings, 120)
    assert kinds(stuck) == kinds(healthy) == KINDS


def test_a_post_that_times_out_is_made_again(settings, monkeypatch):
    monkeypatch.setattr(endpoint, "_TIMEOUT_SECONDS", 0.5)
    with Receiver(HANG) as receiver:
        assert notifier.drain(published(settings, Webhook(receiver.url)), 120)
    assert list(dict.fromkeys(kinds(receiver))) == KINDS


def test_a_redirect_is_a_failure_and_is_not_followed(settings):
    with Receiver() as elsewhere, Receiver(307, headers=[("location", elsewhere.url)]) as receiver:
        notifier.drain(published(settings, Webhook(receiver.url)), 120)
    assert (kinds(receiver), elsewhere.posts) == (KINDS, [])


def test_retry_after_is_honoured_and_the_events_wait(settings, caplog):
    with Receiver(429, headers=[("retry-after", "900")]) as receiver:
        settings = published(settings, Webhook(receiver.url))
        with notifying(settings):
            eventually(lambda: "next try in 900 s" in caplog.text)
        assert len(receiver.posts) == 1
        notifier.drain(settings, 120)
    assert kinds(receiver) == KINDS


def test_an_event_that_is_refused_for_good_does_not_block_the_rest(settings, caplog):
    with Receiver(*[400] * 5) as receiver:
        notifier.drain(published(settings, Webhook(receiver.url)), 120)
    assert kinds(receiver) == KINDS[1:]
    assert "passed over" in caplog.text


def test_a_new_webhook_starts_at_the_present_and_two_notifiers_send_each_event_once(settings, store):
    publish(store, event("ended", "c0"))
    with Receiver() as receiver:
        settings = replace(settings, webhooks=(Webhook(receiver.url),))
        with notifying(settings), notifying(settings):
            eventually(lambda: store.connection.redis.exists("nw:events:cursors"))
            publish(store, *EVENTS)
            eventually(lambda: "left" in kinds(receiver))
    assert kinds(receiver) == KINDS


def test_nothing_is_lost_when_the_scheduler_is_killed_in_mid_delivery(settings):
    with Receiver(200, HANG) as receiver:
        settings = replace(published(settings, Webhook(receiver.url)), lease_seconds=1, metrics_port=0)
        with Running(settings, "run", "scheduler") as scheduler:
            eventually(lambda: len(receiver.posts) >= 2)
            scheduler.process.kill()
        with notifying(settings):
            eventually(lambda: "left" in kinds(receiver))
    assert kinds(receiver) == KINDS


def test_events_reach_the_kafka_topic(settings, kafka):
    from kafka import KafkaConsumer

    settings = published(on_kafka(settings, kafka, kafka_partitions=1))
    assert notifier.drain(settings, 120)
    options = {
        "bootstrap_servers": kafka.address,
        "auto_offset_reset": "earliest",
        "consumer_timeout_ms": 120_000,
    }
    with closing(KafkaConsumer(f"{settings.kafka_prefix}.events", **options)) as consumer:
        messages = [next(consumer) for _ in EVENTS]
    assert [json.loads(message.value)["kind"] for message in messages] == KINDS
    assert [message.key for message in messages] == [b"c1", b"c1", b"bank", b"boats"]


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"kinds": ("birth",)}, "born"),
        ({"secret": "whsec_!"}, "base64"),
        ({"secret": "whsec_é"}, "base64"),
        ({"secret": "whsec_"}, "base64"),
        ({"url": "http://"}, "host"),
    ],
)
def test_a_wrong_webhook_is_refused_at_the_start(settings, fields, cause):
    with Receiver() as receiver, pytest.raises(BadInput, match=cause):
        notifier.drain(replace(settings, webhooks=(Webhook(**{"url": receiver.url} | fields),)))
