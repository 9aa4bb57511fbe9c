import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from msgspec.structs import replace

from newsweave import Client
from newsweave.errors import BadInput
from newsweave.store import Store
from newsweave.store.communities import LEASE, Communities
from newsweave.store.leases import Leases
from newsweave_services.stages import scheduler
from newsweave_services.stages.scheduler.cycle import Cycle
from tests.support.news import record
from tests.support.stories import BANK, CHOIR, CREW, DAY, TIME, ids, members, report, story
from tests.support.waiting import eventually


def meddle(monkeypatch, owner, method, action):
    """Run `action` once, just before a method."""
    original = getattr(owner, method)

    def once(*arguments, **options):
        monkeypatch.setattr(owner, method, original)
        action()
        return original(*arguments, **options)

    monkeypatch.setattr(owner, method, once)


def test_only_changed_communities_are_written_even_after_a_restart(client, monkeypatch):
    client.store.articles.apply(story("bank", BANK) + story("crew", CREW))
    Cycle(client.store, client.settings).run()
    written, publish = [], Communities.publish

    def noting(self, publication, **options):
        written.append([members(each) for each in publication.written])
        return publish(self, publication, **options)

    monkeypatch.setattr(Communities, "publish", noting)
    Cycle(client.store, client.settings).run()
    client.store.articles.apply([report("more", CREW[:2])])
    Cycle(client.store, client.settings).run()
    assert written == [[ids(CREW)]]


def test_a_warm_cycle_reads_only_the_new_articles(client, monkeypatch):
    cycle = Cycle(client.store, client.settings)
    client.store.articles.apply(story("bank", BANK))
    cycle.run()
    monkeypatch.delattr(type(client.store.articles), "scan")
    client.store.articles.apply(story("crew", CREW))
    cycle.run()
    assert len(client.communities()) == 2


@pytest.mark.parametrize("moment", [(Communities, "get"), (Communities, "publish")])
def test_a_scheduler_paused_past_its_lease_cannot_publish(client, monkeypatch, moment):
    def take_over():
        client.store.connection.redis.delete(Leases.key(LEASE))
        client.store.articles.apply(story("crew", CREW))
        assert Cycle(client.store, client.settings).run()

    client.store.articles.apply(story("bank", BANK))
    meddle(monkeypatch, *moment, take_over)
    paused = Cycle(client.store, client.settings)
    assert not paused.run(wait=False)
    assert paused.run()
    assert sorted(map(members, client.communities()), key=min) == [ids(BANK), ids(CREW)]
    assert [event.kind for event in client.store.events.read()] == ["born", "born"]


def test_losing_the_lease_in_the_last_instant_writes_nothing(client, monkeypatch):
    redis = client.store.connection.redis
    client.store.articles.apply(story("bank", BANK))
    meddle(monkeypatch, type(client.store.events), "add", lambda: redis.set(Leases.key(LEASE), "another"))
    assert not Cycle(client.store, client.settings).run(wait=False)
    assert redis.keys("nw:communit*") == redis.keys("nw:mining:*") == client.store.events.read() == []


def test_a_cycle_waits_for_its_turn(client):
    client.store.articles.apply(story("bank", BANK))
    client.store.leases.hold(LEASE, "another", 600)
    assert not Cycle(client.store, client.settings).run(wait=False)
    with ThreadPoolExecutor(1) as pool:
        waiting = pool.submit(Cycle(client.store, client.settings).run)
        client.store.leases.release(LEASE, "another")
        assert waiting.result()
    assert len(client.communities()) == 1


def test_a_store_that_came_back_empty_is_mined_afresh(client):
    cycle = Cycle(client.store, client.settings)
    client.store.articles.apply(story("bank", BANK))
    cycle.run()
    client.store.connection.redis.flushall()
    client.store.articles.apply(story("crew", CREW))
    cycle.run()
    assert [(each.id, members(each)) for each in client.communities()] == [("c1", ids(CREW))]


def test_a_cycle_expires_old_news(client):
    now = TIME
    client.store = Store(client.settings, clock=lambda: now)
    client.store.window.set(7)
    client.store.articles.apply(story("bank", BANK, published=TIME - 6 * DAY) + story("crew", CREW))
    cycle = Cycle(client.store, client.settings)
    cycle.run()
    now += 2 * DAY
    cycle.run()
    assert list(map(members, client.communities())) == [ids(CREW)]


def test_corrections_reach_the_communities(client):
    cycle, secret = (
        Cycle(client.store, client.settings),
        record("secret", "[Ruth Amsel] told [Ivo Brandt] what nobody else should ever hear."),
    )
    client.store.articles.apply([*story("choir", CHOIR), secret])
    cycle.run()
    assert "secret" in [each.article for each in client.communities()[0].evidence]
    client.curate.forget("secret")
    client.curate.ignore("Carl Pike")
    cycle.run()
    (choir,) = client.communities()
    assert members(choir) == ids(CHOIR[:3])
    assert "secret" not in [each.article for each in choir.evidence]


def test_the_settings_choose_the_method_and_give_rules(client):
    client.store.articles.apply([report("a", BANK), report("b", BANK), report("c", CREW)])
    Cycle(client.store, client.settings).run()
    assert len(client.communities()) == 2
    with Client(replace(client.settings, mining_method="published", ignore=("Tom Reyes",))) as other:
        Cycle(other.store, other.settings).run()
    assert list(map(members, client.communities())) == [ids(BANK) - {"person:tom-reyes"}]


def test_the_stage_publishes_news_that_arrives_while_it_runs(client):
    stop = threading.Event()
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(scheduler.run, replace(client.settings, mining_seconds=0.1), stop)
        try:
            eventually(client.store.communities.mined_at)
            client.store.articles.apply(story("bank", BANK))
            assert members(eventually(client.communities)[0]) == ids(BANK)
        finally:
            stop.set()
        running.result()


def test_a_failing_cycle_ends_the_stage_with_its_error(settings, monkeypatch):
    monkeypatch.setattr(Store, "expire", lambda self: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        scheduler.run(settings, threading.Event())


def test_an_unknown_method_is_refused_at_the_start(settings):
    with pytest.raises(BadInput, match="default, published, cliques"):
        scheduler.run(replace(settings, mining_method="louvain"), threading.Event())
