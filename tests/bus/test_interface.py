"""What both buses promise."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import msgspec
import pytest

from newsweave.bus import Topic, open_bus
from tests.support.buses import take
from tests.support.waiting import eventually

TOPIC = Topic.ARTICLES
MESSAGES = [(f"key-{number}", b"payload %d" % number) for number in range(20)]


@pytest.fixture
def bus(either_bus, store):
    with closing(open_bus(msgspec.structs.replace(either_bus, lease_seconds=3), store)) as bus:
        yield bus


@pytest.fixture
def consumer(bus):
    with closing(bus.subscribe(TOPIC, "first")) as consumer:
        yield consumer


def contents(deliveries):
    return sorted((delivery.key, delivery.payload) for delivery in deliveries)


def test_messages_sent_before_anyone_listened_arrive_unchanged(bus):
    messages = [("clé «1»", b"\x00\xff not text"), ("empty", b""), ("large", b"news " * 600_000)]
    bus.publish(TOPIC, messages)
    with closing(bus.subscribe(TOPIC, "late")) as consumer:
        assert contents(take(consumer, 3)) == sorted(messages)


def test_messages_with_one_key_keep_their_order(bus, consumer):
    bus.publish(TOPIC, [("same", payload) for _, payload in MESSAGES])
    assert [each.payload for each in take(consumer, 20, limit=3)] == [payload for _, payload in MESSAGES]


def test_lag_falls_on_commit_and_not_on_poll(bus, consumer):
    bus.publish(TOPIC, MESSAGES)
    polled = eventually(lambda: consumer.poll(5, 0.1))
    assert len(polled) <= 5
    assert (bus.lag(TOPIC), bus.lag(Topic.COOCCURRENCES)) == (20, 0)
    consumer.commit()
    assert bus.lag(TOPIC) == 20 - len(polled)


def test_what_is_not_committed_comes_again_at_the_same_position(bus, consumer):
    bus.publish(TOPIC, MESSAGES)
    first = eventually(lambda: consumer.poll(5, 0.1))
    everything = take(consumer, 20)
    assert set(first) <= set(everything)
    assert contents(everything) == sorted(MESSAGES)
    assert consumer.poll(5, 0.3) == []


def test_the_next_member_gets_exactly_what_the_last_left_uncommitted(bus):
    bus.publish(TOPIC, MESSAGES)
    with closing(bus.subscribe(TOPIC, "first")) as consumer:
        done = take(consumer, 1, limit=5)
        eventually(lambda: consumer.poll(5, 0.1))
    with closing(bus.subscribe(TOPIC, "second")) as consumer:
        assert contents(done + take(consumer, 20 - len(done))) == sorted(MESSAGES)
    assert bus.lag(TOPIC) == 0


def test_two_members_share_the_work(bus):
    sent, received, done = [], {"first": [], "second": []}, threading.Event()

    def consume(name):
        with closing(bus.subscribe(TOPIC, name)) as consumer:
            while not done.is_set():
                received[name] += consumer.poll(3, 0.05)
                consumer.commit()

    def both_have_some():
        sent.extend(batch := [(f"{len(sent)}-{key}", payload) for key, payload in MESSAGES[:4]])
        bus.publish(TOPIC, batch)
        return all(received.values())

    with ThreadPoolExecutor() as pool:
        members = [pool.submit(consume, name) for name in received]
        try:
            eventually(both_have_some)
            eventually(lambda: bus.lag(TOPIC) == 0)
        finally:
            done.set()
    assert [member.exception() for member in members] == [None, None]
    assert set(contents(received["first"] + received["second"])) == set(sent)


def test_a_consumer_carries_on_after_the_store_is_emptied(bus, consumer, store):
    bus.publish(TOPIC, MESSAGES[:1])
    take(consumer, 1)
    store.connection.redis.flushall()
    bus.publish(TOPIC, MESSAGES[1:2])
    assert contents(take(consumer, 1)) == MESSAGES[1:2]
