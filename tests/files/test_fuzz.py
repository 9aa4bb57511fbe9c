"""The parsers of headers, quotations and exports, on pieces of their own syntax in any order."""

from email.utils import formataddr

from hypothesis import given
from hypothesis import strategies as st

from newsweave.extraction.recording import make_record
from newsweave.files import cuts, exports
from newsweave.files.mail import addresses, closings, mime, quotations
from newsweave.intake.completion import complete
from newsweave.records import Correspondent
from tests.files.test_exports import LAYOUTS, lines
from tests.support.documents import read

HEADER_PIECES = [
    *"\"'()<>[],;:@\\/|._- \t",
    *("Ada", "Vance", "Jr.", "III", "van", "PhD", "Inc.", "Team", "Mr", "The", "'s", " via ", "山田", "😀"),
    *("ada@kestrel.example", "j..orr@x.example", "/O=TERN/CN=BO", "=?utf-8?q?Zo=C3=AB?=", "=?x?b?A?="),
]
BODY_LINES = [
    *("", " ", "\t", "--", "-- ", "_" * 20, ">", "> > Quoted.", ">From here", "|", "Regards,", "Ada"),
    *("Bo Lind", "-----Original Message-----", "---- Forwarded by Bo Lind on", "03/04/2024 09:00 AM"),
    *("From: Bo", "To: Ada", "cc:", "Subject: x", "\tBo Lind", "Bo   To: Ada   Subject: x", "Bo wrote:"),
    *("On 4 March, Bo", "wrote:", "+44 20 7946 0958", "Marta Quill will sue over the lease."),
]

headers = st.lists(st.sampled_from(HEADER_PIECES), max_size=12).map("".join)
given_names = st.sampled_from(["Ada", "Zoë", "Bo J.", "Mary-Ann"])
surnames = st.sampled_from(["Vance", "O'Neil", "van der Berg", "Åberg"])


@given(headers, headers, headers, headers)
def test_any_correspondents_make_a_record(sender, recipients, shown_sender, shown_recipients):
    names = f"From: {sender}\nTo: {recipients}\nX-From: {shown_sender}\nX-To: {shown_recipients}"
    [article] = read(f"{names}\nSubject: x\n\nWords.", "a.eml")
    record = make_record(complete(article, 2e9), [])
    for sentence in record.sentences:
        for mention in sentence.mentions:
            assert mention.entity.partition(":")[2]
            assert sentence.text[mention.start : mention.end] in record.names[mention.entity]


@given(st.lists(st.tuples(given_names, surnames, st.booleans()), max_size=5), st.sampled_from([", ", ";"]))
def test_a_well_formed_list_gives_its_people(people, separator):
    written = (
        formataddr((f"{last}, {first}" if turned else f"{first} {last}", f"p{number}@x.example"))
        for number, (first, last, turned) in enumerate(people)
    )
    assert addresses.correspondents(separator.join(written), mime.decoded_words) == [
        Correspondent(f"{first} {last}", f"p{number}@x.example")
        for number, (first, last, _) in enumerate(people)
    ]


@given(st.lists(st.sampled_from(BODY_LINES), max_size=20), st.booleans())
def test_parting_a_message_keeps_its_opening_and_repeats_nothing(below, is_reply):
    opening = "\n".join(f"This is line {number} of what the sender has to say." for number in range(8))
    text = "\n".join([opening, "", *below])
    own, forwarded = quotations.part(text, is_reply=is_reply)
    words, signature = closings.part_signature(closings.without_notices(own), "Ada Vance")
    assert words.startswith(opening[:100])
    assert f"{words} {signature} {forwarded}".count("Quill") <= text.count("Quill")


@given(st.sampled_from(LAYOUTS).flatmap(lambda layout: st.permutations(lines(layout))), st.integers(0, 40))
def test_an_export_in_any_order_invents_no_words(shuffled, dropped):
    text = "\n".join(shuffled[dropped:])
    for article in exports.split(text):
        assert set(article.text.split()) <= set(text.split())


@given(st.text("Aa .…\n[]+1"), st.sampled_from(["… [+12 chars]", " [...]", "[12 symbols]\n"]))
def test_a_cut_text_is_only_shortened(text, mark):
    assert cuts.is_cut(text + mark)
    assert text.startswith(cuts.up_to_cut(text + mark))
