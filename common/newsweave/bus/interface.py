"""What every bus offers. Delivery is at least once, so whatever a reader does must be safe to repeat."""

import enum
from collections.abc import Sequence
from typing import NamedTuple, Protocol


class Topic(enum.StrEnum):
    ARTICLES = "articles"
    COOCCURRENCES = "cooccurrences"
    EVENTS = "events"
    DEAD_LETTERS = "dead-letters"


# The consumer group of each topic that a stage reads. The other topics are for outside programs.
READERS = {Topic.ARTICLES: "extractor", Topic.COOCCURRENCES: "updater"}


class Delivery(NamedTuple):
    """A message. Its `position` in the topic is the same each time that it is delivered."""

    position: str
    key: str
    payload: bytes


class Consumer(Protocol):
    """One member of a topic's group. What it leaves uncommitted goes to another member when it is gone."""

    def poll(self, limit: int, seconds: float) -> list[Delivery]:
        """Wait for up to `limit` messages. Any that were polled and not committed are delivered again."""

    def commit(self) -> None:
        """Declare that the effects of the last poll are stored."""

    def close(self) -> None: ...


class Bus(Protocol):
    """Every method, here and on a consumer, raises `Unavailable` while a server is unreachable or full."""

    def check(self) -> None:
        """Return if the bus can be reached."""

    def publish(self, topic: Topic, messages: Sequence[tuple[str, bytes]]) -> None:
        """Send (key, payload) pairs, and return once all are safe."""

    def subscribe(self, topic: Topic, name: str) -> Consumer:
        """Join the group that reads this topic, under a name that no other member has."""

    def lag(self, topic: Topic) -> int:
        """How many messages the stage that reads this topic has not yet committed."""

    def close(self) -> None: ...
