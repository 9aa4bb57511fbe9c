import gzip
from itertools import combinations

import pytest

from tests.support.circles import BANKERS, two_circles
from tests.support.news import record


@pytest.fixture(autouse=True)
def _news(store):
    store.articles.apply(two_circles())


def names(entities):
    return {entity["name"] for entity in entities}


def test_expand_leaves_out_the_seeds_and_says_what_ties_each_member_in(cli):
    members = cli("expand", "ada vance", "Tom Reyes", "--json").json["members"]
    assert names(members) == {*BANKERS[2:], "Kestrel Bank"}
    assert set(members[0]) >= {"id", "name", "type", "score", "ties"}
    assert all(names(member["ties"]) <= set(BANKERS) for member in members)
    assert "Ines Okafor" in cli("expand", "ada vance").out


@pytest.mark.parametrize(("kind", "found"), [("org", "Kestrel Bank"), ("PLACE", "Port Ellery")])
def test_expand_by_type(cli, kind, found):
    assert names(cli("expand", "Ada Vance", "--type", kind, "--json").json["members"]) == {found}


def test_a_place_can_be_a_seed(cli):
    assert names(cli("expand", "Port Ellery", "--json").json["members"]) >= set(BANKERS[:4])


def test_an_unknown_seed_among_others_is_a_warning(cli):
    result = cli("expand", "Tom Reyes", "Ada Vanse", "--json")
    assert result.json["unknown"][0]["suggestions"] == ["Ada Vance"]
    assert "Did you mean Ada Vance?" in result.err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["Ada Vanse"], "no usable seed"),
        ([], "at least one seed"),
        (["Ada Vance", "--method", "published"], "two seeds"),
        (["Ada Vance", "--beta", "0"], "beta"),
        (["Ada Vance", "--without", "ada vance"], "both a seed and left out"),
        (["Ada Vance", "--without", "Tom Reyez"], "Did you mean Tom Reyes"),
        (["a", "--edges", "edges.txt", "--since", "2020"], "no dates"),
        (["--seeds-file", "no-such-file"], "no-such-file"),
    ],
)
def test_expand_refuses(cli, arguments, cause):
    result = cli("expand", *arguments)
    assert (result.code, result.out) == (1, "")
    assert cause in result.err


def test_the_published_method_reports_its_estimates(cli):
    assert "Estimated precision" in cli("expand", *BANKERS[:4], "--method", "neighbor-ratio").out


def test_seeds_from_a_file_as_windows_saves_it(cli, tmp_path):
    (tmp_path / "seeds.txt").write_bytes("\ufeffADA VANCE\r\n\r\nsøren holt\r\nAda Vance\r\n".encode())
    result = cli("expand", "--seeds-file", tmp_path / "seeds.txt", "--json")
    assert (names(result.json["seeds"]), result.err) == ({"Ada Vance", "Søren Holt"}, "")


def test_expand_on_a_file_of_edges_opens_no_store(cli, tmp_path):
    edges = [*combinations("ABCDE", 2), *combinations("VWXYZ", 2), "EV"]
    (tmp_path / "edges.gz").write_bytes(gzip.compress("\n".join(map(" ".join, edges)).encode()))
    result = cli(
        "--data-dir", tmp_path / "data", "expand", "a", "B", "--edges", tmp_path / "edges.gz", "--json"
    )
    assert {member["id"] for member in result.json["members"]} == set("CDE")
    assert not (tmp_path / "data").exists()


def test_add_show_list_remove(cli):
    added = cli("watch", "add", "bank", "Nora Quill", "--seeds-file", "-", stdin="Ada Vance\nTom Reyes\n")
    assert "Nora Quill" in added.err
    shown = cli("watch", "show", "bank", "--json").json
    assert (names(shown["members"]), names(shown["frontier"])) == ({*BANKERS, "Kestrel Bank"}, {"Hugo Pike"})
    assert len(cli("watch", "show", "bank", "--json", "--limit", 3).json["members"]) == 3
    assert "Waiting: Nora Quill" in cli("watch", "show", "bank").out
    assert [(each["name"], each["waiting"]) for each in cli("watch", "list", "--json").json] == [("bank", 1)]
    assert cli("watch", "remove", "bank").code == 0
    assert cli("watch", "show", "bank").code == 1


def test_without_and_exclude(cli):
    result = cli("expand", *BANKERS[:2], "--without", "mira castell", "--json").json
    assert names(result["without"]) == {"Mira Castell"}
    assert names(result["members"]) == {*BANKERS[2:], "Kestrel Bank"} - {"Mira Castell"}
    cli("watch", "add", "bank", *BANKERS[:2])
    assert "Left: Mira Castell" in cli("watch", "exclude", "bank", "Mira Castell").out
    assert "Excluded: Mira Castell" in cli("watch", "show", "bank").out
    assert "Joined: Mira Castell" in cli("watch", "exclude", "bank", "Mira Castell", "--undo").out


@pytest.mark.parametrize("method", ["default", "pagerank"])
def test_expand_in_a_period(cli, store, method):
    store.articles.apply([record("old", "[Ada Vance] and [Eli Stroud] met.", published=1_600_000_000.0)])
    result = cli("expand", "Ada Vance", "--until", "2020", "--method", method, "--json")
    assert names(result.json["members"]) <= {"Eli Stroud"}
    later = cli("expand", "Ada Vance", "--since", "2021", "--method", method, "--json")
    assert names(later.json["members"]) == {*BANKERS[1:], "Kestrel Bank"}
