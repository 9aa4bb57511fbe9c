"""Titles, headlines and themes."""

import pytest

from newsweave.entities import Entity, type_of
from newsweave.mining.communities.answers import mine_records
from newsweave.mining.communities.descriptions import leading_article, recounted
from newsweave.mining.communities.groups import Group
from newsweave.mining.graph.cover import MEMBER
from tests.support.news import record
from tests.support.stories import BANK, DAY, TIME, story

TRIO = "[Ada Vance], [Tom Reyes] and [Ines Okafor]"


def described(*news):
    def names(ids):
        return [Entity(each, each, type_of(each)) for each in ids]

    (community,) = mine_records([*story("bank", BANK[:4], "it"), *news], names, skip_types=["place"]).select()
    return community


def headed(article, headline, *sentences, **fields):
    title = record(article, f"{headline}[x]").sentences[0].text.removesuffix("x")
    return record(article, headline, *sentences or [f"{TRIO} met."], title=title, **fields)


def themes_of(*endings):
    news = (record(f"told{number}", f"{TRIO} {ending}") for number, ending in enumerate(endings))
    return described(*news).theme


def test_a_theme_is_a_whole_phrase_without_the_verb_before_it():
    found = themes_of("may revoke security clearances.", "lost their security clearances.")
    assert found[0] == "security clearances"
    assert not {"security", "clearances", "revoke"} & set(found)


def test_a_phrase_of_one_article_is_no_theme():
    found = themes_of("denied insider trading, and then the insider trading again.", "sold a ferry.")
    assert not {"insider", "trading", "ferry"} & set(" ".join(found).split())


def test_a_repeated_sentence_is_no_second_witness_for_a_phrase():
    assert "insider trading" not in themes_of(*2 * ["denied insider trading."])
    assert "insider trading" in themes_of("denied insider trading.", "spoke of insider trading.")


@pytest.mark.parametrize("word", ["senator", "statement", "vance", "largest", "quickly", "adjourned"])
def test_titles_speech_names_and_what_is_no_noun_are_no_themes(word):
    found = themes_of(f"sold a ferry, for the {word}.", f"lost a ferry, in the {word}.")
    assert "ferry" in found
    assert word not in found


def test_the_headline_names_the_leaders_and_comes_with_its_article():
    apt = headed("apt", "[Ada Vance] and [Tom Reyes] quit", url="https://example.org/apt")
    community = described(headed("a-vague", "What a week"), apt)
    found = community.headline, community.headline_article, community.headline_url
    assert found == ("Ada Vance and Tom Reyes quit", "apt", "https://example.org/apt")


def test_outsiders_count_against_a_headline_and_places_do_not():
    sources = [headed("aside", "[Ada Vance] meets [Bo Quill]"), headed("apt", "[Ada Vance] in [place:Orrin]")]
    assert leading_article(sources, ["person:ada-vance"], {}).id == "apt"


def test_a_surname_in_a_headline_counts_though_it_was_not_tagged():
    assert described(headed("a", "Board Meets"), headed("b", "Vance’s Board Meets")).headline_article == "b"


@pytest.mark.parametrize("newer", "ab")
def test_of_two_apt_headlines_the_newer_is_chosen(newer):
    news = (headed(each, "[Ada Vance] quits", published=TIME + 9 * DAY * (each == newer)) for each in "ab")
    assert described(*news).headline_article == newer


def test_articles_without_titles_give_no_headline():
    assert described().headline == ""


def test_a_title_passes_over_names_from_one_article():
    community = described()
    members = [member.id for member in community.members]
    fields = dict.fromkeys(Group.__struct_fields__) | {"members": members, "roles": [MEMBER] * len(members)}
    entities = {each: Entity(each, name, "person") for each, name in zip(members, "ABCD", strict=True)}

    def title(*appearances):
        return recounted(community, Group(**fields | {"appearances": appearances}), entities).title

    assert title(4, 1, 2, 3) == "A, C and D"
    assert title(2, 1, 1, 1) == "A, B and C"
