import random
import socket
import ssl
import threading
import time
from contextlib import closing

import msgspec
import pytest
from kafka import KafkaAdminClient
from kafka.admin import ACL, ACLOperation, ACLPermissionType, ResourcePattern, ResourceType

from newsweave.bus import Topic, kafka_clients, kafka_consumer, open_bus
from newsweave.errors import BadInput, Unavailable
from tests.support import needs
from tests.support.broker import PASSWORD, USER
from tests.support.buses import on_kafka, take
from tests.support.ports import free_port
from tests.support.waiting import eventually

TOPIC = Topic.COOCCURRENCES
CLUSTER = ResourcePattern(ResourceType.CLUSTER, "kafka-cluster")
MESSAGES = [(f"key-{number}", b"%d" % number) for number in range(10)]


@pytest.fixture
def bus(settings, store, kafka):
    with closing(open_bus(on_kafka(settings, kafka), store)) as bus:
        yield bus


@pytest.fixture
def consumer(bus):
    with closing(bus.subscribe(TOPIC, "only")) as consumer:
        yield consumer


@pytest.fixture
def secure(settings, store, kafka):
    needs.program("openssl", purpose="the broker's certificate")

    def secure(**changes):
        sasl = {
            "kafka": kafka.sasl_address,
            "kafka_security_protocol": "SASL_SSL",
            "kafka_ca_file": str(kafka.authority),
            "kafka_username": USER,
            "kafka_password": PASSWORD,
        }
        return closing(open_bus(on_kafka(settings, kafka, **sasl | changes), store))

    return secure


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(kafka_clients, "_BOOTSTRAP_MS", 2500)


def keys(deliveries):
    return sorted(delivery.key for delivery in deliveries)


def test_a_store_that_went_back_in_time_gets_what_it_lost(bus, consumer, store):
    redis = store.connection.redis
    bus.publish(TOPIC, MESSAGES[:4])
    take(consumer, 4)
    earlier = {key: redis.get(key) for key in redis.keys("nw:run:offset:*")}
    bus.publish(TOPIC, MESSAGES[4:])
    lost = take(consumer, 6)
    redis.mset(earlier)
    assert bus.lag(TOPIC) == 6
    assert keys(take(consumer, 6)) == keys(lost)
    assert bus.lag(TOPIC) == 0


def test_an_empty_store_gets_every_record_again(bus, consumer, store):
    bus.publish(TOPIC, MESSAGES)
    everything = take(consumer, 10)
    store.connection.redis.flushall()
    assert keys(take(consumer, 10)) == keys(everything)


@pytest.mark.parametrize("mishap", [("FLUSHALL",), ("CLIENT", "KILL", "TYPE", "normal")])
def test_a_batch_is_not_committed_if_the_store_may_have_lost_it(bus, consumer, store, mishap):
    bus.publish(TOPIC, MESSAGES[:1])
    batch = eventually(lambda: consumer.poll(10, 0.1))
    store.connection.redis.execute_command(*mishap)
    consumer.commit()
    assert take(consumer, 1) == batch


def test_offsets_left_from_another_cluster_skip_nothing(settings, store, kafka):
    settings = on_kafka(settings, kafka)
    for partition in (0, 1):
        store.connection.redis.set(f"nw:run:offset:{settings.kafka_prefix}.{TOPIC}:{partition}", 2)
    with closing(open_bus(settings, store)) as bus, closing(bus.subscribe(TOPIC, "only")) as consumer:
        bus.publish(TOPIC, MESSAGES)
        assert keys(take(consumer, 10)) == [key for key, _ in MESSAGES]


def test_a_join_that_outlasts_its_poll_is_still_finished(bus, consumer, kafka):
    bus.publish(TOPIC, MESSAGES[:1])
    take(consumer, 1)
    library = consumer._consumer
    (topic,) = library.subscription()
    with closing(KafkaAdminClient(bootstrap_servers=kafka.address)) as admin:
        admin.create_partitions({topic: 3})

    def sees_the_new_partition():
        library._cluster.request_update()
        return library._coordinator.need_rejoin()

    eventually(sees_the_new_partition)
    library.poll(timeout_ms=0)
    eventually(lambda: library._coordinator._join_task is None or library._coordinator._join_task.is_done)
    eventually(lambda: consumer.poll(10, 0.1) == [] and len(library.assignment()) == 3, seconds=30)


def test_a_message_that_is_too_large_is_bad_input(bus):
    with pytest.raises(BadInput, match="larger than Kafka"):
        bus.publish(TOPIC, [("huge", bytes(17 * 1024 * 1024))])


def test_more_replicas_than_brokers_names_the_setting(settings, store, kafka):
    bus = open_bus(on_kafka(settings, kafka, kafka_replicas=3), store)
    with closing(bus), pytest.raises(BadInput, match=r"only 1 broker.*NEWSWEAVE_KAFKA_REPLICAS"):
        bus.check()


def test_a_batch_that_outlasts_the_poll_interval_is_reported_and_gets_done(bus, monkeypatch, caplog):
    monkeypatch.setattr(kafka_consumer, "_BATCH_SECONDS", 0.5)
    bus.publish(TOPIC, MESSAGES[:1])
    with closing(bus.subscribe(TOPIC, "slow")) as consumer:
        for _ in range(2):
            assert keys(eventually(lambda: consumer.poll(10, 0.1))) == ["key-0"]
            time.sleep(2.5)
            consumer.commit()
    assert bus.lag(TOPIC) == 0
    assert caplog.text.count("so Kafka took it back") == 1


def test_the_largest_record_fits_a_cluster_with_a_cap_and_replicas_are_left_to_it(
    settings, store, kafka, monkeypatch, caplog
):
    asked, create = [], KafkaAdminClient.create_topics

    def noting(admin, topics, **options):
        asked.extend(topics.values())
        return create(admin, topics, **options)

    monkeypatch.setattr(KafkaAdminClient, "create_topics", noting)
    with closing(open_bus(on_kafka(settings, kafka), store)) as bus:
        bus.publish(TOPIC, [("large", random.Random(0).randbytes(1_600_000))])
    assert [layout["replication_factor"] for layout in asked] == [-1] * len(Topic)
    assert "refused" not in caplog.text


def test_a_tighter_policy_gets_its_defaults_and_is_quoted(settings, store, kafka, caplog):
    with closing(open_bus(on_kafka(settings, kafka, kafka_prefix="strict"), store)) as bus:
        bus.publish(TOPIC, MESSAGES)
        with pytest.raises(BadInput, match="larger than Kafka"):
            bus.publish(TOPIC, [("large", random.Random(0).randbytes(1_600_000))])
    assert "strict.cooccurrences: This plan caps messages at 1048576 bytes." in caplog.text


def test_a_topic_that_the_policy_refuses_is_explained_in_its_words_each_time(settings, store, kafka):
    with closing(open_bus(on_kafka(settings, kafka, kafka_partitions=60), store)) as bus:
        for _ in range(2):
            with pytest.raises(
                BadInput, match=r"\.articles: This plan allows 50 partitions\. See NEWSWEAVE_"
            ):
                bus.check()


@pytest.mark.parametrize(
    ("kind", "name", "denied", "said"),
    [
        ("TOPIC", "articles", "CREATE", "did not create the topic {}.articles: .* needs the right to create"),
        ("TOPIC", "cooccurrences", "WRITE", "no right of writing to the topic {}.cooccurrences"),
        ("TOPIC", "cooccurrences", "READ", "no right of reading the topic {}.cooccurrences .*TOPIC_AUTH"),
        (
            "GROUP",
            "updater",
            "READ",
            "no right of reading the topic {0}.cooccurrences as the group {0}.updater",
        ),
    ],
)
def test_a_missing_right_names_its_topic(secure, kafka, kind, name, denied, said):
    prefix = f"no-{kind}-{denied}"
    resource = ResourcePattern(ResourceType[kind], f"{prefix}.{name}")
    rules = [(ACLOperation.ALL, ACLPermissionType.ALLOW), (ACLOperation[denied], ACLPermissionType.DENY)]
    acls = [ACL(f"User:{USER}", "*", *rule, resource) for rule in rules]
    # Or the right to create any topic would stand in for the one that is denied.
    acls.append(ACL(f"User:{USER}", "*", ACLOperation.DESCRIBE, ACLPermissionType.ALLOW, CLUSTER))
    with closing(KafkaAdminClient(bootstrap_servers=kafka.address)) as admin:
        admin.create_acls(acls)

    def use(bus):
        bus.publish(TOPIC, MESSAGES)
        with closing(bus.subscribe(TOPIC, "only")) as consumer:
            take(consumer, 1)

    with secure(kafka_prefix=prefix) as bus, pytest.raises(Unavailable, match=said.format(prefix)):
        use(bus)


def test_a_plain_private_authority_is_trusted_where_python_checks_strictly(secure, kafka, monkeypatch):
    def as_in_python_3_13(**options):
        context = usual(**options)
        context.verify_flags |= ssl.VERIFY_X509_STRICT
        return context

    usual = ssl.create_default_context
    monkeypatch.setattr(ssl, "create_default_context", as_in_python_3_13)
    host, port = kafka.sasl_address.split(":")
    with socket.create_connection((host, int(port))) as plain, pytest.raises(ssl.SSLCertVerificationError):
        as_in_python_3_13(cafile=kafka.authority).wrap_socket(plain, server_hostname=host)
    with secure() as bus:
        assert bus.lag(TOPIC) == 0


def test_a_certificate_for_another_name_is_not_blamed_on_the_authority(secure, kafka, impatient):
    with (
        secure(kafka=kafka.sasl_address.replace("127.0.0.1", "localhost")) as bus,
        pytest.raises(Unavailable, match=r"not valid for 'localhost'\); NEWSWEAVE_KAFKA and"),
    ):
        bus.check()


@pytest.mark.parametrize("mechanism", ["PLAIN", "SCRAM-SHA-512"])
def test_sasl_over_tls(secure, mechanism):
    with secure(kafka_sasl_mechanism=mechanism) as bus, closing(bus.subscribe(TOPIC, "only")) as consumer:
        bus.publish(TOPIC, MESSAGES[:1])
        assert keys(take(consumer, 1)) == ["key-0"]


def test_tls_with_a_client_certificate(secure, kafka):
    files = {"kafka_cert_file": str(kafka.certificate), "kafka_key_file": str(kafka.key)}
    with secure(kafka=kafka.mutual_address, kafka_security_protocol="SSL", **files) as bus:
        bus.publish(TOPIC, MESSAGES)
        assert bus.lag(TOPIC) == 10


@pytest.mark.parametrize(
    ("changes", "kind", "setting"),
    [
        ({"kafka_password": "mistyped"}, Unavailable, "NEWSWEAVE_KAFKA_PASSWORD"),
        ({"kafka_ca_file": ""}, Unavailable, r"\(.*certificate.*\); NEWSWEAVE_KAFKA_CA_FILE must hold"),
        ({"kafka_ca_file": "absent.pem"}, BadInput, "NEWSWEAVE_KAFKA_CA_FILE"),
        ({"kafka_username": ""}, BadInput, "NEWSWEAVE_KAFKA_USERNAME"),
    ],
)
def test_a_wrong_credential_names_its_setting(secure, impatient, changes, kind, setting):
    with secure(**changes) as bus, pytest.raises(kind, match=setting) as raised:
        bus.check()
    assert "mistyped" not in str(raised.value)


def test_an_unreachable_broker_is_one_sentence_and_leaves_no_thread(settings, store, impatient):
    address, threads = f"127.0.0.1:{free_port()}", set(threading.enumerate())
    bus = open_bus(msgspec.structs.replace(settings, kafka=address), store)
    with pytest.raises(Unavailable, match=rf"^Kafka at {address} \(NEWSWEAVE_KAFKA\) cannot be reached"):
        bus.check()
    eventually(lambda: set(threading.enumerate()) <= threads, seconds=20)
