import pytest

from newsweave_services.stages.scheduler.cycle import Cycle
from tests.support.tagging import recorded

CIRCLE = "with [Ben Orr] and [org:Tarn Mills]"
PLURAL = "merge/org:harbour-pilot-guild/org:harbour-pilots-guild"
# A word that is mostly written in lower case, and never does anything.
JUNK = ["[Ada Vance] doubts an [org:Outlook], as the outlook is grim."] * 12


@pytest.fixture
def learn(client):
    """Adds an article for each sentence, and runs a cycle."""
    held = []

    def add(*sentences):
        new = [recorded(text, id=f"a{number}") for number, text in enumerate(sentences, len(held))]
        held.extend(new)
        client.store.articles.apply(new)
        Cycle(client.store, client.settings).run()

    return add


@pytest.fixture
def doubtful(learn):
    learn(
        *[f"The [org:Harbour Pilots Guild] said so {CIRCLE}."] * 4,
        *["The [org:Harbour Pilot Guild] said no, [Cy Dunn] and [Ben Orr] heard."] * 2,
        *[f"Filler about [Guest{number} Name{number}]." for number in range(30)],
    )


def counts(cli):
    return {each["id"]: each["articles"] for each in cli("entities", "--json").json}


def test_a_suggestion_comes_with_a_sentence_for_each_name(cli, doubtful):
    (found,) = cli("curate", "suggest", "--json").json
    assert (found["id"], found["articles"]) == (PLURAL, 2)
    assert [each["mentions"][0]["entity"] for each in found["evidence"]] == PLURAL.split("/")[1:]
    assert "Merge Harbour Pilot Guild into Harbour Pilots Guild?" in cli("curate", "suggest").out


def test_an_accepted_suggestion_is_a_correction(cli, doubtful):
    assert cli("curate", "accept", PLURAL, "--json").json["kind"] == "merge"
    assert counts(cli)["org:harbour-pilots-guild"] == 6
    assert cli("curate", "suggest", "--json").json == []
    assert "No suggestion has the id" in cli("curate", "accept", PLURAL).err


def test_a_refusal_outlasts_later_evidence_until_it_is_undone(cli, doubtful, learn):
    cli("curate", "refuse", PLURAL)
    assert cli("curate", "suggest", "--json").json == []
    learn(*[f"The [org:Harbour Pilot Guild] said so {CIRCLE}."] * 2, "The [org:Harbour Pilots Guild] met.")
    assert counts(cli)["org:harbour-pilot-guild"] == 4
    cli("curate", "undo")
    assert counts(cli)["org:harbour-pilots-guild"] == 9


def test_separating_undoes_one_learned_alias(cli, learn):
    learn(*(f"[{name}] spoke {CIRCLE}." for name in ["Tim Vance"] * 3 + ["Timothy Vance", "Tim J. Vance"]))
    assert counts(cli)["person:tim-vance"] == 5
    assert cli("curate", "separate", "Tim Vance", "Timothy Vance").code == 0
    learn(f"[Timothy Vance] left {CIRCLE}.")
    assert (counts(cli)["person:tim-vance"], counts(cli)["person:timothy-vance"]) == (4, 2)
    assert cli("verify").code == 0


def test_only_a_learned_alias_can_be_separated(cli, learn):
    learn("[Ada Vance] met [Cy Dunn] and [Di Roe].")
    cli("curate", "merge", "Ada Vance", "Di Roe")
    assert "not an alias" in cli("curate", "separate", "Ada Vance", "Cy Dunn").err
    assert "take that back" in cli("curate", "separate", "Ada Vance", "Di Roe").err


def test_a_name_that_was_left_out_says_so_and_can_be_kept(cli, learn):
    learn(*JUNK, *["The outlook is fair for [Ben Orr]."] * 30)
    assert "curate keep" in cli("neighbors", "Outlook").err
    assert cli("curate", "keep", "Outlook", "--json").json["entity"] == "org:outlook"
    assert counts(cli)["org:outlook"] == 12
    assert cli("verify").code == 0


def test_a_seed_of_a_watchlist_is_never_left_out(cli, learn):
    learn("[org:Outlook] met [Ada Vance].")
    cli("watch", "add", "mine", "Outlook")
    learn(*JUNK, *["The outlook is fair for [Ben Orr]."] * 30)
    assert counts(cli)["org:outlook"] == 13


def test_search_shows_a_role(cli, client, learn):
    learn(*["They met finance minister [Ada Vance] and [Ben Orr]."] * 2)
    roles = {each["name"]: each["role"] for each in cli("entities", "--json").json}
    assert roles == {"Ada Vance": "finance minister", "Ben Orr": ""}
    assert "finance minister" in cli("entities", "vance").out
    assert client.role("Ada Vance") == "finance minister"
