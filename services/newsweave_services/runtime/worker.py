"""The one loop behind every stage that reads a topic: poll, handle, and only then commit."""

import logging
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from typing import Generic

from newsweave import metrics
from newsweave.bus import Consumer, Delivery, Topic
from newsweave.bus.interface import READERS
from newsweave.client import Client
from newsweave.display import printable
from newsweave.errors import BadInput, NewerFormat, NewsweaveError, Unavailable
from newsweave.periodic import every
from newsweave.records import Article, Message, Record, decode
from newsweave.store.dead_letters import Letter
from newsweave.store.heartbeats import process_name
from newsweave_services.runtime.retry import Stopped, problem, retrying

log = logging.getLogger(__name__)

# Once in a batch and then alone, so that neither its neighbours nor one unlucky kill can condemn a message.
MOST_ATTEMPTS = 4
_POLL_SECONDS = 0.2
_SLOW_SECONDS = 120.0


@dataclass(frozen=True)
class Step(Generic[Message]):
    """What a stage does with its topic. It knows nothing of the bus.

    `handle` stores the effects of a batch, names an outcome for each message, and must be safe to repeat.
    `Unavailable` from it means "try again later"; any other exception means "bad message". `tick` is called
    between batches, and also when there are none.
    """

    topic: Topic
    kind: type[Message]
    batch_size: int
    handle: Callable[[list[Message]], Sequence[str]]
    tick: Callable[[], None] = lambda: None


class Worker(Generic[Message]):
    def __init__(self, client: Client, step: Step[Message], stop: threading.Event) -> None:
        self._client = client
        self._letters = client.store.dead_letters
        self._step: Step[Message] = step
        self._stage = READERS[step.topic]
        self._stop = stop
        self._in_hand: tuple[list[Delivery], float] = [], 0.0

    def run(self) -> None:
        """Until stopped. The batch in hand is finished first, unless a server is away."""
        consumer = self._client.bus.subscribe(self._step.topic, process_name())
        with closing(consumer), every(_SLOW_SECONDS, self._remark_if_slow), suppress(Stopped):
            while not self._stop.is_set():
                retrying(lambda: self._turn(consumer), self._stop)

    def _remark_if_slow(self) -> None:
        deliveries, since = self._in_hand
        if deliveries and (seconds := time.monotonic() - since) >= _SLOW_SECONDS and not problem():
            keys = printable(", ".join(delivery.key for delivery in deliveries[:10]))
            log.warning("Still at one batch of %d after %.0f s: %s.", len(deliveries), seconds, keys)

    def _turn(self, consumer: Consumer) -> None:
        if deliveries := consumer.poll(self._step.batch_size, _POLL_SECONDS):
            self._in_hand = deliveries, time.monotonic()
            try:
                with metrics.STAGE_SECONDS.labels(self._stage).time():
                    condemned = self._triage(deliveries)
            finally:
                self._in_hand = [], 0.0
            consumer.commit()
            # Not sooner: two deadly messages in one batch would give each other a fresh start for ever.
            if condemned:
                self._letters.end_attempts(self._names(condemned))
        self._step.tick()

    def _triage(self, deliveries: list[Delivery]) -> list[Delivery]:
        """Try alone each message that was in hand when a worker died. Returns those found to be the cause."""
        fresh, condemned = [], []
        counts = self._letters.attempts(self._names(deliveries))
        for delivery, attempts in zip(deliveries, counts, strict=True):
            if attempts >= MOST_ATTEMPTS:
                self._bury(delivery, f"The {self._stage} died {attempts} times while handling it.")
                condemned.append(delivery)
            elif attempts:
                self._attempt([delivery], attempts + 1)
            else:
                fresh.append(delivery)
        if fresh:
            self._attempt(fresh, 1)
        return condemned

    def _attempt(self, deliveries: list[Delivery], number: int) -> None:
        # Each part waits in place: going back to the topic would count an outage as a death.
        names = self._names(deliveries)
        retrying(lambda: self._letters.begin_attempts(dict.fromkeys(names, number)), self._stop)
        try:
            retrying(lambda: self._handle(deliveries), self._stop)
        finally:
            retrying(lambda: self._letters.end_attempts(names), self._stop)

    def _handle(self, deliveries: list[Delivery]) -> None:
        try:
            outcomes = self._step.handle([decode(each.payload, self._step.kind) for each in deliveries])
        except (Unavailable, Stopped):
            raise
        except Exception as error:
            if len(deliveries) == 1:
                self._bury(deliveries[0], _reason(error))
            else:
                for delivery in deliveries:
                    self._handle([delivery])
        else:
            for outcome in outcomes:
                metrics.ARTICLES.labels(self._stage, outcome).inc()

    def _bury(self, delivery: Delivery, reason: str) -> None:
        store = self._client.store
        letter = Letter(
            topic=self._step.topic,
            key=delivery.key,
            payload=delivery.payload,
            reason=reason,
            time=store.clock(),
        )
        self._letters.add(letter)
        if self._client.settings.kafka:
            # A copy for outside programs. One that Kafka finds too large is still in the store.
            with suppress(BadInput):
                self._client.bus.publish(Topic.DEAD_LETTERS, [(letter.key, letter.encoded())])
        self._settle(delivery)
        metrics.ARTICLES.labels(self._stage, "dead_letter").inc()
        log.warning(
            "%s went to dead letters as %s. %s", printable(delivery.key), letter.id, printable(reason)
        )

    def _settle(self, delivery: Delivery) -> None:
        """Whoever waits for the article need wait no longer, even if only its key can be read."""
        store = self._client.store
        try:
            message: Article | Record = decode(delivery.payload, self._step.kind)
        except NewsweaveError:
            message = Article(id=delivery.key, text="", fetched=store.clock())
        with suppress(NewerFormat):
            store.intake.settle([message])

    def _names(self, deliveries: list[Delivery]) -> list[str]:
        return [f"{self._step.topic}:{delivery.position}" for delivery in deliveries]


def _reason(error: Exception) -> str:
    if isinstance(error, NewsweaveError):
        return str(error)
    log.debug("The handler failed.", exc_info=error)
    return f"{type(error).__name__}: {error}".encode(errors="replace").decode()
