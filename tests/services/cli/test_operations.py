import gzip
import subprocess
import sys
import time

import pytest
from msgspec.structs import replace

from newsweave.bus import Topic
from newsweave.records import Article
from newsweave.store.embedded import EmbeddedServer
from newsweave.store.heartbeats import Heartbeat, process_name
from newsweave.store.window import DAY
from newsweave_services.stages.scheduler.cycle import Cycle
from tests.support import needs
from tests.support.commands import Commands
from tests.support.news import record

CREW = "[Ada Vance], [Bo Lind], [Cy Moor] and [Di Roe] rowed for [org:Marl Boat Club]"


@pytest.fixture(autouse=True)
def _news(store):
    now = time.time()
    news = [
        record(f"n{age}", f"{CREW} with [Guest {age}].", published=now - age * DAY) for age in (1, 2, 3, 20)
    ]
    store.articles.apply(news)


def test_shortening_the_window_says_what_would_go_and_asks(cli):
    for answer in ("", "n\n"):
        refused = cli("window", "7", stdin=answer)
        assert (refused.code, "1 of 4 articles" in refused.err) == (1, True)
        assert cli("window", "--json").json == {"days": None, "articles": 4, "outside": 0}
    assert cli("window", "1w", "--json", stdin="y\n").json == {"days": 7, "articles": 3, "outside": 1}
    assert cli("entities", "guest 20", "--json").json[0]["name"] != "Guest 20"
    assert cli("window", "none", "--json").json["days"] is None
    assert cli("verify").code == 0


@pytest.mark.parametrize("length", ["0", "soon", "1e9", "999999999"])
def test_a_wrong_window_is_refused(cli, length):
    assert cli("window", length, "--yes").code == 1
    assert cli("status", "--json").json["articles"] == 4


@pytest.mark.parametrize(
    "damage",
    [
        ["ZINCRBY", "nw:graph:edges:person:ada-vance", 1, "person:bo-lind"],
        ["ZADD", "nw:graph:edges:person:ghost", 1, "person:bo-lind"],
        ["HINCRBY", "nw:graph:totals", "pairs", 1],
        ["HDEL", "nw:graph:strengths", "person:di-roe"],
        ["DEL", "nw:graph:search"],
        ["HINCRBY", "nw:graph:totals", "edges", 1],
        ["ZADD", "nw:graph:entities", 0, b"\xff"],
        ["DEL", "nw:graph:spellings:person:di-roe"],
        ["SADD", "nw:graph:unheard-of", "x"],
        ["HSET", "nw:graph:log:head", "checksum", 1],
        ["SET", "nw:graph:mentions:person:di-roe", "text"],
        ["HDEL", "nw:graph:tallies", "n1"],
        ["HDEL", "nw:records", "n1"],
        ["HSET", "nw:records", "n1", "rubbish"],
        ["ZADD", "nw:watch:crew:frontier", 5, "person:ghost"],
    ],
)
def test_verify_finds_damage_and_repairs_it(cli, store, damage):
    cli("watch", "add", "crew", "Ada Vance", "Bo Lind")
    assert cli("verify").code == 0
    store.connection.redis.execute_command(*damage)
    assert cli("verify").code == 1
    assert cli("verify", "--repair", "--json").json["repaired"]
    assert cli("verify").code == 0


def seen_by_a_user(cli):
    commands = [
        ["export"],
        ["communities"],
        ["watch", "show", "crew"],
        ["curate", "list"],
        ["events"],
        ["window"],
    ]
    return [cli(*command, "--json").json for command in [*commands, ["feeds", "list"], ["entities"]]]


def test_a_backup_moves_everything_to_an_external_server(cli, client, settings, tmp_path):
    cli("window", "90")
    cli("curate", "merge", "Guest 1", "Guest 2")
    cli("curate", "forget", "n20")
    cli("watch", "add", "crew", "Ada Vance", "Bo Lind", "Not Yet")
    cli("feeds", "add", "http://127.0.0.1:9/feed.xml")
    Cycle(client.store, client.settings).run()
    client.submit([Article(id="late", text="Ada Vance was still on her way through the pipeline.")])
    before = seen_by_a_user(cli)
    assert all(before)
    assert cli("backup", tmp_path / "b.gz", "--json").json["articles"] == 4

    server = EmbeddedServer(tmp_path / "other")
    server.ensure_running()
    try:
        external = Commands(replace(settings, redis_url=f"unix://{server.socket}"))
        assert external("restore", tmp_path / "b.gz").code == 0
        assert seen_by_a_user(external) == before
        assert external("verify").code == 0
        assert external("status", "--json").json["lag"]["extractor"] == 1
    finally:
        server.release()


def test_restore_overwrites_only_when_told_and_never_under_running_stages(cli, client, store, tmp_path):
    cli("backup", tmp_path / "b.gz")
    store.articles.apply([record("extra", "[Eli Fox].")])
    store.connection.redis.set("not-ours", "kept")
    assert "--replace" in cli("restore", tmp_path / "b.gz").err
    store.heartbeats.beat(Heartbeat(stage="updater", process=process_name()), 60)
    assert "updater" in cli("restore", tmp_path / "b.gz", "--replace").err
    store.heartbeats.end(process_name())
    assert cli("restore", tmp_path / "b.gz", "--replace").code == 0
    assert (store.articles.count(), store.connection.redis.get("not-ours")) == (4, "kept")
    assert client.bus.lag(Topic.ARTICLES) == 0


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda whole: whole[:-30], "damaged"),
        (lambda whole: b"".join(gzip.decompress(whole).splitlines(True)[:-1]), "cut short"),
        (lambda whole: gzip.decompress(whole).replace(b'"format":', b'"format":9', 1), "format 9"),
        (lambda whole: b'{"text": "an article"}\n', "not a newsweave backup"),
        (lambda whole: b"", "not a newsweave backup"),
    ],
)
def test_a_bad_backup_changes_nothing(cli, tmp_path, spoil, reason):
    file = tmp_path / "b.gz"
    cli("backup", file)
    file.write_bytes(spoil(file.read_bytes()))
    assert reason in cli("restore", file, "--replace").err
    assert cli("status", "--json").json["articles"] == 4


def test_backup_overwrites_a_backup_and_nothing_else(cli, tmp_path):
    assert [cli("backup", tmp_path / "b.gz").code for _ in range(2)] == [0, 0]
    (tmp_path / "news.jsonl").write_text("mine")
    assert cli("backup", tmp_path / "news.jsonl").code == 1
    assert (tmp_path / "news.jsonl").read_text() == "mine"
    assert "cannot be written" in cli("backup", tmp_path / "absent" / "b.gz").err


def test_redis_cli_reads_the_public_function(settings):
    needs.program("redis-cli", purpose="reading the public keys")
    command = [sys.executable, "-m", "newsweave_services", "--data-dir", settings.data_dir, "redis-cli"]
    arguments = ["--raw", "FCALL_RO", "nw_neighbors", "0", "person:guest-1", "1"]
    rows = subprocess.run(command + arguments, capture_output=True, text=True, check=True).stdout.split()
    assert rows[:2] == ["person:di-roe", "1"]
