import json
import threading
from contextlib import contextmanager

import pytest

from newsweave import Client
from newsweave.bus import Topic
from newsweave.errors import Unavailable
from newsweave.records import FORMAT, Article, encode
from newsweave_services.runtime import retry, worker
from newsweave_services.runtime.worker import MOST_ATTEMPTS, Step, Worker
from tests.support.waiting import eventually


class Death(BaseException):
    """Ends a worker without the chance to handle it."""


def send(client, *ids):
    client.bus.publish(Topic.ARTICLES, [(each, encode(Article(id=each, text="Some news."))) for each in ids])


@contextmanager
def working(client, handle):
    stop = threading.Event()
    thread = threading.Thread(target=Worker(client, Step(Topic.ARTICLES, Article, 10, handle), stop).run)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()


def drain(client, handle):
    with working(client, handle):
        eventually(lambda: client.bus.lag(Topic.ARTICLES) == 0)


class Handler:
    def __init__(self, fails=lambda ids: None):
        self.handled, self._fails = [], fails

    def __call__(self, articles):
        ids = [article.id for article in articles]
        self._fails(ids)
        self.handled += ids
        return ["done"] * len(ids)


def test_bad_messages_go_to_dead_letters_with_their_reasons_and_the_rest_go_on(either_bus):
    newer = json.dumps({"format": FORMAT + 1, "text": ["of another shape"]}).encode()
    handler = Handler(lambda ids: "raises" in ids and 1 / 0)
    with Client(either_bus) as client:
        send(client, "before", "raises")
        client.bus.publish(Topic.ARTICLES, [("junk", b"\xff{"), ("newer", newer)])
        send(client, "after")
        drain(client, handler)
        letters = {letter.key: letter for letter in client.store.dead_letters.all()}
    assert set(handler.handled) == {"before", "after"}
    assert letters.keys() == {"raises", "junk", "newer"}
    assert letters["raises"].reason == "ZeroDivisionError: division by zero"
    assert "not a valid article" in letters["junk"].reason
    assert f"has format {FORMAT + 1}" in letters["newer"].reason
    assert (letters["junk"].payload, letters["newer"].payload) == (b"\xff{", newer)


def test_a_batch_that_does_not_end_is_named_in_the_log(client, monkeypatch, caplog):
    monkeypatch.setattr(worker, "_SLOW_SECONDS", 0.05)
    send(client, "endless")
    drain(client, Handler(lambda _: eventually(lambda: "Still at one batch" in caplog.text)))
    assert "s: endless." in caplog.text


def test_an_outage_pauses_the_worker_and_condemns_nothing(client, monkeypatch, caplog):
    monkeypatch.setattr(retry, "_LONGEST_PAUSE_SECONDS", 0.01)
    failures, problems = list(range(3 * MOST_ATTEMPTS)), []

    def outage(_):
        problems.append(retry.problem())
        if failures:
            assert client.bus.lag(Topic.ARTICLES) == 1
            failures.pop()
            raise Unavailable("The server is away.")

    send(client, "patient")
    drain(client, handler := Handler(outage))
    assert handler.handled == ["patient"]
    assert client.dead_letters.list() == []
    assert (problems[-1], retry.problem()) == ("The server is away.", "")
    assert caplog.messages == ["Paused. The server is away.", "Resumed."]


def test_stopping_during_an_outage_leaves_the_batch_on_the_topic(client):
    tried = threading.Event()

    def outage(_):
        tried.set()
        raise Unavailable("The server is away.")

    send(client, "kept")
    with working(client, outage):
        eventually(tried.is_set)
    assert client.bus.lag(Topic.ARTICLES) == 1


def test_messages_that_kill_their_worker_are_singled_out(client, monkeypatch):
    def deadly(ids):
        if "poison" in ids or "venom" in ids:
            # A process that dies tidies nothing up.
            monkeypatch.setattr(client.store.dead_letters, "end_attempts", lambda _: None)
            raise Death

    send(client, "before", "poison", "venom", "after")
    handler = Handler(deadly)
    for _ in range(2 * MOST_ATTEMPTS - 1):
        with pytest.raises(Death):
            Worker(client, Step(Topic.ARTICLES, Article, 10, handler), threading.Event()).run()
        monkeypatch.undo()
    drain(client, handler)
    reasons = {letter.article: letter.reason for letter in client.dead_letters.list()}
    assert reasons == dict.fromkeys(["poison", "venom"], "The extractor died 4 times while handling it.")
    assert set(handler.handled) == {"before", "after"}
    assert not client.store.connection.redis.exists("nw:run:attempts")


def test_a_dead_letter_is_no_longer_pending_and_once_purged_is_new_again(client):
    article = Article(id="a", text="The harbour board met on Monday to talk about the new ferry terminal.")
    client.submit([article])
    drain(client, Handler(lambda _: 1 / 0))
    assert client.store.intake.pending() == 0
    assert not client.submit([article])[0].accepted
    assert client.dead_letters.purge() == 1
    assert client.submit([article])[0].accepted


def test_the_commands_list_retry_and_purge(client, cli):
    send(client, "a", "b", "c")
    drain(client, Handler(lambda _: 1 / 0))
    listed = cli("dead-letters", "list", "--json").json
    assert [(letter["article"], letter["stage"]) for letter in listed] == [
        (each, "extractor") for each in "abc"
    ]
    assert cli("dead-letters", "--json").json == listed
    assert "ZeroDivisionError" in cli("dead-letters", "list").out

    unknown = cli("dead-letters", "purge", "a", "nonesuch")
    assert (unknown.code, client.store.dead_letters.count()) == (1, 3)
    assert '"nonesuch"' in unknown.err

    assert cli("dead-letters", "purge", listed[0]["id"], "--json").json == {"purged": 1}
    assert cli("dead-letters", "retry", "--json").json == {"retried": 2}
    drain(client, handler := Handler())
    assert handler.handled == ["b", "c"]
    assert cli("dead-letters", "list").out == "There are no dead letters.\n"
