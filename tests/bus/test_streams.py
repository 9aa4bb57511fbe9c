import subprocess
import sys

import msgspec

from newsweave.bus import Topic, open_bus
from newsweave.store.heartbeats import Heartbeat, process_name
from tests.support.buses import take

MESSAGES = [(str(number), b"x" * 1000) for number in range(300)]


def test_consumed_entries_leave_the_stream(client):
    client.bus.publish(Topic.ARTICLES, MESSAGES)
    redis = client.store.connection.redis
    full = redis.memory_usage("nw:topic:articles", samples=0)
    take(client.bus.subscribe(Topic.ARTICLES, "only"), 300)
    assert redis.xlen("nw:topic:articles") == 0
    assert redis.memory_usage("nw:topic:articles", samples=0) < full / 20


def test_the_messages_of_a_process_that_is_gone_are_adopted_at_once(client):
    with subprocess.Popen([sys.executable, "-c", ""]) as gone:
        name = f"{process_name().rpartition(':')[0]}:{gone.pid}"
    client.bus.publish(Topic.ARTICLES, MESSAGES[:3])
    held = client.bus.subscribe(Topic.ARTICLES, name).poll(10, 0.1)
    assert client.bus.subscribe(Topic.ARTICLES, "heir").poll(10, 0.1) == held != []
    members = client.store.connection.redis.xinfo_consumers("nw:topic:articles", "extractor")
    assert [member["name"] for member in members] == ["heir"]


def test_a_slow_member_keeps_its_messages_while_its_heart_beats(settings, store):
    bus = open_bus(msgspec.structs.replace(settings, lease_seconds=0.001), store)
    bus.publish(Topic.ARTICLES, MESSAGES[:3])
    store.heartbeats.beat(Heartbeat(stage="extractor", process="slow"), 600)
    held = bus.subscribe(Topic.ARTICLES, "slow").poll(10, 0.1)
    assert bus.subscribe(Topic.ARTICLES, "eager").poll(10, 0.05) == []
    assert bus.subscribe(Topic.ARTICLES, "eager").poll(10, 0.05) == []
    store.heartbeats.end("slow")
    assert bus.subscribe(Topic.ARTICLES, "eager").poll(10, 0.05) == held
