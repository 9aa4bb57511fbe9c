"""Two extractors against one, each with one core, in a consumer group on Kafka."""

import tempfile
import time
from contextlib import ExitStack, closing, suppress
from pathlib import Path

from kafka import KafkaAdminClient, errors

from newsweave import Client, Settings
from newsweave.bus import Topic
from newsweave.records import encode
from newsweave_services.runtime.cpus import cpu_count
from tests.support import corpora
from tests.support.broker import Broker
from tests.support.buses import on_kafka
from tests.support.figures import Figure
from tests.support.processes import Running
from tests.support.waiting import eventually


def measure(count=300):
    messages = [(article.id, encode(article)) for article in corpora.articles("bbcsport")[:count]]
    with tempfile.TemporaryDirectory() as name, Broker(Path(name) / "kafka") as broker:
        settings = Settings.load(
            data_dir=Path(name) / "data", extractors=cpu_count(), metrics_port=0, redis_url=""
        )
        one, two = (
            _rate(on_kafka(settings, broker, kafka_partitions=12), members, messages) for members in (1, 2)
        )
    detail = f"{two:.1f} against {one:.1f} articles a second; the broker shares the {cpu_count()} cores"
    yield Figure("two extractors on Kafka, against one", two / one, "x", detail=detail)


def _rate(settings, members, messages):
    with ExitStack() as stack:
        client = stack.enter_context(Client(settings))
        admin = stack.enter_context(closing(KafkaAdminClient(bootstrap_servers=settings.kafka)))
        for _ in range(members):
            stack.enter_context(Running(settings, "run", "extractor"))
        group = f"{settings.kafka_prefix}.extractor"
        # An extractor joins once its model is loaded.
        eventually(lambda: _stable_members(admin, group) == members, pause=0.5)
        started = time.monotonic()
        client.bus.publish(Topic.ARTICLES, messages)
        eventually(lambda: client.bus.lag(Topic.ARTICLES) == 0, seconds=1800, pause=0.25)
        return len(messages) / (time.monotonic() - started)


def _stable_members(admin, group):
    with suppress(errors.KafkaError):
        described = admin.describe_groups([group])[group]
        return len(described["members"]) if described["group_state"] == "Stable" else 0
