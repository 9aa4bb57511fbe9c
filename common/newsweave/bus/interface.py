"""What every bus offers."""

import enum
from collections.abc import Sequence
from typing import Protocol


class Topic(enum.StrEnum):
    ARTICLES = "articles"
    COOCCURRENCES = "cooccurrences"
    EVENTS = "events"
    DEAD_LETTERS = "dead-letters"


class Bus(Protocol):
    def publish(self, topic: Topic, messages: Sequence[tuple[str, bytes]]) -> None:
        """Send (key, payload) pairs, and return once all are safe. Raises `Unavailable`."""

    def lag(self, topic: Topic) -> int:
        """How many messages the stage that reads this topic has not yet committed."""

    def close(self) -> None: ...
