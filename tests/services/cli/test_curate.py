import json

import pytest

from newsweave_services.stages.scheduler.cycle import Cycle
from tests.support.news import record

ROWING = (
    "[Sam Reed] rowed with [Ada Vance] for [org:Marl Boat Club] at the regatta, winning the sculls trophy."
)
BANKING = "[Sam Reed] and [Cy Moor] of [org:Kestrel Bank] cut lending rates after mortgage losses."


@pytest.fixture(autouse=True)
def _news(store):
    store.articles.apply(
        [
            record("a", "[Ada Vance] met [Bo Lind].", url="https://news.example/a"),
            record("b", "[Addie Vance] met [Bo Lind] in [place:Kestrel]."),
        ]
    )
    store.intake.remember(store.articles.scan())


def neighbors(cli, name):
    return {each["id"]: each["count"] for each in cli("neighbors", name, "--json").json}


def test_a_merge_changes_graph_and_search_and_holds_for_later_articles(cli, store):
    before = cli("export").out
    rule = cli("curate", "merge", "Ada Vance", "addie vance", "--json").json
    store.articles.apply([record("c", "[Addie Vance] met [Bo Lind].")])
    assert neighbors(cli, "Addie Vance") == {"person:bo-lind": 3, "place:kestrel": 1}
    assert [each["name"] for each in cli("entities", "addie", "--json").json] == ["Ada Vance"]
    store.articles.retract(["c"])
    assert cli("curate", "undo", rule["id"]).code == 0
    assert cli("export").out == before


def test_ignore_retype_and_undo_of_an_earlier_rule(cli):
    ignored = cli("curate", "ignore", "Addie Vance", "--json").json
    cli("curate", "retype", "Kestrel", "org")
    assert set(neighbors(cli, "Bo Lind")) == {"person:ada-vance", "org:kestrel"}
    cli("curate", "undo", ignored["id"])
    assert set(neighbors(cli, "Bo Lind")) == {"person:ada-vance", "person:addie-vance", "org:kestrel"}
    assert [each["kind"] for each in cli("curate", "list", "--json").json] == ["retype"]


@pytest.mark.parametrize("article", ["a", "https://news.example/a?utm_source=mail"])
def test_a_forgotten_article_does_not_return_until_the_undo(cli, store, article):
    cli("curate", "forget", article)
    store.articles.apply([record("a", "[Ada Vance] met [Bo Lind].", fetched=2e9)])
    assert cli("status", "--json").json["articles"] == 1
    assert "person:ada-vance" not in neighbors(cli, "Bo Lind")
    cli("curate", "undo")
    assert neighbors(cli, "Ada Vance") == {"person:bo-lind": 1}


def test_after_a_split_a_new_mention_goes_to_the_nearest_or_to_someone_new(cli, store):
    store.articles.apply(
        [record(f"r{i}", ROWING) for i in range(4)] + [record(f"b{i}", BANKING) for i in range(3)]
    )
    rower, banker = (
        each["entity"] for each in cli("curate", "split", "Sam Reed", "--json").json["namesakes"]
    )
    assert "several" in cli("neighbors", "Sam Reed").err
    store.articles.apply(
        [
            record(
                "later", "[Cy Moor] said that [Sam Reed] would review mortgage lending at [org:Kestrel Bank]."
            ),
            record("other", "[Sam Reed] plays oboe beside [Flo Ash] in tonight's concert."),
        ]
    )
    assert neighbors(cli, banker) == {"person:cy-moor": 4, "org:kestrel-bank": 4}
    assert neighbors(cli, rower) == {"person:ada-vance": 4, "org:marl-boat-club": 4}
    assert neighbors(cli, "person:sam-reed") == {"person:flo-ash": 1}
    assert cli("verify").code == 0


@pytest.mark.parametrize(
    ("command", "reason"),
    [
        (["merge", "Addie Vance", "Ada Vance"], "cycle"),
        (["merge", "Bo Lind", "Kestrel", "Nobody Atall"], "Nobody Atall"),
        (["ignore", "Bo Lynd"], "Did you mean Bo Lind"),
        (["retype", "Bo Lind", "persn"], "choose from org, person, place"),
        (["retype", "Bo Lind", "person"], "already"),
        (["split", "Kestrel"], "one group"),
        (["forget", "zzz"], "No article"),
        (["undo", "99"], "No correction"),
    ],
)
def test_a_refusal_gives_the_reason_and_changes_nothing(cli, command, reason):
    cli("curate", "merge", "Ada Vance", "Addie Vance")
    before = cli("export").out, cli("curate", "list").out
    result = cli("curate", *command)
    assert result.code == 1
    assert reason in result.err
    assert (cli("export").out, cli("curate", "list").out) == before


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_rules_move_through_a_file_once(cli, tmp_path, encoding):
    cli("curate", "merge", "Ada Vance", "Addie Vance")
    cli("curate", "ignore", "Kestrel")
    corrected, file = cli("export").out, tmp_path / "rules.json"
    file.write_text(cli("curate", "export").out, encoding=encoding, newline="\r\n")
    cli("curate", "undo")
    cli("curate", "undo")
    assert len(cli("curate", "import", file, "--json").json) == 2
    assert cli("curate", "import", file, "--json").json == []
    assert cli("export").out == corrected


@pytest.mark.parametrize(
    ("rules", "version", "reason"),
    [
        (
            [{"kind": "merge", "keep": f"org:{a}", "others": [f"org:{b}"]} for a, b in ("xy", "yz", "zx")],
            1,
            "cycle",
        ),
        ([{"kind": "ignore", "entity": "Bo Lind"}], 1, "entity"),
        ([{"kind": "teleport"}], 99, "format 99"),
    ],
)
def test_a_bad_file_imports_nothing(cli, tmp_path, rules, version, reason):
    (tmp_path / "rules.json").write_text(json.dumps({"format": version, "rules": rules}))
    assert reason in cli("curate", "import", tmp_path / "rules.json").err
    assert cli("curate", "list", "--json").json == []


def test_with_no_scheduler_the_communities_follow_a_correction_at_once(cli, client):
    crew = "[Di Roe], [Eli Fox], [Flo Ash], [Gus Hale] and [Noise Word] rowed at dawn."
    client.store.articles.apply([record(f"r{i}", crew) for i in range(3)])
    Cycle(client.store, client.settings).run()
    assert "Noise Word" in cli("communities").out
    cli("curate", "ignore", "Noise Word")
    assert "Noise Word" not in str([each["members"] for each in cli("communities", "--json").json])
    cli("window", "1", "--yes")
    assert cli("communities", "--json").json == []
