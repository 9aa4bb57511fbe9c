import pytest

from newsweave.extraction.ner.coherence import reconcile
from tests.support.tagging import tagged


@pytest.mark.parametrize(
    ("found", "elsewhere", "mended"),
    [
        ("[Jan]-[Erik Vance] won.", "[Vance] smiled.", "[Jan-Erik Vance] won."),
        ("[org:Kestrel]-[org:Orla] fell.", "[org:Kestrel] is cheap.", "[org:Kestrel-Orla] fell."),
        ("The [Vance]-[Reed] talks.", "[Tom Reed] came.", "The [Vance]-[Reed] talks."),
        ("The [org:Vance-Reed] talks.", "[Tom Reed] met [Vance].", "The [Vance]-[Reed] talks."),
        ("[org:Zorv Reed] came.", "[Reed] said so.", "[Zorv Reed] came."),
        ("[org:Orla Reed] won.", "[Reed] led at half time.", "[org:Orla Reed] won."),
        ("[org:Orla Reed] won.", "[Tom Reed] owns it, Mr [Reed] said.", "[org:Orla Reed] won."),
        ("The [place:Orla]-[place:Brig] road.", "It is shut.", "The [place:Orla]-[place:Brig] road."),
    ],
)
def test_the_article_decides_hyphens_and_types(found, elsewhere, mended):
    article = [tagged(found), tagged(elsewhere)]
    reconcile(article)
    assert article[0].spans == tagged(mended).spans


@pytest.mark.parametrize(
    ("found", "mended"),
    [
        ("Club denies [Reed Kestrel] move", "Club denies [Reed] [org:Kestrel] move"),
        ("[Reed Ashby] wins the ward", "[Reed Ashby] wins the ward"),
        ("[Reed Slams] Harbour Plan", "[Reed] Slams Harbour Plan"),
        ("[Tommy Reed] stays", "[Tommy Reed] stays"),
        ("[TOM REED] STAYS", "[TOM REED] STAYS"),
    ],
)
def test_the_body_parts_names_that_a_headline_runs_together(found, mended):
    article = [tagged(found, None), tagged("[Tom Reed] will not join [org:Kestrel].")]
    reconcile(article)
    assert article[0].spans == tagged(mended).spans
