import json
import threading
from contextlib import contextmanager
from types import SimpleNamespace

import pytest
from msgspec.structs import replace

from newsweave import Client
from newsweave.bus import Topic, bus_name, kafka_clients
from newsweave.files import read_articles
from newsweave.records import Article
from newsweave.store.heartbeats import Heartbeat
from newsweave_services.cli import progress
from newsweave_services.launch.ingestion import Ingestion, Totals
from newsweave_services.runtime.retry import Stopped
from newsweave_services.runtime.worker import Step, Worker
from tests.support import invented
from tests.support.commands import Commands
from tests.support.ports import free_port

STORIES = [invented.story(number) for number in range(30)]


@pytest.fixture
def file(tmp_path):
    return invented.write_stories(tmp_path / "news.jsonl", STORIES)


@contextmanager
def seeming_to_run(client):
    """Heartbeats alone, so that `ingest` starts no stages of its own."""
    for stage in ("extractor", "updater"):
        heartbeat = Heartbeat(stage=stage, process=stage, bus=bus_name(client.settings))
        client.store.heartbeats.beat(heartbeat, 600)
    yield
    for stage in ("extractor", "updater"):
        client.store.heartbeats.end(stage)


def ingest_until(client, file, condition):
    stop = threading.Event()
    ingestion = Ingestion(client, stop, print, lambda *_: condition() and stop.set())
    with seeming_to_run(client), pytest.raises(Stopped):
        ingestion.run(read_articles([file]))
    return ingestion.totals


def test_ingest_counts_mines_and_changes_nothing_the_second_time(either_bus, rule_model, file):
    lines = file.read_text().splitlines()
    file.write_text("\n".join([lines[0], "{not json", *lines[1:], lines[0]]))
    cli = Commands(replace(either_bus, model=rule_model, extractors=1))

    first = cli("ingest", file, "--json")
    assert first.json == {"read": 32, "applied": 30, "duplicate": 1, "rejected": 1}
    assert f"{file}, line 2: " in first.err
    communities = cli("communities", "--json").json
    assert len(communities) >= 2

    assert cli("ingest", file, "--json").json == {"read": 32, "applied": 0, "duplicate": 31, "rejected": 1}
    assert cli("communities", "--json").json == communities
    with Client(either_bus) as client:
        assert sorted(client.store.graph.edges()) == invented.edges_of(STORIES)
        assert client.window().days is None
        assert client.store.heartbeats.alive() == []


def test_ingest_reads_no_further_than_the_backlog_allows_and_a_second_run_finishes(
    settings, rule_model, file
):
    settings, looks = replace(settings, model=rule_model, extractors=1, max_backlog=5), iter(range(10))
    with Client(settings) as client:
        assert ingest_until(client, file, lambda: next(looks) == 5).read == 5
        assert client.bus.lag(Topic.ARTICLES) == 5
        totals = Commands(settings)("ingest", file, "--json").json
        assert totals == {"read": 30, "applied": 25, "duplicate": 5, "rejected": 0}
        assert sorted(client.store.graph.edges()) == invented.edges_of(STORIES)


def test_ingest_reports_dead_letters_and_takes_those_that_are_retried(client, rule_model, file):
    def fail(articles):
        raise ValueError("not today")

    stop, rejected = threading.Event(), []
    worker = threading.Thread(target=Worker(client, Step(Topic.ARTICLES, Article, 50, fail), stop).run)
    worker.start()
    try:
        with seeming_to_run(client):
            ingestion = Ingestion(client, stop, rejected.append, lambda *_: None)
            ingestion.run(read_articles([file]))
    finally:
        stop.set()
        worker.join()
    assert ingestion.totals == Totals(read=30, rejected=30)
    assert "ValueError: not today" in rejected[0].reason

    client.dead_letters.retry()
    assert Commands(replace(client.settings, model=rule_model, extractors=1))("ingest", file).code == 0
    assert sorted(client.store.graph.edges()) == invented.edges_of(STORIES)


def test_a_file_with_nothing_readable_fails(cli, tmp_path, rule_model):
    (file := tmp_path / "bad.jsonl").write_text(json.dumps({"text": ""}))
    result = Commands(replace(cli.settings, model=rule_model))("ingest", file, "--json")
    assert result.code == 1
    assert json.loads(result.out) == {"read": 1, "applied": 0, "duplicate": 0, "rejected": 1}


@pytest.mark.parametrize("command", ["ingest", "up", "run"])
@pytest.mark.parametrize(("setting", "form"), [("redis_url", "redis://{}"), ("kafka", "{}")])
def test_an_unreachable_server_is_one_sentence(settings, file, monkeypatch, command, setting, form):
    monkeypatch.setattr(kafka_clients, "_BOOTSTRAP_MS", 200)
    address = f"127.0.0.1:{free_port()}"
    arguments = {"ingest": [file], "up": [], "run": ["updater"]}[command]
    result = Commands(replace(settings, port=0, **{setting: form.format(address)}))(command, *arguments)
    assert (result.code, result.out, result.err.count("\n")) == (1, "", 1)
    assert address in result.err
    assert f"NEWSWEAVE_{setting.upper()}" in result.err


def test_a_server_that_may_evict_is_warned_about(settings, store, rule_model, tmp_path):
    (empty := tmp_path / "empty.jsonl").touch()
    cli = Commands(replace(settings, model=rule_model))
    assert "may evict" not in cli("ingest", empty).err
    store.connection.redis.config_set("maxmemory-policy", "allkeys-lru")
    try:
        assert "may evict keys when it is full (maxmemory-policy allkeys-lru)" in cli("ingest", empty).err
    finally:
        store.connection.redis.config_set("maxmemory-policy", "noeviction")


def test_progress_gives_the_rate_and_the_time_left_without_the_wait_for_the_model(monkeypatch, capsys):
    now = 0
    monkeypatch.setattr(progress, "time", SimpleNamespace(monotonic=lambda: now))
    with progress.article_progress() as show:
        for now, done in [(0, 0), (8, 0), (9, 5), (10, 10)]:  # noqa: B007
            show(done, 310)
    assert capsys.readouterr().err == "10 of 310 articles, 5.0 a second, 0:01:00 left\n"
