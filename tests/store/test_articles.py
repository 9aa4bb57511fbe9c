import math
import threading

import pytest

from newsweave.errors import NewerFormat, Unavailable
from newsweave.settings import Settings
from newsweave.store import Store
from newsweave.store.articles import Outcome
from newsweave.store.audit import audit
from newsweave.store.pause import paused
from newsweave.store.window import DAY
from tests.support.news import record
from tests.support.ports import free_port

ADA, BO, CY = "person:ada-vance", "person:bo-lind", "person:cy-moor"


def test_a_correction_replaces_the_article_and_the_old_version_cannot_return(store):
    first = record("a", "[Ada Vance] met [Bo Lind].", fetched=1.0)
    second = record("a", "[Ada Vance] met [Cy Moor].", fetched=2.0)
    outcomes = store.articles.apply([first, first, second, first])
    assert outcomes == [Outcome.APPLIED, Outcome.REPEATED, Outcome.REPLACED, Outcome.REPEATED]
    assert list(store.graph.edges()) == [(ADA, CY, 1)]


def test_weights_follow_the_formulas_and_move_with_unrelated_articles(store):
    store.articles.apply([record("a", "[Ada Vance] met [Bo Lind].", "[Bo Lind] thanked [Ada Vance].")])
    assert store.graph.neighbors(ADA) == [(BO, 2, 0, 0, 0)]
    store.articles.apply([record("b", "[Cy Moor] met [Di Roe] and [Bo Lind].")])
    pmi = math.log2(2 * 5 / (2 * 4))
    ((other, count, *weights),) = store.connection.redis.fcall_ro("nw_neighbors", 0, ADA, 10)
    assert (other, count) == (BO, 2)
    assert [float(weight) for weight in weights] == pytest.approx([pmi, 0.4 * pmi, pmi / -math.log2(0.4)])


def test_the_redis_function_limits_its_rows_and_explains_a_wrong_call(store):
    store.articles.apply([record("a", "[Ada Vance], [Bo Lind], [Cy Moor].", "[Ada Vance] and [Bo Lind].")])
    redis = store.connection.redis
    assert [row[0] for row in redis.fcall_ro("nw_neighbors", 0, ADA, 1)] == [BO]
    assert redis.fcall_ro("nw_neighbors", 0, "person:nobody", 5) == []
    with pytest.raises(Exception, match="usage"):
        redis.fcall_ro("nw_neighbors", 0, ADA, "many")


def test_a_list_of_thousands_of_names_adds_a_few_edges_for_each(store):
    store.articles.apply([record("a", ", ".join(f"[Runner {i}]" for i in range(3000)))])
    assert store.graph.sizes().edges == 4 * 3000 - 10
    assert audit(store, repair=False) == []


def test_the_window_refuses_old_articles_and_expires_those_that_age(settings):
    now = [100.0 * DAY]
    store = Store(settings, clock=lambda: now[0])
    store.window.create(7)
    ages = {"old": 8, "aging": 6, "new": 1}
    news = [
        record(name, f"[Ada Vance] met [{name}].", published=now[0] - age * DAY) for name, age in ages.items()
    ]
    assert store.articles.apply(news) == [Outcome.EXPIRED, Outcome.APPLIED, Outcome.APPLIED]
    now[0] += 2 * DAY
    assert store.expire() == 1
    assert sorted(store.names.search("")) == [ADA, "person:new"]
    store.close()


def test_starting_a_process_never_gives_an_archive_a_window(store):
    store.articles.apply([record("a", "[Ada Vance] met [Bo Lind].")])
    store.window.create(30)
    assert (store.window.days(), store.expire()) == (None, 0)


def test_the_log_lists_each_changed_article_once_and_in_pages(store):
    log = store.articles.log
    store.articles.apply([record("a", "[Ada Vance]."), record("b", "[Bo Lind].")])
    cursor = log.since(0).cursor
    for fetched in 2e9, 3e9:
        store.articles.apply([record("c", "[Cy Moor].", fetched=fetched), record("b", "[Bo Lind].")])
    store.articles.retract(["a"])
    first = log.since(cursor, limit=1)
    second = log.since(first.cursor)
    assert (list(first.numbers), first.removed, first.more) == (["c"], [], True)
    assert (second.numbers, second.removed, second.more) == ({}, ["a"], False)
    assert log.is_sound()


def test_shared_articles_come_newest_first_across_pages(store, monkeypatch):
    monkeypatch.setattr("newsweave.store.excerpt._PER_TRIP", 50)
    others = "[Bo Lind]", "[Cy Moor]", "[Bo Lind] and [Cy Moor]"
    store.articles.apply([record(f"n{i}", f"[Ada Vance], {others[i % 3]}.", published=i) for i in range(240)])
    assert list(store.excerpt().mentioning_all([ADA, BO, CY])) == [f"n{i}" for i in range(239, 0, -3)]


@pytest.mark.parametrize("weight", ["pmi", "mi", "npmi"])
def test_the_heaviest_edges_of_a_hub_are_found_without_reading_them_all(store, monkeypatch, weight):
    monkeypatch.setattr("newsweave.store.graph._ENTITIES_PER_TRIP", 4)
    own = [f"[Ada Vance] met [Guest {i}]." for i in range(60) for _ in range(1 + 9 // (i + 1))]
    others = [f"[Bo Lind] met [Guest {i}]." for i in range(0, 60, 2) for _ in range(5)]
    store.articles.apply([record("a", *own, *others)])
    every, depths, read = store.graph.heaviest(ADA, weight), [], store.graph.neighbors
    monkeypatch.setattr(store.graph, "neighbors", lambda *given: depths.append(given[1]) or read(*given))
    assert store.graph.heaviest(ADA, weight, 3) == every[:3]
    assert max(depths) < len(every) == 60


def test_a_writer_waits_out_a_pause(store):
    writer = threading.Thread(target=store.articles.apply, args=([record("a", "[Ada Vance].")],))
    with paused(store.connection):
        writer.start()
        writer.join(0.2)
        assert store.articles.count() == 0
    writer.join()
    assert store.articles.count() == 1


def test_a_full_server_refuses_articles_and_a_shorter_window_still_frees_it(store):
    store.articles.apply([record("a", "[Ada Vance] met [Bo Lind].")])
    store.connection.redis.config_set("maxmemory", 1)
    try:
        with pytest.raises(Unavailable, match="out of memory"):
            store.articles.apply([record("b", "[Cy Moor].")])
        store.window.set(1)
        assert store.expire() == 1
    finally:
        store.connection.redis.config_set("maxmemory", 0)


def test_a_newer_store_is_refused_and_left_alone(store, settings):
    store.connection.redis.hset("nw:meta", "format", 99)
    with pytest.raises(NewerFormat, match="format 99"):
        Store(settings)
    assert store.connection.redis.hget("nw:meta", "format") == "99"


def test_an_unreachable_server_is_named_without_its_password():
    address = f"127.0.0.1:{free_port()}"
    with pytest.raises(Unavailable, match=rf"{address}.*NEWSWEAVE_REDIS_URL") as raised:
        Store(Settings(redis_url=f"redis://:hunter2@{address}/0"))
    assert "hunter2" not in str(raised.value)
