"""The mirror and the saved index: whatever happened meanwhile, only what differs is read."""

import threading

import pytest
from msgspec.structs import replace

from newsweave.corrections import Ignore
from newsweave.store import changes, dump
from newsweave.store.articles import Articles
from newsweave.store.heartbeats import Heartbeat, process_name
from newsweave_services.stages import scheduler
from newsweave_services.stages.scheduler import saved, teacher
from newsweave_services.stages.scheduler.cycle import Cycle
from newsweave_services.stages.scheduler.mirror import Mirror
from newsweave_services.stages.scheduler.saved import SavedIndex
from tests.support.news import record
from tests.support.stories import BANK, CREW, ids, members, story


@pytest.fixture
def fetched(monkeypatch):
    """The ids that mirrors have fetched."""
    noted, unread = [], Mirror._unread

    def noting(self, numbers):
        noted.extend(found := unread(self, numbers))
        return found

    monkeypatch.setattr(Mirror, "_unread", noting)
    return noted


def notes(*articles):
    return [record(article, f"[Ada Vance] met [Guest {article}].") for article in articles]


def caught_up(store, mirror=None):
    mirror = mirror or Mirror()
    mirror.read(store, threading.Event())
    return mirror


def held(mirror):
    return sorted(map(mirror.index.id_of, mirror.index.present()))


def test_a_mirror_thousands_of_writes_behind_fetches_each_changed_article_once(store, fetched):
    store.articles.apply(notes("a", "b", "c"))
    mirror = caught_up(store)
    fetched.clear()
    for version in range(1200):
        store.articles.apply([record("b", "[Bo Lind].", fetched=2e9 + version)])
    store.articles.retract(["c"])
    assert (held(caught_up(store, mirror)), fetched) == (["a", "b"], ["b"])
    assert mirror.index.digest == caught_up(store).index.digest


def test_a_removal_that_the_log_has_dropped_is_still_noticed(store, fetched):
    store.articles.apply(notes("a", "b", "c"))
    mirror = caught_up(store)
    fetched.clear()
    store.articles.retract(["a"])
    store.connection.redis.delete(changes.REMOVED)
    assert (held(caught_up(store, mirror)), fetched) == (["b", "c"], [])


def test_a_store_that_lost_its_last_writes_costs_only_those(store, fetched):
    store.articles.apply(notes("a", "b", "c"))
    earlier = dump.read(store.connection, list(dump.names(store.connection, "nw:*")))
    store.articles.apply([*notes("lost"), record("b", "[Bo Lind].", fetched=2e9)])
    store.articles.retract(["c"])
    mirror = caught_up(store)
    fetched.clear()
    store.connection.redis.flushall()
    dump.write(store.connection, earlier)
    store.articles.apply(notes("new"))
    assert (held(caught_up(store, mirror)), sorted(fetched)) == (["a", "b", "c", "new"], ["b", "c", "new"])
    assert mirror.index.digest == caught_up(store).index.digest


def test_a_forgotten_article_is_not_looked_for_at_every_cycle(client, monkeypatch):
    client.store.articles.apply(notes("a", "b"))
    client.curate.forget("a")
    monkeypatch.delattr(Mirror, "_compare")
    mirror = caught_up(client.store)
    assert held(mirror) == ["b"]
    client.curate.undo()
    assert held(caught_up(client.store, mirror)) == ["a", "b"]


@pytest.fixture
def index(store, settings, fetched):
    """The file that a scheduler left after mining the bank."""
    store.articles.apply(story("bank", BANK))
    cycle = Cycle(store, settings)
    cycle.run()
    cycle.save()
    fetched.clear()
    return SavedIndex(settings).path


def restart(client, settings=None):
    client.store.articles.apply(story("crew", CREW))
    assert Cycle(client.store, settings or client.settings).run()
    assert sorted(map(members, client.communities()), key=min) == [ids(BANK), ids(CREW)]


@pytest.mark.parametrize("method", ["default", "cliques"])
def test_a_restart_reads_only_what_came_meanwhile(client, index, fetched, method):
    restart(client, replace(client.settings, mining_method=method))
    assert set(fetched) == {each.id for each in story("crew", CREW)}
    assert index.stat().st_mode & 0o777 == 0o600


def flip_a_bit(path):
    content = bytearray(path.read_bytes())
    content[len(content) // 2] ^= 1
    path.write_bytes(content)


@pytest.mark.parametrize("fate", ["missing", "empty", "cut", "flipped", "shared", "other code", "restored"])
def test_a_saved_index_that_cannot_be_trusted_is_built_again(
    client, index, fetched, monkeypatch, tmp_path, fate
):
    {
        "missing": index.unlink,
        "empty": lambda: index.write_bytes(b""),
        "cut": lambda: index.write_bytes(index.read_bytes()[:-100]),
        "flipped": lambda: flip_a_bit(index),
        "shared": lambda: index.chmod(0o666),
        "other code": lambda: monkeypatch.setattr(saved, "_code", lambda: b"newer"),
        "restored": lambda: client.restore(client.backup(tmp_path / "backup.gz").file, replace=True),
    }[fate]()
    assert SavedIndex(client.settings).load(client.store.articles.log.epoch()) is None
    restart(client)
    assert len(set(fetched)) == client.store.articles.count()


def test_a_folder_that_cannot_be_written_costs_only_a_warning(store, settings, tmp_path, caplog):
    (tmp_path / "file").touch()
    store.articles.apply(story("bank", BANK))
    cycle = Cycle(store, replace(settings, data_dir=str(tmp_path / "file" / "folder")))
    assert cycle.run()
    cycle.save()
    assert "cannot be saved" in caplog.text


def test_an_idle_scheduler_finishes_what_it_put_off_and_then_neither_reads_nor_writes(
    store, settings, monkeypatch
):
    cycle = Cycle(store, settings)
    for name, people in ("bank", BANK), ("crew", CREW):
        store.articles.apply(story(name, people))
        cycle.step()
    for _ in range(3):
        cycle.step()
    before = store.communities.run().token, store.articles.log.latest(), store.rules.current().version
    monkeypatch.delattr(Articles, "get")
    assert cycle.step()
    assert before == (
        store.communities.run().token,
        store.articles.log.latest(),
        store.rules.current().version,
    )


def test_a_rule_on_a_common_name_does_not_hold_up_fresh_news(client, monkeypatch):
    monkeypatch.setattr(teacher, "_RECOUNTED_BUSY", 1)
    store, cycle = client.store, Cycle(client.store, client.settings)
    store.articles.apply(notes(*map(str, range(250))))
    cycle.step()
    store.rules.correct(lambda _: [Ignore("person:ada-vance")])
    store.articles.apply(story("crew", CREW))
    cycle.step()
    assert ids(CREW) in map(members, client.communities())
    assert 0 < len(store.articles.mentioning("person:ada-vance")) < 250
    cycle.step()
    assert store.articles.mentioning("person:ada-vance") == []
    assert client.verify().problems == []


def test_the_younger_scheduler_stands_by_and_takes_over_with_what_it_has_read(client, fetched):
    store = client.store
    for started, process in enumerate(["elsewhere:1", process_name()]):
        store.heartbeats.beat(Heartbeat(stage="scheduler", process=process, started=started), 60)
    assert scheduler._stands_by(store)
    leader, standby = Cycle(store, client.settings), Cycle(store, client.settings)
    store.articles.apply(story("bank", BANK))
    leader.step()
    standby.read_ahead()
    store.heartbeats.end("elsewhere:1")
    assert not scheduler._stands_by(store)
    fetched.clear()
    store.articles.apply(story("crew", CREW))
    assert standby.step()
    assert {each.id: members(each) for each in client.communities()} == {"c1": ids(BANK), "c2": ids(CREW)}
    assert set(fetched) == {each.id for each in story("crew", CREW)}
