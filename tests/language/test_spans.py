import pytest

from newsweave.language.spans import mend, mend_article
from tests.support.tagging import tagged


@pytest.mark.parametrize(
    ("found", "mended"),
    [
        ("[Ada Vance]-Reed spoke.", "[Ada Vance-Reed] spoke."),
        ("[Ada Vance]-[Reed] spoke.", "[Ada Vance-Reed] spoke."),
        ("The [Vance]-[Reed] talks.", "The [Vance]-[Reed] talks."),
        ("[Han Su]-jin spoke.", "[Han Su-jin] spoke."),
        ("An [Ada Vance]-led group.", "An [Ada Vance]-led group."),
        ("Then al-[Marwan] spoke.", "Then [al-Marwan] spoke."),
        ("[Dr. Ada Vance's] plan.", "Dr. [Ada Vance]'s plan."),
        ("[Tom Reed] Jr. spoke.", "[Tom Reed Jr.] spoke."),
        ("[org:KTV Business —] Prices rose.", "[org:KTV Business] — Prices rose."),
        ("[org:<Kestrel] Corp> said so.", "<[org:Kestrel Corp]> said so."),
        ("He left [org:Kestrel], Inc.", "He left [org:Kestrel, Inc]."),
        ("The [org:Kestrel] Co-op shut.", "The [org:Kestrel] Co-op shut."),
        ("[org:Kestrel Bank (KB]) fell.", "[org:Kestrel Bank (KB)] fell."),
        ("[org:Kestrel Bank (KB] shares) fell.", "[org:Kestrel Bank] (KB shares) fell."),
        ("They left [place:Orla.]", "They left [place:Orla]."),
        ("They left the [place:U.S.]", "They left the [place:U.S.]"),
        ("It cost [org:1987] or [-].", "It cost 1987 or -."),
    ],
)
def test_a_sentence_is_mended(found, mended):
    sentence = tagged(found)
    assert mend(sentence.text, sentence.spans) == tagged(mended).spans


@pytest.mark.parametrize(
    ("found", "elsewhere", "mended"),
    [
        ("[Jan]-[Erik Vance] won.", "[Vance] smiled.", "[Jan-Erik Vance] won."),
        ("[org:Kestrel]-[org:Orla] fell.", "[org:Kestrel] is cheap.", "[org:Kestrel-Orla] fell."),
        ("The [Vance]-[Reed] talks.", "[Tom Reed] came.", "The [Vance]-[Reed] talks."),
        ("The [place:Orla]-[place:Brig] road.", "It is shut.", "The [place:Orla]-[place:Brig] road."),
    ],
)
def test_the_article_decides_what_a_hyphen_joins(found, elsewhere, mended):
    article = [tagged(found), tagged(elsewhere)]
    mend_article(article)
    assert article[0].spans == tagged(mended).spans


@pytest.mark.parametrize(
    ("found", "mended"),
    [
        ("Club denies [Reed Kestrel] move", "Club denies [Reed] [org:Kestrel] move"),
        ("[Tommy Reed] stays", "[Tommy Reed] stays"),
        ("[TOM REED] STAYS", "[TOM REED] STAYS"),
    ],
)
def test_the_body_parts_names_that_a_headline_runs_together(found, mended):
    article = [tagged(found, None), tagged("[Tom Reed] will not join [org:Kestrel].")]
    mend_article(article)
    assert article[0].spans == tagged(mended).spans
