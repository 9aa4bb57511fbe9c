from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from newsweave.extraction.ner.coherence import reconcile
from newsweave.extraction.ner.spans import mend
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
        ("[Thomas] “[Tom” Reed] spoke.", "[Thomas “Tom” Reed] spoke."),
        ("[place:Georgia] “[Gee” Reed] spoke.", "[Georgia “Gee” Reed] spoke."),
        ("[Vance] ‘badly let down’ [Reed].", "[Vance] ‘badly let down’ [Reed]."),
        ("[org:Royal Orla/Brig Group] rose.", "[org:Royal Orla/Brig Group] rose."),
        ("At [Ada Vance] High School.", "At [org:Ada Vance High School]."),
        ("[org:KTV/Orla Pictures] and [org:Brig A/S]", "[org:KTV]/[org:Orla Pictures] and [org:Brig A/S]"),
        ("It cost [org:1987] or [-].", "It cost 1987 or -."),
    ],
)
def test_a_sentence_is_mended(found, mended):
    sentence = tagged(found)
    assert mend(sentence.text, sentence.spans) == tagged(mended).spans


PIECES = st.lists(
    st.sampled_from([*" -().,/“”—", "Ada", " Reed", " Inc", "Mr ", "al-", " of", "'s"]), max_size=6
)


@settings(max_examples=150)
@given(st.lists(st.tuples(PIECES, st.sampled_from(["", "person", "org", "place"])), max_size=6))
def test_any_spans_come_out_in_order_apart_and_trimmed(parts):
    marked = "".join(f"[{kind}:{''.join(bits)}]" if kind and bits else "".join(bits) for bits, kind in parts)
    article = [tagged(marked, None), tagged(marked)]
    for sentence in article:
        sentence.spans = mend(sentence.text, sentence.spans)
    reconcile(article)
    for sentence in article:
        assert all(first.end <= second.start for first, second in pairwise(sentence.spans))
        for span in sentence.spans:
            name = sentence.text[span.start : span.end]
            assert len(name.strip()) == span.end - span.start > 0
