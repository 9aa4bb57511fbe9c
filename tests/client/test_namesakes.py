import pytest

from newsweave.client import namesakes
from newsweave.records import Mention, Role
from tests.support.namesakes import NAME, diver, oboist
from tests.support.news import record


@pytest.fixture
def two_people(client):
    client.store.articles.apply([*map(oboist, range(4)), *map(diver, range(3))])


@pytest.mark.usefixtures("two_people")
def test_each_group_is_described(cli):
    first, second = cli("namesakes", "sam hale", "--json").json
    assert first["articles"] == ["oboist-3", "oboist-2", "oboist-1", "oboist-0"]
    assert {"oboe", "played"} <= set(first["terms"])
    assert {each["name"] for each in second["associates"][:2]} == {"Ben Orr", "Quay Salvage"}
    assert second["sentence"].startswith("Sam Hale, a captain, dived")


@pytest.mark.usefixtures("two_people")
def test_the_listing_says_how_to_split(cli):
    result = cli("namesakes", "Sam Hale", "--limit", 1)
    assert "1. Sam Hale: 4 articles" in result.out
    assert "Quay Salvage" not in result.out
    assert "1 of 2 groups" in result.err
    assert f"curate split {NAME}" in result.err


@pytest.mark.usefixtures("two_people")
@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [(["Sam Hole"], "Did you mean Sam Hale"), (["Sam Hale", "--method", "magic"], "Choose from default")],
)
def test_bad_input_is_named(cli, arguments, complaint):
    result = cli("namesakes", *arguments)
    assert result.code == 1
    assert complaint in result.err


def test_variants_of_the_name_are_included(client):
    client.store.articles.apply([oboist(0), oboist(1, "Samuel T. Hale Jr"), oboist(2, "Sue Hale")])
    (group,) = client.namesakes("Sam Hale")
    assert group.articles == ["oboist-1", "oboist-0"]
    assert {each.id for each in group.names} == {NAME, "person:samuel-t-hale-jr"}
    assert [each.articles for each in client.namesakes("Sam Hale", variants=False)] == [["oboist-0"]]


def test_an_article_that_has_the_name_only_in_a_credit_is_grouped_until_it_is_forgotten(client):
    credited = oboist(1)
    credited.sentences[0].mentions[0] = Mention(NAME, 0, len("Sam Hale"), Role.CREDIT)
    client.store.articles.apply([oboist(0), credited])
    assert [each.articles for each in client.namesakes("Sam Hale")] == [["oboist-1", "oboist-0"]]
    assert [each.articles for each in client.namesakes("Sam Hale", variants=False)] == [["oboist-0"]]
    client.curate.forget("oboist-1")
    assert [each.articles for each in client.namesakes("Sam Hale")] == [["oboist-0"]]


def test_a_son_who_is_named_beside_his_father_is_no_variant(client):
    both = record("both", "[Sam Hale] taught [Sam Hale Jr] the oboe.")
    client.store.articles.apply([oboist(0), oboist(1, "Sam Hale Jr"), both])
    assert {article for each in client.namesakes("Sam Hale") for article in each.articles} == {
        "oboist-0",
        "both",
    }


@pytest.mark.usefixtures("two_people")
def test_a_flag_comes_and_goes_with_the_second_person(client, cli):
    client.flag_namesakes([NAME, "person:ada-vance", "org:quay-salvage"])
    assert cli("namesakes", "--json").json == [
        {"id": NAME, "name": "Sam Hale", "type": "person", "groups": [4, 3]}
    ]
    client.store.articles.apply([oboist(4), oboist(5)])
    client.store.articles.retract(["diver-0", "diver-1"])
    client.flag_namesakes([NAME])
    assert client.flagged_namesakes() == []


@pytest.mark.parametrize("role", ["keen swimmer", "former musician"])
def test_two_unrelated_stories_are_no_flag_if_their_roles_could_be_one_persons(client, role):
    playing = [oboist(0), *(oboist(n, role="local") for n in range(1, 4))]
    client.store.articles.apply([*playing, *(diver(n, role=role) for n in range(3))])
    client.flag_namesakes([NAME])
    assert client.flagged_namesakes() == []


def test_a_role_that_one_story_always_gives_and_the_other_never_is_a_flag(client):
    client.store.articles.apply([*map(oboist, range(4)), *(diver(n, role="keen swimmer") for n in range(4))])
    client.flag_namesakes([NAME])
    assert [each.groups for each in client.flagged_namesakes()] == [[4, 4]]


def test_names_beyond_the_work_of_one_call_wait_for_the_next(client, monkeypatch):
    monkeypatch.setattr(namesakes, "FLAGS_THOROUGH", 1)
    client.store.articles.apply(
        [*map(oboist, range(4)), *map(diver, range(3)), *(oboist(n, "Cy Dunn") for n in range(9, 19))]
    )
    client.flag_namesakes([NAME, "person:ada-vance"])
    assert client.flagged_namesakes() == []
    client.flag_namesakes([])
    assert [each.id for each in client.flagged_namesakes()] == [NAME]
