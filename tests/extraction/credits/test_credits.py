import pytest

from newsweave.identity.learned import Learned
from newsweave.rules import Rules
from tests.support.tagging import recorded

NEWS = "[Ada Vance] joined [org:Kestrel Bank]"
CAST = {"person:ada-vance", "org:kestrel-bank"}
KTV_IS_AN_OUTLET = Rules(Learned(outlets=frozenset({"org:ktv"})))


def counted(*sentences, rules=None, **fields):
    return set((rules or Rules()).resolve(recorded(*sentences, **fields)).names)


@pytest.mark.parametrize(
    "sentences",
    [
        [f"[place:HARWICK] ([org:KTV]) - {NEWS}."],
        [f"[place:Harwick], May 2 ([org:KTV]) -- {NEWS}."],
        [f"[place:Harwick] ([org:KTV]) {NEWS}."],
        [f"[place:HARWICK] , {NEWS}."],
        [f"[org:KTV] — {NEWS}."],
        ["[place:Harwick] [org:KTV Business] —", f"{NEWS}."],
        ["By [Ben Orr] and [Cy Dunn], [org:KTV]", f"{NEWS}."],
        [f"{NEWS}. (Reporting by [Ben Orr] in [place:Harwick]; Editing by [Cy Dunn])"],
        [f"{NEWS}.", "[org:KTV]’s [Ben Orr] contributed to this report."],
        [f"{NEWS}.", "Contributing: [Ben Orr], [org:KTV]"],
        [f"{NEWS}.", "Follow [Ben Orr] on [org:Chirp] @benorr."],
        [f"{NEWS}.", "More about [org:Tech], [org:Tarn Mills], and Gadgets"],
        [f"{NEWS}.", "READ MORE: Why [Ben Orr] left [org:Tarn Mills]"],
        [f"{NEWS}.", "Copyright 2020 [org:KTV]."],
        [f"{NEWS}.", "[org:Newswire]"],
        [f"{NEWS} (Photo: [Ben Orr]) in May."],
        [f"{NEWS}. [Ben Orr]/[org:Tarn Pictures]"],
        [f"{NEWS} in May ([Ben Orr]/[org:KTV])"],
        [f"[Ben Orr]/[org:KTV] {NEWS}."],
        [f"[org:Ben Orr]/Pool/[org:Tarn Images Crowds] cheer as {NEWS}."],
        [f"{NEWS}, she told [org:KTV]."],
        [f"{NEWS}, she told the French newspaper [org:Le Quai]."],
        [f"{NEWS}, she told [org:KTV]'s [Ben Orr]."],
        [f"{NEWS}, she said in an interview with [org:KTV]."],
        [f"{NEWS}, she wrote on [org:Chirp]."],
    ],
)
def test_credits_are_not_counted(sentences):
    assert counted(*sentences) == CAST


@pytest.mark.parametrize(
    "line",
    [
        "To contact the writers of this story: [Ben Orr] and [Cy Dunn] in [place:Harwick]",
        "To reach [Ben Orr] or [Cy Dunn], write to desk@ktv.example.",
        "--With assistance from [Ben Orr], [Cy J. Dunn] and [Eva de Wit].",
    ],
)
def test_a_contact_is_an_entity_with_no_edge(line):
    record = Rules().resolve(recorded(f"{NEWS}.", line))
    assert "person:ben-orr" in record.names
    assert set(record.pairs()) == {tuple(sorted(CAST))}


def test_the_site_in_a_headline_is_not_counted():
    assert counted(f"{NEWS}.", title="[Vance] moves | [org:KTV Money]") == CAST


@pytest.mark.parametrize(
    "sentence",
    [
        f"{NEWS}, she told [Ben Orr].",
        f"{NEWS}, she told the [org:Harbours Committee].",
        f"[Ben Orr] — Her old rival — wept as {NEWS}.",
        f"With assistance from [Ben Orr], {NEWS}.",
        f"More about [Ben Orr] came out when {NEWS}.",
        f"To reach [Ben Orr], {NEWS}.",
        f"By then [Ben Orr] knew that {NEWS}.",
        f"[org:Royal Tarn]/Shale said that {NEWS}.",
        "[Ben Orr]/[Ada Vance] won the doubles for [org:Kestrel Bank].",
        f"[org:Tarn Mills] (TM) Chairman {NEWS}.",
        f"[org:Tarn Mills] reported a loss after {NEWS}.",
    ],
)
def test_news_that_resembles_a_credit_is_counted(sentence):
    outlets = Rules(Learned(outlets=frozenset({"org:tarn-mills"})))
    assert len(counted(sentence, rules=outlets) - CAST) == 1


@pytest.mark.parametrize(
    "sentence",
    [
        f"{NEWS}, according to [org:KTV].",
        f"{NEWS}, [org:KTV] reported.",
        f"{NEWS}, said [org:KTV].",
        f"[org:KTV] has learned that {NEWS}.",
    ],
)
def test_a_cited_name_is_counted_unless_it_is_known_as_an_outlet(sentence):
    assert counted(sentence) == CAST | {"org:ktv"}
    assert counted(sentence, rules=KTV_IS_AN_OUTLET) == CAST


@pytest.mark.parametrize("publisher", [{}, {"source": "KTV"}, {"url": "https://www.ktv.example/a"}])
def test_a_credited_outlet_named_in_passing_is_not_counted_whoever_published_it(publisher):
    story = [f"{NEWS}.", "It rained.", "It cleared.", "A [org:KTV] crew saw [Vance] leave."]
    assert counted("[org:KTV] —", *story, rules=KTV_IS_AN_OUTLET, **publisher) == CAST
    assert "org:ktv" in counted(*story, rules=KTV_IS_AN_OUTLET, **publisher)


@pytest.mark.parametrize(
    ("title", "lead"),
    [
        ("[org:KTV] cuts jobs", "[Ada Vance] is leaving [org:KTV]."),
        (None, "[org:KTV] has dismissed [Ada Vance]."),
        (None, "[Ada Vance], the [org:KTV] chairman, is leaving."),
    ],
)
def test_a_story_about_a_broadcaster_makes_edges_even_on_its_own_site(title, lead):
    record = recorded("[org:KTV] —", lead, "[Ben Orr] told [org:KTV] of it.", title=title, source="KTV")
    assert KTV_IS_AN_OUTLET.resolve(record).pairs() == {("org:ktv", "person:ada-vance"): 1}


def test_a_photographer_does_not_take_the_surname_of_the_story():
    assert counted("[Ben Vance]/[org:KTV]", "[Vance] spoke.") == {"person:vance"}
