import csv
import io
import json

import networkx as nx
import pytest

from tests.support.news import record

ODD = '=HYPERLINK("x") <b>&\x1b[31m Co'


@pytest.fixture(autouse=True)
def _news(store):
    news = [
        record(
            "a", "[Ada Vance] met [Bo Lind].", "[Bo Lind] left.", url="https://news.example/a", published=1e9
        ),
        record("b", "[Bo Lind] and [Ada Vance] bought [org:Odd Co]. \x1b[2J"),
    ]
    news[1].names["org:odd-co"] = [ODD]
    store.articles.apply(news)


def test_status_counts(cli):
    status = cli("status", "--json").json
    assert [status[field] for field in ("articles", "entities", "edges", "communities")] == [2, 3, 3, 0]
    assert "redis-cli -s" in cli("status").out


def test_entities_most_mentioned_first(cli):
    assert [each["articles"] for each in cli("entities", "--json").json] == [2, 2, 1]
    ada = {"id": "person:ada-vance", "name": "Ada Vance", "type": "person", "articles": 2, "role": ""}
    assert cli("entities", "van", "--json").json == [ada]


def test_why_gives_one_sentence_for_each_count(cli):
    top = cli("neighbors", "ada vance", "--json").json[0]
    quotes = cli("why", "Ada Vance", top["id"], "--json").json
    assert (top["name"], top["count"]) == ("Bo Lind", len(quotes))
    assert [(each["article"], each["url"]) for each in quotes] == [("b", ""), ("a", "https://news.example/a")]


def test_an_unknown_name_fails_with_a_suggestion(cli):
    result = cli("neighbors", "Ada Vanse", "--json")
    assert (result.code, result.out) == (1, "")
    assert "Did you mean Ada Vance?" in result.err


def test_one_unknown_name_among_several_is_a_warning(cli):
    result = cli("related", "Ada Vance", "Nobody Atall", "--json")
    assert result.json[0]["name"] == "Bo Lind"
    assert "Nobody Atall" in result.err


def test_the_csv_has_the_weights_that_redis_gives(cli):
    rows = list(csv.DictReader(io.StringIO(cli("export", "--format", "csv").out)))
    assert list(rows[0]) == ["source", "target", "count", "pmi", "mi", "npmi"]
    for row in rows:
        live = {each["id"]: each for each in cli("neighbors", row["source"], "--json").json}[row["target"]]
        for weight in ("count", "pmi", "mi", "npmi"):
            assert float(row[weight]) == pytest.approx(live[weight])
    assert len(rows) == len(json.loads(cli("export", "--json").out)["edges"]) == 3


@pytest.mark.parametrize(("ending", "read"), [("graphml", nx.read_graphml), ("gexf", nx.read_gexf)])
def test_a_name_stays_text_in_xml(cli, tmp_path, ending, read):
    assert cli("export", "-o", tmp_path / f"graph.{ending}").code == 0
    graph = read(tmp_path / f"graph.{ending}")
    assert graph.nodes["org:odd-co"]["name"] == ODD.replace("\x1b", " ")
    assert graph.edges["person:ada-vance", "person:bo-lind"]["count"] == 2


@pytest.mark.parametrize("command", [["entities"], ["why", "Ada Vance", "Bo Lind"], ["related", "Bo Lind"]])
def test_news_cannot_steer_the_terminal(cli, command):
    result = cli(*command)
    assert "Ada Vance" in result.out
    assert "\x1b" not in result.out


def test_stats(cli):
    stats = cli("stats", "--json").json
    assert (stats["clustering"], stats["path_length"], stats["assortativity"]) == (1, 1, None)
    assert stats["degrees"] == [{"degree": 2, "entities": 3, "ccdf": 1}]
    assert "Clustering coefficient" in cli("stats").out


@pytest.mark.parametrize("command", ["status", "entities", "stats", "export", "verify", "window"])
def test_an_empty_store_is_no_error(cli, store, command):
    store.connection.redis.flushall()
    assert cli(command).code == 0
    assert cli(command, "--json").json is not None
