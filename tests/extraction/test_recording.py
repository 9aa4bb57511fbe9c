import pytest
from hypothesis import given
from hypothesis import strategies as st

from newsweave.extraction.recording import make_record
from newsweave.extraction.tagged import Span, TaggedSentence
from newsweave.records import Article, Record, decode, encode
from tests.support.loaded import learned_from
from tests.support.tagging import recorded, tagged


def meant(*sentences, **fields):
    """The entities of the last sentence."""
    return recorded(*sentences, **fields).sentences[-1].entities()


@pytest.mark.parametrize(
    ("introduced", "later", "entity"),
    [
        ("[Ada Vance]", "[Ms Vance]", "person:ada-vance"),
        ("[President Ada Vance]", "[Vance's]", "person:ada-vance"),
        ("[Ada Vance]", "[Ada]", "person:ada-vance"),
        ("[Ada Vance]", "[A. Vance]", "person:ada-vance"),
        ("[Ada Vance]", "[org:Vance]", "person:ada-vance"),
        ("[Ada M. Vance]", "[Ada Vance]", "person:ada-m-vance"),
        ("[Timothy Orr]", "[Tim Orr]", "person:timothy-orr"),
        ("[Ben Orr Jr.]", "[Orr]", "person:ben-orr-jr"),
        ("[Inès van der Vöort]", "[VAN DER VOORT]", "person:ines-van-der-voort"),
        ("[org:Kestrel Freight Co., Ltd.]", "[org:Kestrel]", "org:kestrel-freight"),
        ("[org:The Orr & Vance Company]", "[org:Orr and Vance]", "org:orr-and-vance"),
        ("[org:Harwick United]", "[org:United]", "org:harwick-united"),
        ("[org:Harwick United]", "[Har Utd]", "org:harwick-united"),
        ("[org:Bank of Tarn]", "the [org:Bank]", "org:bank-of-tarn"),
        ("[org:Union of Tarn Dockers]", "[org:U.T.D.]", "org:union-of-tarn-dockers"),
        ("[org:Fisheries Department]", "[org:DoF]", "org:fisheries-department"),
        ("[org:UK Harbour Party]", "[org:UKHP]", "org:uk-harbour-party"),
        ("[org:Kestrel Inc] <[org:KSTL]>", "[org:KSTL]", "org:kestrel"),
        ("[org:Tarn Shipping Council] ([place:Tashco])", "[place:Tashco]", "org:tarn-shipping-council"),
        ("[org:Pellam's Rating Service]", "[org:Pellam]'s analysts", "org:pellams-rating-service"),
        ("[org:Office for Tide Control and Rescue]", "[org:OTC]", "org:office-for-tide-control-and-rescue"),
        ("[place:New Tarn]", "[place:N.T.]", "place:new-tarn"),
        ("[org:Pellam]'s said so, and", "[org:Pellam]'s staff", "org:pellams"),
    ],
)
def test_a_short_form_means_the_name_that_the_article_introduced(introduced, later, entity):
    assert meant(f"It began with {introduced} today.", f"Then {later} went home.") == [entity]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("[Ada Vance]", "[Ben Vance]"),
        ("[Ben Orr Jr.]", "[Ben Orr]"),
        ("[Ben H. W. Orr]", "[Ben W. Orr]"),
        ("[Ada Harwick]", "[place:Harwick]"),
        ("[org:Harwick United]", "[place:Harwick]"),
        ("[org:Senate Harbours Committee]", "[org:Senate]"),
        ("[org:Kestrel Foundation]", "[org:Kestrel]"),
        ("[org:Kestrel Motor Credit Corp]", "[org:Kestrel Motor Corp]"),
        ("[org:Friends of Kestrel]", "[org:Kestrel]"),
        ("[ship:Ada Vance]", "[ship:Vance]"),
    ],
)
def test_different_names_stay_apart(first, second):
    assert len(recorded(f"It began with {first}.", f"Then came {second}.").names) == 2


def test_a_founder_is_not_her_firm():
    assert meant("[Ada Vance] founded [org:Vance] in May.") == ["person:ada-vance", "org:vance"]


def test_a_headline_uses_the_short_form_first():
    record = recorded("[org:Kestrel Freight Inc] hired [Ada Vance].", title="[org:KESTREL] HIRES [VANCE]")
    assert record.sentences[0].entities() == ["org:kestrel-freight", "person:ada-vance"]
    assert record.names["person:ada-vance"] == ["Ada Vance", "VANCE"]


def test_a_headline_in_capitals_keeps_the_ending_of_a_name():
    story = ["[org:Pellam's Rating Service] cut the debt.", "[org:Pellam]'s cited losses."]
    assert set(recorded(*story, title="[org:PELLAM]'S CUTS DEBT").names) == {"org:pellams-rating-service"}


def test_a_shared_surname_goes_to_the_latest_bearer():
    story = ["[Ada Vance] won.", "[Ben Vance] lost.", "[Vance] wept."]
    assert meant(*story) == ["person:ben-vance"]


def test_a_surname_stays_with_its_first_owner_but_is_not_guessed_beside_a_rival():
    story = ["[Ada Vance] won.", "[Vance] smiled.", "[Ben Vance] watched.", "[Vance] left."]
    assert meant(*story) == ["person:vance"]
    assert meant(*story, "It rained.", "[Vance] plays again soon.") == ["person:ada-vance"]


def test_a_round_up_does_not_join_its_unrelated_items():
    items = [f"[org:Firm{number} Mills] grew." for number in range(130)]
    assert meant("[org:Tarn Dockers] met.", *items, "[org:TD] fell.") == ["org:td"]


def test_the_surname_outvotes_a_mistagged_full_name():
    assert meant("[org:Ada Vance] spoke.", "[Vance] sat.", "[Vance] left.") == ["person:ada-vance"]


@pytest.mark.parametrize(
    "sentence",
    [
        "The [org:Committee] met.",
        "Hurricane [Ada] hit, and [Ada] grew.",
        "See [Orr] v. [Vance].",
        "[?!] said",
        "The [Duke] of Tarn came.",
    ],
)
def test_what_names_nobody_is_left_out(sentence):
    assert recorded(sentence).names == {}


def test_a_mention_points_at_the_name_alone():
    (sentence,) = recorded("It was [Prime Minister Ada Vance's] idea.").sentences
    (mention,) = sentence.mentions
    assert sentence.text[mention.start : mention.end] == "Ada Vance"


def test_terms_are_content_words_and_the_whole_text_counts():
    record = recorded(
        "[Ada Vance] didn't say the harbour's 3 cranes rust.", "The cranes were sold on Monday."
    )
    assert [sentence.terms for sentence in record.sentences] == [["harbour", "cranes", "rust"]]
    assert record.terms == {"cranes": 2, "harbour": 1, "rust": 1, "sold": 1}


def test_terms_are_nouns_when_the_pipeline_tags_them():
    sentence = tagged("[Ada Vance] quickly sold cranes.")
    sentence.nouns = ["Cranes"]
    assert make_record(Article(text=sentence.text), [sentence]).sentences[0].terms == ["cranes"]


WORDS = "Ada Vance A. Jr Mr the The of and & Co Inc. KRB K.R. 's ’ ( ) / — -- told By © v. ß İ \u0301 _ 7"
PIECES = st.sampled_from([*WORDS.split(), "Kestrel River Bank"]) | st.text(max_size=4)
NAMES = st.lists(PIECES, min_size=1, max_size=4).map(" ".join)
KINDS = st.sampled_from(["person", "org", "place", "ship", None])


@st.composite
def sentences(draw):
    text, spans = "", []
    for name, kind, gap in draw(
        st.lists(st.tuples(NAMES, KINDS, st.sampled_from(["", " ", " ("])), max_size=6)
    ):
        if kind:
            spans.append(Span(len(text), len(text) + len(name), kind))
        text += name + gap
    return TaggedSentence(text, draw(st.sampled_from([0, 0, None])), spans)


@given(st.lists(sentences(), max_size=5), st.text(max_size=12))
def test_any_spans_make_a_sound_record(article, address):
    record = make_record(Article(text="", source=address, url=f"http://{address}"), article)
    mentions = [(mention, sentence) for sentence in record.sentences for mention in sentence.mentions]
    assert {mention.entity for mention, _ in mentions} == set(record.names)
    assert all(0 <= mention.start < mention.end <= len(sentence.text) for mention, sentence in mentions)
    assert all(entity.partition(":")[2] and all(spellings) for entity, spellings in record.names.items())
    assert decode(encode(record), Record) == record
    assert set(learned_from([record]).aliases) <= set(record.names)
