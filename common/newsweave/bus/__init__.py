"""One interface to the topics, with Kafka and Redis Streams behind it."""

from newsweave.bus.interface import Bus, Topic
from newsweave.settings import Settings
from newsweave.store import Store

__all__ = ["Bus", "Topic", "open_bus"]


def open_bus(settings: Settings, store: Store) -> Bus:
    """Kafka when `NEWSWEAVE_KAFKA` is set, else streams in the store's own server."""
    raise NotImplementedError
