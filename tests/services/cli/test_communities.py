import json
import subprocess
import sys

import pytest

from newsweave_services.stages.scheduler.cycle import Cycle
from tests.support.news import record
from tests.support.stories import BANK, CHOIR, CREW, DAY, TIME, ids, report, story

SINGERS = [*CHOIR, BANK[1]]


@pytest.fixture
def mined(client):
    """The bank has the most news, though the crew's is newer. Tom Reyes is in the bank and in the choir."""
    news = [
        *story("bank", BANK, "loans", published=TIME - 5 * DAY),
        *(report(f"lead{number}", BANK[:3:2], "loans", published=TIME - 4 * DAY) for number in range(12)),
        *story("crew", CREW, "regatta"),
        *story("choir", SINGERS, "concerts", published=TIME - 40 * DAY),
    ]
    client.store.articles.apply(news)
    Cycle(client.store, client.settings).run()


def members(community):
    return {member["id"] for member in community["members"]}


@pytest.mark.usefixtures("mined")
class TestPublished:
    def test_json_is_what_the_public_keys_hold(self, cli, store):
        redis = store.connection.redis
        stored = [json.loads(redis.get(f"nw:community:{id}")) for id in redis.zrange("nw:communities", 0, -1)]
        assert cli("communities", "--json").json == stored
        assert list(map(members, stored)) == [ids(BANK), ids(CREW), ids(SINGERS)]
        assert redis.smembers("nw:entity:person:tom-reyes:communities") == {"c1", "c3"}

    def test_a_community_is_described(self, cli):
        bank, crew = cli("communities", "--json", "--limit", 2).json
        assert (bank["theme"][0], crew["theme"][0]) == ("loans", "regatta")
        assert bank["title"].startswith("Ada Vance, Ines Okafor and ")
        assert bank["members"][0] == {
            "id": "person:ada-vance",
            "name": "Ada Vance",
            "type": "person",
            "core": True,
        }
        assert (bank["articles"], bank["activity"]) == (22, {"2023-11-09": 10, "2023-11-10": 12})
        assert "Ada Vance and Ines Okafor met for loans" in bank["evidence"][0]["sentence"]

    def test_by_entity_and_by_trend(self, cli):
        assert [each["id"] for each in cli("communities", "--entity", "TOM REYES", "--json").json] == [
            "c1",
            "c3",
        ]
        assert [each["id"] for each in cli("communities", "--trending", "--json").json] == ["c2"]
        assert cli("communities", "--trending", "--entity", "Tom Reyes", "--json").json == []
        unknown = cli("communities", "--entity", "Tom Reys")
        assert (unknown.code, "Did you mean Tom Reyes" in unknown.err) == (1, True)

    def test_one_in_full(self, cli):
        bank = cli("communities", "C1", "--json").json
        assert bank["shared"] == {"person:tom-reyes": ["c3"]}
        assert bank["ties"][0] == {"source": "person:ada-vance", "target": "person:ines-okafor", "count": 15}
        assert len(bank["ties"]) == 10
        shown = cli("communities", "c1").out
        assert "Tom Reyes with c3" in shown
        assert "born, 5 members" in shown
        assert 'no community "c9"' in cli("communities", "c9").err

    def test_another_method_publishes_nothing(self, cli):
        before = cli("communities", "--json").json
        found = cli("communities", "--method", "cliques", "--entity", "Pia Lund", "--json").json
        assert [(each["id"], members(each)) for each in found] == [("g1", ids(CREW))]
        assert cli("communities", "--method", "cliques", "--tau", 4, "--json").json == []
        assert cli("communities", "--json").json == before

    @pytest.mark.parametrize("method", ["default", "cliques"])
    def test_facets_are_the_circles_of_one_entity(self, cli, method):
        found = cli("facets", "Tom Reyes", "--method", method, "--tau", 1, "--json").json
        assert [(members(each), each["theme"][0]) for each in found] == [
            (ids(BANK), "loans"),
            (ids(SINGERS), "concerts"),
        ]
        assert not any("Tom Reyes" in each["title"] for each in found)

    def test_a_query_loads_no_numerical_library(self, settings):
        program = "from newsweave_services.cli import main; main()"
        command = [
            sys.executable,
            "-Ximporttime",
            "-c",
            program,
            "--data-dir",
            settings.data_dir,
            "communities",
        ]
        shown = subprocess.run(command, capture_output=True, text=True, check=True)
        assert shown.stdout.startswith("c1 ")
        assert "redis" in shown.stderr
        assert "numpy" not in shown.stderr


def test_an_empty_store_says_what_to_do(cli):
    assert "newsweave ingest" in cli("communities").out
    assert cli("communities", "--json").json == []


def test_a_hub_that_is_in_two_facets_is_not_the_news_of_both(cli, client):
    pair = ["Eli Marsh", "org:Kestrel Bank"]
    circles = [
        report(f"{circle[0]}{number}", [*pair, *circle]) for circle in (BANK, CREW) for number in range(3)
    ]
    client.store.articles.apply([*circles, *(report(f"pair{number}", pair) for number in range(9))])
    assert sorted(each["articles"] for each in cli("facets", "Eli Marsh", "--json").json) == [3, 15]


def test_a_lone_entity_has_no_facets(cli, client):
    client.store.articles.apply([record("a", "[Ada Vance] resigned.")])
    assert cli("facets", "Ada Vance", "--json").json == []


def test_news_text_cannot_steer_the_terminal(cli, client):
    client.store.articles.apply([report("a", ["Ada\x1b[2J Vance", *CHOIR], "\x1b]0;x\x07")])
    Cycle(client.store, client.settings).run()
    for shown in cli("communities").out, cli("communities", "c1").out:
        assert "Ruth Amsel" in shown
        assert "\x1b" not in shown


@pytest.mark.parametrize("method", ["default", "cliques"])
def test_a_file_of_edges_needs_no_store(cli, tmp_path, method):
    edges, folder = tmp_path / "edges.txt", tmp_path / "unused"
    edges.write_text(
        "\n".join(f"{a} {b}" for group in ("abcd", "defg") for a in group for b in group if a < b)
    )
    command = "--data-dir", folder, "communities", "--edges", edges, "--method", method, "--json"
    assert list(map(members, cli(*command).json)) == [set("abcd"), set("defg")]
    assert list(map(members, cli(*command, "--entity", "G").json)) == [set("defg")]
    assert not folder.exists()
