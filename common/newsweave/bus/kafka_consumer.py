"""A member of a Kafka consumer group whose place in each partition is also kept in the store.

Redis may come back older than Kafka's committed offsets: it lost its last second, failed over or was emptied.
The offsets in the store are written after the effects and are lost with them, so they say where the stored
state really is. Whenever they are not what this consumer left there, it reads again from what they say.
"""

import logging
import time
from collections.abc import Callable, Collection
from contextlib import suppress
from typing import Any

from kafka import ConsumerRebalanceListener, OffsetAndMetadata, TopicPartition, errors

from newsweave.bus.interface import Delivery, Topic
from newsweave.bus.kafka_clients import REQUEST_MS, KafkaClients
from newsweave.store.offsets import Checkpoint, Offsets

log = logging.getLogger(__name__)

_PROBE_SECONDS = 10
_JOIN_MS = 3000
# A member that holds a batch for longer is taken to hang, and loses its partitions to the others.
_BATCH_SECONDS = 300.0
_LONGEST_BATCH_SECONDS = 7 * 86_400.0
_REBALANCED = (
    errors.CommitFailedError,
    errors.RebalanceInProgressError,
    errors.IllegalGenerationError,
    errors.UnknownMemberIdError,
)


def partition_name(partition: TopicPartition) -> str:
    return f"{partition.topic}:{partition.partition}"


def resume_at(topic: Topic, in_store: int | None, in_kafka: int | None) -> int:
    """The earlier of the two offsets, since either server may have lost its data."""
    committed = max(0, in_kafka or 0)
    if in_store is None:
        # An empty store needs every record again, but not every article extracted again.
        return 0 if topic is Topic.COOCCURRENCES else committed
    return min(in_store, committed)


class GroupConsumer(ConsumerRebalanceListener):  # type: ignore[misc]
    """`join` opens the library's consumer, with any further options."""

    def __init__(
        self,
        join: Callable[..., Any],
        topic: Topic,
        name: str,
        offsets: Offsets,
        clients: KafkaClients,
        probe: Callable[[], object],
    ) -> None:
        self._join = join
        self._name = name
        self._topic = topic
        self._offsets = offsets
        self._clients = clients
        self._probe = probe
        self._heard = time.monotonic()
        # What the store should hold, for each partition whose position agrees with it.
        self._expected: dict[TopicPartition, int] = {}
        self._uncommitted: dict[TopicPartition, int] = {}
        self._checkpoint: Checkpoint | None = None
        self._rebalancing = False
        self._batch_seconds = _BATCH_SECONDS
        self._polled = time.monotonic()
        self._consumer = self._open(self._batch_seconds)
        self._doing = f"reading the topic {name} as the group {self._consumer.config['group_id']}"

    def poll(self, limit: int, seconds: float) -> list[Delivery]:
        if self._uncommitted and (held := time.monotonic() - self._polled) > self._batch_seconds:
            self._allow_more_than(held)
        self._abandon()
        self._polled = time.monotonic()
        with self._clients.translating(self._doing):
            deadline = time.monotonic() + seconds
            while (fetched := self._fetch(limit, max(0.0, deadline - time.monotonic()))) is None:
                self._abandon()
        if fetched:
            self._heard = time.monotonic()
        elif time.monotonic() - self._heard > _PROBE_SECONDS:
            # To the library a broker that is gone looks like one with no news.
            self._probe()
            self._heard = time.monotonic()
        return [
            Delivery(
                f"{each.partition}-{each.offset}",
                (each.key or b"").decode(errors="replace"),
                each.value or b"",
            )
            for each in fetched
        ]

    def commit(self) -> None:
        if not self._uncommitted or not self._advance(self._uncommitted):
            return
        offsets = {
            partition: OffsetAndMetadata(offset, "", -1) for partition, offset in self._uncommitted.items()
        }
        # After a rebalance the batch is simply delivered again, here or to another member.
        with self._clients.translating(self._doing), suppress(*_REBALANCED):
            self._consumer.commit(offsets, timeout_ms=REQUEST_MS)
            self._uncommitted = {}

    def close(self) -> None:
        self._abandon()
        with suppress(errors.KafkaError):
            self._consumer.close(autocommit=False, timeout_ms=2000)

    def on_partitions_revoked(self, revoked: Collection[TopicPartition]) -> None:
        self._rebalancing = True

    def on_partitions_assigned(self, assigned: Collection[TopicPartition]) -> None:
        self._rebalancing = False
        self._expected.clear()

    def _open(self, batch_seconds: float) -> Any:
        consumer = self._join(max_poll_interval_ms=round(batch_seconds * 1000))
        consumer.subscribe([self._name], listener=self)
        return consumer

    def _allow_more_than(self, seconds: float) -> None:
        """Join anew with time enough for the batch that was lost, or it would be lost again for ever."""
        allowed = min(2 * seconds, _LONGEST_BATCH_SECONDS)
        consumer = self._open(allowed)
        self.close()
        self._consumer, self._batch_seconds = consumer, allowed
        log.warning(
            "A batch from %s took %.0f s, so Kafka took it back. It is done again, and may now take %.0f s.",
            self._name,
            seconds,
            allowed,
        )

    def _fetch(self, limit: int, seconds: float) -> list[Any] | None:
        """None if the consumer was not where the store says, and has been moved."""
        if not self._joined():
            return []
        fetched = {}
        with suppress(errors.KafkaTimeoutError):
            fetched = self._consumer.poll(timeout_ms=seconds * 1000, max_records=limit)
        self._uncommitted = {partition: records[-1].offset + 1 for partition, records in fetched.items()}
        if not (assigned := sorted(self._consumer.assignment())):
            return []
        self._checkpoint = self._offsets.checkpoint([partition_name(partition) for partition in assigned])
        stored = dict(zip(assigned, self._checkpoint.offsets, strict=True))
        astray = {each for each, offset in stored.items() if offset != self._expected.get(each, -1)}
        if not astray:
            return [record for records in fetched.values() for record in records]
        self._rewind({each: offset for each, offset in stored.items() if each in astray or each in fetched})
        self._uncommitted = {}
        return None

    def _joined(self) -> bool:
        """See a rebalance through.

        In kafka-python 3.0, a join that outlasts the `poll` that began it is started over or, if new metadata
        caused it, never finished, which leaves the consumer without partitions for good.
        """
        coordinator = self._consumer._coordinator
        if self._rebalancing:
            coordinator.request_rejoin()
        return bool(coordinator.poll(timeout_ms=_JOIN_MS))

    def _rewind(self, astray: dict[TopicPartition, int | None]) -> None:
        starts, behind = {}, 0
        for partition, stored in astray.items():
            self._expected.pop(partition, None)
            committed = self._consumer.committed(partition, timeout_ms=REQUEST_MS)
            starts[partition] = resume_at(self._topic, stored, committed)
            behind += max(0, (committed or 0) - starts[partition])
            self._consumer.seek(partition, starts[partition])
        if self._advance(starts) and behind:
            log.warning("The store is behind Kafka's offsets; reading up to %d messages again.", behind)

    def _advance(self, offsets: dict[TopicPartition, int]) -> bool:
        checkpoint, self._checkpoint = self._checkpoint, None
        named = {partition_name(partition): offset for partition, offset in offsets.items()}
        if checkpoint is None or not checkpoint.advance(named):
            return False
        self._expected |= offsets
        return True

    def _abandon(self) -> None:
        """Forget the last poll, so that what it left uncommitted is fetched again."""
        for partition in self._uncommitted:
            self._expected.pop(partition, None)
        self._uncommitted = {}
        if self._checkpoint:
            self._checkpoint.close()
            self._checkpoint = None
