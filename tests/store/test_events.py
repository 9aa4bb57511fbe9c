from contextlib import closing

from msgspec.structs import replace

from newsweave.settings import Webhook
from newsweave.store import Store, events
from tests.support.happenings import event, publish


def test_events_are_stored_with_their_transaction_and_readable_as_plain_fields(store):
    born = replace(event("born", "c1", "Søren Holt", members=["Søren Holt"]), title="[1]", related=["c0"])
    pipeline = store.connection.redis.pipeline()
    store.events.add(pipeline, [born])
    assert store.events.read() == []
    pipeline.execute()
    ((event_id, fields),) = store.connection.redis.xrange("nw:events")
    assert (fields["kind"], fields["community"]) == ("born", "c1")
    assert store.events.read() == [replace(born, id=event_id)]


def test_old_events_go_only_once_every_receiver_has_had_them(settings, monkeypatch):
    monkeypatch.setattr(events, "KEPT", 10)
    settings = replace(settings, webhooks=(Webhook("http://127.0.0.1/never-called"),))
    (receiver,) = events.named_webhooks(settings)
    with closing(Store(settings)) as store:
        for _ in range(3):
            publish(store, *[event("grew", "c1")] * 200)
        assert len(store.events.read(store.events.cursor(receiver))) == 600
        store.events.advance(receiver, store.events.last_id())
        publish(store, event("ended", "c1"))
        assert len(store.events.read()) < 200
        assert [each.kind for each in store.events.read(store.events.cursor(receiver))] == ["ended"]


def test_a_receiver_that_left_the_settings_is_forgotten_only_after_a_while(store):
    store.events.advance("webhook-old", "5000-0")
    store.events.retire(before=4)
    assert store.events.cursor("webhook-old") == "5000-0"
    store.events.retire(before=6)
    assert store.events.cursor("webhook-old") == events.START


def test_summaries():
    grew = replace(event("grew", "c7", "Ada Vance", "Tom Reyes", "Pia Lund"), title="Kestrel Bank")
    assert grew.summary(names=2) == "Kestrel Bank (c7) grew. In: Ada Vance, Tom Reyes and 1 more."
    assert event("left", "bank", "Ada Vance").summary() == "Ada Vance left the watchlist bank."
