"""One interface to the topics, with Kafka and Redis Streams behind it."""

from newsweave.bus.interface import Bus, Consumer, Delivery, Topic
from newsweave.bus.streams import StreamsBus
from newsweave.settings import Settings
from newsweave.store import Store

__all__ = ["Bus", "Consumer", "Delivery", "Topic", "bus_name", "open_bus"]


def open_bus(settings: Settings, store: Store) -> Bus:
    """Kafka when `NEWSWEAVE_KAFKA` is set, else streams in the store's own server."""
    if not settings.kafka:
        return StreamsBus(settings, store)
    from newsweave.bus.kafka import KafkaBus

    return KafkaBus(settings, store)


def bus_name(settings: Settings) -> str:
    """Processes on one store exchange messages only if this is the same for them."""
    return f"kafka:{settings.kafka_prefix}" if settings.kafka else "streams"
