import textwrap

import pytest
from hypothesis import given
from hypothesis import strategies as st

from newsweave.extraction.text.sentences import LONGEST, split


def parts(text):
    return [" ".join(text[start:end].split()) for start, end in split(text)]


@pytest.mark.parametrize(
    "marked",
    [
        "Ada Vance resigned.| Tom Reed stayed.",
        "Sen. Vance met Dr. Reed in St. Orla on Jan. 5.| They agreed.",
        "J. R. Vance leads the U.S. Harbour Board.| She is No. 2 there.",
        "He left Kestrel Corp.| The firm denies it.",
        "Kestrel Corp. Chairman Tom Reed and Ada Vance Jr. sold 2.5 per cent.",
        'She said: "It is over."| "Is it?" Reed asked.| Nobody knew!| Why?',
        "“We won.”| Vance smiled.",
        "It closed at 4 p.m. on Friday (see kestrel.com).| Trade was thin.",
        "2. Harbour strike",
        "The vote failed.|Reed then left the room.",
    ],
)
def test_sentence_ends(marked):
    assert parts(marked.replace("|", "")) == [part.strip() for part in marked.split("|")]


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize("width", [40, 64, 80])
def test_wrapped_lines_are_joined_and_indented_paragraphs_are_not(width, line_end):
    first = (
        "Kestrel River Bank Inc said that Chairman Ada Vance and President Tom Reed of Orla Marine would meet"
    )
    second = "The Harbour Board Of Saint Orla And The North Quay Pilots Association declined to comment."
    lines = textwrap.wrap(first, width) + textwrap.wrap(second, width, initial_indent="    ")
    assert parts(line_end.join(lines)) == [first, second]


def test_headings_captions_and_list_items_stand_alone():
    body = "The harbour reopened on Monday after " + "a long and " * 12 + "bitter strike."
    lines = ["Ada Vance at the quay", "Tom Reed/Orla Pictures", body, "- Ada Vance", "- Tom Reed"]
    assert parts("\n".join(lines)) == lines


def test_an_endless_sentence_is_cut_between_its_items():
    text = "Ada Vance, " * 500
    assert all(len(part) <= LONGEST and part.endswith("Vance,") for part in parts(text))
    assert " ".join(parts(text)) == text.strip()


@given(st.lists(st.sampled_from([*" \n\r\t.!?\"'-,Aa1é。", "Mr", "The ", "x" * 700])).map("".join))
def test_every_letter_is_in_exactly_one_sentence(text):
    extents = split(text)
    assert [edge for extent in extents for edge in extent] == sorted(
        edge for extent in extents for edge in extent
    )
    assert all(0 < end - start <= LONGEST for start, end in extents)
    assert [c for start, end in extents for c in text[start:end] if c.isalnum()] == [
        c for c in text if c.isalnum()
    ]
