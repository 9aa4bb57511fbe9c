"""What was stored in any released format opens whole."""

import json
import shutil
from pathlib import Path

import pytest

from newsweave import Client, Settings
from newsweave.bus import Topic
from newsweave.records import FORMAT, Article, Record, decode
from newsweave_services.stages.scheduler.cycle import Cycle
from tests.formats.make import article
from tests.support.buses import take
from tests.support.commands import Commands
from tests.support.tagging import recorded


@pytest.fixture(params=range(1, FORMAT + 1))
def saved(request):
    return Path(__file__).parent / f"format-{request.param}"


@pytest.fixture(params=["data folder", "backup"])
def opened(request, saved, tmp_path):
    if request.param == "data folder":
        shutil.copytree(saved / "data", tmp_path, dirs_exist_ok=True)
    with Client(Settings(data_dir=str(tmp_path))) as client:
        if request.param == "backup":
            client.restore(saved / "backup.gz")
        yield client


def assert_holds(now, then):
    """Fields may have been added since."""
    if isinstance(then, dict):
        for field, value in then.items():
            assert_holds(now[field], value)
    elif isinstance(then, list):
        for pair in zip(now, then, strict=True):
            assert_holds(*pair)
    else:
        assert now == (pytest.approx(then) if isinstance(then, float) else then)


def test_it_gives_the_answers_that_it_gave(saved, opened):
    cli = Commands(opened.settings)
    for query in json.loads((saved / "answers.json").read_text()):
        assert_holds(cli(*query["command"], "--json").json, query["answer"])
    assert opened.verify().ok


def test_work_goes_on_where_it_stopped(opened):
    ids = [community.id for community in opened.communities()]
    Cycle(opened.store, opened.settings).run()
    assert [community.id for community in opened.communities()] == ids != []
    assert [receipt.outcome for receipt in opened.submit([article("slip"), article("hoax")])] == [
        "duplicate"
    ] * 2
    (waiting,) = take(opened.bus.subscribe(Topic.ARTICLES, "test"), 1)
    assert decode(waiting.payload, Article).id == "unread"


def test_a_record_left_on_the_topic_is_counted(saved, tmp_path):
    shutil.copytree(saved / "data", tmp_path, dirs_exist_ok=True)
    with Client(Settings(data_dir=str(tmp_path))) as client:
        (waiting,) = take(client.bus.subscribe(Topic.COOCCURRENCES, "test"), 1)
        assert client.store.articles.apply([decode(waiting.payload, Record)]) == ["applied"]


def test_what_format_1_had_learned_is_counted_as_before(store):
    store.articles.apply(
        [recorded("[A Vance] met [Bo Lind].", "Hear [Cy Dunn] each night on [org:Quay Radio].")]
    )
    learned = {
        "aliases": {"person:a-vance": "person:ada-vance"},
        "boilerplate": {"03562b858e91a3da": "person:cy-dunn"},
    }
    store.connection.redis.hset("nw:rules", "learned", json.dumps(learned))
    store.connection.redis.hset("nw:meta", "format", 1)
    store.migrate()
    store.recount()
    assert sorted(store.names.search("")) == ["person:ada-vance", "person:bo-lind"]


def test_exported_rules_import(saved, client):
    imported = client.curate.import_((saved / "rules.json").read_text(encoding="utf-8"))
    written = json.loads((saved / "rules.json").read_bytes())["rules"]
    assert [type(rule).__name__.lower() for rule in imported] == [rule["kind"] for rule in written]
    assert len(imported) >= 5
