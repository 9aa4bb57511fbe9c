import hashlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from newsweave.intake.copies import digest, is_copy, near_keys, sketch
from tests.support.copies import LEAD, OTHER_STORY, PARAGRAPHS, STORY, TRIMMED

NOTICE = "Shr 34 cts vs 19 cts\n\nNet {} vs 2,858,000\n\nRevs 51,200,000 vs 48,100,000\n\nNOTE: {}"


@pytest.mark.parametrize(
    "copy",
    [
        f"By Nora Quill\n\n{TRIMMED}",
        f"By Nora Quill, AP. {TRIMMED}\n\nInes Costa, the mayor,",
        f"Nora Quill, chief reporter\nPublished 4 May, 09:12\n\nPORT ANSEL (Harbour Wire) - {STORY}",
        f"{TRIMMED}\n\nThis story first ran in the Harbour Post.\n\n(Reporting by Teo Marsh)",
        STORY.replace("six hours", "seven hours").replace("\n\n", " "),
        LEAD,
    ],
)
def test_copies(copy):
    assert is_copy(sketch(copy), sketch(STORY))
    assert set(near_keys(sketch(copy))) & set(near_keys(sketch(STORY)))


def test_the_original_may_come_second():
    assert is_copy(sketch(STORY), sketch(f"By Nora Quill\n\n{TRIMMED}"))


@pytest.mark.parametrize(
    "other",
    [
        OTHER_STORY,
        STORY.replace("Ada Vance", "Orla Penhale"),
        STORY.replace("Bo Lind", "Jan van Lind"),
        STORY.replace("Ines Costa", "Ines Moreau"),
        STORY.replace(LEAD, "Teo Marsh wants answers."),
    ],
)
def test_look_alikes(other):
    assert not is_copy(sketch(other), sketch(STORY))


def test_a_much_fuller_story_is_not_a_copy_of_its_first_lines():
    assert not is_copy(sketch(STORY), sketch("\n\n".join(PARAGRAPHS[:2])))


def test_notices_with_other_figures_stay_apart():
    note = "Figures for both years are restated to reflect a two-for-one stock split and exclude tax credits."
    assert not is_copy(sketch(NOTICE.format("807,000", note)), sketch(NOTICE.format("911,000", note)))


@pytest.mark.parametrize(
    "text", ["", "Read the full story on our website.", "Qtly div 10 cts. Pay April 15. Record March 31."]
)
def test_a_stock_phrase_has_no_sketch(text):
    assert sketch(text) == b""


def test_digest_ignores_only_how_the_text_was_typed():
    assert digest("Vance’s  exit", "She left.\n\nFor good.") == digest("VANCE'S EXIT", "She left. For good.")
    assert digest("Vance stays", "She left.") != digest("Vance's exit", "She left.")


@given(st.text(max_size=200), st.text(max_size=200))
def test_any_texts_can_be_compared(text, other):
    assert is_copy(sketch(text), sketch(text)) == bool(sketch(text))
    assert not is_copy(sketch(STORY), sketch(text + other))


def test_fingerprints_are_those_that_format_1_stored():
    opening = "By Nora Quill\nPORT ANSEL (Harbour Wire) - Gov. Bo Lind spoke. Since Last March 12 left."
    text = f"{opening}\n{STORY}\nReporting by Teo Marsh"
    assert digest("Vance resigns", text) == "fd6a82ef4d7574a00c714bf8"
    assert hashlib.sha256(sketch(text)).hexdigest().startswith("b0ce900c54f8555f")
