"""Answering suggested corrections, on the page and through the API."""

import pytest

from newsweave.identity.learned import Doubt, Learned
from tests.support.news import record
from tests.support.served import served

MERGE, IGNORE = "merge/person:addie-vance/person:ada-vance", "ignore/person:noise-word"


@pytest.fixture
def http(settings, store):
    doubts = {
        "person:addie-vance": Doubt("merge", 0.6, "the names are alike", "person:ada-vance"),
        "person:noise-word": Doubt("ignore", 0.4, "it is an ordinary word"),
    }
    store.rules.learn(Learned({"person:a-vance": "person:ada-vance"}, doubts=doubts))
    texts = ["[Ada Vance] met [A Vance].", "[Addie Vance] <b>met</b> [Noise Word].", "[Noise Word] fell."]
    store.articles.apply([record(str(number), text) for number, text in enumerate(texts)])
    with served(settings) as http:
        yield http


def suggested(http):
    return [each["id"] for each in http.get("/api/v1/corrections/suggestions").json()]


def test_the_page_shows_the_evidence_and_takes_either_answer(http, client):
    page = http.get("/corrections").text
    assert page.index(IGNORE) < page.index(MERGE)
    assert "&lt;b&gt;met" in page
    http.post("/corrections/accept", data={"suggestion": MERGE})
    http.post("/corrections/refuse", data={"suggestion": IGNORE})
    assert list(map(str, client.curate.list())) == [
        "merge person:addie-vance into person:ada-vance",
        "keep person:noise-word",
    ]
    assert "No name is in doubt" in http.get("/corrections").text


def test_the_api_takes_either_answer(http):
    assert suggested(http) == [IGNORE, MERGE]
    answers = {"accept": IGNORE, "refuse": MERGE}
    made = [http.post(f"/api/v1/corrections/{verb}", json={"suggestion": id}) for verb, id in answers.items()]
    assert [each.json()["kind"] for each in made] == ["ignore", "separate"]
    assert suggested(http) == []
    assert http.post("/api/v1/corrections/accept", json={"suggestion": MERGE}).status_code == 404


def test_the_api_separates_and_keeps(http, client):
    http.post("/api/v1/corrections/separate", json={"name": "Ada Vance", "alias": "A Vance"})
    http.post("/api/v1/corrections/keep", json={"name": "Noise Word"})
    assert client.entity("A Vance").id == "person:a-vance"
    assert suggested(http) == [MERGE]
