import resource
import subprocess
import threading
from contextlib import contextmanager
from functools import partial

import pytest
from msgspec.structs import replace

from newsweave import Client, Settings
from newsweave.bus import Topic
from newsweave.intake.completion import complete
from newsweave.records import Article, decode, encode
from newsweave_services.launch.stages import serve
from newsweave_services.runtime.lifecycle import Stage
from tests.support.buses import on_kafka, take
from tests.support.news import record
from tests.support.waiting import eventually

RECORDS = [record(f"a{number}", "[Ada Vance] met [Boris Quill].", digest=f"d{number}") for number in range(5)]
EDGES = [("person:ada-vance", "person:boris-quill", 5)]


@contextmanager
def updating(settings):
    stop = threading.Event()
    thread = threading.Thread(target=serve, args=(Stage.UPDATER, replace(settings, lease_seconds=2), stop))
    thread.start()
    try:
        with Client(settings) as client:
            yield client
    finally:
        stop.set()
        thread.join()


def send(client, records):
    client.bus.publish(Topic.COOCCURRENCES, [(each.id, encode(each)) for each in records])


def drained(client):
    eventually(lambda: client.bus.lag(Topic.COOCCURRENCES) == 0)
    return list(client.store.graph.edges())


def test_a_record_is_counted_once_however_often_it_comes(settings):
    with updating(settings) as client:
        send(client, RECORDS * 2)
        send(client, RECORDS)
        assert drained(client) == EDGES


def test_an_emptied_store_is_rebuilt_from_kafka_while_the_updater_runs(settings, kafka):
    with updating(on_kafka(settings, kafka)) as client:
        send(client, RECORDS)
        assert drained(client) == EDGES
        client.store.connection.redis.flushall()
        client.store.connection.redis.function_flush()
        assert drained(client) == EDGES


def test_an_article_that_was_accepted_and_never_published_is_sent_again(settings, client):
    client.store.intake.admit([complete(Article(id="stuck", text="The sender died."), client.store.clock())])
    with updating(settings):
        (delivery,) = take(client.bus.subscribe(Topic.ARTICLES, "test"), 1)
    assert decode(delivery.payload, Article).text == "The sender died."


@pytest.fixture
def redis(store):
    yield store.connection.redis
    store.connection.redis.config_set("maxmemory", 0)


def test_a_full_store_pauses_the_stage_with_a_clear_message_and_it_resumes(settings, redis, caplog):
    with Client(settings) as client:
        send(client, RECORDS)
    redis.config_set("maxmemory", 1)
    with updating(settings) as client:
        (problem,) = eventually(
            lambda: [beat.problem for beat in client.store.heartbeats.alive() if beat.problem]
        )
        assert "is out of memory or disk space" in problem
        assert client.store.articles.count() == 0
        redis.config_set("maxmemory", 0)
        assert drained(client) == EDGES
        assert client.dead_letters.list() == []
    assert caplog.messages[:2] == [f"Paused. {problem}", "Resumed."]


@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="only Linux can limit another process's files")
def test_a_full_disk_pauses_the_stage_and_it_resumes(tmp_path, monkeypatch, caplog):
    # With SIGXFSZ left ignored, a write past the limit fails just as one to a full disk does.
    monkeypatch.setattr(subprocess, "Popen", partial(subprocess.Popen, restore_signals=False))
    settings = Settings(data_dir=str(tmp_path))
    with Client(settings) as client:
        send(client, RECORDS)
        limit = partial(resource.prlimit, client.store.connection.server.pid(), resource.RLIMIT_FSIZE)
        limit((1, resource.RLIM_INFINITY))
        with updating(settings):
            eventually(lambda: "out of memory or disk space" in caplog.text)
            limit((resource.RLIM_INFINITY, resource.RLIM_INFINITY))
            assert drained(client) == EDGES
