"""The running demo, with the real model, as a browser and a real Prometheus see it."""

import json
import math
import re
import subprocess
from contextlib import contextmanager
from pathlib import Path

import httpx
import pytest
import yaml
from playwright.sync_api import expect

from newsweave import Settings
from newsweave.feeds.reading import parse_feed
from newsweave_services import demo as fiction
from tests.support.browser import chromium, watched_page
from tests.support.needs import program
from tests.support.ports import free_port
from tests.support.processes import Running
from tests.support.waiting import eventually

DEPLOY = Path(__file__).parents[2] / "deploy"


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    """An HTTP client for it, once all its news is mined."""
    settings = Settings.load(data_dir=tmp_path_factory.mktemp("demo"), extractors=1)
    with Running(settings, "demo", "--seconds", 0, "--port", 0) as running:
        address = running.says(r"Web page +(http://\S+)", 600)[1]
        running.says("articles are in", 600)
        with httpx.Client(base_url=address, timeout=120, trust_env=False) as http:
            yield http
        assert "Traceback" not in running.output


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


def test_the_feed_fills_over_time_and_says_that_it_is_fiction():
    with httpx.Client(trust_env=False) as http:
        with fiction.serve(seconds=1e6) as url:
            early = http.get(url)
            assert http.get(url, headers={"If-None-Match": early.headers["ETag"]}).status_code == 304
        with fiction.serve(seconds=0) as url:
            entries = parse_feed(http.get(url).content, url).entries
            assert "This is fiction" in http.get(entries[0].url).text
    assert 0 < len(parse_feed(early.content, url).entries) < len(entries)
    assert sorted(entry.text.split() for entry in entries) == sorted(
        each.text.split() for each in fiction.articles()
    )
    assert 60 <= len({entry.url for entry in entries}) <= 100


def test_the_storylines_are_found_and_share_people(demo):
    communities = demo.get("/api/v1/communities").json()
    circles = [{member["name"] for member in community["members"]} for community in communities]
    leaders = {
        "Tobias Renner",
        "Duncan Mallory",
        "Ingrid Halloran",
        "Anika Sorrel",
        "Anton Reszke",
        "Jonas Eide",
    }
    assert sorted(each for circle in circles for each in [sorted(circle & leaders)] if each) == [
        [leader] for leader in sorted(leaders)
    ]
    assert sum("Daniel Mercer" in circle for circle in circles) == 2


def test_the_demo_has_something_for_every_part_of_the_brief(demo):
    brief = demo.get("/api/v1/brief").json()
    assert "ferry" in brief["communities"][0]["headline"].lower()
    assert [each["name"] for each in brief["names"] if each["new"]] == ["Thea Lindgren", "Marta Kessling"]
    ties = [{each["source"]["name"], each["target"]["name"]} for each in brief["ties"]]
    assert {"Malcolm Reeve", "Miriam Okafor"} in ties
    joined = {each["name"] for each in brief["watchlists"][0]["joined"]}
    assert "Jonas Eide" in joined
    assert joined.isdisjoint(fiction.WATCHLIST[1])
    assert len(demo.get("/api/v1/timeline").json()["intervals"]) >= 28
    eventually(lambda: "also in" in demo.get("/articles", params={"about": "ferry"}).text, pause=0.5)


def test_the_page_gives_a_feeds_share_of_full_text(demo):
    assert "100% in full text" in demo.get("/feeds").text


def test_only_the_two_people_of_one_name_are_flagged(demo):
    flagged = eventually(lambda: demo.get("/api/v1/namesakes/flagged").json(), pause=0.5)
    assert [each["name"] for each in flagged] == ["Daniel Mercer"]


def test_an_analysts_round(browser, demo):
    def articles(name):
        return demo.get("/api/v1/entities", params={"text": name}).json()[0]["articles"]

    with watched_page(browser, str(demo.base_url)) as page:
        page.goto("/")
        page.get_by_role("combobox", name="Search names").press_sequentially("sorr")
        page.get_by_role("option", name="Anika Sorrel").click()
        page.locator(".communities h3 a").first.click()
        expect(page.locator(".drawing.wide")).to_contain_text("Kestrel Bank")

        page.locator(".drawing.wide .line").last.dispatch_event("click")
        expect(page.locator("#evidence")).to_contain_text("The sentences behind a tie")
        first = page.locator("#evidence li").first
        assert first.locator("mark").count() >= 2
        assert "This is fiction" in demo.get(first.get_by_role("link").get_attribute("href")).text

        page.get_by_role("link", name="Watchlists").click()
        page.get_by_label("Its name").fill("The ferries")
        page.get_by_label("Seeds").fill("Rosa Quintrell\nmalcolm reeve")
        page.get_by_role("button", name="Make the watchlist").click()
        expect(page.locator("#members")).to_contain_text("Jonas Eide")

        both = articles("Thorne")
        page.goto("/entities/Margaret Thorne")
        with page.expect_navigation():
            page.get_by_role("button", name="Separate").click()
        margaret, peggy = articles("Margaret Thorne"), articles("Peggy Thorne")
        assert margaret < margaret + peggy == both
        page.goto("/entities/Margaret Thorne")
        page.get_by_label("Count another name").press_sequentially("pegg")
        page.get_by_role("option", name="Peggy Thorne").click()
        page.get_by_role("button", name="Merge").click()
        expect(page.locator(".heading")).to_contain_text(f"in {both} articles")
        page.get_by_role("button", name="Undo merge").click()
        expect(page.locator(".heading")).to_contain_text(f"in {margaret} articles")

        page.goto("/entities/Daniel Mercer/namesakes")
        page.get_by_role("button", name="Split by these groups").click()
        expect(page.get_by_role("heading", level=1)).to_contain_text("Daniel Mercer (")
        page.get_by_role("button", name="Undo").click()
        expect(page.get_by_role("heading", level=1)).to_have_text("Daniel Mercer")


@contextmanager
def prometheus(folder, target):
    """Runs the shipped configuration, only quicker. Yields a function from a query to its values."""
    config = yaml.safe_load((DEPLOY / "prometheus" / "embedded.yml").read_text())
    config["global"]["scrape_interval"] = "1s"
    config["rule_files"] = [str(DEPLOY / "prometheus" / name) for name in config["rule_files"]]
    config["scrape_configs"][0]["static_configs"][0]["targets"] = [target]
    (folder / "prometheus.yml").write_text(yaml.safe_dump(config))
    address = f"127.0.0.1:{free_port()}"
    command = [program("prometheus", purpose="the dashboard's queries"), f"--web.listen-address={address}"]
    command += ["--config.file=prometheus.yml", "--storage.tsdb.path=data", "--log.level=error"]

    def values(query):
        try:
            reply = httpx.get(f"http://{address}/api/v1/query", params={"query": query}, trust_env=False)
        except httpx.TransportError:
            return []
        assert reply.status_code in (200, 503), reply.text
        return (
            [float(each["value"][1]) for each in reply.json()["data"]["result"]] if reply.is_success else []
        )

    with subprocess.Popen(command, cwd=folder) as server:
        try:
            yield values
        finally:
            server.terminate()


def test_every_query_of_the_dashboard_returns_data(demo, tmp_path):
    dashboard = json.loads((DEPLOY / "grafana" / "dashboards" / "newsweave.json").read_text())
    queries = [target["expr"] for panel in dashboard["panels"] for target in panel["targets"]]
    with prometheus(tmp_path, demo.base_url.netloc.decode()) as values:
        eventually(lambda: values("newsweave_servers_up == 1"), pause=0.5)
        assert values('sum(newsweave_articles_total{stage="updater"})') == [len(fiction.articles())]
        # A rate needs something to have happened between two scrapes.
        article = {"text": "Anton Reszke and Leila Marchetti will take the Calder Philharmonic abroad again."}
        assert demo.post("/api/v1/articles", json=article).json()[0]["outcome"] == "accepted"
        for query in queries:
            query = query.replace("$__rate_interval", "5m")
            eventually(lambda query=query: any(map(math.isfinite, values(query))), pause=0.5, what=query)
    rules = (DEPLOY / "prometheus" / "alerts.yml").read_text()
    served = demo.get("/metrics").text
    assert set(re.findall(r"newsweave_\w+", rules)) <= set(
        re.findall(r"^newsweave_\w+", served, re.MULTILINE)
    )
