"""The bus on Apache Kafka. Each topic is named `PREFIX.topic`, and each stage's group `PREFIX.stage`."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from kafka import KafkaAdminClient, KafkaConsumer, KafkaProducer, TopicPartition, errors
from kafka.admin import OffsetSpec

from newsweave.bus.interface import READERS, Topic
from newsweave.bus.kafka_clients import REQUEST_MS, KafkaClients
from newsweave.bus.kafka_consumer import GroupConsumer, partition_name, resume_at
from newsweave.bus.kafka_topics import create_missing, prefixed
from newsweave.errors import BadInput, Unavailable
from newsweave.settings import Settings
from newsweave.store import Store

# Before compression. What counts is the topic's own limit, which the broker applies after it.
_LARGEST_MESSAGE = 16 * 1024 * 1024
_DELIVERY_MS = REQUEST_MS + 5_000


class KafkaBus:
    """Connects on first use, and creates the topics that are missing. Safe to share among threads."""

    def __init__(self, settings: Settings, store: Store) -> None:
        self._settings = settings
        self._store = store
        self._clients = KafkaClients(settings)
        self._lock = threading.RLock()
        self._admin: Any = None
        self._producer: Any = None

    def check(self) -> None:
        with self._using("listing the topics"):
            pass

    def publish(self, topic: Topic, messages: Sequence[tuple[str, bytes]]) -> None:
        if not messages:
            return
        with self._using(f"writing to the topic {self._name(topic)}"):
            self._producer = self._producer or self._open_producer()
            sent = [
                self._producer.send(self._name(topic), payload, key.encode()) for key, payload in messages
            ]
            # `flush` would not report a message that failed.
            for future in sent:
                future.get(timeout=2 * _DELIVERY_MS / 1000)

    def subscribe(self, topic: Topic, name: str) -> GroupConsumer:
        self.check()
        session_ms = round(self._settings.lease_seconds * 1000)
        join = partial(
            self._clients.open,
            KafkaConsumer,
            client_id=name,
            group_id=self._name(READERS[topic]),
            enable_auto_commit=False,
            auto_offset_reset="earliest",
            allow_auto_create_topics=False,
            session_timeout_ms=session_ms,
            heartbeat_interval_ms=min(1000, session_ms // 4),
            fetch_max_wait_ms=200,
            metrics_enabled=False,
        )
        return GroupConsumer(
            join, topic, self._name(topic), self._store.offsets, self._clients, lambda: self.lag(topic)
        )

    def lag(self, topic: Topic) -> int:
        if topic not in READERS:
            return 0
        name, group = self._name(topic), self._name(READERS[topic])
        with self._using(f"describing the topic {name} and its group {group}"):
            (described,) = self._admin.describe_topics([name])
            if described["error_code"]:
                raise errors.for_code(described["error_code"])
            partitions = [TopicPartition(name, each["partition_index"]) for each in described["partitions"]]
            committed = self._admin.list_group_offsets({group: partitions})[group]
            firsts = self._admin.list_partition_offsets(dict.fromkeys(partitions, OffsetSpec.EARLIEST))
            ends = self._admin.list_partition_offsets(dict.fromkeys(partitions, OffsetSpec.LATEST))
        lag = 0
        stored = self._store.offsets.read([partition_name(partition) for partition in partitions])
        for partition, in_store in zip(partitions, stored, strict=True):
            in_kafka = committed[partition].offset if partition in committed else None
            lag += max(
                0,
                ends[partition].offset - max(firsts[partition].offset, resume_at(topic, in_store, in_kafka)),
            )
        return lag

    def close(self) -> None:
        with self._lock:
            admin, producer = self._admin, self._producer
            self._admin = self._producer = None
            if producer:
                with suppress(errors.KafkaError):
                    producer.close(timeout=_DELIVERY_MS / 1000)
            if admin:
                admin.close()

    @contextmanager
    def _using(self, doing: str) -> Iterator[None]:
        with self._lock:
            try:
                with self._clients.translating(doing):
                    if self._admin is None:
                        self._admin = self._clients.open(KafkaAdminClient)
                        self._create_topics()
                    yield
            except Unavailable:
                # Start afresh next time: the cluster that comes back may have other brokers, or no topics.
                self.close()
                raise

    def _create_topics(self) -> None:
        try:
            create_missing(self._admin, self._settings)
        except BadInput:
            self.close()
            raise

    def _open_producer(self) -> Any:
        return self._clients.open(
            KafkaProducer,
            enable_idempotence=True,
            acks="all",
            compression_type="lz4",
            linger_ms=5,
            batch_size=256 * 1024,
            max_request_size=_LARGEST_MESSAGE,
            max_block_ms=REQUEST_MS,
            delivery_timeout_ms=_DELIVERY_MS,
            allow_auto_create_topics=False,
            metrics_enabled=False,
        )

    def _name(self, suffix: str) -> str:
        return prefixed(self._settings, suffix)
