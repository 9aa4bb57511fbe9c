"""Creating the topics that are missing, asking no more of the cluster than newsweave needs."""

import logging
from typing import Any

from kafka import errors

from newsweave.bus.interface import READERS, Topic
from newsweave.bus.kafka_clients import where
from newsweave.display import printable
from newsweave.errors import BadInput, Unavailable
from newsweave.settings import Settings

log = logging.getLogger(__name__)

# Every other topic does with the cluster's defaults.
_FOR_RECORDS = {
    # The record of the longest article, if it is nothing but names, takes 1.5 MiB once compressed.
    "max.message.bytes": str(2 * 1024 * 1024),
    # An empty store is rebuilt from this topic, so it is kept for longer than the usual window.
    "retention.ms": str(31 * 24 * 3600 * 1000),
}
_LAYOUT = "See NEWSWEAVE_KAFKA_REPLICAS and NEWSWEAVE_KAFKA_PARTITIONS, or create the topic yourself."
_REFUSED_CONFIGS = (errors.PolicyViolationError, errors.InvalidConfigurationError)
_REMEDIES = {
    **dict.fromkeys((*_REFUSED_CONFIGS, errors.InvalidPartitionsError), _LAYOUT),
    errors.InvalidReplicationFactorError: "See NEWSWEAVE_KAFKA_REPLICAS.",
    errors.InvalidTopicError: "See NEWSWEAVE_KAFKA_PREFIX.",
}


def prefixed(settings: Settings, name: str) -> str:
    """The name on the cluster of a topic or a group."""
    return f"{settings.kafka_prefix}.{name}"


def create_missing(admin: Any, settings: Settings) -> None:
    existing = set(admin.list_topics())
    missing = {topic: name for topic in Topic if (name := prefixed(settings, topic)) not in existing}
    for topic in missing:
        _create(admin, settings, topic)
    if missing:
        admin.wait_for_topics(list(missing.values()))


def _create(admin: Any, settings: Settings, topic: Topic) -> None:
    name, configs = prefixed(settings, topic), _FOR_RECORDS if topic is Topic.COOCCURRENCES else {}
    layout = {
        # One partition keeps the events in order.
        "num_partitions": settings.kafka_partitions if topic in READERS else 1,
        "replication_factor": settings.kafka_replicas or -1,
    }
    error, words = _ask(admin, name, layout | {"configs": configs})
    if configs and error in _REFUSED_CONFIGS:
        log.warning(
            "%s refused %s for the topic %s: %s. Asking for the cluster's defaults instead; "
            "a record that is too large for them goes to dead letters.",
            where(settings),
            " and ".join(map("=".join, configs.items())),
            name,
            words,
        )
        error, words = _ask(admin, name, layout)
    if error in (errors.NoError, errors.TopicAlreadyExistsError):
        return
    refusal = f"{where(settings)} did not create the topic {name}: {words}."
    if error in _REMEDIES:
        raise BadInput(f"{refusal} {_REMEDIES[error]}")
    if issubclass(error, errors.AuthorizationError):
        raise Unavailable(
            f"{refusal} The user needs the right to create it or, if it exists, to describe it."
        )
    raise Unavailable(refusal)


def _ask(admin: Any, name: str, layout: dict[str, Any]) -> tuple[Any, str]:
    """The class of the broker's answer, and its own words, which the library's exception would bury."""
    (answer,) = admin.create_topics({name: layout}, raise_errors=False)["topics"]
    error = errors.for_code(answer["error_code"])
    return error, printable(answer.get("error_message") or error.message).rstrip(". ")
