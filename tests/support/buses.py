"""Settings for either bus."""

import uuid

import msgspec

from tests.support.waiting import eventually


def on_kafka(settings, broker, **changes):
    """The same settings, with topics of their own on this broker."""
    fresh = {"kafka": broker.address, "kafka_prefix": f"test-{uuid.uuid4().hex[:8]}", "kafka_partitions": 2}
    return msgspec.structs.replace(settings, **fresh | changes)


def take(consumer, count, limit=100):
    """Poll and commit until this many messages have come."""
    taken = []

    def more():
        taken.extend(consumer.poll(limit, 0.1))
        consumer.commit()
        return len(taken) >= count

    eventually(more, pause=0)
    return taken
