import threading
from contextlib import closing

import msgspec
import pytest
from kafka import KafkaAdminClient

from newsweave.bus import Topic, kafka_clients, open_bus
from newsweave.errors import BadInput, Unavailable
from tests.support import needs
from tests.support.broker import PASSWORD, USER
from tests.support.buses import on_kafka, take
from tests.support.ports import free_port
from tests.support.waiting import eventually

TOPIC = Topic.COOCCURRENCES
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
            "kafka_ca_file": str(kafka.certificate),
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
    with closing(bus), pytest.raises(BadInput, match="NEWSWEAVE_KAFKA_REPLICAS"):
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
        ({"kafka_ca_file": ""}, Unavailable, "NEWSWEAVE_KAFKA_CA_FILE"),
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
