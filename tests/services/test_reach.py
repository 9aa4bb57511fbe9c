"""A query reads the news around what was asked, however much other news the window holds."""

import re
import threading

import pytest

from newsweave.client import articles, narrowing
from newsweave.client.brief import comparison
from newsweave.live import news
from newsweave.store.articles import Articles
from newsweave.store.excerpt import Excerpt
from newsweave.store.graph import LiveGraph
from newsweave_services import web
from newsweave_services.api.app import create_app
from tests.support.news import record
from tests.support.served import BANKERS, ROWERS, circle, mine, served

OTHERS = 400
# The most that a search reads, which in the product is far more than this window.
LIMIT = 50
WHOLE_BY_THEIR_JOB = "/api/v1/stats", "/api/v1/export"
WITHOUT_END = "/api/v1/events/stream"
ADA, TOM = BANKERS[:2]


@pytest.fixture
def read(client, monkeypatch):
    """Returns how many articles were read since it was last called. The whole graph counts as all of them."""
    others = [
        record(f"old-{n}", f"[org:Mill {n}] met [org:Farm {n}].", published=1_600_000_000.0 + n)
        for n in range(OTHERS)
    ]
    mine(client, others, circle("loans", BANKERS), circle("rowing", ROWERS))
    assert client.store.graph.sizes().edges > OTHERS
    client.watch.add("bank", [ADA, TOM])
    for module, name in (articles, "SEARCHED"), (narrowing, "SEARCHED"), (comparison, "_SAMPLE"):
        monkeypatch.setattr(module, name, LIMIT)
    monkeypatch.setattr(news, "_MOST_EDGES", 4 * LIMIT)
    noted = set()

    def spy(owner, name, ids_of):
        method = getattr(owner, name)

        def noting(self, *arguments):
            found = method(self, *arguments)
            listed = found if isinstance(found, dict) else list(found)
            noted.update(ids_of(listed))
            return listed

        monkeypatch.setattr(owner, name, noting)

    spy(Articles, "get", lambda records: [each.id for each in records if each])
    spy(Excerpt, "counted", lambda tallies: [each.id for each in tallies])
    spy(Articles, "stored", lambda _: range(OTHERS))
    spy(LiveGraph, "strengths", lambda _: range(OTHERS))

    def count():
        found = len(noted)
        noted.clear()
        return found

    return count


def test_no_route_or_page_reads_the_window_unless_that_is_its_job(client, read):
    given = {"name": ADA, "first": ADA, "second": TOM, "id": "c1", "text": "Ada"}
    with served(client.settings, requests_per_minute=0) as http:
        described = create_app(client, threading.Event()).openapi()["paths"]
        paths = [path for path, methods in described.items() if "get" in methods and path != WITHOUT_END]
        paths += [route.path for router in web.ROUTERS for route in router.routes if "GET" in route.methods]
        greedy = []
        for path in paths:
            values = given | ({"name": "bank", "watchlist": "bank"} if "/watch" in path else {})
            values |= {"id": client.community("c1").beat} if "/beats" in path else {}
            filled = re.sub(r"\{(\w+)[^}]*}", lambda part, values=values: values[part[1]], path)
            assert http.get(filled, params=values).is_success, path
            greedy += [path] * (read() >= OTHERS)
    assert sorted(greedy) == sorted(WHOLE_BY_THEIR_JOB)


def test_no_command_reads_the_window_unless_that_is_its_job(cli, read, tmp_path):
    narrow = [
        ("status",),
        ("window",),
        ("brief",),
        ("brief", "--watchlist", "bank"),
        ("articles",),
        ("articles", "--about", "sailing"),
        ("articles", "--source", "The Harwick Post"),
        ("articles", "--community", "c1"),
        ("communities",),
        ("communities", "--about", "loans"),
        ("communities", "--since", "7d"),
        ("facets", ADA),
        ("entities", "ada"),
        ("neighbors", ADA, "--by", "npmi"),
        ("why", ADA, TOM),
        ("related", ADA, "--method", "published"),
        ("namesakes", ADA),
        ("expand", ADA, TOM),
        ("expand", ADA, TOM, "--method", "published"),
        ("watch", "add", "crew", *ROWERS[:2]),
        ("events",),
    ]
    # With a method or a tau, `communities` mines the window afresh.
    whole = [("stats",), ("export",), ("verify",), ("backup", tmp_path / "b.gz"), ("communities", "--tau", 2)]
    greedy = []
    for command in narrow + whole:
        assert cli(*command).code == 0, command
        greedy += [command] * (read() >= OTHERS)
    assert greedy == whole
